# Adds a foreign peak at `mz`, with its apex at `apex`.
with_foreign <- function(mz, apex, height) {
  one_ion_spectra(function(peaks, time) {
    foreign <- height * exp(-((time - apex) / 0.05)^2 / 2)
    list(mz = c(peaks$mz, mz), intensity = c(peaks$intensity, foreign))
  })
}

# Half the summed absolute difference between the shares of six channels and the natural envelope.
misfits <- function(areas, peptides) {
  areas[is.na(areas)] <- 0
  theory <- areas_of(isotope_envelope(peptides))
  rowSums(abs(areas / rowSums(areas) - theory / rowSums(theory))) / 2
}

test_that("a Gaussian peak gives its area, apex and window, and empty channels are 0", {
  x <- extract_one()
  expect_one_ion(x)
  expect_identical(c(x$i5, x$i6), c(0, 0))
  expect_equal(c(x$rt, x$rt_start + x$rt_end), c(1, 2), tolerance = 1e-3)
  expect_identical(names(x)[1:5], c("protein_id", "peptide", "charge", "sample", "i0"))
  expect_output(print(x), "1 isotope envelopes")
  expect_identical(grep("^i[0-9]", names(extract_one(n_channels = 2)), value = TRUE), c("i0", "i1"))
})

test_that("profiles are centroided, whether or not they say what they are", {
  expect_one_ion(extract_one(one_ion_spectra(as_profile)))
  unmarked <- one_ion_spectra(function(peaks, time) replace(as_profile(peaks, time), "terms", ""))
  expect_one_ion(extract_one(unmarked))
})

test_that("MS2, negative, empty and other voltages' scans in between change nothing", {
  term <- SIMULATOR$mzml_term
  between <- function(scale, ...) {
    edit <- function(peaks, time) {
      list(mz = peaks$mz[scale > 0], intensity = scale * rev(peaks$intensity)[scale > 0], ...)
    }
    one_ion_spectra(edit, seq(0.51, 1.51, by = 0.02))
  }
  others <- list(
    between(9, level = 2), between(9, terms = term(1000129, "negative scan")), between(0)
  )
  for (other in others) expect_one_ion(extract_one(c(rbind(one_ion_spectra(), other))))
  voltage <- function(volts, scale, start) {
    one_ion_spectra(function(peaks, time) {
      list(mz = peaks$mz, intensity = scale * peaks$intensity, terms = term(1001581, "", volts))
    }, seq(start, 1.51, by = 0.02))
  }
  x <- extract_one(c(rbind(voltage(-45, 0.1, 0.5), voltage(-65, 1, 0.51))))
  expect_one_ion(x)
  expect_identical(x$faims, -65)
})

test_that("a channel outside the scanned range is missing, not 0", {
  range <- c(SIMULATOR$mzml_term(1000501, "", 300), SIMULATOR$mzml_term(1000500, "", 463.5))
  window <- paste0("<scanWindow>", range[1], range[2], "</scanWindow></scan>")
  x <- extract_one(sub("</scan>", window, one_ion_spectra()))
  expect_identical(is.na(c(areas_of(x, 0:6))), 0:6 > 3)
})

test_that("an overlapped channel is left out, and the others keep their areas", {
  x <- extract_one(with_foreign(ONE_ION_MZ[2] + 0.001, 1.08, 4e5))
  expect_identical(x$overlapped_channels, "i1")
  expect_equal(c(areas_of(x, 0:4)) / ONE_ION_AREAS, c(1, NA, 1, 1, 1), tolerance = 0.01)
  # The same ion, well resolved in mass or in time, does no harm.
  expect_one_ion(extract_one(with_foreign(ONE_ION_MZ[2] + 0.02, 1.08, 4e5)))
  expect_one_ion(extract_one(with_foreign(ONE_ION_MZ[2], 1.4, 4e7)))
})

test_that("a channel that an unresolved neighbour has swallowed is missing, not 0", {
  x <- extract_one(one_ion_spectra(function(peaks, time) {
    own <- peaks$mz == ONE_ION_MZ[3]
    list(mz = peaks$mz + 0.012 * own, intensity = peaks$intensity + 1e6 * own)
  }))
  expect_identical(x$overlapped_channels, "i2")
})

test_that("a heavier ion that covers most channels is not measured in the ion's place", {
  x <- extract_one(with_foreign(ONE_ION_MZ[3] + 0:4 * 1.003355 / 2, 1.07, 3 * ONE_ION_HEIGHTS))
  expect_true(!is.na(x$reason) || all(is.na(areas_of(x, 2:4))))
})

test_that("the isotopologues of a lighter ion are not taken for the ion", {
  x <- extract_one(with_foreign(ONE_ION_MZ[1] - 1.003355 / 2, 1, 1.2e6))
  expect_identical(x$reason, "overlapped by another ion")
  expect_true(all(is.na(areas_of(x))))
})

test_that("an ion that cannot be measured gets a row with its reason", {
  ids <- ONE_ION[rep(1, 4), ]
  ids$peptide <- c("AEFVEVTK", "LLLLK", "SSSSK", "VM[Mystery]K")
  ids$rt[3] <- 40
  x <- expect_note(extract_one(ids = ids), "Measured 1 of 4.*Mystery")
  expect_identical(x$reason, c(NA, "no peak", "outside the run", "unknown modification"))
  expect_true(all(is.na(areas_of(x[-1, ]))))
  expect_refusal(extract_one(ids = ids[4, ]), "known mass")
})

test_that("a simulated series gives its fractions and rates, with fine structure merged or not", {
  for (resolution in c(6e4, 5e5)) {
    series <- simulate_series(n_proteins = 12, minutes = 8, resolution = resolution, seed = 3)
    x <- extract_isotopologues(series$spectra, series$identifications)
    expect_equal(nrow(x), 6 * length(unique(series$identifications$peptide)))
    errors <- fraction_errors(x, series, enrichment = 0.06)
    expect_gt(mean(!is.na(errors[!x$identified])), 0.89)
    expect_lt(stats::median(abs(errors), na.rm = TRUE), 0.01)
    rates <- kd_ks(labelled_fraction(x, series$design, enrichment = 0.06))
    expect_lt(stats::median(abs(rates$kd / series$kd[rates$protein_id] - 1)), 0.02)
  }
})

test_that("deuterated peptides, which elute earlier, are neither lost nor called overlapped", {
  series <- simulate_series(
    isotope = "2H", enrichment = 0.05, resolution = 2.4e5, times = c(0, 3, 12), n_others = 0
  )
  x <- extract_isotopologues(series$spectra, series$identifications, "2H")
  expect_lt(mean(!is.na(x$overlapped_channels)), 0.1)
  x$sites <- vapply(lapply(x$peptide, SIMULATOR$spectra_atoms), SIMULATOR$simulated_sites, 1, 2)
  errors <- fraction_errors(x, series, "2H", 0.05)
  expect_lt(stats::median(abs(errors[x$sample == "day12"]), na.rm = TRUE), 0.015)
})

test_that("the result does not depend on threads, workers, or the order of files and rows", {
  series <- small_series()
  ids <- series$identifications
  x <- extract_isotopologues(series$spectra, ids, threads = 1)
  withr::local_options(OutDec = ",", proteoshift.progress = TRUE)
  other <- extract_isotopologues(rev(series$spectra), ids[rev(seq_len(nrow(ids))), ], threads = 3)
  expect_identical(unique(other$sample), rev(series$design$label))
  other <- other[order(match(other$sample, x$sample)), ]
  expect_identical(as.list(other), as.list(x))
  skip_if_not_installed("BiocParallel")
  skip_on_cran()
  param <- BiocParallel::SerialParam()
  expect_identical(extract_isotopologues(series$spectra, ids, BPPARAM = param), x)
})

test_that("progress rises to the end of each pass, and can cancel it", {
  series <- small_series()
  data <- list(paths = series$spectra, which = 1:4)
  seen <- numeric()
  context <- kernel_context(2)
  context$progress <- function(done, total) seen <<- c(seen, done / total)
  list_scans <- function(run, i, context) cpp_list_scans(run, context)
  over_runs(1:4, data, context, list_scans)
  expect_false(is.unsorted(seen))
  expect_identical(range(seen), c(0, 1))
  context$progress <- function(done, total) if (done > 0) stop("cancelled")
  expect_error(over_runs(1:4, data, context, list_scans), "cancelled")
})

test_that("the result survives a round trip through a file", {
  series <- small_series()
  x <- extract_isotopologues(series$spectra, series$identifications)
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(x, path, row.names = FALSE)
  lpf <- function(x) labelled_fraction(x, series$design, enrichment = 0.06)$lpf
  expect_equal(lpf(read_isotopologues(path)), lpf(x))
})

test_that("real unlabelled envelopes are closer to theory than RIANA's", {
  riana <- read_shared("spectra", "BSA1_riana.txt.gz")
  riana <- riana[!duplicated(riana$concat), ]
  theirs <- misfits(as.matrix(riana[paste0("iso", 0:5)]), gsub("C", "C[+57.02]", riana$sequence))
  x <- extract_isotopologues(
    shared_data("spectra", "BSA1.mzML.gz"), shared_data("spectra", "BSA1_OMSSA.idXML.gz"),
    fdr = 0.05
  )
  ours <- misfits(areas_of(x), x$peptide)
  # An ion without a peak counts as the worst possible.
  expect_lt(stats::median(replace(ours, is.na(ours), 1)), stats::median(theirs, na.rm = TRUE))
  x <- extract_isotopologues(
    shared_data("spectra", "ecoli_13C_natural.mzML.gz"),
    shared_data("spectra", "ecoli_13C_natural_psms.txt.gz"), "13C"
  )
  expect_lt(stats::median(misfits(areas_of(x), x$peptide)), 0.088)
})

test_that("real cells grown on 50% 13C give envelopes at that enrichment", {
  x <- extract_isotopologues(
    shared_data("spectra", "ecoli_13C_50pct_ms1.mzML.gz"),
    shared_data("spectra", "ecoli_13C_50pct_psms.txt.gz"), "13C"
  )
  areas <- as.matrix(x[grep("^i[0-9]+$", names(x))])
  neutrons <- rowSums(areas * (col(areas) - 1), na.rm = TRUE) / rowSums(areas, na.rm = TRUE)
  enrichment <- neutrons / isotope_envelope(x$peptide, "13C")$sites
  expect_gt(mean(is.na(x$reason)), 0.9)
  expect_equal(stats::median(enrichment, na.rm = TRUE), 0.5, tolerance = 0.06)
})

test_that("a real partly labelled peptide has the envelope that MetaProSIP found", {
  ids <- data.frame(
    protein_id = "P", peptide = "YGGAVDPTVLGGVK", charge = 2, sample = "MetaProSIP_1_input",
    rt = 4808.49 / 60
  )
  x <- extract_isotopologues(shared_data("spectra", "MetaProSIP_1_input.mzML.gz"), ids, "13C")
  cells <- strsplit(readLines(shared_data("spectra", "MetaProSIP_1_output_2.csv.gz"))[2], "\t")[[1]]
  theirs <- scan(text = cells[17], quiet = TRUE)[1:60]
  ours <- c(areas_of(x, 0:59))
  expect_lt(sum(abs(ours / sum(ours) - theirs / sum(theirs))) / 2, 0.03)
  # Real 13C label spreads wider than a binomial, which the fit says and allows for.
  expect_warning(fit <- labelled_fraction(x, data.frame(label = x$sample, time = 1)), "too wide")
  expect_lt(abs(fit$lpf - 0.27), 0.03)
  expect_lt(abs(fit$enrichment - 0.365), 0.02)
  expect_equal(sum(ours[-(1:6)]) / sum(ours), 0.27, tolerance = 0.1)
})

test_that("a real mix of light and heavy peptides has ProteomIQon's ratios", {
  theirs <- read_shared("spectra", "chlamy_14N15N.quant.gz")[1:2, ]
  ids <- data.frame(
    protein_id = c("a", "b"), peptide = theirs$StringSequence, charge = 2,
    sample = "chlamy_14N15N_ms1", rt = c(32.9949, 33.3609)
  )
  x <- extract_isotopologues(shared_data("spectra", "chlamy_14N15N_ms1.mzML.gz"), ids)
  x <- x[match(ids$peptide, x$peptide), ]
  # ILVGDIK has 8 nitrogens and ALEVIPR has 10.
  ratios <- c(x$i8[1], x$i10[2]) / x$i0
  expect_equal(ratios, theirs$Quant_Heavy / theirs$Quant_Light, tolerance = 0.05)
})

test_that("arguments are checked at the door", {
  wrong <- list(
    isotope = "18O", n_channels = 1, fdr = 2, tolerance_ppm = 0, correct_faint = NA, threads = 0
  )
  path <- run_file()
  for (name in names(wrong)) {
    expect_refusal(do.call(extract_isotopologues, c(list(path, ONE_ION), wrong[name])), name)
  }
})

test_that("Ctrl-C stops the reading of a file", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  # A pipe that is fed for ever stands for a huge file, so the call can only end by the interrupt.
  pipe <- withr::local_tempfile()
  close(fifo(pipe, "w+"))
  reader <- callr::r_bg(function(path) {
    run <- proteoshift:::open_run(path)
    tryCatch(
      proteoshift:::cpp_list_scans(run, proteoshift:::kernel_context(2)),
      interrupt = function(condition) "interrupted"
    )
  }, list(pipe))
  withr::defer(reader$kill())
  feed <- file(pipe, "wb", raw = TRUE)
  withr::defer(suppressWarnings(try(close(feed), silent = TRUE)))
  more <- function() writeLines(rep("<chromatogram/>", 1e5), feed)
  writeLines("<mzML>", feed)
  more()
  reader$interrupt()
  for (i in 1:2000) if (reader$is_alive()) suppressWarnings(try(more(), silent = TRUE))
  reader$wait(10000)
  expect_identical(reader$get_result(), "interrupted")
})
