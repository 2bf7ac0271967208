test_that("each kind of warning is given once, and the others of its kind keep their headlines", {
  log <- new_log()
  run_logged(log = log, {
    for (species in c("ecoli", "yeast", "ecoli")) {
      ps_warn(c("The sum of {some_of(species)} is off by {nchar(species)}.", i = "Try again."))
    }
    ps_warn("1 run has no design: a.")
    ps_warn("22 runs have no design: b, c.")
    ps_warn("Something else.")
  })
  expect_identical(unname(lengths(log$warnings)), c(2L, 2L, 1L))
  page <- log_markdown(log)
  expect_length(gregexpr("Try again", page)[[1]], 1)
  expect_match(page, "ecoli.*1 more like it.*yeast")
})

test_that("steps that are refused for one reason give that reason once", {
  log <- new_log()
  for (what in c("One", "Two")) run_optional(ps_abort("No masses."), what, log)
  expect_identical(
    unname(log$warnings), list(c("One is left out. No masses.", "Two is left out."))
  )
})

test_that("a doubt about the result stands in the overview, and takes the place of its tick", {
  report <- report_tools()
  report$run(ps_inform("Read 3 runs."))
  expect_match(report$overview("a", "b", "c"), "No step of the analysis gave a warning")
  report$run(ps_inform(c("The curves lag.", i = "Try again."), class = "proteoshift_kinetics"))
  overview <- report$overview("a", "b", "c")
  expect_match(overview, "trusted.*doubt[^<]*The curves lag")
  expect_false(grepl("No step|Read 3 runs", overview))
  expect_match(report$warnings(), "<details open><summary>Smaller doubts.*Try again.*Read 3 runs")
})
