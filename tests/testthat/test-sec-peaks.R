test_that("peaks and the assembled share match the mixture that made them", {
  x <- profile_table(
    both = 3 * bell(9) + bell(22), none = numeric(30), free = bell(22),
    shoulder = bell(9) + bell(12), small = bell(9) + 0.05 * bell(22),
    hole = replace(bell(9), 9, 0), close = bell(8) + bell(15)
  )
  peaks <- sec_peaks(x, calibration = thesis_line())
  first <- peaks[!duplicated(peaks$protein_id), ]
  expect_identical(first$n_peaks, c(2L, 0L, 1L, 1L, 1L, 1L, 2L))
  expect_equal(first$assembled_share, c(0.75, NA, 0, 1, 1, 1, 1), tolerance = 1e-3)
  expect_equal(peaks$peak_fraction[1:4], c(9, 22, NA, 22))
  expect_identical(peaks$class[1:4], c("complex", "monomer", "sparse", "monomer"))
  expect_equal(peaks$height[1:2], c(1, 1 / 3))
  expect_equal(sum(peaks$share[peaks$protein_id == "close"]), 1)
  expect_output(print(peaks), "9 rows")
  expect_identical(nrow(sec_peaks(x[0, ], calibration = thesis_line())), 0L)
  x$mass_kda[1] <- NA
  expect_identical(sec_peaks(x, calibration = thesis_line())$class[1], "no_mass")
})

test_that("simulated shares are recovered, whatever the threads, scale or a failed fraction", {
  experiment <- simulated_experiment(n_proteins = 600, n_replicates = 1)
  x <- single_run(experiment)
  peaks <- sec_peaks(x, calibration = experiment$standards, threads = 3)
  share <- peaks$assembled_share[!duplicated(peaks$protein_id)]
  expect_lt(mean(abs(share - experiment$truth$assembled), na.rm = TRUE), 0.03)
  x[-(1:2)] <- x[-(1:2)] * 1024
  expect_identical(sec_peaks(x, calibration = experiment$standards, threads = 1), peaks)
  x$control_1_F34 <- x$control_1_F34 / 100
  damaged <- sec_peaks(x, calibration = experiment$standards)
  expect_equal(nrow(damaged), nrow(peaks), tolerance = 0.02)
})
