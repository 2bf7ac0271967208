test_that("entries get their length and average mass", {
  path <- text_file(
    ">sp|P1|A_ECOLI One OS=E. coli GN=a", "gg", "", "G*", ">rev_sp|P1|A_ECOLI", "UB"
  )
  x <- read_fasta(path)
  expect_identical(x$protein_id, c("P1", "rev_sp|P1|A_ECOLI"))
  expect_identical(x$sequence, c("GGG", "UB"))
  expect_identical(x$length, c(3, 2))
  # Triglycine is C6H11N3O4.
  expect_equal(
    x$mass_kda[1], sum(c(6, 11, 3, 4) * c(12.011, 1.008, 14.007, 15.999)) / 1000, tolerance = 1e-4
  )
  expect_identical(read_fasta(c(path, mine = path))$species, c("E. coli", NA, "mine", "mine"))
})

test_that("what is no database is refused, and an empty entry is flagged", {
  expect_refusal(read_fasta(text_file(cell_lines())), "not a FASTA")
  expect_refusal(read_fasta(text_file(">P1", "ACD>P2 next")), "Line 2")
  expect_refusal(read_fasta(character()), "path")
  expect_warning(x <- read_fasta(text_file(">P1", "ACD", ">P2")), "no sequence: \"P2\"")
  expect_identical(x$length, c(3, NA))
  expect_refusal(read_proteins(text_file(">P1", "ACD")), "read_fasta")
})

test_that("the largest protein of Synechococcus has its published mass", {
  x <- read_fasta(shared_data("lfq", "synechococcus.fasta.gz"))
  expect_equal(max(x$mass_kda), 204.076, tolerance = 1e-5)
})
