drawn_layers <- function(plot) {
  withr::local_pdf(NULL)
  expect_no_warning(ggplot2::ggplotGrob(plot))
  ggplot2::ggplot_build(plot)$data
}

test_that("each plot draws the result's own numbers", {
  result <- planted_result()
  expect_equal(nrow(drawn_layers(plot(result, "heatmap"))[[1]]), nrow(result$associations))
  expect_setequal(drawn_layers(plot(result, "pca"))[[2]]$x, result$samples$pc1)
  expect_equal(drawn_layers(plot(result, "silhouette"))[[2]]$y, result$sweep$silhouette)
  expect_equal(drawn_layers(plot(result, "effects"))[[1]]$xmax, result$treatments$effect_size)
  expect_length(drawn_layers(plot(result, "cross_check")), 5)
  expect_equal(nrow(drawn_layers(plot(mpc_tree(grouped_profiles(), 0), "heatmap"))[[1]]), 210)
  expect_equal(nrow(drawn_layers(plot(result, "distances"))[[2]]), sum(result$neighbours$supported))
  stars <- drawn_layers(plot(result, "clustered_heatmap"))[[4]]
  expect_equal(nrow(stars), sum(result$support$supported))
  bp <- drawn_layers(plot(result, "support"))[[4]]$label
  expect_equal(bp, sprintf("%.2f", result$support$bp[1:4]))
  both <- mpc_compare(result, result$direct_tree, 500)
  expect_equal(sum(drawn_layers(plot(both, type = "shuffles"))[[1]]$ymax), 500)
  expect_refusal(plot(result, "volcano"), "type")
})

test_that("plots cope with two treatments, and with many without replicates", {
  many <- stats::setNames(rep(1:4, 10), paste0("T", 1:40))
  for (screen in list(simulate_screen(100, c(A = 1, B = 2)), simulate_screen(100, many, 1))) {
    result <- suppressWarnings(quick_screen(screen, settings = quick_settings(n_modules = 5)))
    for (type in eval(formals(plot.mpc_ms1)$type)) {
      expect_gt(nrow(drawn_layers(plot(result, type))[[1]]), 0)
    }
  }
})
