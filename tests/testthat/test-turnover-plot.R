test_that("the envelope plot's bars meet noise-free points", {
  fractions <- fractions_of(exact_series(3))
  plot <- plot(fractions, peptide = fractions$peptide[2], samples = c("all_t0_1", "all_t8_2"))
  expect_equal(sort(ggplot2::layer_data(plot, 1)$y), sort(ggplot2::layer_data(plot, 3)$y))
  expect_equal(nlevels(plot(fractions, type = "envelope")$data$panel), 7)
  expect_refusal(plot(fractions, peptide = "AK"), "no fitted envelope")
})

test_that("labelling and enrichment are drawn in percent", {
  series <- exact_series(3)
  fractions <- fractions_of(series)
  expect_equal(ggplot2::layer_data(plot(fractions), 3)$y[1], 0.364)
  enrichment <- plot(label_enrichment(series$x, series$design))
  expect_equal(ggplot2::layer_data(enrichment, 2)$y, rep(6.075, 6), tolerance = 1e-5)
  expect_refusal(plot(label_enrichment(series$x, series$design, by = "all")), "for each time")
  expect_refusal(plot(fractions[0, ]), "no valid row")
})
