test_that("the digest equals a regular expression's", {
  sequences <- withr::with_seed(1, replicate(30, {
    paste(sample(c("K", "R", "P", "W", "M", "A", "I"), 60, TRUE), collapse = "")
  }))
  entries <- data.frame(protein_id = 1:31, species = "a", sequence = c(sequences, ""))
  cut <- function(rule) strsplit(gsub(rule, "\\1 ", sequences, perl = TRUE), " ")
  sized <- function(x) x[nchar(x) %in% 3:9]
  ours <- function(...) shared_peptides(entries, 3, 9, ...)$peptide
  pieces <- cut("([KR](?!P)|(?<=W)K|(?<=M)R)")
  expect_setequal(ours(), sized(unlist(pieces)))
  expect_setequal(ours(enzyme = "trypsin/p"), sized(unlist(cut("([KR])"))))
  joined <- lapply(pieces, function(x) paste0(head(x, -1), x[-1]))
  expect_setequal(ours(missed_cleavages = 1), sized(unlist(c(pieces, joined))))
  expect_identical(ours(threads = 1), ours(threads = 3))
  expect_refusal(summary(shared_peptides(entries)), "two species")
})

test_that("sharing is counted for each pair of species", {
  fasta <- c(
    a = local_fasta(c(A = "AAAAAAAKCCCCCCIK")), b = local_fasta(c(B = "AAAAAAAKCCCCCCLK")),
    c = local_fasta(c(C = "DDDDDDDK"))
  )
  peptides <- shared_peptides(fasta)
  expect_equal(peptides$peptide[peptides$shared], "AAAAAAAK")
  expect_equal(summary(peptides)$percent_shared, c(100 / 3, 0, 0))
  expect_equal(summary(shared_peptides(fasta, merge_il = TRUE))$n_shared, c(2, 0, 0))
  expect_output(print(peptides), "4 peptides")
})

test_that("two cyanobacteria share 831 peptides", {
  fasta <- shared_data("lfq", c("synechococcus.fasta.gz", "synechocystis.fasta.gz"))
  expect_equal(sum(shared_peptides(setNames(fasta, c("a", "b")))$shared), 831)
})

test_that("measured shared peptides are found, and left out of the proteins", {
  x <- assign_species(pattern = c(a = "^A", b = "^B"), data.frame(
    feature_id = paste0("pep", 1:5), meta_proteins = c("A1", "A0;A1", "A1;B1", "B1", "A1"),
    s1 = c(100, 200, 9000, 500, 100), s2 = c(50, 100, 9000, NA, NA)
  ))
  expect_equal(which(shared_peptides(x)$shared), 3)
  summed <- quantify_unshared(x, "sum")
  expect_equal(as.matrix(summed), rbind(A1 = c(s1 = 400, s2 = 150), B1 = c(500, NA)))
  expect_equal(summed$n_peptides, c(3, 1))
  robust <- quantify_unshared(x, "robust")
  expect_equal(robust$s1[1] / robust$s2[1], 2, tolerance = 1e-3)
  expect_equal(robust$s1[2], 500)
  expect_refusal(quantify_unshared(lfq_mixes()$x), "meta_proteins")
})

test_that("a peptide is shared if other rows tell that one of its proteins is foreign", {
  # As DIA-NN writes it: all accessions, but the entry name of the group alone.
  x <- data.frame(
    feature_id = paste0("pep", 1:4), meta_proteins = c("P1", "P1;Q1", "Q1", "P1;P2"),
    species = c("a", "a", "b", "a"), s1 = 1e6 * 1:4
  )
  expect_equal(shared_peptides(x)$species, c("a", "a;b", "b", "a"))
  expect_equal(quantify_unshared(x, "sum")$s1, c(5e6, 3e6))
})
