# Turnover under a lag, a plateau and a chase: simulated, and in two mouse tissues under two labels.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-turnover.R", package = "proteoshift"))

# The value of `code`, and the text of its warnings.
heard <- function(code) {
  said <- character()
  value <- withCallingHandlers(code, warning = function(warning) {
    said <<- c(said, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  list(value = value, said = said)
}

score <- function(case, fits) {
  rates <- do.call(rbind, lapply(fits, function(fit) cbind(fit$value, truth = fit$truth)))
  data.frame(
    case = case, median_error = 100 * median(abs(rates$kd / rates$truth - 1)),
    bias = 100 * median(rates$kd / rates$truth - 1),
    cover = 100 * mean((rates$kd_low <= rates$truth & rates$truth <= rates$kd_high) %in% TRUE),
    warned = 100 * mean(vapply(fits, function(fit) length(fit$said) > 0, NA))
  )
}

# Five series each, since the error of a plateau or a lag is shared by a whole series.
simulated <- function(case, truth, ...) {
  score(case, lapply(1:5, function(seed) {
    series <- do.call(simulate_kinetics, c(truth, seed = seed))
    if (is.null(truth$growth)) series$x$fcp <- NULL
    c(heard(kd_ks(series$x, ...)), list(truth = series$truth$kd))
  }))
}
both <- function(case, ...) {
  truth <- list(precursor = 0.5, plateau = 0.7, ...)
  labelling <- c(truth$labelling, "pulse")[1]
  simulated(case, truth, precursor = "lagging", plateau = "estimate", labelling = labelling)
}
kinetics <- rbind(
  simulated("lag", list(precursor = 0.5), precursor = "lagging"),
  simulated("plateau", list(plateau = 0.7), plateau = "estimate"),
  simulated("chase", list(labelling = "chase"), labelling = "chase"),
  both("lag and plateau"), both("lag and plateau, in a chase", labelling = "chase")
)
show_table(
  "Simulated, in %", kinetics,
  both("lag and plateau, growing 2-fold", growth = 2),
  both("lag and plateau, scattered peptides and samples", peptide_sd = 0.1, sample_sd = 0.1),
  simulated("reuse", list(precursor = 0.15, reused = 0.4, plateau = 0.5),
    precursor = "reused", plateau = "estimate"
  ),
  simulated("neither, defaults", list()),
  simulated("lag, ignored", list(precursor = 0.5)),
  simulated("plateau, ignored", list(plateau = 0.7))
)

from_envelopes <- function(case, enrichment, ...) {
  score(case, lapply(1:5, function(seed) {
    series <- simulate_lagging_envelopes(seed = seed)
    fit <- heard(kd_ks(labelled_fraction(series$x, series$design, enrichment = enrichment), ...))
    c(fit, list(truth = series$truth$kd))
  }))
}
show_table(
  "Envelopes of 6% 15N that hold every enrichment of a lagging pool, in %",
  from_envelopes(
    "an enrichment for each time, lag and plateau estimated", "by_time",
    precursor = "lagging", plateau = "estimate"
  ),
  from_envelopes("an enrichment for each time", "by_time"),
  from_envelopes("final enrichment given, lag estimated", 0.06, precursor = "lagging"),
  from_envelopes("final enrichment given", 0.06)
)

# Heavy lysine in the diet against heavy water, for proteins with three one-lysine peptides.
mouse <- function(tissue) {
  x <- read_isotopologues(data_file("turnover", paste0(tissue, "_isotopologues.tsv.gz")))
  design <- read_design(data_file("turnover", paste0(tissue, "_design.tsv")))
  fractions <- heard(labelled_fraction(x, design, "2H"))$value
  diet <- read.delim(data_file("turnover", sprintf("aminoacid_diet_%.1s.tsv.gz", tissue)))
  diet <- data.frame(peptide = diet$Peptide, charge = diet$z, time = diet$t, lpf = diet$A0)
  diet$protein_id <- x$protein_id[match(diet$peptide, toupper(x$peptide))]
  list(
    x = x, design = design, fractions = fractions, rates = heard(kd_ks(fractions))$value,
    with_plateau = heard(kd_ks(fractions, plateau = "estimate"))$value,
    diet = diet[grepl("^[^K]*K[^K]*$", diet$peptide) & grepl("^[^;]+$", diet$protein_id), ]
  )
}
tissues <- sapply(c("heart", "liver"), mouse, simplify = FALSE)
cases <- expand.grid(
  precursor = c("instant", "lagging", "reused"), tissue = names(tissues), stringsAsFactors = FALSE
)
diet <- do.call(rbind, Map(function(tissue, precursor) {
  data <- tissues[[tissue]]
  fit <- heard(kd_ks(data$diet, min_peptides = 3, precursor = precursor, plateau = "estimate"))
  rates <- fit$value
  over <- function(water) {
    ratio <- rates$kd / water$kd[match(rates$protein_id, water$protein_id)]
    ratio[which(ratio > 0)]
  }
  ratio <- over(data$rates)
  data.frame(
    tissue, precursor, proteins = length(ratio), median_ratio = median(ratio),
    gap = median(abs(log2(ratio))), gap_water_plateau = median(abs(log2(over(data$with_plateau)))),
    rates[1, c("plateau", "precursor_rate", "reused_share")],
    lag_not_determined = any(grepl("lag is not determined", fit$said))
  )
}, cases$tissue, cases$precursor))
show_table("Diet over heavy water. In gap_water_plateau, that has an estimated plateau too", diet)

# Each liver protein's peptides are dealt at random into two halves, which are fitted apart.
liver <- tissues$liver
set.seed(1)
peptides <- unique(liver$x[c("protein_id", "peptide")])
peptides <- peptides[sample(nrow(peptides)), ]
half <- ave(seq_len(nrow(peptides)), peptides$protein_id, FUN = seq_along) %% 2
halves_gap <- function(fractions, ...) {
  fractions$condition <- half[match(fractions$peptide, peptides$peptide)]
  rates <- heard(kd_ks(fractions, ...))$value
  kd <- tapply(rates$kd, rates[c("protein_id", "condition")], c)
  kd <- kd[names(which(table(peptides$protein_id) >= 6)), ]
  median(abs(log2(kd[, 1] / kd[, 2])[which(kd[, 1] > 0 & kd[, 2] > 0)]))
}
learned <- heard(labelled_fraction(liver$x, liver$design, "2H", sites = "learn"))$value
halves <- suppressWarnings(c(
  halves_gap(liver$fractions), halves_gap(learned), halves_gap(learned, plateau = "estimate")
))

# Processor time, so that other work on the machine does not count.
tenfold <- function(truth, ...) {
  once <- function(x) sum(system.time(kd_ks(x, ..., threads = 1))[1:2])
  seconds <- vapply(c(2000, 20000), function(n_proteins) {
    x <- do.call(simulate_kinetics, c(n_proteins, truth))$x[1:5]
    min(once(x), once(x), once(x))
  }, numeric(1))
  seconds[2] / seconds[1]
}
gap_of <- function(tissue, precursor) diet$gap[diet$tissue == tissue & diet$precursor == precursor]
target <- function(measure, value, must, goal) data.frame(measure, value, must, goal)
show_table(
  "Targets",
  target("Simulated: median error of Kd in %, worst case", max(kinetics$median_error), 5, 1),
  target("Simulated: coverage in %, worst case", min(kinetics$cover), 88, 94),
  target("Heart, diet against heavy water, lagging", gap_of("heart", "lagging"), 0.25, 0.15),
  target("Liver, lagging: says that the lag is not determined", diet$lag_not_determined[5], 1, NA),
  target("Liver, diet against heavy water, reused", gap_of("liver", "reused"), NA, 0.25),
  target("Liver, gap between halves", halves[1], 0.142, 0.12),
  target("The same, sites learned", halves[2], NA, 0.12),
  target("The same, and the plateau estimated", halves[3], NA, 0.12),
  target("Time for ten times the proteins", tenfold(list()), 12, 10),
  target(
    "The same, lag and plateau estimated",
    tenfold(list(precursor = 0.5, plateau = 0.7), precursor = "lagging", plateau = "estimate"),
    12, 10
  )
)
