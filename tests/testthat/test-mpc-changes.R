test_that("variances are moderated as limma does it", {
  skip_if_not_installed("limma")
  df <- rep(2:6, 100)
  variance <- with_seed(1, rchisq(500, df) / df / rchisq(500, 5))
  theirs <- limma::fitFDist(variance, df)
  ours <- screen_variances(variance, df)
  expected <- (df * variance + theirs$df2 * theirs$scale) / (df + theirs$df2)
  expect_equal(ours$variance, expected, tolerance = 1e-6)
  expect_equal(ours$df, df + theirs$df2, tolerance = 1e-6)
})

test_that("the count is that of Benjamini and Hochberg, and one feature alone is no effect", {
  p <- c(with_seed(1, runif(300)^3), NA)
  expect_equal(count_changes(p, 0.05)[["n_changed"]], sum(p.adjust(p, "BH") < 0.05, na.rm = TRUE))
  expect_equal(unname(count_changes(c(1e-30, 1:99 / 99), 0.05)), c(1, 2 / 99 * 100 / 3))
})

test_that("wild single values in a large screen are not counted as changes", {
  design <- data.frame(condition = rep(c("DMSO", paste0("T", 1:20)), each = 3))
  wild <- with_seed(2, matrix(6 * (runif(500 * 63) < 0.01), 500))
  expect_lte(max(whitened_screen(designed_screen(design, wild, 500))$n_changed), 2)
})
