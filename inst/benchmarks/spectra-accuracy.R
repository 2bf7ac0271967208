# Accuracy of the extraction from spectra: simulated series, and real runs with a known answer.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-spectra.R", package = "proteoshift"))

# Peptides that are in no run are passed off as identified in the first. How often do they get a
# valid fraction in the others?
false_transfers <- function(series, n = 80) {
  absent <- random_ions(n, max(series$truth$apex), 1, 1)
  ids <- data.frame(
    protein_id = "absent", absent[c("peptide", "charge")], sample = "day0", rt = absent$apex
  )
  x <- extract_isotopologues(series$spectra, rbind(series$identifications, ids))
  valid <- labelled_fraction(x, series$design, enrichment = 0.06)$valid
  mean(valid[x$protein_id == "absent" & !x$identified])
}

# Every ion that was identified in any run counts in every run.
score_series <- function(case, ..., goals = TRUE) {
  dir <- tempfile()
  on.exit(unlink(dir, recursive = TRUE))
  series <- simulate_spectra(dir, ...)
  x <- extract_isotopologues(series$spectra, series$identifications)
  fit <- labelled_fraction(x, series$design, enrichment = 0.06)
  truth <- series$truth
  lpf <- truth$lpf[match(paste(x$peptide, x$sample), paste(truth$peptide, truth$sample))]
  errors <- abs(fit$lpf - lpf)
  rates <- kd_ks(fit)
  data.frame(
    case = case,
    measure = c(
      "valid fractions", "median error of the fraction", "after time 0", "of Kd",
      "absent, yet valid"
    ),
    value = c(
      mean(fit$valid), median(errors[fit$valid]), median(errors[fit$valid & fit$time > 0]),
      median(abs(rates$kd / series$kd[rates$protein_id] - 1), na.rm = TRUE),
      false_transfers(series)
    ),
    must = if (goals) c(0.89, 0.01, NA, 0.02, NA) else NA,
    goal = if (goals) c(0.97, 0.004, NA, 0.005, NA) else NA
  )
}

show_table(
  "Six simulated runs at 6% 15N: 240 peptides among 6,000 others, in 40 minutes",
  score_series("fine structure merged (60,000)"),
  score_series("fine structure resolved (500,000)", resolution = 5e5, seed = 2),
  score_series("crowded: 20 minutes at 30,000", minutes = 20, resolution = 3e4, goals = FALSE),
  score_series("no other peptides (60,000)", n_others = 0, goals = FALSE)
)

areas_of <- function(x, channels) as.matrix(x[paste0("i", channels)])

# Half the summed absolute difference from theory, over six channels. A channel that was left out
# counts as 0.
misfits <- function(areas, peptides) {
  areas[is.na(areas)] <- 0
  theory <- areas_of(isotope_envelope(peptides), 0:5)
  rowSums(abs(areas / rowSums(areas) - theory / rowSums(theory))) / 2
}

extracted <- function(run, identifications, ...) {
  if (is.character(identifications)) identifications <- data_file("spectra", identifications)
  extract_isotopologues(data_file("spectra", paste0(run, ".mzML.gz")), identifications, ...)
}

# The fractions of a single run, with no time 0 to subtract.
fitted_alone <- function(x, ...) {
  labelled_fraction(x, data.frame(label = x$sample[1], time = 1), ...)
}

# The true `fraction` is 0.
unlabelled <- function(case, x, riana) {
  ours <- misfits(areas_of(x, 0:5), x$peptide)
  fit <- fitted_alone(x, enrichment = 0.06)
  data.frame(
    case = case, ions = nrow(x), measured = sum(!is.na(ours)), misfit = median(ours, na.rm = TRUE),
    unmeasured_as_1 = median(replace(ours, is.na(ours), 1)), must = riana, goal = riana / 2,
    fraction = median(fit$lpf[fit$valid]), its_error = median(abs(fit$lpf[fit$valid]))
  )
}

riana <- read.delim(data_file("spectra", "BSA1_riana.txt.gz"))
riana <- riana[!duplicated(riana$concat), ]
riana <- misfits(as.matrix(riana[paste0("iso", 0:5)]), gsub("C", "C[+57.02]", riana$sequence))
riana <- median(riana, na.rm = TRUE)
bsa <- function(...) extracted("BSA1", "BSA1_OMSSA.idXML.gz", fdr = 0.05, ...)
show_table(
  "Real unlabelled runs: median misfit to theory, on RIANA's ions (must: RIANA's own)",
  unlabelled("BSA1", bsa(), riana),
  unlabelled("BSA1, correct_faint = FALSE", bsa(correct_faint = FALSE), riana),
  # RIANA's table for this run is not among the data; 0.088 is the figure recorded for it.
  unlabelled("E. coli", extracted("ecoli_13C_natural", "ecoli_13C_natural_psms.txt.gz"), 0.088)
)

by_hand <- function(run, peptide, rt, isotope) {
  ids <- data.frame(protein_id = peptide, peptide = peptide, charge = 2, sample = run, rt = rt)
  x <- extracted(run, ids, isotope)
  x[match(peptide, x$peptide), ]
}
half <- extracted("ecoli_13C_50pct_ms1", "ecoli_13C_50pct_psms.txt.gz", "13C")
areas <- as.matrix(half[grep("^i[0-9]+$", names(half))])
neutrons <- rowSums(areas * (col(areas) - 1), na.rm = TRUE) / rowSums(areas, na.rm = TRUE)
sip <- by_hand("MetaProSIP_1_input", "YGGAVDPTVLGGVK", 80.14, "13C")
# It warns that the label is spread wider than one enrichment gives, and fits that spread.
sip <- suppressWarnings(fitted_alone(sip), classes = "proteoshift_warning")
mix <- by_hand("chlamy_14N15N_ms1", c("ILVGDIK", "ALEVIPR"), c(32.99, 33.36), "15N")
peer <- read.delim(data_file("spectra", "chlamy_14N15N.quant.gz"))[1:2, ]
show_table("Real labelled runs", data.frame(
  measure = c(
    "E. coli: 13C of the median ion", "MetaProSIP's peptide: fraction", "and its 13C",
    paste("Chlamydomonas: heavy over light of", mix$peptide)
  ),
  value = c(
    median(neutrons / isotope_envelope(half$peptide, "13C")$sites, na.rm = TRUE),
    sip$lpf, sip$enrichment, c(mix$i8[1], mix$i10[2]) / mix$i0
  ),
  known = c(0.5, 0.27, 0.365, peer$Quant_Heavy / peer$Quant_Light)
))
