test_that("a mass error that changes with time and m/z is followed", {
  withr::local_seed(1)
  error <- function(time, mz) 8 + 3 * sin(time / 20) + (mz - 700) / 200
  peaks <- data.frame(apex = stats::runif(900, 0, 90), mz = stats::runif(900, 400, 1200))
  peaks <- transform(peaks, ppm = error(apex, mz) + stats::rnorm(900), ppm_sd = 1, good = TRUE)
  calibration <- mass_calibration(peaks)
  at <- list(c(10, 30, 80), c(450, 1100, 700))
  expect_lt(max(abs(do.call(calibration$error, at) - do.call(error, at))), 0.6)
  expect_equal(calibration$tolerance, 5 * sqrt(2), tolerance = 0.1)
})

test_that("channels follow the label in the data", {
  channels <- function(x) sum(grepl("^i[0-9]+$", names(x)))
  low <- small_series()
  expect_lt(channels(extract_isotopologues(low$spectra, low$identifications)), 16)
  high <- simulate_series(times = c(0, 1, 20), enrichment = 0.98, n_others = 0)
  x <- extract_isotopologues(high$spectra, high$identifications)
  sites <- isotope_envelope(x$peptide)$sites
  expect_gt(channels(x), max(sites) + 3)
  # Old and new protein lie apart, so the share of the heavy channels is the labelled fraction.
  areas <- areas_of(x, seq_len(channels(x)) - 1)
  heavy <- rowSums(areas * (col(areas) > sites - 3), na.rm = TRUE) / rowSums(areas, na.rm = TRUE)
  expect_lt(stats::quantile(abs(heavy - truth_of(x, high)$lpf), 0.9, na.rm = TRUE), 0.02)
  expect_gt(mean(is.na(x$reason)), 0.95)
})

test_that("what a detector loses of each peak is found and added back, and else nothing is", {
  lossy <- simulate_series(n_proteins = 15, n_others = 0, times = 0, faint_offset = 2, height = 6e5,
                           identified = 0.9, noise = 0.02, noise_peaks = 100)
  shortfall <- function(x) {
    theory <- areas_of(isotope_envelope(x$peptide))
    stats::median(x$i3 / x$i0 / (theory[, 4] / theory[, 1]), na.rm = TRUE)
  }
  raw <- extract_isotopologues(lossy$spectra, lossy$identifications, correct_faint = FALSE)
  x <- extract_isotopologues(lossy$spectra, lossy$identifications)
  expect_lt(shortfall(raw), 0.9)
  expect_equal(shortfall(x), 1, tolerance = 0.04)
  expect_equal(x$faint_offset[1], 2, tolerance = 0.25)
  linear <- small_series()
  expect_true(all(extract_isotopologues(linear$spectra, linear$identifications)$faint_offset == 0))
})

test_that("runs that cannot be aligned are named", {
  series <- small_series()
  blank <- run_file(one_ion_spectra(times = seq(0, 5, by = 0.05)), name = "blank.mzML")
  expect_warning(
    x <- extract_isotopologues(c(series$spectra, blank), series$identifications), "align \"blank\""
  )
  expect_true(all(x$reason[x$sample == "blank"] == "no peak"))
})
