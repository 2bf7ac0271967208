test_that("a wrong model is named, with the argument to try", {
  advice <- function(..., fit = kd_ks) {
    said <- capture_warnings(fit(kinetic_series(...)$x))
    gsub("\\s+", " ", paste(said, collapse = " "))
  }
  expect_match(advice(precursor = 0.5), "lag by 2.*Try `precursor = \"lagging\"`")
  expect_match(advice(plateau = 0.7), "level out at 0.7.*Try `plateau = \"estimate\"`\\.")
  expect_match(advice(plateau = 0.7, fit = function(x) kd_ks(x, method = "published")), "level out")
  expect_match(advice(labelling = "chase"), "labelling = \"chase\"")
  chase <- function(x) kd_ks(x, labelling = "chase")
  expect_match(advice(fit = chase), "labelling = \"pulse\"")
  expect_match(advice(labelling = "chase", plateau = 0.7, fit = chase), "at time 0 is 0.7")
  diluted <- function(x) kd_ks(x, plateau = "estimate")
  expect_match(advice(precursor = 0.15, reused = 0.4, plateau = 0.5, fit = diluted), "= \"reused\"")
})

test_that("scatter between peptides and samples is no misfit", {
  for (seed in 1:4) {
    series <- kinetic_series(peptide_sd = 0.15, sample_sd = 0.15, noise = 0.03, seed = seed)
    expect_lt(abs(expect_no_warning(kd_ks(series$x))$misfit[1]), 0.04)
  }
})

test_that("samples under the wrong time stand out", {
  x <- kinetic_series(times = c(0, 1, 2, 4, 6, 8, 12, 16))$x
  x$time[x$time == 12] <- 3
  expect_warning(fit <- kd_ks(x), "at time 3 the proteins lie 0.\\d+ above")
  expect_gt(fit$misfit[1], 0.2)
})

test_that("a chase of envelopes keeps its time 0, and gives no rates as a pulse", {
  # A start of 0.25 is within what is otherwise subtracted as an ion's distortion.
  series <- label_series(share = function(kd, time) 0.25 * exp(-kd * time))
  fractions <- fractions_of(series, 0.06)
  fit <- kd_ks(fractions, labelling = "chase", plateau = "estimate")
  expect_lt(rate_error(fit, series), 0.03)
  expect_warning(pulse <- kd_ks(fractions), "no pulse")
  expect_equal(unique(pulse$reason), "the labelling runs the other way")
})

test_that("even one protein's curve is tested, and can give its own kinetics", {
  for (n_proteins in c(1, 3)) {
    series <- kinetic_series(n_proteins, plateau = 0.7)
    expect_warning(kd_ks(series$x), "plateau = \"estimate\"")
    fit <- kd_ks(series$x, plateau = "estimate")
    # Without the plateau these rates are 40% too low.
    expect_lt(rate_error(fit, series), 0.1)
    expect_no_warning(kd_ks(kinetic_series(n_proteins, sample_sd = 0.15)$x))
  }
})
