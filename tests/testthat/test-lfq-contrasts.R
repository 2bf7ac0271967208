skip_if_not_installed("limma")

test_that("the pooled test is one limma fit of all species, imputed from one distribution", {
  mix <- lfq_mixes(limit_log2 = 23)
  ratios <- lfq_ratio(mix$x)
  logs <- log2(as.matrix(ratios))
  kept <- rowSums(!is.na(logs[, 1:3])) >= 2 | rowSums(!is.na(logs[, 4:6])) >= 2
  filled <- with_seed(1, impute_perseus(logs[kept, ]))
  fit <- limma::eBayes(limma::lmFit(filled, cbind(1, rep(1:0, each = 3))))
  expected <- limma::topTable(fit, 2, Inf, sort.by = "none")
  pooled <- lfq_test(ratios, mix$design, method = "pooled", impute = "perseus")
  expect_equal(as.list(pooled[kept, ])[names(expected)], as.list(expected))
  expect_equal(pooled$valid, unname(kept))
  expect_equal(pooled$species, mix$x$species)
  expect_equal(summary(pooled)$drift, c(-2, 2), tolerance = 0.1)
})
