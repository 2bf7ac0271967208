gappy_values <- function(n, m, missing, seed = 1) {
  with_seed(seed, {
    x <- matrix(2^(rnorm(n, 16, 2) + rnorm(n * m, sd = 0.4)), n)
    replace(x, runif(n * m) < missing, NA)
  })
}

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

test_that("the filter counts faint values as missing, in any or each group", {
  values <- rbind(c(9, 9, 1, 1), c(9, 1, 9, NA), c(1, 2, 1, NA), c(9, 8, 7, 9))
  run <- function(...) {
    settings <- mpc_settings(quantile = 0.5, ...)
    filter_features(values, c("a", "a", "b", "b"), settings)
  }
  expect_equal(run(censor = FALSE)$threshold, 7.5)
  expect_equal(run(censor = FALSE)$values, values[-3, ])
  expect_equal(run(censor = FALSE, present_in = "each")$kept, c(FALSE, TRUE, FALSE, TRUE))
  expect_equal(run(censor = TRUE)$values[1, ], c(9, 9, NA, NA))
})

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

test_that("fold changes are log2 against the control's median, else the feature's", {
  screen <- simulate_screen(50)
  rownames(screen$x) <- screen$x$feature_id
  values <- as.matrix(screen$x[sort(screen$x$feature_id, method = "radix"), screen$design$label])
  plain <- list(quantile = 0, normalise = FALSE)
  logs <- unname(log2(1 + values))
  expect_equal(
    prepared_screen(screen, method = "published", settings = plain)$fold_changes,
    logs - apply(logs[, 1:3], 1, median)
  )
  screen$design <- screen$design[-1, ]
  logs <- unname(log2(values[, -1]))
  expect_equal(
    prepared_screen(screen, NULL, settings = plain)$fold_changes, logs - apply(logs, 1, median)
  )
  expect_warning(ratios <- prepared_screen(screen, NULL, "ratio", settings = plain), "intensities")
  expect_equal(ratios$fold_changes, logs)
})

test_that("imputing first changes the size factors, as in the paper", {
  x <- gappy_values(100, 6, 0.1)
  settings <- c(mpc_settings("paper"), scale = "intensity", method = "published")
  found <- complete_values(x, rowMeans(is.na(x)) > 0.5, settings, 1)
  expect_equal(found$size_factor, median_of_ratios(impute_by_definition(x)))
})

test_that("what is left out is counted, and what cannot be used is refused", {
  screen <- simulate_screen(60)
  screen$x[1:2, -(1:4)] <- 1e9
  screen$x[3, -(1:5)] <- NA
  found <- expect_note(prepared_screen(screen, settings = list(quantile = 0)), "2 left out as c")
  expect_equal(found$counts[2:4], list(n_sparse = 1, n_constant = 2, n_features = 57))
  expect_refusal(prepared_screen(screen, scale = "log2_ratio"), "cannot be log2")
  screen$x$B1_2 <- NA
  expect_refusal(prepared_screen(screen), "B1_2")
  small <- simulate_screen(60)
  small$x[-(1:4)] <- small$x[-(1:4)] / 1e8
  expect_warning(prepared_screen(small, method = "published"), "shrinks")
})

test_that("the consensus has the same size factors, unless complete features are few", {
  x <- gappy_values(1000, 6, 0.1)
  expect_identical(steady_size_factors(x), median_of_ratios(x))
  x[-(1:5), ][cbind(1:995, 1:995 %% 6 + 1)] <- NA
  expect_identical(steady_size_factors(x), size_factors(x[rowSums(is.na(x)) <= 1, ]))
})
