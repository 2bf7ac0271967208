test_that("64-bit integers become the same numbers", {
  skip_if_not_installed("bit64")
  big <- bit64::as.integer64(c("5974800000", NA, "0", "-3"))
  expect_identical(plain_column(big), c(5974800000, NA, 0, -3))
})

test_that("text becomes numbers, or the cell that cannot is named", {
  expect_identical(as_numbers(c("1e3", "n.d.", " 2 ", "NaN"), "a", "x"), c(1000, NA, 2, NA))
  expect_identical(as_numbers(factor(c("10", "2")), "a", "x"), c(10, 2))
  expect_refusal(as_numbers(c("1", "1,5"), "a", "x"), "Row 2 has \"1,5\"")
})

test_that("numeric labels are spelled out", {
  expect_identical(as_text(c(100000, 1.5, NA)), c("100000", "1.5", NA))
})

test_that("the range of a column equals base R's at every length", {
  withr::local_seed(1)
  for (n in 2:11) {
    values <- sample(c(NA, rnorm(n)))
    expect_identical(cpp_column_range(values), range(values, na.rm = TRUE))
  }
})
