test_that("charge states and modified forms are one peptide", {
  ids <- c("PEPTIDEK2", "PEPTIDEK/3", "_PEPT(Phospho (ST))IDEK_.2", "PEPT[+80]IDEK", "pep1", "pep2")
  expect_equal(peptide_sequences(list(feature_id = ids)), c(rep("PEPTIDEK", 4), "pep1", "pep2"))
})

test_that("a database reveals the shared peptides that the table lists under one protein", {
  fasta <- data.frame(
    protein_id = c("A1", "B1"), species = c("a", "b"),
    sequence = c("MKSHAREDPEPKTAILRGENERALLYKEND", "MRSHAREDPEPKTAILRGENERALLYKAND")
  )
  x <- data.frame(
    feature_id = c("SHAREDPEPK", "SHAREDPEPKTAILR", "GENERALLYKEND", "GENERALLYKAND", "K"),
    meta_proteins = c("A1", "A1", "A1", "B1", "B1"), s1 = 1e6
  )
  expect_equal(assign_species(x, fasta)$species, c(NA, NA, "a", "b", "b"))
  partly <- assign_species(x[-5, ], fasta[2, ], otherwise = "a")
  expect_equal(partly$meta_species, c("a;b", "a;b", "a", "b"))
  expect_equal(assign_species(x[3:4, ], fasta)$species, c("a", "b"))
})
