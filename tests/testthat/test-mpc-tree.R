test_that("the authors' matrices give their trees, clusters and support", {
  for (name in c("ms1", "msms")) {
    ours <- mpc_tree(authors_table(paste0(name, "_module_treatment")))
    theirs <- authors_table(paste0(name, "_tree"))
    expect_equal(ours$tree$merge, cbind(theirs$merge1, theirs$merge2))
    expect_equal(ours$support[c("members", "height")], theirs[c("members", "height")])
    expect_lt(max(abs(ours$support$au - theirs$au)), 0.1)
    expect_equal(max(ours$treatments$cluster), c(ms1 = 4, msms = 3)[[name]])
  }
})

test_that("the cut has cluster's silhouettes and finds planted groups", {
  skip_if_not_installed("cluster")
  x <- grouped_profiles()
  found <- mpc_tree(x, n_boot = 0)
  expect_same_groups(found$treatments$cluster, substr(colnames(x), 1, 1))
  widths <- cluster::silhouette(found$treatments$cluster, dmatrix = 1 - cor(x))[, "sil_width"]
  expect_equal(found$treatments$silhouette, widths)
  expect_true(all(is.na(found$support$au)))
})

test_that("a data.frame gives the matrix's tree, with or without a module column", {
  x <- grouped_profiles()
  expected <- mpc_tree(x, 50)$support
  expect_equal(mpc_tree(as.data.frame(x), 50)$support, expected)
  expect_equal(mpc_tree(data.frame(module = 1:30, x), 50)$support, expected)
})

test_that("matrices that give no tree are refused", {
  x <- grouped_profiles()
  expect_refusal(mpc_tree(x[1:2, ]), "2 modules")
  expect_refusal(mpc_tree(data.frame()), "0 modules")
  expect_refusal(mpc_tree(unname(x)), "name of its own")
  expect_refusal(mpc_tree(replace(x, 31, NA)), "A2")
  expect_refusal(mpc_tree(cbind(x, flat = 1)), "flat")
  expect_refusal(mpc_tree("x"), "numeric matrix")
})

test_that("the row numbers of a CSV file are no treatment", {
  path <- withr::local_tempfile()
  write.csv(grouped_profiles(), path)
  expect_identical(mpc_tree(read.csv(path), n_boot = 0)$tree$labels, colnames(grouped_profiles()))
})
