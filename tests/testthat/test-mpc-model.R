test_that("batch removal equals limma's in an unbalanced design", {
  skip_if_not_installed("limma")
  design <- data.frame(label = 1:12, condition = rep(c("a", "b", "c"), 3:5))
  design$batch <- rep_len(c(1, 2, 3, 1, 2), 12)
  x <- with_seed(1, matrix(rnorm(240), 20))
  theirs <- limma::removeBatchEffect(x, design$batch, design = model.matrix(~condition, design))
  expect_equal(without_blocks(x, screen_study(as_design(design), NULL)), theirs, ignore_attr = TRUE)
})

test_that("each feature's covariates and the variance that they add are lm()'s, with its gaps", {
  groups <- rep(c("control", "a", "b"), 6)
  x <- with_seed(1, matrix(replace(rnorm(600 * 18), runif(600 * 18) < 0.1, NA), 600))
  covariates <- with_seed(2, matrix(rnorm(36), 18))
  layout <- list(groups = groups, covariates = covariates, weight = rep(1, 18))
  pools <- list(pool = c(1L, 0L, 0L), against = rep(1L, 3))
  fit <- fit_nuisance(x, layout, pools, 1)
  expect_identical(fit_nuisance(x, layout, pools, 3), fit)
  for (i in c(1:5, 599)) {
    theirs <- lm(x[i, ] ~ factor(groups, unique(groups)) + covariates)
    expect_equal(fit$coefficients[i, ], unname(coef(theirs)[4:5]), tolerance = 1e-6)
    n <- tabulate(rep(1:3, 6)[!is.na(x[i, ])])
    unscaled <- unname(diag(summary(theirs)$cov.unscaled)[2:3])
    expect_equal(fit$spread[i, 2:3] + 1 / n[2:3] + 1 / n[1], unscaled, tolerance = 1e-6)
  }
  expect_equal(fit$rank, rep(2, 600))
  expect_refusal(fit_nuisance(x, layout, list(pool = c(9L, 0L, 0L), against = 1:3), 1), "range")
})

test_that("a plate whose controls lack a feature says nothing about it", {
  design <- data.frame(condition = rep(c("DMSO", "A", "DMSO", "B"), each = 2), label = 1:8)
  study <- screen_study(as_design(cbind(design, batch = rep(1:2, each = 4))), "DMSO")
  x <- rbind(c(1, 1, 2, 2, 9, 9, 9, 9), c(NA, NA, 2, 2, 9, 9, 9, 9))
  found <- without_nuisance(x, screen_layout(study), reference_pools(study, "intensity"), 1)$values
  expect_equal(found[1, ], c(5, 5, 6, 6, 5, 5, 5, 5), tolerance = 1e-6)
  expect_equal(is.na(found[2, ]), 1:8 <= 4)
})
