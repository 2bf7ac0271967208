test_that("noise-free envelopes give the exact fraction and amount", {
  series <- exact_series(growth = 2)
  fit <- fractions_of(series)
  expect_equal(fit$lpf, series$lpf)
  expect_true(all(fit$valid & fit$passes_published))
  expect_equal(fit$intensity / fit$intensity[1:100], series$fcp)
  expect_equal(fit$apparent_enrichment, 0.00364 + series$lpf * (POSTER_ENRICHMENT - 0.00364))
  expect_equal(fit_peptides("LVNELTEFAK", 0.3, "2H", 0.04)$lpf, 0.3)
  expect_equal(fit_peptides("LVNELTEFAK", 0.3, "13C", 0.05)$lpf, 0.3)
  expect_equal(fit_peptides("LVNELTEFAK", 0.3, "15N", 0.99, n_channels = 16)$lpf, 0.3)
})

test_that("absent channels are missing, and too few are rejected", {
  long <- "AGVKEYKLYTPEYETKDTDILAAFRVTPQPGVPPEEAGAAVAAESSTGTWTTVWTDGLTSLDR"
  expect_equal(fit_peptides(long, edit = function(x) transform(x, i0 = 0, i3 = NA))$lpf, 0.4)
  expect_equal(fit_peptides(long, edit = function(x) x[names(x) != "i0"])$intensity, 1e6)
  keep <- function(n, ...) {
    fit_peptides("LVNELTEFAK", edit = function(x) replace(x, (4 + n):10, 0), ...)
  }
  expect_equal(keep(3)[c("lpf", "valid")], list(lpf = 0.4, valid = TRUE), ignore_attr = TRUE)
  expect_equal(c(keep(2)$reason, keep(0)$reason), rep("too few channels", 2))
  expect_true(keep(2, min_channels = 2)$valid)
  unseen <- fit_peptides("YGANVDGYSPIYEPK", enrichment = 0.99, n_channels = 5)
  expect_equal(unseen$reason, "label not visible in these channels")
})

test_that("an overlapped channel is set aside, and garbage is rejected", {
  series <- exact_series()
  rows <- 1000 + 0:6
  for (k in 0:6) series$x[rows[k + 1], 5 + k] <- sum(series$x[rows[k + 1], c(5 + k, 6)])
  series$x[1500, 5:11] <- list(9, 1, 9, 1, 9, 1, 9)
  fit <- fractions_of(series)
  expect_equal(fit$overlapped[rows], 0:6)
  expect_equal(fit$lpf[-1500], series$lpf[-1500])
  expect_equal(fit$reason[1500], "poor fit")
  expect_equal(fit_peptides("LVNELTEFAK", edit = function(x) transform(x, i3 = 3 * i3))$lpf, 0.4)
  series$x[5:11] <- series$x[c(8, 5, 11, 6, 9, 10, 7)]
  expect_match(capture_warnings(fractions_of(series)), "do not fit a mix", all = FALSE)
})

test_that("time 0 removes each ion's distortion, and adds no noise where there is none", {
  error <- function(series, ...) median(abs(fractions_of(series, ...)$lpf - series$lpf), TRUE)
  distorted <- turnover_series(distortion = 0.06)
  expect_lt(error(distorted), 0.7 * error(distorted, time_zero = FALSE))
  clean <- turnover_series()
  expect_lt(error(clean), 1.05 * error(clean, time_zero = FALSE))
  expect_lt(error(clean), 0.006)
})

test_that("method i1 is the poster's formula and rule", {
  series <- turnover_series(noise = 0.05, n_replicates = 1)
  fit <- fractions_of(series, method = "i1")
  shares <- function(x) as.matrix(x) / rowSums(x)
  envelopes <- nitrogen_envelopes(series$x$peptide, 7)
  natural <- shares(envelopes(0.00364))
  labelled <- shares(envelopes(POSTER_ENRICHMENT))
  measured <- shares(series$x[5:11])
  lpf <- 1 - unname((measured[, 2] - labelled[, 2]) / (natural[, 2] - labelled[, 2]))
  expect_equal(fit$lpf, lpf)
  predicted <- (1 - lpf) * natural + lpf * labelled
  passes <- vapply(seq_along(lpf), function(i) {
    line <- .lm.fit(cbind(1, predicted[i, 2:6]), measured[i, 2:6])$coefficients
    cor(predicted[i, 2:6], measured[i, 2:6]) > 0.99 && all(abs(line - 0:1) <= 0.2)
  }, logical(1))
  expect_equal(fit$valid, passes)
  expect_true(any(passes) && !all(passes))
  no_i1 <- fit_peptides("LVNELTEFAK", edit = function(x) transform(x, i1 = 0), method = "i1")
  expect_equal(no_i1$reason, "no I1")
})

test_that("every row comes back in order, whatever the threads, order and scale", {
  series <- turnover_series(120, n_replicates = 1)
  series$design <- series$design[-3, ]
  fit <- fractions_of(series, threads = 1)
  expect_equal(as.list(fit[1:4]), as.list(series$x[1:4]))
  expect_equal(unique(fit$reason[fit$sample == "all_t2_1"]), "sample not in the design")
  expect_true(all(expect_silent(kd_ks(fit))$n_times == 5))
  expect_identical(fractions_of(series, threads = 3), fit)
  expect_equal(with_portable_kernels(fractions_of(series)), fit)
  rows <- withr::with_seed(1, sample(nrow(fit)))
  series$x <- series$x[rows, ]
  series$x[5:11] <- series$x[5:11] * 1e-9
  expect_equal(fractions_of(series)$lpf, fit$lpf[rows])
})

test_that("an empty channel is evidence, and one that was not looked for is not", {
  series <- label_series(c(1e-4, 0.004, 0.1, 0.3, 20), enrichment = 0.98, n_channels = 32)
  channels <- as.matrix(series$x[-(1:3)])
  faint <- channels < 0.03 * apply(channels, 1, max)
  series$x[-(1:3)] <- replace(channels, faint, 0)
  fit <- fractions_of(series, 0.98)
  expect_true(all(fit$valid) && max(abs(fit$lpf - series$lpf)) < 0.04)
  expect_true(all(fit$censored[series$lpf < 0.005 | series$lpf > 0.995]))
  rates <- kd_ks(fit)
  expect_equal(rates$kd[2:4] / series$truth$kd[2:4], rep(1, 3), tolerance = 0.05)
  expect_gt(rates$kd_high[1], 1e-4)
  expect_equal(substr(rates$reason[c(1, 5)], 1, 8), c("too slow", "too fast"))

  series$x[-(1:3)] <- replace(channels, faint, NA)
  blind <- fractions_of(series, 0.98)
  expect_equal(unique(blind$reason[fit$censored]), "label not visible in these channels")
})

test_that("a lone peak among empty labelled channels is no label", {
  stray <- function(x) {
    x[paste0("i", 4:19)] <- 0
    transform(x, i12 = i0)
  }
  fit <- fit_peptides("LVNELTEFAK", 0, enrichment = 0.98, n_channels = 20, edit = stray)
  expect_false(fit$valid && fit$lpf > 0.05)
})

test_that("envelopes of two channels get advice", {
  two <- function(x) replace(x, paste0("i", 2:6), NA)
  expect_note(fit_peptides("LVNELTEFAK", edit = two), "ni_min_abundance")
})

test_that("real E. coli that is all new at 50% 13C reads as such", {
  x <- read_isotopologues(shared_data("turnover", "ecoli_13C_50pct_envelopes.tsv.gz"))
  design <- data.frame(label = "pct50", time = 1)
  expect_warning(fit <- labelled_fraction(x, design, "13C", 0.5), "do not fit a mix")
  expect_true(sum(fit$valid) >= 7 && all(fit$lpf > 0.9))
  expect_equal(label_enrichment(x, design, "13C")$enrichment, 0.5, tolerance = 0.02)
})
