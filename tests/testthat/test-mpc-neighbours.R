test_that("neighbours follow the distances, and name the features that they share", {
  result <- planted_result()
  pairs <- result$neighbours
  expect_equal(pairs$distance, as.matrix(result$distances)[cbind(pairs$condition, pairs$neighbour)])
  expect_equal(pairs$rank, ave(pairs$distance, pairs$condition, FUN = rank))
  partners <- substr(pairs$condition, 1, 1) == substr(pairs$neighbour, 1, 1)
  expect_equal(partners, pairs$rank == 1)
  expect_equal(pairs$supported, partners)
  shifted <- planted_screen$x$feature_id[planted_screen$shifts[, "A1"] != 0]
  expect_length(intersect(strsplit(pairs$features[1], ", ")[[1]], shifted), 5)
  expect_gt(mean(with(result$modules, feature_id[module == pairs$module[1]]) %in% shifted), 0.5)
})
