# The architecture that CONTRIBUTING.md draws, read from the source.

LAYERS <- c(
  base = 1, table = 2, read = 3, spectra = 3, compare = 3, lfq = 4, sec = 4, network = 4,
  turnover = 4, mpc = 4, report = 5
)

# A row for each name that one file of `folder` defines and another uses.
calls_between_files <- function(folder) {
  files <- setdiff(list.files(folder, "[.]R$"), "RcppExports.R")
  is_definition <- function(line) rlang::is_call(line, "<-") && is.name(line[[2]])
  code <- lapply(file.path(folder, files), function(path) {
    Filter(is_definition, as.list(parse(path, keep.source = FALSE, encoding = "UTF-8")))
  })
  home <- rep(files, lengths(code))
  names(home) <- vapply(unlist(code), function(line) as.character(line[[2]]), "")
  used <- lapply(unlist(code), function(line) codetools::findGlobals(as.function(list(line[[3]]))))
  calls <- data.frame(from = rep(unname(home), lengths(used)), name = unlist(used))
  calls$to <- unname(home[calls$name])
  unique(calls[!is.na(calls$to) & calls$from != calls$to, ])
}

# The files from which a chain of calls leads back to themselves.
in_circles <- function(calls) {
  files <- sort(union(calls$from, calls$to))
  reaches <- table(factor(calls$from, files), factor(calls$to, files)) > 0
  for (doubling in seq_len(ceiling(log2(length(files))))) {
    reaches <- reaches | reaches %*% reaches > 0
  }
  files[diag(reaches)]
}

test_that("a circle of files is found", {
  skip_if_not_installed("codetools")
  folder <- withr::local_tempdir()
  code <- c(a = "f <- function() g()", b = "g <- function() lapply(1, f)", c = "h <- list(f)")
  Map(writeLines, code, file.path(folder, paste0(names(code), ".R")))
  expect_identical(in_circles(calls_between_files(folder)), c("a.R", "b.R"))
})

test_that("calls go down the layers, never in a circle, and never to another workflow", {
  skip_if_not_installed("codetools")
  calls <- calls_between_files(source_file("R"))
  expect_gt(nrow(calls), 1000)
  expect_identical(in_circles(calls), character())
  from <- sub("-.*", "", calls$from)
  to <- sub("-.*", "", calls$to)
  expect_identical(setdiff(c(from, to), names(LAYERS)), character())
  named <- function(wrong) with(calls[which(wrong), ], sprintf("%s: %s of %s", from, name, to))
  expect_identical(named(LAYERS[to] > LAYERS[from]), character())
  workflow <- function(prefix) ifelse(LAYERS[prefix] == 4, sub("network", "sec", prefix), NA)
  expect_identical(named(workflow(to) != workflow(from)), character())
})
