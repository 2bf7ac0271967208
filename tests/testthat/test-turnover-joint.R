test_that("a series like the poster's is fitted closely, with honest intervals", {
  series <- turnover_series(300)
  fit <- kd_ks(fractions_of(series))
  error <- abs(fit$kd / series$truth$kd - 1)
  expect_lt(median(error), 0.005)
  expect_lt(quantile(error, 0.95), 0.02)
  expect_lte(abs(covered(fit$kd_low, fit$kd_high, series$truth$kd) - 0.94), 0.04)
})

test_that("intervals grow with the scatter between peptides and between samples", {
  for (scatter in list(list(peptide_sd = 0.1), list(sample_sd = 0.1), list(distortion = 0.05))) {
    series <- do.call(turnover_series, c(200, scatter))
    fit <- kd_ks(fractions_of(series))
    expect_lte(abs(covered(fit$kd_low, fit$kd_high, series$truth$kd) - 0.94), 0.05)
  }
})

test_that("a protein-level fit is least squares", {
  x <- transform(exact_pool(0.15, time = 1:5), lpf = lpf + c(0.01, -0.02, 0.015, 0, -0.01))
  peer <- summary(nls(lpf ~ 1 - exp(-kd * time), x, list(kd = 0.1)))$coefficients
  fit <- kd_ks(x)
  expect_equal(c(fit$kd, fit$kd_se, fit$df), c(peer[1:2], 4), tolerance = 1e-4)
})

test_that("a wrong peptide and a wrong point hardly move the rate", {
  withr::local_seed(1)
  x <- merge(exact_pool(0.2, time = rep(1:6, 2)), data.frame(peptide = letters[1:4]))
  x$lpf <- ifelse(x$peptide == "d", 0.3 * x$lpf, x$lpf) + rnorm(nrow(x), sd = 0.01)
  x$lpf[2] <- 0.95
  expect_equal(kd_ks(x)$kd, 0.2, tolerance = 0.02)
})

test_that("variances are moderated as by limma", {
  skip_if_not_installed("limma")
  variance <- withr::with_seed(1, rchisq(300, 4) / rchisq(300, 6))
  ours <- moderate_variances(variance, rep(4, 300))
  expect_equal(ours$value, limma::squeezeVar(variance, 4)$var.post, tolerance = 1e-6)
})

test_that("envelopes that hold every enrichment of a lagging pool give the right rates", {
  series <- withr::with_preserve_seed(simulate_lagging_envelopes(40))
  fractions <- fractions_of(series, "by_time")
  expect_gt(rate_error(expect_note(kd_ks(fractions), "passes for old"), series), 0.1)
  fit <- kd_ks(fractions, precursor = "lagging", plateau = "estimate")
  expect_lt(rate_error(fit, series), 0.05)
  plot <- plot(fit, proteins = "1", fractions = fractions)
  points <- ggplot2::layer_data(plot, 1)
  curve <- ggplot2::layer_data(plot, 2)
  expect_lt(abs(mean(points$y - approx(curve$x, curve$y, points$x)$y)), 0.01)
})

test_that("a lag is advised for a slow rise of the enrichment, but not for a brief one", {
  rise <- function(...) {
    rlang::catch_cnd(inform_of_rise(c(1, 2, 7, 30), c(...), 0.9), "proteoshift_message")
  }
  brief <- rise(0.84, 0.97, 1, 1)
  expect_match(conditionMessage(brief), "low only at time 1")
  expect_false(inherits(brief, "proteoshift_doubt"))
  for (slow in list(rise(0.4, 0.95, 1, 1), rise(0.8, 0.85, 1, 1))) {
    expect_s3_class(slow, "proteoshift_doubt")
    expect_match(conditionMessage(slow), "lagging")
  }
})
