OPENMS_CHAIN <- c(
  "PeakPickerHiRes", "FeatureFinderCentroided", "MapAlignerPoseClustering",
  "FeatureLinkerUnlabeledQT", "TextExporter"
)

test_that("the chain has the paper's settings, picks profiles only, and resumes", {
  table <- text_file(TEXT_EXPORTER_LINES)
  broken <- text_file("")
  calls <- local_fake_openms(OPENMS_CHAIN, c(
    sprintf("case $0 in *QT) [ ! -f %s ] || exit 1 ;;", shQuote(broken)),
    sprintf("*Exporter) exec cp %s \"$4\" ;; esac", shQuote(table))
  ))
  runs <- c(run_file(one_ion_spectra(as_profile), "late.mzML"), run_file(name = "early.mzML"))
  dir <- withr::local_tempdir()
  expect_refusal(find_features(runs, dir), "FeatureLinkerUnlabeledQT failed")
  unlink(broken)
  x <- expect_note(find_features(runs, dir), "2 of 2 runs were already")
  expect_identical(calls()[calls() %in% OPENMS_CHAIN], OPENMS_CHAIN[c(2, 1, 2, 3, 4, 4, 5)])
  expect_identical(basename(calls()[match("PeakPickerHiRes", calls()) + 2]), "late.mzML")
  text <- paste(calls(), collapse = " ")
  expect_match(text, "signal_to_noise 0 -algorithm:ms_levels 1")
  for (part in c("-algorithm:pairfinder:", "-algorithm:")) {
    settings <- c("RT:max_difference 300", "MZ:max_difference 20", "MZ:unit ppm")
    expect_match(text, paste0(part, "distance_", settings, collapse = " "))
  }
  expect_identical(how_read(x)$samples, c("late", "early"))
  # The first map is the first run by name.
  expect_identical(as.list(x)[c("late", "early")], list(late = c(200, 300), early = c(100, NA)))
})

test_that("bad input is refused before any program runs", {
  calls <- local_fake_openms(c(OPENMS_CHAIN, "FileConverter"))
  dir <- withr::local_tempdir()
  expect_refusal(find_features(run_file()), "`dir` is needed")
  expect_refusal(find_features(text_file("x", name = "a.raw"), dir), "vendor")
  expect_refusal(find_features(run_file(character()), dir), "no MS1 peaks")
  bomb <- SIMULATOR$mzml_spectrum(99, 2, numeric(1e6), 1, zlib = TRUE)
  bomb <- c(one_ion_spectra(), sub("1000000", "1", bomb, fixed = TRUE))
  expect_refusal(find_features(run_file(bomb), dir), "expands past")
  alternating <- function(term) {
    one_ion_spectra(function(peaks, time) c(peaks, terms = term[round(50 * time) %% 2]))
  }
  negative <- run_file(alternating(SIMULATOR$mzml_term(1000129, "negative scan")))
  expect_refusal(find_features(negative, dir), "both polarities")
  voltages <- run_file(alternating(SIMULATOR$mzml_term(1001581, "FAIMS voltage", -45)))
  expect_refusal(find_features(voltages, dir), "several FAIMS voltages")
  expect_length(calls(), 0)
  empty <- text_file('<featureMap><featureList count="0"/></featureMap>')
  expect_refusal(check_features_found(empty, "blank"), "no features in \"blank\"")
})

test_that("OpenMS finds the simulated ions of a single profile run", {
  need_programs(c(OPENMS_CHAIN, "FileConverter"))
  skip_if_not_installed("processx")
  skip_on_cran()
  profiles <- function(scans, times) {
    vapply(seq_along(times), function(i) {
      points <- as_profile(scans[scans$scan == i, ])
      sorted <- order(points$mz)
      SIMULATOR$mzml_spectrum(
        i, times[i], points$mz[sorted], points$intensity[sorted], terms = points$terms
      )
    }, character(1))
  }
  series <- simulate_series(n_proteins = 3, n_others = 0, minutes = 3, times = 0, edit = profiles)
  x <- find_features(series$spectra, withr::local_tempdir())
  expect_identical(colnames(as.matrix(x)), "day0")
  mz <- peptide_formulas(series$truth$peptide, "15N")$mass / series$truth$charge + 1.007276
  # OpenMS writes seconds, which in so short a run could pass for minutes.
  expect_lt(max(x$rt), 3)
  expect_gt(mean(apply(abs(outer(mz, x$mz, "/") - 1), 1, min) < 1e-5), 0.7)
})

test_that("the three BSA runs give the features of the same chain run by hand", {
  need_programs(OPENMS_CHAIN)
  skip_if_not_installed("processx")
  skip_on_cran()
  dir <- file.path(withr::local_tempdir(), "a $folder; 'b'")
  x <- find_features(shared_data("spectra", paste0("BSA", 1:3, ".mzML.gz")), dir)
  by_hand <- read_features(shared_data("spectra", "BSA_openms_features.tsv.gz"))
  expect_s3_class(x, "quant_table")
  expect_identical(names(x), names(by_hand))
  sorted <- function(table) unname(as.matrix(table)[order(table$mz, table$rt), ])
  expect_equal(sorted(x), sorted(by_hand), tolerance = 1e-4)
})
