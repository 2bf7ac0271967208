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

# A test that needs other programs skips without them, except in the project's own CI.
need_programs <- function(programs, possible = TRUE) {
  absent <- programs[!nzchar(Sys.which(programs))]
  strict <- isTRUE(as.logical(Sys.getenv("CI"))) && Sys.getenv("PROTEOSHIFT_DATA") != "none"
  if (length(absent) > 0 && strict && possible) {
    stop("CI needs ", toString(absent), ".", call. = FALSE)
  }
  testthat::skip_if(length(absent) > 0, paste(toString(absent), "not found"))
}

# A file of the checkout that the installed package lacks.
source_file <- function(...) {
  path <- testthat::test_path("..", "..", ...)
  testthat::skip_if_not(file.exists(path), "the tests are not in a checkout")
  normalizePath(path)
}
