rows_of <- function(...) data.frame(protein_id = c(...), s1 = 1e6)

test_that("patterns see every member, and a group of two species gets neither", {
  x <- rows_of("A_ECOLI;Z", "Z;B_YEAST", "C_ECOLI;D_YEAST", "E", "F_ECOLI;REV__G_YEAST")
  pattern <- c(ecoli = "_ECOLI$", yeast = "_YEAST$")
  found <- expect_note(assign_species(x, pattern = pattern, otherwise = "other"), "1 spans")
  expect_equal(found$species, c("ecoli", "yeast", NA, "other", "ecoli"))
  expect_equal(assign_species(found, otherwise = "other")$species, found$species)
  expect_warning(assign_species(x, pattern = pattern), "1 has no species")
})

test_that("`otherwise` does not take a group that the table knows to span species", {
  x <- rows_of("A_ECOLI", "B_HUMAN", "C_ECOLI;D_HUMAN", "E_HUMAN;F_YEAST")
  found <- assign_species(x, pattern = c(ecoli = "_ECOLI$"), otherwise = "human")
  expect_equal(found$species, c("ecoli", "human", NA, NA))
  expect_equal(assign_species(x, otherwise = "x")$species, c("ECOLI", "HUMAN", NA, NA))
})

test_that("databases match accessions and isoforms, also of further members", {
  fasta <- c(
    one = local_fasta(c(`sp|P00001|A` = "MK", P00003 = "MK")),
    two = local_fasta(c(P00002 = "MK", P00003 = "MK"))
  )
  x <- rows_of("P00001-2", "tr|P00002|B", "P00003", "P00001;P00002", "P00001")
  x$meta_other_members <- c(NA, NA, NA, NA, "P00002")
  expect_equal(assign_species(x, fasta, otherwise = "x")$species, c("one", "two", NA, NA, NA))
  expect_refusal(assign_species(x, unname(fasta)), "must name its species")
})

test_that("rules that cannot work are refused", {
  x <- rows_of("A_1", "B_2")
  expect_refusal(assign_species(x), "does not say")
  expect_refusal(assign_species(x, pattern = "_1"), "must name")
  expect_refusal(assign_species(x, pattern = c(a = 1)), "character vector")
  expect_refusal(assign_species(x, pattern = c(a = "(")), "regular expression")
  expect_refusal(assign_species(x, pattern = c(a = "z"), otherwise = "b"), "No identifier matches")
  expect_warning(assign_species(x, pattern = c(a = "_", b = "z")), "species \"b\"")
  expect_refusal(lfq_ratio(x, c("ecoli", "Ecoli")), "letter case")
  expect_equal(nrow(assign_species(x[0, ], pattern = c(a = "_1"))), 0)
})

test_that("species named by protein are matched by name", {
  table <- as_quant_table(rows_of("A", "B"))
  expect_equal(resolve_species(table, c(B = "two", A = "one"))$species, c("one", "two"))
})

test_that("a group with a foreign member enters no species", {
  x <- rows_of("H1;H2;E1;H3", "E1;H1", "E2", "H4", "E3;E4", "Y1", "H5;E5")
  species <- function(...) suppressWarnings(assign_species(x, ...)$species)
  fasta <- c(e = local_fasta(setNames(rep("MK", 5), paste0("E", 1:5))))
  expected <- c(NA, NA, "e", "h", "e", "h", NA)
  expect_equal(species(fasta, otherwise = "h"), expected)
  expect_equal(species(pattern = c(e = "^E"), otherwise = "h"), expected)
  # Without a named partner, only a group that is mostly unknown is doubted.
  expect_equal(species(fasta), c(NA, "e", "e", NA, "e", NA, "e"))
})

test_that("patterns find the entry names beside bare accessions", {
  x <- cbind(rows_of("P1", "P2", "P3;P4"), meta_entry_names = c("A_EC", "B_SC", "C_EC;D_SC"))
  expect_equal(assign_species(x, pattern = c(e = "_EC$", y = "_SC$"))$species, c("e", "y", NA))
})
