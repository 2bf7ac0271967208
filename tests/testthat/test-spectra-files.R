test_that("the decoded peaks of real files are those that RaMS reads", {
  skip_if_not_installed("RaMS")
  # One file has plain arrays and seconds, the other zlib and minutes.
  for (name in c("BSA1.mzML.gz", "ecoli_13C_natural.mzML.gz")) {
    path <- shared_data("spectra", name)
    theirs <- suppressWarnings(RaMS::grabMSdata(path, "MS1", verbosity = 0))$MS1
    ours <- read_ms1(path)
    expect_identical(ours$mz, theirs$mz)
    expect_identical(ours$intensity, theirs$int)
    expect_equal(ours$time, theirs$rt, tolerance = 1e-12)
  }
})

test_that("every encoding of the arrays gives the same areas", {
  for (bits in list(c(64, 64), c(32, 32), c(64, 32))) {
    for (zlib in c(FALSE, TRUE)) {
      spectra <- one_ion_spectra(function(peaks, time) c(peaks, list(bits = bits, zlib = zlib)))
      expect_one_ion(extract_one(spectra, name = if (zlib) "run.mzML.gz" else "run.mzML"))
    }
  }
})

test_that("what XML and mzML allow changes nothing", {
  lines <- SIMULATOR$mzml_lines(one_ion_spectra())
  plain <- read_ms1(run_file(lines = lines))
  level <- SIMULATOR$mzml_term(1000511, "ms level", 1)
  group <- paste0('<referenceableParamGroup id="g">', level, "</referenceableParamGroup><run ")
  chromatogram <- paste0(
    '<chromatogramList><chromatogram defaultArrayLength="3">',
    SIMULATOR$mzml_array(1:3, "intensity", 32, FALSE), "</chromatogram></chromatogramList></run>"
  )
  variants <- list(
    indexed = c(lines[1], "<indexedmzML>", lines[-1], "<indexList/></indexedmzML>"),
    groups = sub("<run ", group, sub(level, '<referenceableParamGroupRef ref="g"/>', lines)),
    quotes = gsub("\"", "'", lines), spaces = gsub("=\"", " =\r\n\t\"", lines),
    prefixes = gsub("<(/?)([a-z])", "<\\1ms:\\2", lines),
    remarks = gsub("<scanList", "<!-- <spectrum> --><?note > ?><scanList", lines),
    brackets = gsub("name=\"", "name=\"a > b &amp; ", lines),
    wrapped = gsub("(<binary>.{7})", "\\1\n  ", lines),
    marked = c(paste0("\xef\xbb\xbf", lines[1]), lines[-1]),
    chromatograms = sub("</run>", chromatogram, lines)
  )
  for (name in names(variants)) {
    expect_identical(read_ms1(run_file(lines = variants[[name]])), plain, label = name)
  }
  seconds <- gsub("UO:0000031", "UO:0000010", lines)
  expect_equal(read_ms1(run_file(lines = seconds))$time, plain$time / 60)
  # Parallel compressors write several gzip members.
  joined <- run_file(lines = lines[1:9], name = "run.mzML.gz")
  connection <- gzfile(joined, "ab")
  writeLines(lines[-(1:9)], connection)
  close(connection)
  expect_identical(read_ms1(joined), plain)
})

test_that("MS-Numpress's integers are read as its README gives them", {
  # 0 is the half byte 8, 23 is 6 7 1, and 1 is 7 1.
  spectrum <- SIMULATOR$mzml_spectrum(1, 1, c(100, 200, 300), c(5, 5, 5))
  packed <- paste0(
    "<binaryDataArray>", SIMULATOR$mzml_term(1002313, "pic"), SIMULATOR$mzml_term(1000515, ""),
    "<binary>", SIMULATOR$as_base64(as.raw(c(0x86, 0x71, 0x71))), "</binary></binaryDataArray>"
  )
  spectrum <- sub("(</binaryDataArray>).*</binaryDataArray>", paste0("\\1", packed), spectrum)
  expect_identical(read_ms1(run_file(spectrum))$intensity, c(0, 23, 1))
})

test_that("MS-Numpress as OpenMS writes it gives the same peaks, to its precision", {
  need_programs("FileConverter")
  skip_if_not_installed("processx")
  path <- shared_data("spectra", "MetaProSIP_1_input.mzML.gz")
  packed <- withr::local_tempfile(fileext = ".mzML")
  arguments <- c("-in", path, "-out", packed, "-lossy_compression")
  run_program(Sys.which("FileConverter"), arguments, withr::local_tempfile())
  expect_match(readLines(packed, warn = FALSE), "Numpress linear", all = FALSE)
  expect_equal(read_ms1(packed)$mz, read_ms1(path)$mz, tolerance = 1e-7)
  expect_equal(read_ms1(packed)$intensity, read_ms1(path)$intensity, tolerance = 1e-3)
})

test_that("a damaged file is refused, with its name and its fault", {
  lines <- SIMULATOR$mzml_lines(one_ion_spectra())
  refused <- function(lines, fault) {
    expect_refusal(extract_one(lines = lines), paste0("run.mzML.*", fault))
  }
  in_row <- function(from, to, row = 50) replace(lines, row, sub(from, to, lines[row]))
  refused(utils::head(lines, -1), "cut short")
  refused(c(lines[1:30], substr(lines[31], 1, 700)), "cut short")
  refused(character(), "empty")
  refused("mz,intensity", "not XML")
  refused("<mzXML/>", "mzXML")
  refused(in_row("</scan>", ""), "damaged")
  refused(in_row("Length=\"1\"", "Length=\"2\""), "scan=47.*not the stated 2")
  refused(in_row("Length=\"1\"", "Length=\"0\""), "not the stated 0")
  refused(in_row("Length=\"1\"", "Length=\"4000000000\""), "impossible")
  refused(in_row("Length=\"1\"", "Length=\"-1\""), "impossible")
  refused(in_row("<binary>.", "<binary>!"), "not base64")
  refused(in_row("MS:1000576", "MS:1000574"), "compressed array that is damaged")
  refused(in_row("MS:1000576", "MS:1003780"), "unknown way")
  refused(in_row("MS:1000523", "MS:1000000"), "kind of number")
  refused(in_row("MS:1000515", "MS:1000000"), "not the stated")
  refused(in_row(" unitCvRef[^/]*", ""), "minutes or seconds")
  refused(in_row("MS:1000016", "MS:1000000"), "no retention time")
  refused(in_row("<scanList", "<referenceableParamGroupRef ref='x'/><scanList"), "lacks")
  refused(lines[c(1:3, 54:4, 55)], "order of time")
  refused(gsub("level\" value=\"1", "level\" value=\"2", lines), "no MS1 spectra")
  refused(SIMULATOR$mzml_lines(SIMULATOR$mzml_spectrum(1, 1, 400, NaN)), "no masses")
  mobility <- SIMULATOR$mzml_spectrum(1, 1, 400, 1, terms = SIMULATOR$mzml_term(1002815, "", 1))
  refused(SIMULATOR$mzml_lines(rep(mobility, 2)), "combineIonMobilitySpectra")

  path <- run_file(name = "run.mzML.gz")
  bytes <- file_bytes(path)
  writeBin(utils::head(bytes, -4), path)
  expect_refusal(extract_isotopologues(path, ONE_ION), "cut short")
  writeBin(replace(bytes, length(bytes) - 6, !bytes[length(bytes) - 6]), path)
  expect_refusal(extract_isotopologues(path, ONE_ION), "damaged gzip")
})

test_that("a run that was cut short is refused at the door, and a closing remark is no fault", {
  lines <- SIMULATOR$mzml_lines(one_ion_spectra())
  cut <- run_file(lines = utils::head(lines, -1), name = "last.mzML")
  expect_refusal(check_spectra(c(run_file(), cut)), "last.mzML.*cut short")
  expect_named(check_spectra(run_file(lines = c(lines, "<!-- checked -->"))), "run")
})

test_that("nothing in a file can expand without bound", {
  entities <- '<!DOCTYPE m [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
  expect_refusal(extract_one(lines = c(entities, '<mzML id="&b;"/>')), "DOCTYPE")
  bomb <- SIMULATOR$mzml_spectrum(1, 1, numeric(1e6), 1, zlib = TRUE)
  expect_refusal(extract_one(sub("1000000", "1", bomb, fixed = TRUE)), "expands past")
  padded <- run_file(lines = "<mzML>", name = "run.mzML.gz")
  member <- file_bytes(run_file(lines = strrep(" ", 1e6), name = "run.mzML.gz"))
  writeBin(c(file_bytes(padded), rep(member, 2000)), padded)
  expect_refusal(extract_isotopologues(padded, ONE_ION), "expands far more")
  expect_refusal(extract_one(strrep("<a>", 1000)), "damaged")
  expect_refusal(extract_one(paste0("<a b='", strrep("x", 5e6), "'/>")), "more than 4 MB")
})

test_that("vendors' files are named as such, also when they were renamed", {
  thermo <- c(as.raw(c(1, 0xa1)), iconv("Finnigan", to = "UTF-16LE", toRaw = TRUE)[[1]])
  expect_refusal(check_spectra(text_file(thermo, name = "run.mzML")), "vendor.*msconvert")
  expect_refusal(check_spectra(text_file("x", name = "run.RAW")), "vendor")
  bruker <- file.path(withr::local_tempdir(), "run.d")
  dir.create(bruker)
  expect_refusal(check_spectra(bruker), "vendor")
})

test_that("a sample is its file's name, and a folder stands for its files", {
  path <- run_file(name = "day0.5 rep.1.mzML.gz")
  expect_named(check_spectra(dirname(path)), "day0.5 rep.1")
  expect_refusal(check_spectra(c(path, run_file(name = "day0.5 rep.1.mzML"))), "Several files")
  expect_refusal(check_spectra(withr::local_tempdir()), "no mzML files")
  expect_refusal(check_spectra("absent.mzML"), "no file")
  expect_refusal(check_spectra(3), "spectra")
})

test_that("a run that is streamed gives what one held in memory gives", {
  # Long enough for several batches, so that scans are dropped while ions still wait.
  series <- simulate_series(times = 4, minutes = 12, scan_seconds = 0.5, identified = 1)
  ids <- as_identifications(series$identifications, 0.01)
  index <- index_ions(c(ids, list(alkylated = NA)), "15N", 1)
  ions <- kernel_ions(index, index$ion, 9, ids$rt, 0.1)
  settings <- c(SURVEY, list(label_step = 0.997035, max_shift = 0, excess = 0, survey = FALSE))
  pass <- function(run, threads) cpp_extract_ions(run, ions, settings, kernel_context(threads))
  kept <- open_run(series$spectra, 2^25)
  first <- pass(kept, 1)
  expect_gt(mean(first$peaks$outcome == 1), 0.9)
  expect_identical(pass(open_run(series$spectra), 3), first)
  unlink(series$spectra)
  expect_identical(pass(kept, 2), first)
})
