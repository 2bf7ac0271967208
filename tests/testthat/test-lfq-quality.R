skip_if_not_installed("limma")

test_that("correlations, components and calls are those of each stage", {
  mix <- lfq_mixes()
  quality <- lfq_quality(mix$x, lfq_ratio(mix$x), mix$design)
  logs <- log2(lfq_values(mix$x))
  expect_equal(quality$correlations$r[1:15], cor(logs)[upper.tri(diag(6))])
  pca <- prcomp(t(logs))
  expect_equal(abs(quality$samples$pc1[1:6]), abs(unname(pca$x[, 1])))
  expect_equal(quality$samples$percent_pc2[1], 100 * pca$sdev[2]^2 / sum(pca$sdev^2))
  expect_equal(with(summary(quality), n_up + n_down), c(200, 200, 0, 0))
  expect_equal(n_drawn(plot(quality)), 12)
  expect_equal(n_drawn(plot(quality, "correlation")), 60)
  expect_equal(n_drawn(plot(quality, "volcano"), 2), 800)
  expect_output(print(quality), "Lowest correlation")
  expect_refusal(lfq_quality(mix$x[-1, ], mix$x, mix$design), "all the proteins")
})

test_that("equation 1 is judged by the RSD of protein per cell", {
  mix <- lfq_mixes(noise_log2 = 0)
  miscounts <- c(1, 1, 1, 2, 2, 2)
  cells <- mix$amounts / rbind(1, miscounts)
  quality <- lfq_quality(mix$x, lfq_ratio(mix$x, method = "cells", cells = cells))
  expect_equal(quality$species$percent_rsd[3:4], c(0, 100 * sd(miscounts) / mean(miscounts)))
  expect_equal(n_drawn(plot(quality)), 12)
  expect_refusal(plot(quality, "volcano"), "one condition")
})

test_that("tests that were made already give the same comparison", {
  mix <- lfq_mixes()
  ratios <- lfq_ratio(mix$x)
  expect_equal(
    lfq_quality(mix$x, ratios, mix$design, tests = lfq_test(ratios, mix$design)),
    lfq_quality(mix$x, ratios, mix$design)
  )
  expect_refusal(lfq_quality(mix$x, ratios, mix$design, tests = 1), "`tests` must be")
})
