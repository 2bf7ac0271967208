test_that("repeat injections and fractions count once", {
  series <- turnover_series(12, n_replicates = 2, sample_sd = 0.1, growth = 1.5)
  series$design$specimen <- series$design$label
  fit <- function(x, design) {
    fractions <- labelled_fraction(x, design, enrichment = POSTER_ENRICHMENT, time_zero = FALSE)
    kd_ks(fractions, "measured", normalise = FALSE)[c("kd", "kd_se", "ks", "n_points")]
  }
  once <- fit(series$x, series$design)
  again <- transform(series$x, sample = paste0(sample, "b"))
  twice <- rbind(series$design, transform(series$design, label = paste0(label, "b")))
  expect_equal(fit(rbind(series$x, again), twice), once, tolerance = 0.01)

  # How an ion divides between two fractions changes with time, and must not pass for growth.
  first <- ifelse(grepl("t0", series$x$sample), 0.5, 0.9)
  series$x[5:11] <- first * series$x[5:11]
  again[5:11] <- (1 - first) * again[5:11]
  twice$fraction <- rep(1:2, each = 14)
  expect_equal(fit(rbind(series$x, again), twice), once, tolerance = 0.01)
  said <- capture_warnings(fit(rbind(series$x, again), twice[1:4]))
  expect_match(said, "specimen", all = FALSE)
})

test_that("qc runs take no part, and times may have units", {
  series <- turnover_series(6, n_replicates = 1)
  series$design$role <- c(rep("sample", 6), "qc")
  series$design$time <- c(paste0(series$design$time[1:6], "h"), NA)
  fractions <- fractions_of(series)
  expect_equal(unique(fractions$reason[fractions$sample == "all_t11_1"]), "qc or blank run")
  expect_equal(unique(kd_ks(fractions)$n_times), 5)
  x <- cbind(exact_pool(0.1)[1:3], role = c(rep("sample", 4), "blank"))
  expect_equal(kd_ks(transform(x, lpf = lpf * (role == "sample")))$kd, 0.1)
})

test_that("a series needs no time 0, no second time, and no common times", {
  for (times in list(c(1, 4, 8), 4)) {
    series <- turnover_series(times = times)
    fit <- kd_ks(fractions_of(series, NULL))
    expect_true(all(fit$valid) && rate_error(fit, series) < 0.02)
  }
  a <- turnover_series(conditions = "a", times = c(0, 2, 6))
  b <- turnover_series(conditions = "b", times = c(3, 9))
  fractions <- labelled_fraction(rbind(a$x, b$x), rbind(a$design, b$design))
  test <- kd_test(fractions)
  expect_true(all(test$valid) && max(abs(test$logFC)) < 0.1)
})

test_that("a column called fraction is not the design's unless it belongs to the samples", {
  x <- cbind(exact_pool(0.1), fraction = 1:5 / 10)
  expect_equal(kd_ks(x), kd_ks(x[1:4]))
})
