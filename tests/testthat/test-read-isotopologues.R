WIDE_ENVELOPES <- c(
  "Protein,Sequence,z,Run,I2,I0,I1", "P1,AC[+57.02]K,2,01,0,500,300", "P1,AC[+57.02]K,2,02,90,,400"
)

test_that("wide and long tables give the same envelopes", {
  wanted <- data.frame(
    protein_id = "P1", peptide = "AC[+57.02]K", charge = 2, sample = c("01", "02"),
    i0 = c(500, NA), i1 = c(300, 400), i2 = c(0, 90)
  )
  expect_identical(read_isotopologues(text_file(WIDE_ENVELOPES, "CON__P2,K,1,01,9,9,9")), wanted)
  rows <- paste0("P1,AC[+57.02]K,2,", c("01,M+1,300", "02,M+2,90", "01,M+0,500", "02,M+1,400"))
  rows <- c(rows, "P1,AC[+57.02]K,2,01,M+2,0")
  long <- text_file("protein_id,peptide,charge,day,isotopologue,intensity", rows)
  expect_identical(read_isotopologues(long, c(sample = "day")), wanted)
  expect_refusal(read_isotopologues(long), "lacks \"sample\"")
  halves <- c(text_file(WIDE_ENVELOPES[1:2]), text_file(WIDE_ENVELOPES[-2]))
  expect_identical(read_isotopologues(halves), wanted)
})

test_that("channels that cannot be placed are refused", {
  long <- function(...) {
    text_file(
      "protein,peptide,sample,isotope,area", paste0("P1,AK,a,", c(...)), envir = parent.frame()
    )
  }
  expect_refusal(read_isotopologues(long("1,500", "2,300")), "Count from 0")
  expect_refusal(read_isotopologues(long("0,500", "heavy,300")), "\"heavy\"")
  expect_refusal(read_isotopologues(long("0,500", "0,300")), "several values")
  expect_refusal(read_isotopologues(long("0,-500")), "negative")
  expect_refusal(read_isotopologues(text_file(sub("I2", "I0", WIDE_ENVELOPES))), "several columns")
  expect_refusal(read_isotopologues(text_file(WIDE_ENVELOPES[1])), "no rows")
  expect_refusal(read_isotopologues(withr::local_tempdir()), "neither")
  expect_refusal(
    read_isotopologues(c(text_file(D2OME_LINES), text_file(WIDE_ENVELOPES))), "one format"
  )
})

test_that("Protover's intensities are read, not its masses", {
  x <- read_isotopologues(shared_data("turnover", "protover_15n.tsv.gz"))
  raw <- read_shared("turnover", "protover_15n.tsv.gz")
  # It looks for every channel, so a blank is a peak that was not found.
  raw$int_12x15N[is.na(raw$int_12x15N)] <- 0
  expect_equal(
    x[c("peptide", "i0", "i12")], raw[c("AAseq", "int_0x15N", "int_12x15N")], ignore_attr = TRUE
  )
})

test_that("a column of FCP is kept", {
  path <- text_file("protein,peptide,sample,fcp,i0,i1", "P1,AK,a,1.5,900,400")
  expect_identical(read_isotopologues(path)$fcp, 1.5)
})

test_that("RIANA's channels are read under both their names", {
  for (prefix in c("iso", "mod0_iso")) {
    header <- paste0("sequence,protein id,sample,", prefix, "0,", prefix, "1")
    x <- read_isotopologues(text_file(header, "AAEFK,P1,day0,1000,400"))
    expect_identical(c(x$i0, x$i1), c(1000, 400))
  }
})

test_that("a table of ready-made fractions is sent on to kd_ks()", {
  path <- withr::local_tempfile(fileext = ".csv", lines = c("protein,peptide,t,A0", "P1,AAK,2,0.3"))
  expect_refusal(read_isotopologues(path), "heavy.*protein_id.*time.*lpf.*kd_ks")
})
