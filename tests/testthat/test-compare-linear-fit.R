test_that("the fit is limma's, whatever the gaps leave to estimate", {
  skip_if_not_installed("limma")
  withr::local_seed(1)
  group <- factor(rep(1:3, 4))
  subject <- factor(rep(1:4, each = 3))
  designs <- list(
    stats::model.matrix(~ 0 + group), stats::model.matrix(~ subject + group),
    cbind(mean = rep(1, 12))
  )
  values <- matrix(stats::rnorm(3600, 20), 300, dimnames = list(paste0("P", 1:300), NULL))
  # From complete rows to empty ones, with some that share their gaps.
  gapped <- replace(values, stats::runif(3600) < seq(-0.1, 1.1, length.out = 300), NA)
  gapped[1:20, 2:3] <- NA
  parts <- c("coefficients", "stdev.unscaled", "sigma", "df.residual", "Amean", "cov.coefficients")
  for (design in designs) {
    for (x in list(values, gapped, gapped[150:151, ])) {
      theirs <- suppressWarnings(limma::lmFit(x, design))
      expect_equal(
        lapply(unclass(linear_fit(x, design))[parts], unname),
        lapply(unclass(theirs)[parts], unname),
        tolerance = 1e-12
      )
    }
  }
})
