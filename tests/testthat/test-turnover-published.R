test_that("inside the band FCP is 1 and Kd is the slope; outside it the mean over times", {
  x <- transform(exact_pool(0.1, 0.12), lpf = lpf + c(0, 0.01, -0.01, 0.005, 0))
  fit <- kd_ks(x, method = "published")
  free <- lm(-log(1 - lpf) ~ time, x)
  expect_equal(c(fit$kd, fit$kd_low, fit$kd_high), unname(c(coef(free)[2], confint(free)[2, ])))
  expect_equal(fit$kd_origin, unname(coef(lm(-log(1 - lpf) ~ 0 + time, x))))
  expect_true(fit$steady && fit$ks == fit$kd)

  fit <- kd_ks(x, method = "published", steady_log2 = 0.1)
  kd <- with(x[-1, ], -log(fcp * (1 - lpf)) / time)
  ks <- with(x[-1, ], kd * (fcp - exp(-kd * time)) / (1 - exp(-kd * time)))
  expect_equal(c(fit$kd, fit$ks, fit$kd_low), c(mean(kd), mean(ks), t.test(kd)$conf.int[1]))
  expect_equal(as.list(protein_labelling(x)[c("kd", "ks")]), list(kd = c(NA, kd), ks = c(NA, ks)))
})

test_that("the two regressions must agree", {
  x <- data.frame(protein_id = "A", time = 1:5, lpf = 1 - exp(-0.3 - 0.05 * 1:5))
  expect_equal(kd_ks(x, method = "published")$reason, "the two regressions disagree")
  expect_true(kd_ks(x, method = "published", max_divergence = 1)$valid)
})

test_that("a protein's fraction is the mean of enough peptides in each sample", {
  x <- data.frame(
    protein_id = "A", peptide = c("a", "b", "c", "a"), sample = c("s", "s", "s", "t"),
    time = c(1, 1, 1, 2), lpf = c(0.1, 0.2, 0.6, 0.5)
  )
  means <- expect_note(protein_labelling(x), "Left out 1 mean")
  expect_equal(as.list(means[3:6]), list(sample = "s", time = 1, n_peptides = 3L, lpf = 0.3))
})

test_that("the band is checked on the amounts, unless the user vouches for them", {
  fractions <- fractions_of(exact_series(n_replicates = 1))
  grows <- fractions$protein_id == "P00001"
  fcp <- 3^(fractions$time[grows] / 11)
  fractions$intensity[grows] <- fractions$intensity[grows] * fcp
  fractions$lpf[grows] <- 1 - exp(-0.05 * fractions$time[grows]) / fcp
  fit <- expect_note(kd_ks(fractions, method = "published"), "band is checked")
  expect_equal(c(fit$kd[1], fit$steady), c(0.05, FALSE, rep(TRUE, 19)))
  expect_true(all(kd_ks(fractions, "steady", method = "published")$steady))
  expect_note(kd_ks(exact_pool(0.1)[1:3], method = "published"), "cannot\\s+be\\s+checked")
})

test_that("the band that is derived from the data holds 95% of steady proteins", {
  for (n_replicates in c(1, 3)) {
    series <- turnover_series(200, 3, c(0, 2, 4, 8), n_replicates, intensity_sd = 0.3)
    fit <- kd_ks(fractions_of(series), method = "published", steady_log2 = "estimate")
    expect_lte(abs(mean(fit$steady, na.rm = TRUE) - 0.95), 0.04)
  }
  expect_refusal(kd_ks(exact_pool(0.1), method = "published", steady_log2 = "estimate"), "derived")
  expect_refusal(kd_ks(exact_pool(0.1), steady_log2 = "estimate"), "cannot be used with")
})
