test_that("losses and gains are counted through groups, at two peptides", {
  own <- data.frame(protein_id = c("A1", "A2;A3", "A4", "A5"), n_peptides = c(2, 3, 2, 1), s = 1e6)
  merged <- data.frame(
    protein_id = c("A1", "A3", "A4", "A5", "B1"), species = c("a", "a", "a", "a", "b"),
    n_peptides = 9, `Unique peptides` = c(2, 2, 1, 2, 5), check.names = FALSE
  )
  expect_equal(as.data.frame(compare_searches(list(a = own), merged)), data.frame(
    species = "a", n_single = 3, n_merged = 3, n_both = 2, n_lost = 1, percent_lost = 100 / 3,
    n_gained = 1
  ))
  expect_equal(compare_searches(list(a = own[-2]), merged, min_peptides = 0)$n_lost, 0)
  expect_refusal(compare_searches(list(a = own[-2]), merged), "neither")
  expect_refusal(compare_searches(own, merged), "named by species")
  expect_refusal(compare_searches(list(c = own), merged), "no identification")
})
