# SEC profiles: the published counts, lines from the data against standards, and simulated truth.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-sec.R", package = "proteoshift"))

read_run <- function(file, masses) {
  add_annotation(read_proteins(data_file("sec", file)), data_file("sec", masses))
}
read_standards <- function(file) {
  standards <- read_sheet(data_file("sec", file))
  sec_calibrate(standards$std_elu_fractions, standards$std_weights_kDa)
}

published <- sec_calibrate(slope = -3.464, intercept = 59.067, mass_unit = "Da")
gilbert <- lapply(paste0("gilbert2019_rep", 1:2, ".tsv.gz"), read_run, "arabidopsis_mass.tsv.gz")
candidates <- sec_candidates(gilbert, published)
show_table("The published rule on its own data (within 1% of the target)", data.frame(
  count = c(paste(rep(c("pass the filter,", "complex,"), each = 2), "replicate", 1:2), "in both"),
  measured = c(
    table(candidates$run[candidates$class != "sparse"]),
    table(candidates$run[candidates$class == "complex"]), sec_agreement(candidates)$n_complex_both
  ),
  target = c(1533, 3006, 1248, 1792, 925), thesis = c(1526, 3004, 1300, 1869, 965)
))

against_standards <- function(case, x, standards) {
  warned <- FALSE
  estimated <- withCallingHandlers(
    sec_candidates(x, rule = "ratio"),
    proteoshift_doubtful_calibration = function(warning) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  known <- sec_candidates(x, standards, rule = "ratio")
  used <- !known$class %in% c("sparse", "no_mass")
  data.frame(
    case, warned,
    median_error_fractions = median((estimated$expected_fraction - known$expected_fraction)[used]),
    same_class = mean((estimated$class == known$class)[used])
  )
}
show_table(
  "The monomer line from the data, against the standards",
  against_standards("Gilbert 1", gilbert[[1]], published),
  against_standards("Gilbert 2", gilbert[[2]], published),
  against_standards(
    "HEK293", read_run("heusel2019_hek293.tsv.gz", "human_mass.tsv.gz"),
    read_standards("heusel2019_calibration.tsv.gz")
  ),
  against_standards(
    "HeLa, interphase", read_run("heusel2020_hela_interphase.tsv.gz", "human_mass.tsv.gz"),
    read_standards("heusel2020_calibration.tsv.gz")
  )
)

aryal <- read_proteins(data_file("sec", "aryal2017.tsv.gz"))
label <- colnames(as.matrix(aryal))
design <- data.frame(label, replicate = substr(label, 4, 4))
ratios <- sec_candidates(aryal, rule = "ratio", design = design)
authors <- unlist(read_sheet(data_file("sec", "aryal2017.tsv.gz"))[c("Bio1-Rapp", "Bio2-Rapp")])
used <- !ratios$class %in% c("sparse", "no_mass") & !is.na(authors) & authors > 0
show_table("Mass ratios without standards, against those of Aryal et al. (2017)", data.frame(
  profiles = sum(used), spearman = cor(ratios$mass_ratio[used], authors[used], method = "spearman"),
  median_ours_over_theirs = median(ratios$mass_ratio[used] / authors[used])
))

on_simulation <- function(seed) {
  offsets <- c(0, 0, 0, 0.5, 0.5, 2)
  experiment <- simulate_sec(2000, n_rewired = 20, offsets = offsets, seed = seed)
  truth <- experiment$truth
  change <- elution_change(experiment$x, experiment$design, experiment$standards)
  found <- function(kinds) mean(change$significant[truth$change %in% kinds] %in% TRUE)
  quality <- sec_quality(experiment$x, experiment$design, reference = "control_1")
  c(
    `unchanged proteins with p < 0.05` =
      mean(change$p_value[truth$change == "none"] < 0.05, na.rm = TRUE),
    `false share of the significant` = mean(truth$change[which(change$significant)] == "none"),
    `found: joins or leaves a complex` = found(c("joins", "leaves")),
    `found: joins a second complex` = found("bridge"),
    `mean error of the assembled share` =
      mean(abs(change$assembled_before - truth$assembled), na.rm = TRUE),
    `largest error of a run's offset` = max(abs(summary(quality)$offset - offsets)),
    `sound fractions flagged as failed` = mean(quality$failed)
  )
}
measured <- rowMeans(sapply(1:10, on_simulation))
show_table(
  "Means of 10 simulations of 2,000 proteins, 2 conditions x 3 replicates",
  data.frame(measure = names(measured), value = round(measured, 4))
)
