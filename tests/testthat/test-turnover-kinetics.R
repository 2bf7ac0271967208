# The truth of these series comes from integrating the pools step by step, not from a formula.

test_that("given kinetics are exact, in a pulse and in a chase", {
  for (labelling in c("pulse", "chase")) {
    series <- kinetic_series(6, labelling = labelling, precursor = 0.5, plateau = 0.7, noise = 0)
    fit <- kd_ks(series$x, labelling = labelling, precursor = 0.5, plateau = 0.7)
    expect_equal(c(fit$kd, fit$ks), rep(series$truth$kd, 2), tolerance = 1e-5)
  }
  # Where the two rates are equal, Guan's formula is 0 / 0.
  x <- data.frame(protein_id = "A", time = 1:6)
  x$lpf <- 1 - (1 + 0.3 * x$time) * exp(-0.3 * x$time)
  expect_equal(kd_ks(x, precursor = 0.3)$kd, 0.3, tolerance = 1e-6)
})

test_that("growth and Ks work with a lag, however synthesis runs", {
  for (labelling in c("pulse", "chase")) {
    lagging <- function(...) {
      kinetic_series(6, labelling = labelling, precursor = 0.5, growth = 2, noise = 0, ...)
    }
    constant <- lagging()
    fit <- kd_ks(constant$x, labelling = labelling, precursor = 0.5)
    expect_lt(max(rate_error(fit, constant), rate_error(fit, constant, "ks")), 0.003)
    paced <- lagging(exponential = TRUE)
    fit <- kd_ks(
      paced$x, "steady", growth = function(t) 2^(t / 16), labelling = labelling, precursor = 0.5
    )
    expect_lt(rate_error(fit, paced), 1e-5)
  }
})

test_that("the plateau and the lag are estimated, and their error is in the intervals", {
  for (labelling in c("pulse", "chase")) {
    series <- kinetic_series(100, labelling = labelling, precursor = 0.5, plateau = 0.7)
    fit <- expect_note(
      kd_ks(series$x, labelling = labelling, precursor = "lagging", plateau = "estimate"),
      "Estimated: a plateau of 0.[67]"
    )
    expect_equal(c(fit$plateau[1], fit$precursor_rate[1]), c(0.7, 0.5), tolerance = 0.03)
    expect_lt(rate_error(fit, series), 0.015)
    expect_gt(covered(fit$kd_low, fit$kd_high, series$truth$kd), 0.88)
    known <- kd_ks(
      series$x, labelling = labelling, precursor = fit$precursor_rate[1], plateau = fit$plateau[1]
    )
    expect_equal(fit$kd, known$kd, tolerance = 1e-6)
    expect_true(all(fit$kd_se > known$kd_se & fit$ks_high > known$ks_high))
  }
})

test_that("reused amino acids are modelled", {
  series <- kinetic_series(100, precursor = 0.15, reused = 0.4, plateau = 0.5, noise = 0.005)
  fit <- kd_ks(series$x, precursor = "reused", plateau = "estimate")
  expect_equal(fit$reused_share[1], 0.4, tolerance = 0.05)
  expect_lt(rate_error(fit, series), 0.02)
})

test_that("noise in a measured FCP does not pass for a plateau or a lag", {
  series <- kinetic_series(200, n_replicates = 3, precursor = 0.5, plateau = 0.7, growth = 2)
  noise <- withr::with_seed(1, exp(rnorm(nrow(series$x) / 4, sd = 0.1)))
  series$x$fcp <- series$x$fcp * rep(noise, each = 4)
  fit <- kd_ks(series$x, precursor = "lagging", plateau = "estimate")
  expect_equal(c(fit$plateau[1], fit$precursor_rate[1]), c(0.7, 0.5), tolerance = 0.04)
  expect_gt(covered(fit$kd_low, fit$kd_high, series$truth$kd), 0.85)
  expect_gt(covered(fit$ks_low, fit$ks_high, series$truth$ks), 0.85)
})

test_that("each condition has its own kinetics, whatever the order, unit and threads", {
  x <- rbind(
    cbind(kinetic_series(plateau = 0.5, precursor = 0.5)$x, condition = "a"),
    cbind(kinetic_series(plateau = 0.8, precursor = 1, times = c(1, 3, 9, 20))$x, condition = "b")
  )
  estimate <- function(x, ...) kd_ks(x, precursor = "lagging", plateau = "estimate", ...)
  fit <- estimate(x, threads = 1)
  expect_equal(unique(fit$plateau), c(0.5, 0.8), tolerance = 0.02)
  expect_identical(estimate(x, threads = 3), fit)
  expect_equal(rev(estimate(x[rev(seq_len(nrow(x))), ])$kd_high), fit$kd_high, tolerance = 1e-5)
  expect_equal(24 * estimate(transform(x, time = 24 * time))$kd_high, fit$kd_high, tolerance = 1e-5)
  expect_lte(sum(kd_test(x, precursor = "lagging", plateau = "estimate")$significant), 1)
  given <- kd_ks(x, plateau = c(b = 0.8, a = 0.5), precursor = c(a = 0.5, b = 1))
  expect_equal(given$kd, fit$kd, tolerance = 0.03)
  expect_refusal(kd_ks(x, plateau = c(a = 0.5)), "no value for \"b\"")
})

test_that("what the data cannot determine is said, and gives no valid rate", {
  once <- kinetic_series(times = c(0, 4), plateau = 0.7)$x
  expect_warning(fit <- kd_ks(once, plateau = "estimate"), "plateau is not determined")
  expect_false(any(fit$valid))
  expect_gt(mean(fit$reason == "plateau or lag not determined"), 0.9)
  expect_warning(kd_ks(once, precursor = "lagging"), "lag is not determined")
  series <- kinetic_series()
  expect_warning(fit <- kd_ks(series$x, precursor = "lagging"), "lag is not determined")
  expect_true(all(fit$valid) && is.na(fit$precursor_high[1]) && rate_error(fit, series) < 0.01)
})

test_that("kinetics that cannot be used are refused", {
  x <- exact_pool(0.1)
  expect_refusal(kd_ks(x, plateau = 70), "up to 1")
  expect_refusal(kd_ks(x, precursor = "slow"), "lagging")
  expect_refusal(kd_ks(x, precursor = 0), "rate above 0")
  expect_refusal(kd_ks(x, labelling = "wash"), "chase")
  expect_refusal(kd_ks(x, method = "published", plateau = 0.5), "cannot be used with")
})

test_that("a labelled diet gives the rates that heavy water gives in the same tissue", {
  gap <- function(tissue, ...) {
    water <- read_isotopologues(shared_data("turnover", paste0(tissue, "_isotopologues.tsv.gz")))
    diet <- read_shared("turnover", paste0("aminoacid_diet_", substr(tissue, 1, 1), ".tsv.gz"))
    design <- read_shared("turnover", paste0(tissue, "_design.tsv"))
    x <- with(diet, data.frame(peptide = Peptide, charge = z, time = t, lpf = A0))
    x$protein_id <- water$protein_id[match(x$peptide, ascii_capitals(water$peptide))]
    x <- x[grepl("^[^K]*K[^K]*$", x$peptide) & grepl("^[^;]+$", x$protein_id), ]
    # These real series get their warnings, which other tests cover.
    suppressWarnings({
      reference <- kd_ks(labelled_fraction(water, design, "2H"))
      fit <- kd_ks(x, min_peptides = 3, plateau = "estimate", ...)
    })
    ratio <- fit$kd / reference$kd[match(fit$protein_id, reference$protein_id)]
    median(abs(log2(ratio[which(ratio > 0)])))
  }
  expect_lt(gap("heart", precursor = "lagging"), 0.25)
  expect_lt(gap("liver", precursor = "reused"), 0.25)
})
