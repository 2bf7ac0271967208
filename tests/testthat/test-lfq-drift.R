skip_if_not_installed("limma")

test_that("the drift travels with the table, and is the same under every scaling", {
  mix <- lfq_mixes()
  drift <- function(x, ...) summary(lfq_test(x, mix$design, ...))$drift
  ratios <- lfq_ratio(mix$x)
  by_cells <- lfq_ratio(mix$x, method = "cells", cells = mix$amounts * 0 + 1:12)
  expect_equal(drift(mix$x), c(-2, 2), tolerance = 0.02)
  for (x in list(ratios, lfq_ratio(ratios, method = "robust"), by_cells, assign_species(ratios))) {
    expect_equal(drift(x), drift(mix$x))
  }
  expect_equal(drift(subset(ratios, species == "b", c(1:2, 8:3))), drift(mix$x)[2])
  skip_if_not_installed("SummarizedExperiment")
  expect_equal(drift(as_experiment(ratios)), drift(mix$x))
  expect_equal(drift(lfq_ratio(as_experiment(mix$x))), drift(mix$x))
})

test_that("a table that has lost its drift says so, and the unscaled table restores it", {
  mix <- lfq_mixes(limit_log2 = 22)
  ratios <- lfq_ratio(mix$x, method = "robust")
  path <- withr::local_tempfile()
  write.csv(ratios, path, row.names = FALSE)
  back <- read.csv(path)
  expect_warning(lost <- lfq_test(back, mix$design), class = "proteoshift_uncalibrated")
  expect_true(all(is.na(lost$drift)))
  expect_no_warning(lfq_test(back, mix$design, method = "published"))
  ppm <- replace(back, 3:8, back[3:8] * 1e6)
  percent <- 100 * as.matrix(lfq_ratio(mix$x))[mix$x$species == "a", ]
  for (x in list(ppm, percent, as.matrix(ratios))) {
    expect_warning(lfq_test(x, mix$design), class = "proteoshift_uncalibrated")
  }
  restored <- lfq_test(back, mix$design, unscaled = mix$x[400:1, ])
  expect_equal(restored, lfq_test(ratios, mix$design), tolerance = 1e-5)
  expect_no_warning(lfq_quality(mix$x, back, mix$design))
  expect_refusal(lfq_test(back, mix$design, unscaled = back), "went into")
  expect_refusal(lfq_test(back, mix$design, unscaled = lfq_mixes(seed = 2)$x), "went into")
  expect_refusal(lfq_test(back, mix$design, unscaled = mix$x[-3]), "lacks")
  ratios$species[ratios$species == "a"] <- "renamed"
  expect_warning(lfq_test(ratios, mix$design), "uncalibrated")
})

test_that("no call rests on a divisor of a handful of proteins", {
  mix <- lfq_mixes(n_proteins = 30, effects = outer(c(4, numeric(59)), rep(0:1, each = 3)))
  test <- function(x) lfq_test(suppressWarnings(lfq_ratio(x, method = "robust")), mix$design)
  mix$x[6:30, 3] <- NA
  tests <- expect_note(test(mix$x), "too few proteins: a in \"low_1\"")
  expect_equal(as.list(tests[1, c("n_a", "significant")]), list(n_a = 2, significant = TRUE))
  mix$x[6:30, 4:5] <- NA
  expect_equal(unique(test(mix$x)$reason), c("too few proteins in the divisor", NA))
})
