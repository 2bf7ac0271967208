change <- new_result(data.frame(
  protein_id = LETTERS[1:8], contrast = "b_vs_a", change = c(4, 6, 0, 9, 0, 0, 0, NA),
  p_value = c(0.001, 0.0012, 0.5, 0.002, 0.9, 0.8, 0.7, NA),
  significant = c(TRUE, TRUE, FALSE, TRUE, FALSE, FALSE, FALSE, NA),
  moved_share = 0.5, from_fraction = 5, to_fraction = c(20, 30, 6, 40, 6, 6, 6, NA)
), "elution_change")
known <- list(w = c("A", "B", "C"), p = c("D", "E", "F"), n = c("F", "G"), u = "H", absent = "Z")

test_that("complexes are told apart by how many members moved", {
  found <- summary(change, complexes = known)
  expect_identical(found$complex, c("w", "p", "n", "u"))
  expect_identical(found$verdict, c("whole", "part", "none", NA))
  # Simes's p-value is the smallest of Benjamini and Hochberg's.
  expect_equal(found$p_value[1], min(p.adjust(change$p_value[1:3], "BH")))
  expect_equal(found$change, c(5, 9, 0, NA))
  expect_equal(found$to_fraction, c(20, 40, 6, NA))
  expect_identical(found$moved, c("A B", "D", "", ""))
  expect_equal(summary(change[8:1, ], known), found)
  expect_equal(summary(change)$n_tested, 7)
})

test_that("predicted complexes, and results without the moves, are summed up too", {
  predicted <- data.frame(
    complex = "C001", protein_id = known$w, condition = "a", variant_of = NA, match_name = "W"
  )
  found <- summary(change[1:5], predicted)
  expect_identical(c(found$complex_name, found$verdict), c("W", "whole"))
  expect_identical(found$moved_share, NA_real_)
  pairs <- data.frame(protein_a = "A", protein_b = "B")
  expect_refusal(summary(change, pairs), "`complexes` lists pairs")
})
