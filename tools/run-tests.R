# Usage: Rscript tools/run-tests.R COUNTS [FILTER]
# Tests the installed package, and appends the numbers passed, failed and skipped to COUNTS.

arguments <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(arguments) > 1) arguments[2],
  package = "proteoshift", load_package = "installed", reporter = "check", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(sum(!failed & !skipped), sum(failed), sum(skipped), "\n", file = arguments[1], append = TRUE)
