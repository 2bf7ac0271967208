skip_if_not_installed("knitr")

advise <- function(x, method = "a", depth = 1, width = 1) {
  ps_warn(c(
    "{.arg x} is odd.",
    i = "Try {.code method = \"b\"}, {.code advise(depth = 2)} or {.arg width}."
  ))
  depth
}

test_that("a step takes its own further arguments, and advises in the report's terms", {
  params <- list(method = "sum", test = "a", arguments = list(depth = 7, other = 1))
  report <- report_tools(params)
  expect_identical(report$step(advise, 1, method = params$test, width = 3), 7)
  page <- gsub("&#34;", "\"", report$warnings())
  # The report's `method` belongs to another step, and `width` is fixed by the template.
  expect_match(page, "The table is odd. Try <code>test = \"b\"</code>, <code>depth = 2</code>")
  expect_match(page, "<code>advise(width)</code>, called outside the report", fixed = TRUE)
  expect_match(page, "<code>other</code> had no effect")
})

test_that("advice on an earlier step's argument takes that step's name for it", {
  params <- list(method = "sum", test = "a")
  report <- report_tools(params)
  scale_up <- function(x, method) x
  compare <- function(x, method) {
    ps_warn("Try {.code method = 1} in {.fn scale_up}, {.code method = 2} in {.fn absent}, or
             {.code method = 3}.")
  }
  report$step(scale_up, 1, method = params$method)
  report$step(compare, 1, method = params$test)
  expect_match(
    gsub("</?code>", "", report$warnings()), "Try method = 1, absent(method = 2), or test = 3.",
    fixed = TRUE
  )
})

test_that("advice on a second file says how to reach that file, also in an error", {
  params <- list(design = "a.xlsx", arguments = list(sheet = 2))
  report <- report_tools(params)
  reader <- function(path, sheet = NULL) sheet %||% ps_abort("Choose one with {.arg sheet}.")
  expect_refusal(report$read(params$design, reader), "`design = reader\\(file, sheet = \\)`")
  expect_identical(report$read(params$design, reader, .takes = "sheet"), 2)
})

test_that("the arguments that a template leaves open are found from its code", {
  open <- open_arguments(c(
    "```{r}", "a <- report$step(lfq_clusters, x, tests, design, seed = 1)[, 1]",
    "report$read(path, read_design, .takes = 'columns')", "report$read(path, read_sheet)", "```"
  ))
  expect_contains <- function(x, values) expect_true(all(values %in% x))
  expect_contains(paste(open$parameter, open$default), c("n_clusters 6", "columns "))
  expect_false(any(c("x", "seed", "sheet") %in% open$parameter))
  expect_contains(report_parameters("lfq")$parameter, c("samples", "columns", "min_detected"))
})
