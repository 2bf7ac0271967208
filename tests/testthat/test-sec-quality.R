experiment <- simulated_experiment(n_replicates = 2, offsets = c(0, 0, 0, 2.5))

test_that("emptied and dimmed fractions and a late run are flagged, and nothing else", {
  x <- experiment$x
  x[-(1:20), c("control_2_F12", "control_2_F13")] <- NA
  x$treated_1_F33 <- x$treated_1_F33 / 20
  quality <- sec_quality(x, experiment$design)
  expect_identical(
    quality$sample[quality$failed], c("control_2_F12", "control_2_F13", "treated_1_F33")
  )
  expect_equal(quality$n_proteins, unname(colSums(!is.na(x[quality$sample]))))
  runs <- summary(quality)
  expect_identical(runs$shifted, c(FALSE, FALSE, FALSE, TRUE))
  expect_identical(runs$failed_fractions, c("", "12, 13", "33", ""))
  expect_equal(runs$offset[4], 2.5, tolerance = 0.05)
  expect_output(print(quality), "12 of control_2.*Shifted runs: treated_2")
  expect_output(print(quality[1:2]), "192 fractions")
})

test_that("what cannot be judged is NA", {
  x <- single_run(experiment)
  quality <- sec_quality(list(x, x[0, ], x[1, ]))
  expect_identical(summary(quality)$offset, c(0, NA, NA))
  expect_false(any(quality$failed))
  expect_false(any(is.nan(quality$relative_signal)))
  expect_refusal(sec_quality(x, reference = "other"), "reference")
})

test_that("the nearly empty fractions of the published runs are found", {
  expect_identical(summary(sec_quality(gilbert_replicates()))$failed_fractions, c("15", "19"))
})

test_that("a fraction that the numbering skips has failed", {
  x <- single_run(experiment)
  quality <- sec_quality(x[!names(x) %in% paste0("control_1_F", 20:24)])
  expect_identical(quality$fraction, as.double(1:48))
  expect_identical(which(quality$failed), 20:24)
  expect_false(any(sec_quality(x[c(1, seq(2, 50, 2))])$failed))
})
