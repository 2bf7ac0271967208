x <- profile_table(`A;B` = bell(10), C = bell(22))

test_that("profiles are drawn with the expected fraction", {
  plot <- plot_elution(x, calibration = thesis_line(), proteins = "B")
  expect_equal(ggplot2::layer_data(plot, 1)$xintercept, 22)
  expect_equal(ggplot2::layer_data(plot, 2)$y, bell(10) / max(bell(10)))
  expect_warning(plot_elution(x, proteins = c("C", "D")), "not shown")
  expect_refusal(plot_elution(x, proteins = "D"), "none of")
  expect_refusal(plot_elution(x, proteins = 1), "identifiers")
  expect_refusal(plot_elution(x[0, ]), "no proteins")
})

test_that("a heat map orders proteins by peak, and averages when there are many", {
  plot <- plot_elution(x[2:1, names(x) != "F15"], type = "heatmap")
  expect_equal(plot$data$rank[plot$data$height == 1], 1:2)
  expect_s3_class(plot$layers[[1]]$geom, "GeomTile")
  expect_no_warning(ggplot2::ggplot_build(plot))
  many <- x[rep(1:2, 700), ]
  expect_equal(nrow(ggplot2::layer_data(plot_elution(list(many, many)))), 2 * 467 * 30)
  expect_refusal(plot_elution(many, type = "profiles"), "at most 24")
})
