skip_if_not_installed("limma")

test_that("the likelihood recovers the scatter, whether or not proteins are regulated", {
  withr::local_seed(1)
  noise <- exp(runif(2000, log(0.02), log(0.3)))^2
  change <- sqrt(2 * noise + 0.05^2) * rt(2000, 8)
  for (regulated in list(0, c(rnorm(300), numeric(1700)))) {
    scatter <- null_scatter(change + regulated, noise, rep(8, 2000), bound = 1)
    expect_equal(scatter[1], 1, tolerance = 0.2)
    expect_equal(sqrt(scatter[2]) / 0.05, 1, tolerance = 0.2)
  }
})

test_that("scatter to one side does not widen the test on the other", {
  withr::local_seed(1)
  z <- rnorm(4000)
  change <- 0.1 * z * ifelse(z > 0, 1.8, 1)
  errors <- drift_errors(change, rep(0.1, 4000), rep(Inf, 4000), -1, cbind(numeric(4000)), 0)
  # A species that falls has its lagging proteins above it, and a fixed allowance for them.
  expect_equal(errors$up[1] / sqrt(0.18^2 + LAG_SD^2), 1, tolerance = 0.05)
  expect_equal(errors$down[1] / 0.1, 1, tolerance = 0.05)
})

test_that("compression and scatter that replicates share make no calls", {
  mix <- lfq_mixes(n_proteins = 1000, noise_log2 = 0.1)
  # A constant background lifts faint proteins where their species is rare.
  scatter <- outer(withr::with_seed(2, rnorm(2000, 0, 0.1)), rep(0:1, each = 3))
  mix$x[3:8] <- (mix$x[3:8] + 2^20) * 2^scatter
  ratios <- lfq_ratio(mix$x)
  published <- lfq_test(ratios, mix$design, lfc = 0, method = "published")
  tests <- lfq_test(ratios, mix$design, lfc = 0)
  expect_gt(mean(published$significant), 0.2)
  expect_lt(mean(tests$significant), 0.005)
  expect_lt(mean(tests$P.Value < 0.05), 0.07)
  expect_equal(tests$logFC, published$logFC)
  expect_equal(tests$CI.L > 0 | tests$CI.R < 0, tests$P.Value < 0.05)
})

test_that("regulation that follows abundance makes no change of the proteins that it spares", {
  mix <- lfq_mixes(n_proteins = 500)
  top <- order(-mix$x$low_1[1:500])[1:120]
  spared <- top[c(TRUE, FALSE, FALSE, FALSE)]
  mix$x[setdiff(top, spared), 6:8] <- mix$x[setdiff(top, spared), 6:8] / 2
  tests <- lfq_test(lfq_ratio(mix$x, method = "robust"), mix$design, lfc = 0)
  expect_false(any(tests$significant[spared]))
})

test_that("without drift, widespread regulation is not taken for error", {
  effects <- outer(withr::with_seed(2, rnorm(1000, 0, 0.8)), rep(0:1, each = 3))
  mix <- lfq_mixes(c(p = 0.5, q = 0.5), n_proteins = 500, effects = effects)
  calls <- function(method) sum(lfq_test(mix$x, mix$design, method = method)$significant)
  expect_gte(calls("calibrated"), 0.99 * calls("published"))
})

test_that("turning a contrast round mirrors it", {
  mix <- lfq_mixes(limit_log2 = 23)
  tests <- lfq_test(lfq_ratio(mix$x), mix$design, c("low_vs_high", "high_vs_low"))
  expect_equal(tests$P.Value[1:400], tests$P.Value[401:800], tolerance = 1e-6)
  expect_equal(tests$CI.L[1:400], -tests$CI.R[401:800], tolerance = 1e-6)
})

test_that("a real species that drifts fourfold gets almost no calls, and honest intervals", {
  x <- assign_species(read_proteins(shared_data("lfq", "astral_hye_diann_pg_matrix.tsv.gz")))
  ratios <- lfq_ratio(x[x$species %in% "ECOLI", ], method = "robust")
  design <- data.frame(label = sample_names(x), condition = rep(c("A", "B"), each = 3))
  tests <- subset(lfq_test(ratios, design, lfc = 0), valid)
  expect_lte(mean(tests$significant), 0.005)
  expect_gt(mean(tests$CI.L < 0 & tests$CI.R > 0), 0.93)
  expect_gt(mean(lfq_test(ratios, design, lfc = 0, method = "published")$significant), 0.05)
})

test_that("without drift, the spiked proteins of Ramus's closest levels are found", {
  x <- assign_species(read_proteins(shared_data("lfq", "ramus_proteinGroups.txt.gz")))
  design <- data.frame(label = paste0(rep(c(2500, 5000), each = 3), "amol_", 1:3))
  design$condition <- sub("_.*", "", design$label)
  called <- lfq_test(lfq_ratio(x, "all", "robust"), design, lfc = 0)$significant
  spiked <- x$species %in% c("HUMAN", "Homo sapiens")
  expect_gte(sum(called & spiked), 25)
  expect_lte(sum(called & !spiked), 2)
})
