test_that("the plot shows the file's intensities and the window that was used", {
  x <- extract_isotopologues(run_file(), ONE_ION, n_channels = 9)
  picture <- plot(x)
  apex <- picture$data[abs(picture$data$time - 1) < 1e-9, ]
  expect_equal(apex$intensity, ONE_ION_HEIGHTS, tolerance = 1e-6)
  window <- ggplot2::layer_data(picture, 1)
  expect_identical(c(window$xmin, window$xmax), c(x$rt_start, x$rt_end))
})

test_that("an ion and its runs can be chosen, also where it has no peak", {
  series <- small_series()
  x <- extract_isotopologues(series$spectra, series$identifications)
  picture <- plot(x, x$peptide[3], samples = c("day5", "day0"))
  expect_identical(levels(picture$data$panel), c("day5", "day0"))
  expect_match(picture$labels$title, x$peptide[3])
  expect_refusal(plot(x, "NOTHERE"), "no chromatograms")
  expect_refusal(plot(x, charge = 7), "charge 7")
  expect_refusal(plot(x, samples = "day99"), "samples")
  x$file <- "moved.mzML"
  expect_refusal(plot(x), "moved.mzML")

  ids <- ONE_ION[c(1, 1, 1), ]
  ids$peptide[2:3] <- c("LLM[Oxidation]K", "SSSSK")
  ids$rt[3] <- 40
  absent <- extract_isotopologues(run_file(), ids)
  picture <- plot(absent, "LLMK")
  expect_identical(levels(picture$data$panel), "run\nno peak")
  expect_no_warning(ggplot2::ggplot_build(picture))
  expect_no_warning(ggplot2::ggplot_build(plot(absent, "SSSSK")))
})
