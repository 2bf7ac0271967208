SIMULATOR <- new.env()
sys.source(system.file("scripts", "simulate-spectra.R", package = "proteoshift"), SIMULATOR)

simulate_series <- function(..., n_proteins = 8, n_others = 40, minutes = 5, noise_peaks = 20) {
  withr::with_preserve_seed(SIMULATOR$simulate_spectra(
    tempfile("series"), ...,
    n_proteins = n_proteins, n_others = n_others, minutes = minutes, noise_peaks = noise_peaks
  ))
}

# One series for all tests that only read it.
small_series <- function() {
  SIMULATOR$series <- SIMULATOR$series %||% simulate_series(times = c(0, 2, 5, 10))
  SIMULATOR$series
}

areas_of <- function(x, channels = 0:5) {
  unname(as.matrix(x[paste0("i", channels)]))
}

# Each row's true values.
truth_of <- function(x, series) {
  truth <- series$truth
  truth[match(paste(x$peptide, x$sample), paste(truth$peptide, truth$sample)), ]
}

fraction_errors <- function(x, series, ...) {
  fit <- labelled_fraction(x, series$design, ...)
  ifelse(fit$valid, fit$lpf - truth_of(x, series)$lpf, NA)
}

# A run without noise, of one ion whose areas are known: a Gaussian of sd 0.05 minutes at 1 minute.
# `edit(peaks, time)` changes a scan's `mz` and `intensity`, and may add to mzml_spectrum()'s.
ONE_ION <- data.frame(
  protein_id = "P1", peptide = "AEFVEVTK", charge = 2, sample = "run", rt = 1.02
)
ONE_ION_MZ <- 461.747645 + 0:4 * 1.003355 / 2
ONE_ION_HEIGHTS <- 1e6 * c(0.59, 0.3, 0.088, 0.019, 0.003)
ONE_ION_AREAS <- ONE_ION_HEIGHTS * 0.05 * sqrt(2 * pi)

one_ion_spectra <- function(edit = function(peaks, time) peaks, times = seq(0.5, 1.5, by = 0.02)) {
  vapply(seq_along(times), function(i) {
    heights <- ONE_ION_HEIGHTS * exp(-((times[i] - 1) / 0.05)^2 / 2)
    peaks <- list(mz = c(400, ONE_ION_MZ[heights > 10]), intensity = c(10, heights[heights > 10]))
    do.call(SIMULATOR$mzml_spectrum, c(list(i, times[i]), edit(peaks, times[i])))
  }, character(1))
}

run_file <- function(spectra = one_ion_spectra(), name = "run.mzML", envir = parent.frame(),
                     lines = SIMULATOR$mzml_lines(spectra)) {
  path <- file.path(withr::local_tempdir(.local_envir = envir), name)
  connection <- if (endsWith(name, ".gz")) gzfile(path, "wb") else file(path, "wb")
  on.exit(close(connection))
  writeLines(lines, connection)
  path
}

extract_one <- function(..., ids = ONE_ION, n_channels = 7) {
  extract_isotopologues(run_file(...), ids, n_channels = n_channels)
}

expect_one_ion <- function(x, tolerance = 0.01) {
  testthat::expect_equal(c(areas_of(x, 0:4)) / ONE_ION_AREAS, rep(1, 5), tolerance = tolerance)
}

# Gaussian peaks at a resolution of 40,000, as points.
as_profile <- function(peaks, time) {
  steps <- -6:6
  list(
    mz = c(outer(1 + 6e-6 * steps, peaks$mz)),
    intensity = c(outer(stats::dnorm(steps, sd = 1.8) * (abs(steps) < 6), peaks$intensity)),
    terms = SIMULATOR$mzml_term(1000128, "profile spectrum")
  )
}

# Shell scripts in place of OpenMS's programs, first on the PATH. Each notes its call, runs `body`
# and copies its first input to each output.
local_fake_openms <- function(names, body = "", envir = parent.frame()) {
  testthat::skip_on_os("windows")
  testthat::skip_if_not_installed("processx")
  folder <- withr::local_tempdir(.local_envir = envir)
  calls <- file.path(folder, "calls")
  for (name in names) {
    writeLines(c(
      "#!/bin/sh", sprintf("printf '%%s\\n' %s \"$@\" >>%s", name, shQuote(calls)), body,
      "from=$2", "for word; do", "case $word in -out) to=1 ;; -*) to= ;;",
      "*) [ -z \"$to\" ] || cp \"$from\" \"$word\" ;; esac", "done"
    ), file.path(folder, name))
    Sys.chmod(file.path(folder, name), "755")
  }
  withr::local_path(folder, .local_envir = envir)
  function() if (file.exists(calls)) readLines(calls) else character()
}
