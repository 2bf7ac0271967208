two_assays <- function() {
  testthat::skip_if_not_installed("SummarizedExperiment")
  design <- study_designs()$batches
  values <- study_values(design, n = 60)
  rownames(values) <- paste0(rownames(values), c("_ALGA", "_BACT"))
  SummarizedExperiment::SummarizedExperiment(list(raw = values, lfq = 2 * values), colData = design)
}

test_that("an assay is chosen by name or number, or the first is named", {
  x <- two_assays()
  values <- function(...) as.matrix(as_quant_table(as_experiment(x, ...)))
  expect_identical(values(assay = "lfq"), 2 * expect_note(values(), "first is used.*raw"))
  expect_identical(values(assay = 2), values(assay = "lfq"))
  expect_refusal(as_experiment(x, assay = "ibaq"), "raw")
  expect_refusal(as_experiment(x, assay = 3), "assay")
  expect_refusal(as_experiment(values(assay = 1), assay = 1), "only if")
})

test_that("colData survives each step, and a choice of samples", {
  x <- two_assays()
  ratios <- lfq_ratio(assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$")))
  expect_identical(as_experiment(ratios)$batch, x$batch)
  ratios$run1 <- NULL
  expect_identical(as_experiment(ratios)$batch, x$batch[-1])
})
