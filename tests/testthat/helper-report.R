# A report's page as one text. Searching a long text is slow unless it is ASCII.
page_source <- function(page) {
  paste(iconv(readLines(page, warn = FALSE), "UTF-8", "ASCII", "?"), collapse = "\n")
}

skip_without_pages <- function() {
  testthat::skip_on_cran()
  for (package in c("limma", "igraph", "reactable")) testthat::skip_if_not_installed(package)
  testthat::skip_if_not(has_pandoc(), "pandoc is absent")
}

# Makes the visits in headless Chromium (see browser/visit.js), and gives what was seen on each.
# Without Chromium or Node.js the test skips, except in CI on Linux.
visit_pages <- function(visits) {
  browsers <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  programs <- c(Sys.which("node"), browsers[nzchar(browsers)], "")[1:2]
  if (!all(nzchar(programs))) {
    if (isTRUE(as.logical(Sys.getenv("CI"))) && Sys.info()[["sysname"]] == "Linux") {
      stop("Chromium and Node.js are needed in CI, to open the reports.", call. = FALSE)
    }
    testthat::skip("Chromium or Node.js is absent")
  }
  plan <- withr::local_tempfile(fileext = ".json")
  write_text(jsonlite::toJSON(unname(visits), auto_unbox = TRUE), plan)
  arguments <- shQuote(c(testthat::test_path("browser", "visit.js"), programs[2], plan))
  seen <- system2(programs[1], arguments, stdout = TRUE, timeout = 600)
  stats::setNames(jsonlite::parse_json(as_utf8(seen)), names(visits))
}

# The reverse of pack_numbers(), by base R alone.
unpack_numbers <- function(text) {
  planes <- matrix(memDecompress(jsonlite::base64_dec(text), "gzip"), ncol = 4)
  doubles <- cbind(planes, array(as.raw(0), dim(planes)))
  readBin(c(t(doubles)), "double", nrow(planes), endian = "big")
}
