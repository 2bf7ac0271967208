test_that("curved drift is undone despite gaps, false matches and runs that share nothing", {
  withr::local_seed(1)
  common <- stats::runif(600, 5, 90)
  true <- cbind(common, common + 2 + sin(common / 15), 1.03 * common - 3, common + cos(common / 20))
  times <- true + stats::rnorm(length(true), sd = 0.03)
  times[stats::runif(length(true)) < 0.4] <- NA
  times[1:300, 1] <- times[301:600, 4] <- NA
  wrong <- sample(which(!is.na(times)), 15)
  times[wrong] <- stats::runif(15, 5, 90)
  aligned <- align_runs(unname(times))
  errors <- abs(aligned$expected - true)[is.na(times)]
  expect_lt(stats::quantile(errors, 0.95, na.rm = TRUE), 0.1)
  # The stated sd must cover the errors of the times that were not seen.
  expect_gt(mean(errors < 3.5 * stats::median(aligned$sd), na.rm = TRUE), 0.95)
})

test_that("one run keeps its own times, and few peptides give one shift", {
  expect_equal(align_runs(cbind(c(3, 8, 5)))$expected, cbind(c(3, 8, 5)))
  aligned <- align_runs(cbind(c(1, 2, 3, 4), c(2, 3, 4, NA)))
  expect_equal(aligned$expected[4, ], c(4, 5))
  expect_identical(aligned$sd, c(NA_real_, NA))
})

test_that("a real peptide that moves against the rest is measured where it was identified", {
  runs <- shared_data("spectra", paste0("BSA", 1:3, ".mzML.gz"))
  x <- extract_isotopologues(runs, sub(".mzML", "_OMSSA.idXML", runs, fixed = TRUE), fdr = 0.05)
  # Its identifications in BSA1 are at 41.5 minutes, three later than the alignment expects.
  moved <- x[x$peptide == "HLVDEPQNLIK" & x$charge == 2, ]
  expect_equal(moved$rt, c(41.5, 37.1, 37.7), tolerance = 0.005)
  expect_true(all(moved$i0 > 5e5))
})
