experiment <- simulated_experiment(n_proteins = 160, n_replicates = 1, offsets = c(0, 2))

test_that("a calibration is drawn with its line", {
  line <- ggplot2::layer_data(plot(thesis_line()), 2)
  expect_equal(line$y, 59.067 - 3.464 * log(1000 * 10^line$x))
  standards <- do.call(sec_calibrate, experiment$standards)
  expect_equal(ggplot2::layer_data(plot(standards), 1)$y, experiment$standards$fraction)
})

test_that("every classified protein is drawn", {
  candidates <- sec_candidates(experiment$x, experiment$standards, design = experiment$design)
  n <- sum(candidates$class != "sparse")
  expect_equal(sum(ggplot2::layer_data(plot(candidates))$count), n)
  expect_equal(nrow(ggplot2::layer_data(plot(candidates, type = "mass"))), n)
  expect_refusal(plot(candidates[0, ]), "no rows")
})

test_that("the quality plot marks what failed or shifted", {
  experiment$x$control_1_F33 <- NA
  plot <- plot(sec_quality(experiment$x, experiment$design))
  expect_equal(ggplot2::layer_data(plot, 2)$x, 33)
  expect_match(plot$data$run[96], "shifted by \\+2")
})

test_that("changes are drawn after against before", {
  elution <- elution_change(experiment$x, experiment$design)
  drawn <- ggplot2::layer_data(plot(elution), 2)
  expect_equal(drawn$y, elution$centre_after[!is.na(elution$change)])
  abundance <- plot(abundance_change(sec_abundance(experiment$x, experiment$design)))
  expect_match(abundance$labels$y, "treated")
  expect_no_warning(ggplot2::ggplot_build(abundance))
})
