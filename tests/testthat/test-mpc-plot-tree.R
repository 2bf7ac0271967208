test_that("a node lies midway between its branches, at its height", {
  layout <- tree_layout(hclust(dist(c(a = 0, b = 1, c = 10)), "average"))
  expect_equal(layout$nodes, data.frame(x = c(1, 9.5), y = c(2.5, 1.75)))
})

test_that("the tree shows each node's support, and says when it means nothing", {
  result <- planted_result()
  expect_equal(ggplot2::layer_data(plot(result), 3)$label, sprintf("%.2f", result$support$au[1:4]))
  result$overview[c("p_value", "meaningful")] <- list(0.5, FALSE)
  expect_match(plot(result)$labels$subtitle, "means nothing")
  expect_equal(nrow(ggplot2::layer_data(plot(mpc_tree(grouped_profiles(), 0)), 2)), 7)
})

test_that("the tanglegram links each treatment to itself", {
  both <- mpc_compare(grouped_profiles(1, 3), grouped_profiles(2, 3), 9)
  layers <- ggplot2::ggplot_build(plot(both))$data
  expect_equal(layers[[2]]$label[order(layers[[5]]$y)], both$x_tree$labels[both$x_tree$order])
  expect_equal(layers[[4]]$label[order(layers[[5]]$yend)], both$y_tree$labels[both$y_tree$order])
  expect_refusal(plot(both, titles = "one"), "titles")
})
