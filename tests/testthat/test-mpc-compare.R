test_that("the authors' two trees correlate as in their paper", {
  both <- mpc_compare(authors_table("ms1_module_treatment"), authors_table("msms_module_treatment"))
  expect_equal(both$test$correlation, 0.6253, tolerance = 1e-4)
  expect_lt(both$test$p_value, 1e-3)
  expect_lte(both$test$n_crossings, 2)
  expect_output(print(both), "0.625")
})

test_that("the p-value is that of all shuffles, ties included", {
  tree <- hclust(dist(c(a = 0, b = 1, c = 10, d = 12)), "average")
  # Eight of the 24 shuffles keep both pairs, and four of those keep each pair's height.
  expect_equal(mpc_compare(tree, tree)$test$p_value, 4 / 24, tolerance = 0.08)
})

test_that("treatments are matched by name, and turning branches changes no distance", {
  x <- grouped_profiles()
  both <- mpc_compare(mpc_tree(x, 0), x[, 7:1], 99)
  expect_equal(c(both$test$correlation, both$test$n_crossings), c(1, 0))
  expect_equal(c(cophenetic(both$y_tree)), c(cophenetic(mpc_tree(x, 0)$tree)))
  expect_equal(order.dendrogram(as.dendrogram(both$y_tree)), both$y_tree$order)
})

test_that("treatments in one tree only are named and pruned", {
  x <- grouped_profiles()
  expect_warning(both <- mpc_compare(planted_result(), x, 99), "C3")
  kept <- both$y_tree$labels
  expect_equal(
    as.matrix(cophenetic(both$y_tree)), as.matrix(cophenetic(mpc_tree(x, 0)$tree))[kept, kept]
  )
})

test_that("trees that cannot be compared are refused", {
  x <- grouped_profiles()
  expect_refusal(mpc_compare(x[, 1:4], x[, 3:7]), "share 2")
  expect_refusal(mpc_compare(x, hclust(dist(1:7))), "distinct labels")
  flat <- hclust(as.dist(matrix(1, 7, 7, dimnames = list(colnames(x), NULL))))
  expect_refusal(mpc_compare(x, flat), "same height")
})
