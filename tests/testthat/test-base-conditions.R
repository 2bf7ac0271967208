test_that("an error names the call that the user wrote", {
  error <- expect_refusal(proteoshift_example(1), "`file` must be")
  expect_identical(error$call, quote(proteoshift_example(1)))
})

test_that("messages can be silenced, and are quiet in knitr", {
  withr::local_options(proteoshift.quiet = NULL, knitr.in.progress = NULL)
  expect_message(ps_inform("news"), "news", class = "proteoshift_message")
  expect_silent(suppressMessages(ps_inform("news")))
  withr::with_options(list(proteoshift.quiet = TRUE), expect_silent(ps_inform("news")))
  withr::local_options(knitr.in.progress = TRUE)
  expect_silent(ps_inform("news"))
  expect_warning(ps_warn("care"), "care", class = "proteoshift_warning")
})

test_that("long lists are cut with a count", {
  expect_identical(some_of(1:1200, 2), "\"1\", \"2\" and 1,198 more")
})
