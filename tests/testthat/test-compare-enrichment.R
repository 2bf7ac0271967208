measured <- paste0("P", 1:60)
pathways <- data.frame(
  protein_id = measured[1:55],
  term = rep(c("ribosome;translation", "glycolysis", "transport", "unhit"), c(10, 20, 20, 5))
)
chosen <- paste0("P", c(1:7, 15, 40, 58))

test_that("p-values are Fisher's, adjusted for every term of the background", {
  found <- term_enrichment(chosen, pathways, measured)
  expect_equal(found$term, c("ribosome", "translation", "glycolysis", "transport"))
  expect_equal(found$n_hits, c(7, 7, 1, 1))
  p <- vapply(list(1:10, 1:10, 11:30, 31:50, 51:55), function(rows) {
    fisher.test(measured %in% chosen, 1:60 %in% rows, alternative = "greater")$p.value
  }, 0)
  expect_equal(found$p_value, p[1:4])
  expect_equal(found$fdr, p.adjust(p, "BH")[1:4])
  expect_equal(found$fold_enrichment[1], 0.7 / (10 / 60))
  expect_equal(found$significant, c(TRUE, TRUE, FALSE, FALSE))
  strict <- term_enrichment(chosen, pathways, measured, adjust = "bonferroni", min_size = 6)
  expect_equal(strict$fdr, pmin(1, 4 * p[1:4]))
})

test_that("a test's sets and backgrounds stay within species and contrast", {
  tests <- data.frame(
    protein_id = measured, species = rep(c("a", "b"), each = 30), contrast = "x_vs_y",
    logFC = rep(c(2, -2), 30) * (1:60 <= 50), P.Value = c(rep(0.01, 29), NA, rep(0.5, 30)),
    significant = 1:60 <= 5
  )
  found <- term_enrichment(tests, pathways)
  expect_equal(unique(found[c("species", "n_background", "n_up", "n_down")]), data.frame(
    species = "a", n_background = 29, n_up = 3, n_down = 2
  ), ignore_attr = TRUE)
  expect_equal(term_enrichment(tests, pathways, direction = "down")$proteins[1], "P2 P4")
  for (rows in list(1:5, 1:20, 1:40)) {
    expect_warning(term_enrichment(tests[rows, ], pathways), "whole result")
  }
  expect_s3_class(ggplot2::ggplot_build(plot(found)), "ggplot_built")
})

test_that("empty sets give an empty result with all columns", {
  columns <- names(term_enrichment(chosen, pathways, measured))
  for (sets in list(character(), list(), data.frame(protein_id = "P1", set = "a")[0, ])) {
    found <- term_enrichment(sets, pathways, measured)
    expect_equal(nrow(found), 0)
    expect_named(found, columns)
  }
  expect_refusal(plot(found), "nothing to plot")
  expect_refusal(term_enrichment(chosen, pathways, measured, "BH"), "named")
})
