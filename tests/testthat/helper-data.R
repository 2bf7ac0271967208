# The public data lie outside the package: in PROTEOSHIFT_DATA, or in shared/data beside the
# checkout. Without them a test skips, except in CI, where only PROTEOSHIFT_DATA=none lets it.
shared_data <- function(...) {
  folder <- Sys.getenv("PROTEOSHIFT_DATA", testthat::test_path("../../../shared/data"))
  if (!dir.exists(folder)) {
    if (isTRUE(as.logical(Sys.getenv("CI"))) && folder != "none") {
      stop("The shared data are needed in CI; set PROTEOSHIFT_DATA.", call. = FALSE)
    }
    testthat::skip("the shared data are absent")
  }
  file.path(folder, ...)
}

# A shared table through base R, independently of our readers.
read_shared <- function(..., sep = "\t") {
  utils::read.delim(shared_data(...), sep = sep, check.names = FALSE)
}
