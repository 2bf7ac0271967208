# The first seven columns, with a row as one line of text.
match_lines <- function(..., name = "table.txt") {
  do.call(paste, read_identifications(text_file(..., name = name))[1:7])
}

test_that("Percolator's own table gives run, scan and charge from each engine's identifier", {
  header <- "PSMId | score | q-value | posterior_error_prob | peptide | proteinIds"
  ids <- c("/d/day_1_812_3_1", "day_1.812.812.3_1", "day_1.812.812.3.dta", "day_1_SII_40_1_812_3_1")
  for (id in ids) {
    rows <- paste(id, "| 2 |", c(0.001, 0.2), "| 0 | K.AM[15.9949]K.- | P1 | P2")
    expect_identical(match_lines(header, rows), "P1;P2 AM[15.9949]K 3 day_1 NA 812 0.001")
  }
  expect_refusal(match_lines(header, "17 | 2 | 0 | 0 | K.AMK.- | P1"), "PSMIds")
  expect_refusal(match_lines(header, "a_1_2_1 | 2"), "cut short")
})

test_that("Crux's numbered runs are named by its log or by the user, and never merged", {
  path <- text_file(
    "file_idx | scan | charge | percolator q-value | sequence | protein id",
    "1 | 5 | 2 | 0 | AAK | P1(12),P2(80)", "0 | 6 | 2 | 0 | LLK | P3",
    name = "percolator.target.psms.txt"
  )
  expect_refusal(read_identifications(path), "numbers its runs")
  expect_refusal(read_identifications(path, sample = "a"), "do not fit")
  expect_identical(read_identifications(path, sample = c("a", "b"))$sample, c("b", "a"))
  log <- paste0("INFO: Assigning index ", 0:1, " to /d/", c("x", "y"), ".mzML.")
  text_file(log, name = "percolator.log.txt", dir = dirname(path))
  x <- read_identifications(path)
  expect_identical(paste(x$protein_id, x$sample), c("P1;P2 y", "P3 x"))
})

test_that("Sage's decoys and lower ranks are left out", {
  expect_identical(match_lines(
    "peptide | proteins | filename | scannr | rank | label | charge | rt | spectrum_q",
    "AC[+57.0215]K | P1;P2 | a.mzML.gz | controllerType=0 scan=7 | 1 | 1 | 2 | 31.5 | 0.002",
    "LLK | P3 | a.mzML.gz | controllerType=0 scan=7 | 2 | 1 | 2 | 31.5 | 0.002",
    "KLL | P4 | a.mzML.gz | controllerType=0 scan=8 | 1 | -1 | 2 | 31.6 | 0.002"
  ), "P1;P2 AC[+57.0215]K 2 a 31.5 7 0.002")
})

test_that("FragPipe's seconds become minutes, and its fixed modifications are kept", {
  expect_identical(match_lines(
    paste(
      "Spectrum | Peptide | Modified Peptide | Charge | Retention | Assigned Modifications |",
      "Protein | Mapped Proteins"
    ),
    paste(
      "d.1.00042.00042.2 | ACMK | n[43]ACM[147]K | 2 | 90 |",
      "2C(57.0215), 3M(15.9949), N-term(42.0106) | P1 | P2, P3"
    ),
    "d.1.00050.00050.3 | LLK |  | 3 | 120 |  | P4 | "
  ), c("P1;P2;P3 [+42.0106]-AC[+57.0215]M[+15.9949]K 2 d.1 1.5 42 NA", "P4 LLK 3 d.1 2 50 NA"))
})

test_that("FragPipe's probabilities give q-values, so that the FDR cut applies to them too", {
  chances <- c(0.99, 1, 0.6)
  path <- text_file(
    "Spectrum | Peptide | Charge | Retention | Probability | Assigned Modifications | Protein",
    paste0("d.", 1:3, ".", 1:3, ".2 | LLK | 2 | 90 | ", chances, " |  | P1")
  )
  # The mean error probability of the matches that are at least as good.
  expect_equal(read_identifications(path, fdr = 1)$q_value, c(0.01 / 2, 0, 0.41 / 3))
  expect_identical(read_identifications(path, fdr = 0.005)$scan, c(1, 2))
  expect_identical(read_identifications(path, fdr = 0.001)$scan, 2)
})

test_that("real MaxQuant evidence gives peptides of the masses that MaxQuant calculated", {
  x <- read_identifications(shared_data("formats", "maxquant_evidence.txt.gz"))
  file <- read_shared("formats", "maxquant_evidence.txt.gz")
  keys <- do.call(paste, file[c("Raw file", "MS/MS scan number", "Retention time")])
  row <- match(paste(x$sample, x$scan, x$rt), keys)
  expect_gt(nrow(x), 900)
  expect_lt(max(abs(peptide_formulas(x$peptide, "15N")$mass - file$Mass[row])), 0.001)
})

test_that("MaxQuant's unwritten alkylation comes from its masses, and its transfers are left out", {
  # ACK weighs 320.1518, and methylthio adds 45.9877.
  expect_identical(match_lines(
    paste(
      "Modified sequence | Proteins | Type | Raw file | Charge | Mass | Retention time | PEP |",
      "Reverse"
    ),
    "_ACK_ | P1 | MULTI-MSMS | a | 2 | 366.1395 | 12.5 | 0.001 | ",
    "_ACK_ | P1 | MULTI-MATCH | b | 2 | 366.1395 | 12.7 | NaN | ",
    "_KCA_ |  | MULTI-MSMS | a | 2 | 366.1395 | 14 | 0.001 | +"
  ), "P1 AC[+45.988]K 2 a 12.5 NA 0.001")
})

test_that("only bare cysteines get a tag", {
  peptides <- c("(Carbamyl (C-term))CAC[+57]C(Cam)C", "AC+57.02K")
  expect_identical(
    with_cysteine_tag(peptides, "x"), c("(Carbamyl (C-term))C[x]AC[+57]C(Cam)C[x]", "AC+57.02K")
  )
})

test_that("a plain table needs its columns, in any order and spelling", {
  expect_identical(
    match_lines("Run;Z;Sequence;Protein;RT", "07;2;LLK;P1;3,25"), "P1 LLK 2 07 3.25 NA NA"
  )
  expect_refusal(match_lines("peptide,sample,rt", "LLK,a,3"), "lacks \"protein id\", \"charge\"")
  expect_refusal(match_lines("protein,peptide,charge", "P1,LLK,2"), "when the peptides eluted")
})
