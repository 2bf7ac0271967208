skip_if_not_installed("knitr")

test_that("panels beyond twelve go to further pages, and no point is lost or repeated", {
  x <- expand.grid(species = letters[1:13], stage = c("before", "after"), value = 1:3)
  plot <- ggplot2::ggplot(x, ggplot2::aes(.data$value, .data$value)) +
    ggplot2::geom_point() +
    ggplot2::geom_point(data = x[x$value == 1, ]) +
    ggplot2::facet_grid(species ~ stage)
  pages <- plot_pages(plot, "")
  expect_named(pages, c("a to d", "e to h", "i to m"))
  expect_equal(unname(vapply(pages, function(page) nrow(page$layout$layout), 0)), c(8, 8, 10))
  drawn <- vapply(pages, function(page) vapply(page$data, nrow, 0), c(0, 0))
  expect_equal(rowSums(drawn), c(78, 26))
  expect_equal(nrow(plot$layers[[2]]$data), 26)
})

test_that("a figure is saved as PNG and PDF, and one that is refused says why", {
  stem <- file.path(withr::local_tempdir(), "100% plots", "a")
  devices <- grDevices::dev.list()
  shown <- figure_markdown(ggplot2::ggplot(), stem, "A <b>.", 3, TRUE)
  expect_match(shown, "100%25%20plots/a.png", fixed = TRUE)
  expect_identical(readChar(paste0(stem, ".pdf"), 4), "%PDF")
  expect_identical(readBin(paste0(stem, ".png"), "raw", 4)[-1], charToRaw("PNG"))
  expect_identical(grDevices::dev.list(), devices)
  expect_match(figure_markdown(ps_abort("No rows."), stem, "", 3, TRUE), "left out. No rows")
})
