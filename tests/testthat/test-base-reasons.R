test_that("the first reason that applies is given, and NA does not apply", {
  reason <- first_reason(few = c(TRUE, NA, FALSE, TRUE), noisy = c(TRUE, TRUE, FALSE, FALSE))
  expect_identical(reason, c("few", "noisy", NA, "few"))
  expect_identical(count_reasons(reason), "2 few, 1 noisy")
  expect_identical(first_reason(few = logical()), character())
})
