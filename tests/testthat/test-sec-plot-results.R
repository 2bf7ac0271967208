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

test_that("plots of a change name the large end only where it is known", {
  runs <- list(a = tetramer_run(), b = tetramer_run(seed = 2))
  gels <- lapply(runs, turned_run)
  compared <- function(runs, ...) elution_change(runs, letter_design(runs), ...)
  axis <- function(change) plot(change, type = "moves")$labels$x
  column <- compared(runs)
  gel <- compared(gels)
  expect_match(axis(column), "larger particles to the left")
  expect_match(axis(gel), "larger particles to the right")
  expect_match(plot(column)$labels$subtitle, "Below the line: larger")
  expect_match(plot(gel)$labels$subtitle, "Below the line: smaller")
  massless <- lapply(runs, `[`, -2)
  expect_match(axis(compared(massless, tetramer_standards())), "to the left")
  expect_identical(axis(compared(massless)), "Fraction")
  expect_identical(axis(compared(runs, sec_calibrate(direction = "none"))), "Fraction")
  expect_identical(axis(rbind(column, gel)), "Fraction")
  expect_match(plot(column[names(column) != "large_end"])$labels$subtitle, "a lower fraction")
})
