test_that("masses are matched through groups, isoforms and gene models", {
  x <- data.frame(
    protein_id = c("AT1G01010", "AT1G01010.2", "Q0;sp|P12345-2|X", "none", "P12345"),
    mass_kda = c(NA, NA, NA, NA, 7), A = 101:105
  )
  path <- text_file(
    "Entry | Mass", "AT1G01010.2 | 20,000", "AT1G01010.1 | 10,000", "P12345 | 30,000"
  )
  y <- expect_note(add_annotation(x, path), "1 of 5 rows.*\"none\"")
  expect_identical(y$mass_kda, c(10, 20, 30, NA, 7))
  expect_identical(add_annotation(x, read_sheet(path, decimal = ".")), y)
  expect_identical(x$mass_kda[1], NA_real_)
  for (form in table_forms(x[-2])) {
    expect_identical(add_annotation(form, path)$mass_kda[1:3], c(10, 20, 30))
  }
})

test_that("databases give species, but none to a group that spans two", {
  one <- text_file(">sp|P1|A_ECOLI One GN=a", "GG", ">P4", "GG", ">REV__sp|P3|C", "GG")
  two <- text_file(">P2", "GGG", ">P4", "GG")
  table <- text_file("id,A", paste0(c("P1;P9", "P2", "P1;P2", "P3", "P4"), ",100"))
  x <- read_proteins(table, fasta = c(one = one, two = two))
  expect_identical(x$species, c("one", "two", NA, NA, NA))
  expect_identical(x$meta_species, c("one", "two", "one;two", NA, "one;two"))
  expect_identical(x$length, c(2, 3, 2, NA, 2))
  expect_identical(add_annotation(read_proteins(table), read_fasta(c(one = one, two = two))), x)
  own <- data.frame(protein_id = c("P1", "P4"), species = c("coli", NA), A = 100)
  expect_identical(add_annotation(own, c(one = one))$species, c("coli", "coli"))
  peptides <- data.frame(feature_id = "GG", meta_proteins = "P1", A = 100)
  expect_named(
    add_annotation(peptides, one), c("feature_id", "gene", "description", "meta_proteins", "A")
  )
})

test_that("annotation that cannot help is refused", {
  x <- data.frame(protein_id = "P1", A = 100)
  expect_refusal(add_annotation(x, data.frame(protein_id = "Q1", mass_kda = 5)), "No identifier")
  expect_refusal(add_annotation(x, data.frame(protein_id = "P1", size = 5)), "no mass")
  expect_refusal(add_annotation(x, 5), "from")
})

test_that("a SummarizedExperiment's assay can be chosen, and its design is passed on", {
  skip_if_not_installed("SummarizedExperiment")
  values <- rbind(P1 = c(a = 100, b = 200))
  experiment <- SummarizedExperiment::SummarizedExperiment(
    list(raw = values, doubled = 2 * values),
    colData = data.frame(condition = c("x", "y"), row.names = c("a", "b"))
  )
  x <- add_annotation(experiment, data.frame(protein_id = "P1", mass_kda = 50), assay = "doubled")
  expect_identical(x$b, 400)
  expect_identical(embedded_design(x)$condition, c("x", "y"))
})
