test_that("samples are drawn on any two components, marked by the design's columns", {
  result <- planted_result()
  points <- ggplot2::layer_data(plot(result, "pca", components = 2:3, shape = "replicate"), 2)
  at <- match(points$x, result$samples$pc2)
  expect_equal(points$y, result$samples$pc3[at])
  expect_same_groups(points$shape, sub(".*_", "", result$samples$sample[at]))
  expect_refusal(plot(result, "pca", components = c(1, 4)), "components")
  expect_refusal(plot(result, "pca", colour = "dose"), "colour")
  expect_refusal(plot(result, "tree", colour = "condition"), "only")
})

test_that("runs and intensities are the result's own, and an older result says what it lacks", {
  result <- planted_result()
  drawn <- ggplot2::layer_data(plot(result, "runs"))$y
  expect_equal(drawn, with(result$runs, c(scatter, n_missing)))
  expect_equal(ggplot2::layer_data(plot(result, "intensities"))$ymax, result$intensities$density)
  result$runs <- NULL
  expect_refusal(plot(result, "runs"), "earlier version")
})
