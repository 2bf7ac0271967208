skip_if_not_installed("knitr")

test_that("warnings, quiet messages and refused steps all reach the page", {
  report <- report_tools()
  expect_match(report$warnings(), "There were none")
  expect_silent(report$run({
    ps_inform("Dropped 3 rows.")
    warning("Too few proteins.")
  }))
  expect_null(report$optional(ps_abort("No standards."), "The calibration"))
  expect_error(report$optional(stop("a bug"), "That"), "a bug")
  expect_match(report$warnings(), "Too few.*calibration is left out. No standards.*Dropped 3")
})

test_that("a table is written whole, and its first rows are shown", {
  shown <- report_tools()$table(data.frame(id = paste0("P", 1:30)), "ids", "Proteins.", n = 2)
  expect_match(shown, "first 2 of 30 rows.*P2")
  expect_no_match(shown, "P3")
  written <- file.path(tempdir(), sub(".*href=\"([^\"]+)\".*", "\\1", shown))
  expect_identical(read.delim(written)$id, paste0("P", 1:30))
})
