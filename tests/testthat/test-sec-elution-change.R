two_conditions <- data.frame(label = c("a", "b"), condition = c("a", "b"))

test_that("without replicates the change is measured but not tested", {
  runs <- list(
    a = profile_table(moves = bell(22), half = bell(22), lost = bell(9)),
    b = profile_table(half = bell(10) + bell(22), moves = bell(10), new = bell(9))
  )
  change <- expect_note(elution_change(runs, two_conditions, thesis_line()), "no p-values")
  expect_equal(change$change, c(-12, -6, NA, NA))
  expect_equal(change$distance, c(1, 0.5, NA, NA), tolerance = 1e-3)
  expect_equal(change$assembled_after, c(1, 0.5, NA, 1), tolerance = 1e-3)
  expect_equal(change$peak_after[1], 10)
  expect_identical(change$status, c("both", "both", "before_only", "after_only"))
  expect_identical(change$significant, rep(NA, 4))
  expect_identical(nrow(elution_change(lapply(runs, head, 0), two_conditions)), 0L)
  one_row <- lapply(runs, subset, protein_id == "half")
  expect_equal(elution_change(one_row, two_conditions)$change, -6)
  runs$b <- profile_table(moves = bell(10), fractions = 101:130)
  expect_refusal(elution_change(runs, two_conditions), "in common")
})

test_that("planted changes are found, and a delay of one condition's runs is not", {
  skip_if_not_installed("limma")
  experiment <- simulated_experiment(n_proteins = 800, offsets = rep(c(0, 1.5), each = 3))
  planted <- experiment$truth$change
  for (paired in c(FALSE, TRUE)) {
    change <- elution_change(experiment$x, experiment$design, paired = paired)
    expect_true(all(change$significant[planted %in% c("joins", "leaves")]))
    expect_true(all(change$change[planted == "joins"] < 0))
    expect_lt(mean(change$significant[planted == "none"], na.rm = TRUE), 0.01)
    expect_lt(mean(change$p_value[planted == "none"] < 0.05, na.rm = TRUE), 0.08)
  }
  expect_output(print(change), "significant")
  kept <- elution_change(experiment$x, experiment$design, recentre = FALSE)
  expect_equal(median(kept$change, na.rm = TRUE), 1.5, tolerance = 0.05)
  unpaired <- experiment$design[-(1:48), ]
  expect_refusal(elution_change(experiment$x, unpaired, paired = TRUE), "same replicates")
})

test_that("copies are not replicates", {
  skip_if_not_installed("limma")
  runs <- lapply(c(a = 22, b = 22, c = 10, d = 10), function(at) profile_table(A = bell(at)))
  design <- data.frame(label = names(runs), condition = c(1, 1, 2, 2))
  expect_warning(change <- elution_change(runs, design), "copies")
  expect_identical(change$p_value, NA_real_)
})

test_that("a minor peak that sinks below the detection limit is no change in elution", {
  detected <- function(values) replace(values, values < 5e3, 0)
  profile <- bell(8) + 0.15 * bell(22)
  runs <- lapply(list(a = profile, b = profile / 10), function(x) profile_table(A = detected(x)))
  expect_lt(abs(elution_change(runs, two_conditions)$change), 0.1)
  expect_lt(elution_change(runs, two_conditions, censored = FALSE)$change, -1)
})
