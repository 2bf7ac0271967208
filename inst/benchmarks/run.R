# Usage: Rscript run.R [PATTERN]
# Runs each benchmark whose name matches, in a process of its own so that memory is its own.
# A speed benchmark stops if our answer differs from its peer's.

folder <- system.file("benchmarks", package = "proteoshift", mustWork = TRUE)
scripts <- list.files(folder, "-(accuracy|speed)\\.R$")
scripts <- grep(c(commandArgs(trailingOnly = TRUE), "")[1], scripts, value = TRUE)
if (length(scripts) == 0) stop("No benchmark has such a name.", call. = FALSE)

cat(R.version.string, "on", parallel::detectCores(), "cores\n")
cat("BLAS:", extSoftVersion()[["BLAS"]], "\n")
failed <- Filter(function(script) {
  cat("\n#", script, "\n")
  system2(file.path(R.home("bin"), "Rscript"), shQuote(file.path(folder, script))) != 0
}, scripts)
if (length(failed) > 0) stop("These benchmarks failed: ", toString(failed), call. = FALSE)
