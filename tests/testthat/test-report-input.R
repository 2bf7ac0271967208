test_that("a database gives its names to the proteins that lack them, and no species", {
  database <- data.frame(protein_id = c("P1", "P2"), gene = c("one", "two"), species = "other")
  x <- data.frame(protein_id = c("P1", "X;P2", "P3"), gene = c("own", NA, NA), a = 1:3 * 1e6)
  expect_identical(with_database_names(x, database)$gene, c("own", "two", NA))
  named <- with_database_names(as_quant_table(x), database)
  expect_identical(named$gene, c("own", "two", NA))
  expect_false(names_species(named))
  expect_true(names_species(cbind(x, species = "yeast")))
})

test_that("each other condition of a SEC report is compared with the control", {
  run <- data.frame(protein_id = "P", F1 = 100, F2 = 400, F3 = 200)
  runs <- list(a = run, b = run, c = run)
  design <- data.frame(label = names(runs), condition = c("x", "y", "z"))
  pairs <- function(design, ...) do.call(paste, report_pairs(runs, design, NULL, ...))
  expect_identical(pairs(design, NULL, "Y"), c("x y", "z y"))
  expect_identical(pairs(design, "z", NULL), "z x")
  marked <- cbind(design, role = c("sample", "sample", "control"))
  expect_identical(pairs(marked, NULL, NULL), c("x z", "y z"))
  expect_refusal(pairs(design, NULL, "w"), "`control` must be one of")
})

test_that("a run that the design lacks is dropped before normalising", {
  x <- as_quant_table(data.frame(protein_id = c("A", "B"), s1 = 1e6, s2 = 2e6, s3 = 3e6))
  design <- data.frame(label = c("s3", "s1"), condition = c("a", "b"))
  kept <- expect_note(designed_samples(x, design), "s2")
  expect_identical(as.matrix(kept), as.matrix(x)[, c("s1", "s3")])
})
