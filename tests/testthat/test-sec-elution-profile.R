skip_if_not_installed("limma")

changed_runs <- function(edit) {
  edits <- rep(list(identity, edit), each = 3)
  Map(tetramer_run, c(a1 = 60, a2 = 60, a3 = 60, b1 = 60, b2 = 60, b3 = 60), 1:6, edits)
}

test_that("a part that moves both ways, and a whole complex, are found with their places", {
  runs <- changed_runs(function(shapes) {
    shapes[81, ] <- 0.6 * shapes[81, ] + 0.4 * shapes[1, ]
    shapes[80, ] <- 0.6 * shapes[80, ] + 0.2 * c(shapes[80, 16:60], rep(0, 15)) +
      0.2 * c(rep(0, 15), shapes[80, 1:45])
    shapes[41:44, ] <- shapes[rep(100, 4), ]
    shapes
  })
  change <- elution_change(
    runs, letter_design(runs), tetramer_standards(),
    test = "profile", censored = FALSE
  )
  expect_identical(which(change$significant), c(41:44, 80L, 81L))
  expect_equal(change$moved_share[c(81, 41)], c(0.4, 1), tolerance = 0.1)
  expect_equal(change$to_fraction[81], tetramer_place(2500), tolerance = 0.15)
  expect_equal(change$from_kda[81], runs$a1$mass_kda[81], tolerance = 0.15)
  expect_false(elution_change(runs, letter_design(runs))$significant[80])
})

test_that("broader peaks in one condition, and a fall in abundance, are no change", {
  runs <- changed_runs(function(shapes) smoothed_profiles(smoothed_profiles(shapes)))
  change <- elution_change(runs, letter_design(runs), test = "profile")
  expect_lte(sum(change$significant), 1)
  kept <- elution_change(runs, letter_design(runs), test = "profile", recentre = FALSE)
  expect_gt(sum(kept$significant), 50)

  two_peaks <- function(fall) {
    function(shapes) replace(shapes, row(shapes) == 1, (shapes[1, ] + 0.1 * shapes[90, ]) / fall)
  }
  edits <- lapply(c(1, 1, 12, 12), two_peaks)
  runs <- Map(tetramer_run, c(a1 = 60, a2 = 60, b1 = 60, b2 = 60), 1:4, edits)
  design <- letter_design(runs)
  called <- function(...) elution_change(runs, design, test = "profile", ...)$significant
  expect_false(called()[1])
  expect_true(called(censored = FALSE)[1])
})

test_that("the ridge's residuals are those of fits without each row", {
  withr::local_seed(1)
  x <- matrix(runif(60), 15)
  y <- matrix(rnorm(30), 15)
  weight <- runif(15)
  ridge <- diag(RUN_RIDGE * mean(colSums(weight * x^2)), 4)
  without <- t(sapply(1:15, function(i) {
    weighted <- (weight * x)[-i, ]
    y[i, ] - x[i, ] %*% solve(crossprod(weighted, x[-i, ]) + ridge, crossprod(weighted, y[-i, ]))
  }))
  expect_equal(ridge_residuals(y, x, weight), without)
})

test_that("the free N-module of complex I is found in the CLPP knock-out", {
  runs <- shared_runs("clpp_wt_1", "clpp_wt_2", "clpp_ko_1", "clpp_ko_2")
  design <- data.frame(label = names(runs), condition = rep(c("wt", "ko"), each = 2))
  called <- subset(elution_change(runs, design, test = "profile"), significant)
  # NDUFV1 and NDUFV2 (Szczepanowska et al. 2020). Slice 1 is the smallest.
  module <- called[match(c("P49821", "P19404"), called$protein_id), ]
  expect_true(all(module$to_fraction < module$from_fraction))
  expect_lt(nrow(called), 20)
})

test_that("gels that disagree give a warning in place of calls", {
  runs <- shared_runs(paste0("scottbn_medium_", 1:3))
  for (condition in list(c("a", "a", "b"), c("a", "b", "b"))) {
    design <- data.frame(label = names(runs), condition)
    expect_warning(change <- elution_change(runs, design, test = "profile"), "too poorly")
    expect_true(all(is.na(change$significant)))
  }
})

test_that("values that some runs missed count less, by their noise", {
  # Half of the cells are missing in one of two runs, and have four times the variance.
  values <- list(matrix(1, 60, 10), matrix(rep(0:1, each = 300), 60))
  scatter <- matrix(rep(c(4, 1), each = 300), 60)
  weights <- cell_precisions(scatter, matrix(0.3, 60, 10), values, least = 0)
  expect_equal(weights[, 10] / weights[, 1], rep(2, 60))
})

test_that("complete runs are corrected as they are beside a protein that one run lacks", {
  roots <- with_seed(1, replicate(3, matrix(stats::runif(2000), 200), simplify = FALSE))
  # A protein without signal has no leverage, but stops the shortcut for complete runs.
  padded <- Map(rbind, roots, list(0, 0, NA))
  corrected <- function(roots) without_run_effects(roots, mean_of_runs(roots))[[1]][1:200, ]
  expect_equal(corrected(roots), corrected(padded), tolerance = 1e-3)
  expect_gt(mean(abs(corrected(roots) - roots[[1]])), 0.01)
})
