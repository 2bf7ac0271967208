impute_all <- function(x, k = 10, threads = 2) {
  impute_features(x, rowMeans(is.na(x)) > 0.5, k, threads)
}

impute_by_definition <- function(x, k = 10) {
  usable <- which(rowMeans(is.na(x)) <= 0.5)
  result <- x
  for (i in intersect(usable, which(is.na(rowSums(x))))) {
    others <- setdiff(usable, i)
    distance <- colMeans((t(x[others, ]) - x[i, ])^2, na.rm = TRUE)
    nearest <- others[utils::head(order(distance, na.last = NA), k)]
    result[i, is.na(x[i, ])] <- colMeans(x[nearest, , drop = FALSE], na.rm = TRUE)[is.na(x[i, ])]
  }
  ifelse(is.na(result), colMeans(x[usable, ], na.rm = TRUE)[col(x)], result)
}

test_that("imputation equals impute.knn() where that searches all features", {
  skip_if_not_installed("impute")
  x <- gappy_values(700, 12, 0.25) / 1e4
  # impute.knn() takes the very first value for 0 when it computes the samples' means.
  x[1, 1] <- NA
  theirs <- with_seed(1, suppressWarnings(impute::impute.knn(x)$data))
  expect_equal(impute_all(x), theirs)
})

test_that("imputation is exact at any scale, with any threads and either kernel", {
  x <- gappy_values(1600, 7, 0.15)
  exact <- impute_by_definition(x)
  expect_equal(impute_all(x), exact)
  expect_identical(impute_all(x, threads = 1), impute_all(x, threads = 3))
  expect_identical(with_portable_kernels(impute_all(x)), impute_all(x))
  expect_equal(impute_all(x * 1e-40) * 1e40, exact)
  for (awkward in list(x[1:300, ] + 1e12, log2(x[1:300, ]) - 16, x[1:300, ]^3, x[1:6, ])) {
    expect_equal(impute_all(awkward, 7), impute_by_definition(awkward, 7), tolerance = 1e-13)
  }
})

test_that("imputing first changes the size factors, as in the paper", {
  x <- gappy_values(100, 6, 0.1)
  settings <- c(mpc_settings("paper"), scale = "intensity", method = "published")
  found <- complete_values(x, rowMeans(is.na(x)) > 0.5, settings, 1)
  expect_equal(found$size_factor, median_of_ratios(impute_by_definition(x)))
})

test_that("workers share the gaps out between them, and give the serial values", {
  x <- gappy_values(700, 7, 0.15)
  data <- list(values = x, rows = seq_len(700), k = 10, n_shares = 3)
  filled <- !is.na(sapply(1:3, impute_shares, data, kernel_context(1)))
  expect_equal(max(rowSums(filled)), 1)
  expect_true(all(colMeans(filled) > 0.15))
  skip_if_not_installed("BiocParallel")
  skip_on_os("windows")
  shared <- impute_features(x, rowMeans(is.na(x)) > 0.5, 10, 1, BiocParallel::MulticoreParam(2))
  expect_identical(shared, impute_all(x))
})

test_that("in the whitened method a mostly missing feature shows no change", {
  screen <- simulate_screen(200, inert_groups(3))
  screen$x[1, -(1:7)] <- NA
  screen$x[1, 5:7] <- 2^c(15, 15.1, 14.9)
  expect_lt(max(abs(whitened_screen(screen)$fold_changes[1, ])), 1)
  expect_gt(max(prepared_screen(screen, settings = list(quantile = 0))$fold_changes[1, ]), 5)
})
