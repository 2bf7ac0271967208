test_that("peptides get their proteins, modifications and first ranks", {
  dir <- withr::local_tempdir()
  peptides <- text_file(MASSCHROQ_LINES, name = "peptides_q1.tsv", dir = dir)
  expect_refusal(read_isotopologues(peptides), "protein table too")
  lines <- c(
    "peptide | protein | protein_description", "pep1 | P2 | b", "pep1 | P1 | a", "pep2 | P2 | b"
  )
  proteins <- text_file(lines, name = "proteins_q1.tsv", dir = dir)
  wanted <- data.frame(
    protein_id = c("P1;P2", "P2"), peptide = c("AC[+57.02]DM[+15.99]K", "LLK"), charge = c(2, 1),
    sample = c("day0", "day4"), i0 = c(900, 700), i1 = c(400, NA), i2 = NA_real_, i3 = c(NA, 200)
  )
  for (path in list(dir, peptides, c(proteins, peptides))) {
    expect_identical(expect_note(read_isotopologues(path), "1 row"), wanted)
  }
  expect_identical(read_isotopologues(dir, c(sample = "msrun"))$sample, c("samp1", "samp2"))
  expect_warning(read_isotopologues(c(peptides, text_file(lines[1:3]))), "1 peptide")
  expect_refusal(read_isotopologues(c(peptides, text_file(lines[1]))), "no peptide")
})

test_that("free text in mods gives way to what the mass shows", {
  proteins <- text_file("peptide,protein", paste0("pep", 1:4, ",P1"))
  # ACMK has a mass of 451.1923. The last row is 100 Da off.
  rows <- paste0(
    "a,900,pep", 1:4, ",ACMK,2,", c("613281", "613282", "free text", "613284"), ",", c(0, 1, 0, 0),
    ",", (451.1923 + c(0, 57.0215 + 1.0034, 57.0215 + 15.9949, 100)) / 2 + 1.00728
  )
  header <- "msrunfile,area,peptide,sequence,z,mods,ninumber,"
  x <- expect_note(
    read_isotopologues(c(text_file(paste0(header, "mz"), rows), proteins)), "from\\s+mz"
  )
  expect_identical(
    x$peptide, c("ACMK", "AC[+57.0215]MK", "AC[+57.0215]M[+15.9949]K", "ACMK[unplaced +100.000]")
  )
  without <- text_file(paste0(header, "other"), rows[c(1, 3)])
  x <- expect_note(read_isotopologues(c(without, proteins)), "holds numbers")
  expect_identical(x$peptide, c("ACMK", "ACMK[unplaced free text]"))
})
