test_that("a scan's number gives its time, also when the scan itself was filtered out", {
  spectra <- one_ion_spectra()
  # The ids are far from the indices, and leave gaps for MS2 scans.
  for (i in seq_along(spectra)) {
    spectra[i] <- sub("scan=[0-9]+", paste0("controllerNumber=1 scan=", 1000 + 10 * i), spectra[i])
  }
  ids <- transform(ONE_ION[-5], scan = 1264)
  expect_one_ion(extract_one(spectra, ids = ids))
  expect_refusal(extract_one(spectra, ids = transform(ids, scan = 26)), "scan numbers are not in")
})

test_that("identifications that do not fit the spectra are refused", {
  series <- small_series()
  other <- simulate_series(times = 0, seed = 2)$identifications
  expect_refusal(extract_isotopologues(series$spectra[1], other), "another run.*have a peak")
  seconds <- transform(series$identifications, rt = 60 * rt)
  expect_refusal(extract_isotopologues(series$spectra, seconds), "in minutes")
})

test_that("the right ions at another injection's times are refused, or warned of if a few fit", {
  series <- small_series()
  ids <- series$identifications[series$identifications$sample == "day0", ]
  early <- function(moved) transform(ids, rt = rt - 0.65 * moved)
  expect_refusal(extract_isotopologues(series$spectra[1], early(TRUE)), "while their peak eluted")
  expect_warning(
    extract_isotopologues(series$spectra[1], early(seq_len(nrow(ids)) %% 4 > 0)),
    class = "proteoshift_other_run"
  )
})

test_that("real identifications are refused on another real run, whatever they are called", {
  ecoli <- read_identifications(shared_data("spectra", "ecoli_13C_natural.pep.xml.gz"))
  ecoli <- transform(ecoli, sample = "BSA1", rt = rt + 22)
  bsa <- shared_data("spectra", "BSA1.mzML.gz")
  expect_refusal(extract_isotopologues(bsa, ecoli), "another run")
  repeated <- read_identifications(shared_data("spectra", "BSA1_OMSSA.idXML.gz"), 0.05, "BSA2")
  expect_refusal(
    extract_isotopologues(shared_data("spectra", "BSA2.mzML.gz"), repeated, fdr = 0.05),
    "another run"
  )
  # The hardest case: a crowded run, with a label that spreads over all channels.
  ecoli <- transform(ecoli, sample = "ecoli_13C_50pct_ms1", rt = 28.6 + (rt - 31) / 5)
  crowded <- shared_data("spectra", "ecoli_13C_50pct_ms1.mzML.gz")
  expect_refusal(extract_isotopologues(crowded, ecoli, "13C"), "another run")
})

test_that("the spectra decide whether a bare cysteine is alkylated", {
  # GACLLPK weighs 700.39417, and 757.41563 with carbamidomethyl.
  ids <- transform(ONE_ION, peptide = "GACLLPK")
  at <- function(mass) {
    one_ion_spectra(function(peaks, time) {
      list(mz = peaks$mz - ONE_ION_MZ[1] + mass / 2 + 1.007276, intensity = peaks$intensity)
    })
  }
  bare <- expect_note(extract_one(at(700.39417), ids = ids), "as\\s+unmodified")
  alkylated <- expect_note(extract_one(at(757.41563), ids = ids), "carbamidomethylated")
  expect_identical(c(bare$peptide, alkylated$peptide), c("GACLLPK", "GAC[Carbamidomethyl]LLPK"))
  expect_one_ion(bare)
  expect_one_ion(alkylated)
})

test_that("a run without identifications is aligned and calibrated on the others' ions", {
  series <- simulate_series(times = c(0, 12), identified = 0.9, drift_ppm = 20, drift_minutes = 0.6)
  ids <- series$identifications[series$identifications$sample == "day0", ]
  x <- extract_isotopologues(series$spectra, ids)
  late <- x[x$sample == "day12", ]
  expect_false(any(late$identified))
  expect_gt(mean((abs(late$rt - truth_of(late, series)$apex) < 0.05) %in% TRUE), 0.9)
})

test_that("the best identification of an ion is the middle one of the most certain", {
  targets <- data.frame(
    ion = c(2, 1, 1, 1, 1, 2), rt = c(9, 5, 3, 4, 1, 8), q_value = c(NA, 0, 0, 0, 0.01, NA)
  )
  expect_identical(best_identifications(targets)$rt, c(4, 8))
})
