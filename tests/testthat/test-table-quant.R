three_proteins <- function() {
  as_quant_table(data.frame(
    s1 = c(256, 1024, NA), s2 = 512, gene = "g", protein_id = c("P1", "P2", "P3"), length = 100
  ))
}

test_that("annotation comes first, and subsets are still quant tables", {
  x <- three_proteins()
  expect_named(x, c("protein_id", "gene", "length", "s1", "s2"))
  expect_identical(as.matrix(subset(x, s1 > 300)), rbind(P2 = c(s1 = 1024, s2 = 512)))
  expect_identical(dim(as.matrix(x[0, ])), c(0L, 2L))
})

test_that("printing shows the size and the first rows", {
  expect_output(print(three_proteins(), n = 1), "3 proteins x 2 samples.*P1.*2 more rows")
  expect_output(print(three_proteins()[0, 2:3]), "0 proteins x 0 samples")
})

test_that("an EList has log2 values in the design's order", {
  skip_if_not_installed("limma")
  y <- as_elist(three_proteins(), data.frame(label = c("s2", "s1"), condition = c("b", "a")))
  expect_s4_class(y, "EList")
  expect_equal(unname(y$E), cbind(9, c(8, 10, NA)))
  expect_identical(y$targets$condition, c("b", "a"))
  expect_equal(unname(limma::lmFit(y)$coefficients[, 1]), c(8.5, 9.5, 9))
})
