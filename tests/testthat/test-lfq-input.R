test_that("a wide table, read in place, gives what its checked copy does", {
  x <- lfq_mixes(n_replicates = 7, n_proteins = 30)$x
  x[1:2, 16] <- c(0, NaN)
  values <- lfq_values(x)
  expected <- values / rowsum(values, x$species, na.rm = TRUE)[x$species, ]
  expected[2, 14] <- NA
  as_text_column <- replace(x, 15, list(sprintf("%.17g", x[[15]])))
  for (form in c(table_forms(x), list(as_text_column))) {
    ratios <- lfq_values(lfq_ratio(form, x$species))
    expect_equal(ratios, expected)
    expect_false(any(is.nan(ratios)))
  }
})

test_that("a result that spans huge pages is right throughout", {
  x <- lfq_mixes(n_replicates = 100, n_proteins = 2500)$x
  values <- lfq_values(x)
  expected <- values / rowsum(values, x$species)[x$species, ]
  expect_lt(max(abs(as.matrix(lfq_ratio(x)) / expected - 1)), 1e-12)
})

test_that("impossible values and repeated names are refused in any column", {
  x <- lfq_mixes(n_replicates = 7, n_proteins = 30)$x
  x$species[3] <- NA
  for (value in c(-1, Inf, -Inf)) {
    x[3, 16] <- value
    expect_refusal(lfq_ratio(x), "sample \"high_7\", row 3")
  }
  x[[16]] <- 1e308
  expect_refusal(lfq_ratio(x), "too large")
  names(x)[16] <- names(x)[15]
  expect_refusal(lfq_ratio(x), "same name")
})

test_that("a species x sample matrix must leave no doubt", {
  cells <- matrix(1:4, 2, dimnames = list(c("a", "b"), c("s1", "s2")))
  read <- function(x) species_by_sample(x, dimnames(cells), "cells")
  expect_equal(read(as.data.frame(cells)), cells)
  expect_equal(expect_note(read(`colnames<-`(cells, NULL)), "in the order"), cells)
  expect_refusal(read(unname(cells)), "row names")
  expect_refusal(read(t(cells)), "one row for \"a\"")
  expect_refusal(read(cells[, c(1, 2, 2)]), "one column for \"s2\"")
  expect_refusal(read(-cells), "negative")
})

test_that("a placeholder is not measured in a wide table either, in whichever columns", {
  x <- lfq_mixes(n_replicates = 7, n_proteins = 60)$x
  for (columns in list(3:16, 14:16)) {
    gaps <- x
    gaps[1:12, columns] <- NA
    ones <- replace(gaps, is.na(gaps), 1)
    expect_warning(ratios <- lfq_ratio(ones, method = "robust"), "placeholder")
    expect_equal(ratios, lfq_ratio(gaps, method = "robust"))
  }
})
