test_that("the tables of a result agree with each other and with the input", {
  result <- planted_result()
  overview <- result$overview
  expect_equal(overview$n_input - overview$n_sparse - overview$n_constant, nrow(result$modules))
  expect_equal(result$module_summary$n_features, tabulate(result$modules$module))
  expect_equal(result$sweep$n_modules[result$sweep$reported], overview$n_modules)
  rows <- match(result$modules$feature_id, planted_screen$x$feature_id)
  expect_equal(result$modules$mz, planted_screen$x$mz[rows])
  expect_equal(result$modules$n_missing, rowSums(is.na(planted_screen$x))[rows], ignore_attr = TRUE)
  medoids <- match(result$module_summary$medoid, result$modules$feature_id)
  expect_equal(result$modules$module[medoids], result$module_summary$module)
  expect_all_finite(result)
})

test_that("eigenfeatures, scores and leading features follow from the fold changes", {
  result <- planted_result()
  members <- result$modules[result$modules$module == 2, ]
  eigenfeature <- result$eigenfeatures[result$eigenfeatures$module == 2, ]
  rows <- match(members$feature_id, result$fold_changes$feature_id)
  x <- as.matrix(result$fold_changes[rows, eigenfeature$sample])
  expect_equal(abs(eigenfeature$eigenfeature), abs(svd(x)$v[, 1]) * svd(x)$d[1])
  expect_equal(order(members$mean_imputed, -abs(svd(x)$u[, 1])), members$rank)
  cell <- subset(result$associations, module == 2 & condition == "B2")
  expect_equal(cell$score, mean(eigenfeature$eigenfeature[eigenfeature$condition == "B2"]))
  expect_equal(cell$log2_change, mean(x[, eigenfeature$condition == "B2"]))
})

test_that("the direct tree comes from the treatments' mean fold changes", {
  result <- planted_result()
  means <- sapply(result$treatments$condition, function(condition) {
    rowMeans(result$fold_changes[paste0(condition, "_", 1:3)])
  })
  expect_equal(result$direct_tree$height, hclust(as.dist(1 - cor(means)), "average")$height)
})

test_that("a node that the redraws seldom have is not supported, however high its AU", {
  found <- list(
    tree = hclust(dist(c(0, 0.1, 0.5, 0.7, 3)), "average"),
    support = data.frame(bp = c(0.9, 0.9, 0.05, 1))
  )
  treatments <- data.frame(significant = c(TRUE, FALSE, FALSE, FALSE, TRUE))
  expect_equal(is_credible_node(found, treatments), c(TRUE, FALSE, FALSE, FALSE))
  found$support$bp[3] <- 0.5
  expect_true(is_credible_node(found, treatments)[3])
})
