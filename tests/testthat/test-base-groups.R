test_that("grouped arithmetic equals base R's", {
  withr::local_seed(1)
  a <- sample(c(letters, NA), 5000, replace = TRUE)
  b <- sample(100, 5000, replace = TRUE) / 7
  x <- replace(rnorm(5000), 1:500, NA)
  groups <- number_rows(a, NULL, b)
  key <- paste(a, b)
  expect_identical(groups$id, match(key, unique(key)))
  expect_identical(groups$first, which(!duplicated(key)))
  by_group <- function(f) {
    unname(vapply(split(x, groups$id), function(v) if (all(is.na(v))) NA else f(v[!is.na(v)]), 1))
  }
  expect_equal(mean_by(x, groups$id, groups$n), by_group(mean))
  expect_equal(median_by(x, groups$id, groups$n), by_group(median))
  expect_equal(max_by(x, groups$id, groups$n), by_group(max))
  expect_equal(match_rows(list(c("b", "a"), c(1, 3)), list(c("a", "b"), c(1, 1))), c(2, NA))
})

test_that("a wrong call is an error, not a crash", {
  expect_refusal(sum_by(1, 2L, 1), "no group")
  expect_refusal(median_by(1, NA_integer_, 1), "no group")
  expect_refusal(number_rows(1:2, 1:3), "differ in length")
  expect_refusal(number_rows(list(1)), "neither text nor numbers")
})
