# SEC profiles: time and memory at the usual size and at ten times that.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-sec.R", package = "proteoshift"))

# Copies of one simulation, since a larger one would leave freed memory behind and hide the growth.
usual <- simulate_sec(5000, n_fractions = 60, n_replicates = 1)
make <- function(size) {
  experiment <- usual
  experiment$x <- list2DF(lapply(usual$x, rep, size))
  experiment$x$protein_id <- paste0("P", seq_len(5000 * size))
  experiment
}
one_run <- function(size) {
  experiment <- make(size)
  experiment$x <- experiment$x[!startsWith(names(experiment$x), "treated")]
  experiment
}

show_table(
  "Growth from 5,000 proteins x 60 fractions (linear is 10 times)",
  growth("sec_candidates(), standards", one_run, function(e) sec_candidates(e$x, e$standards), 5),
  growth("sec_candidates(), line from the data", one_run, function(e) sec_candidates(e$x), 5),
  growth("sec_peaks()", one_run, function(e) sec_peaks(e$x, calibration = e$standards), 3),
  growth("elution_change(), two runs", make, function(e) elution_change(e$x, e$design))
)
