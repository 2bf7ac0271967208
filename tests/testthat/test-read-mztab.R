test_that("assays are named by the runs that they refer to", {
  path <- text_file(MZTAB_LINES)
  expect_identical(as.list(read_proteins(path)), list(
    protein_id = c("P1", "P2"), description = c("Kinase", NA), species = c("Mus musculus", NA),
    meta_other_members = c("Q1;Q2", NA), early = c(100, NA), late = c(200, 400)
  ))
  expect_identical(
    quant_samples(read_proteins(path, "study_variable")), list("all runs" = c(150, 400))
  )
  expect_identical(
    as.list(read_features(path)),
    list(feature_id = "ACDK", mz = 218.6, charge = 2, meta_proteins = "P1", early = 5000)
  )
  expect_identical(sample_names(read_proteins(text_file(MZTAB_LINES[-5]))), c("assay_1", "assay_2"))
})

test_that("a file without quantities is refused", {
  expect_refusal(read_proteins(text_file(MZTAB_LINES[1:7])), "without a protein section")
  expect_refusal(
    read_proteins(text_file(gsub("abundance", "score", MZTAB_LINES))), "identifications"
  )
  expect_refusal(read_proteins(text_file(MZTAB_LINES), "lfq"), "\"assay\"")
})

test_that("OpenMS's rows without values give way to their group's, and peptides have a time", {
  path <- text_file(
    "MTD | mzTab-version | 1.0.0", "PRH | accession | protein_abundance_assay[1]",
    "PRT | P1 | null",
    "PRT | P2 | null", "PRT | P1 | 500",
    "PEH | sequence | retention_time | peptide_abundance_assay[1]",
    "PEP | ACDK | 90|96 | 700"
  )
  expect_identical(as.matrix(read_proteins(path))[, 1], c(P2 = NA, P1 = 500))
  expect_identical(read_features(path)$rt, 1.5)
})
