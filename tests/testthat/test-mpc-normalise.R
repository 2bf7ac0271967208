test_that("size factors equal DESeq2's", {
  skip_if_not_installed("DESeq2")
  x <- gappy_values(200, 6, 0.05) * rep(1:6, each = 200)
  expect_equal(median_of_ratios(x), DESeq2::estimateSizeFactorsForMatrix(replace(x, is.na(x), 0)))
})

test_that("normalisation says when it has few or no complete features", {
  x <- outer(2^(1:60), c(1, 2, 4))
  x[cbind(3:60, rep_len(1:3, 58))] <- NA
  expect_warning(median_of_ratios(x), "only 2 complete")
  expect_warning(factors <- median_of_ratios(x[-(1:2), ]), "No feature is complete")
  expect_equal(order(factors), 1:3)
})

test_that("the consensus has the same size factors, unless complete features are few", {
  x <- gappy_values(1000, 6, 0.1)
  expect_identical(steady_size_factors(x), median_of_ratios(x))
  x[-(1:5), ][cbind(1:995, 1:995 %% 6 + 1)] <- NA
  expect_identical(steady_size_factors(x), size_factors(x[rowSums(is.na(x)) <= 1, ]))
})
