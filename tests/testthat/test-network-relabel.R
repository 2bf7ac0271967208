test_that("without pooling the statistic is Student's t, paired or not", {
  values <- withr::with_seed(1, matrix(stats::rnorm(6), 1))
  treated <- c(FALSE, TRUE, FALSE, TRUE, TRUE, FALSE)
  # With `pooled` equal to the protein's own variance, the average is that variance.
  own <- (stats::var(values[treated]) + stats::var(values[!treated])) / 2
  expect_equal(
    pooled_statistic(values, treated, NULL, own),
    unname(stats::t.test(values[treated], values[!treated], var.equal = TRUE)$statistic)
  )
  differences <- values[c(5, 2, 4)] - values[c(1, 3, 6)]
  expect_equal(
    pooled_statistic(values, treated, c(1, 2, 2, 3, 1, 3), stats::var(differences) / 2),
    unname(stats::t.test(differences)$statistic)
  )
})

test_that("each other labelling occurs once, and keeps the groups' sizes and the pairs", {
  count <- function(n, pair = NULL) {
    treated <- rep(c(FALSE, TRUE), n)
    labellings <- relabellings(treated, pair, seed = 1)
    expect_true(all(colSums(labellings) == n[2]))
    expect_true(all(colSums(labellings != treated) %in% seq_len(sum(n) - 1)))
    if (!is.null(pair)) expect_true(all(rowsum(labellings + 0, pair) == 1))
    ncol(labellings)
  }
  expect_identical(c(count(c(2, 2)), count(c(3, 3)), count(c(2, 3))), c(2L, 9L, 9L))
  expect_identical(c(count(c(2, 2), c(1:2, 1:2)), count(c(3, 3), c(1:3, 3:1))), c(1L, 3L))
  expect_identical(count(c(20, 20)), 500L)
  expect_gt(count(c(12, 12), c(1:12, 1:12)), 400)
})

test_that("p-values are uniform for skewed values of unequal spread", {
  values <- withr::with_seed(1, stats::rlnorm(4000) * matrix(stats::rexp(24000)^2, ncol = 6))
  for (pair in list(NULL, c(1:3, 1:3))) {
    contrast <- list(treated = rep(c(FALSE, TRUE), each = 3), stratum = pair)
    p <- pooled_test(values, contrast, list(seed = 1, alpha = 0.05))$p_value
    expect_lt(abs(mean(p < 0.05) - 0.05), 0.012)
    expect_gt(stats::ks.test(unique(p), "punif")$p.value, 0.001)
  }
})
