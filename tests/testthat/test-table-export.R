test_that("a SummarizedExperiment holds the values, annotation and design, and comes back", {
  for (package in c("SummarizedExperiment", "limma")) skip_if_not_installed(package)
  design <- study_designs()$pairs
  values <- study_values(design, 5, n = 40)
  x <- data.frame(protein_id = rownames(values), gene = paste0("g", 1:40), values)
  experiment <- as_experiment(x, design[10:1, ])
  expect_identical(SummarizedExperiment::assay(experiment), values[, 10:1])
  expect_identical(SummarizedExperiment::rowData(experiment)$gene, x$gene)
  expect_identical(experiment$subject, rev(design$subject))
  expect_equal(lfq_test(experiment, control = "A"), lfq_test(x, design, control = "A"))
  expect_identical(as_elist(experiment)$E, log2(values[, 10:1]))
  expect_identical(as_elist(experiment)$targets$subject, rev(design$subject))
})
