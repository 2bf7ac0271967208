test_that("measured FCP survives uneven loading, missing channels and missing ions", {
  series <- exact_series(loading_sd = 0.3)
  doubled <- series$x$protein_id == "P00001" & !grepl("t0", series$x$sample)
  series$x[doubled, 5:11] <- 2 * series$x[doubled, 5:11]
  series$x[seq(1, 2100, 3), c("i0", "i5", "i6")] <- 0
  series$x <- series$x[-seq(1, 2100, 17), ]
  means <- expect_note(protein_labelling(fractions_of(series), "measured"), "relative to the")
  expected <- ifelse(means$protein_id == "P00001" & means$time > 0, 2, 1)
  expect_equal(means$fcp, expected, tolerance = 1e-4)
})

test_that("growth puts back what normalising takes out", {
  series <- turnover_series(200, growth = 2, loading_sd = 0.2)
  fit <- kd_ks(fractions_of(series), "measured", growth = series$design)
  expect_lt(abs(median(fit$kd / series$truth$kd) - 1), 0.03)
  expect_lt(abs(median(fit$ks / series$truth$ks) - 1), 0.03)
  expect_gt(covered(fit$kd_low, fit$kd_high, series$truth$kd), 0.88)
  expect_gt(covered(fit$ks_low, fit$ks_high, series$truth$ks), 0.88)
})

test_that("growth is a function or a table, relative to time 0", {
  x <- data.frame(protein_id = "A", time = c(1, 2, 4))
  x$lpf <- 1 - exp(-0.1 * x$time) / 2^(x$time / 4)
  expect_equal(kd_ks(x, growth = function(t) 5 * 2^(t / 4))$kd, 0.1)
  expect_equal(kd_ks(x, growth = data.frame(time = c(0, 4), growth = c(30, 60)))$kd, 0.1)
  expect_equal(kd_ks(x)$kd, 0.1 + log(2) / 4)
  expect_refusal(kd_ks(x, growth = data.frame(time = 2, growth = 2)), "does not reach time 4")
  expect_refusal(kd_ks(x, growth = 2), "function of time")
})

test_that("abundances may come from other rows, samples and times", {
  pool <- exact_pool(0.1, 0.3)
  apart <- rbind(transform(pool, fcp = NA), transform(pool, lpf = NA))
  expect_equal(kd_ks(apart)$kd, 0.1)
  abundances <- data.frame(protein_id = "A", time = pool$time, abundance = 7 * pool$fcp)
  both <- merge(rbind(pool, transform(pool, protein_id = "B")), data.frame(condition = c("x", "y")))
  fit <- expect_note(kd_ks(both, abundances), "have no FCP")
  expect_equal(fit$ks, c(0.3, 0.3, NA, NA))
  expect_equal(fit$reason[3], "no FCP")
  expect_equal(kd_ks(pool, abundances[-3, ])$kd, 0.1, tolerance = 0.05)
  expect_equal(kd_ks(pool, "steady"), kd_ks(pool[1:3]))
  expect_refusal(kd_ks(pool, abundances[-1, ]), "no fold change for any protein")
  expect_refusal(kd_ks(transform(pool, fcp = 7 * fcp)), "far from 1 at time 0")
  expect_refusal(kd_ks(pool, "measured"), "needs an intensity column")
  expect_refusal(kd_ks(pool, 2), "data.frame of abundances")
  expect_warning(fit <- kd_ks(transform(pool, intensity = fcp), "measured"), "not normalised")
  expect_equal(fit$kd, 0.1)
})

test_that("noise in FCP does not bias the rate", {
  withr::local_seed(1)
  x <- merge(exact_pool(0.1, 0.2, rep(c(1, 2, 4, 8), 3))[-1], data.frame(protein_id = 1:1000))
  x$fcp <- x$fcp * exp(rnorm(nrow(x), sd = 0.1))
  fit <- kd_ks(x)
  expect_equal(mean(fit$kd), 0.1, tolerance = 0.015)
  expect_gt(covered(fit$kd_low, fit$kd_high, 0.1), 0.9)
})
