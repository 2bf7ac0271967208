test_that("classes change exactly at the published shifts", {
  x <- profile_table(a = bell(16), b = bell(17), c = bell(26), d = bell(27))
  result <- sec_candidates(x, thesis_line())
  expect_named(result[1:8], c(
    "protein_id", "mass_kda", "peak_fraction", "expected_fraction", "shift", "apparent_kda",
    "mass_ratio", "class"
  ))
  expect_equal(result$shift, c(-6, -5, 4, 5))
  expect_identical(result$class, c("complex", "monomer", "monomer", "degraded"))
  expect_equal(result$apparent_kda, exp((c(16, 17, 26, 27) - 59.067) / -3.464) / 1000)
  expect_output(print(result), "1 complex, 1 degraded, 2 monomer")
  expect_output(print(result[0, 1:2]), "0 profiles")

  x <- profile_table(a = bell(19), b = bell(20), c = bell(23), d = bell(25))
  expect_identical(sec_candidates(x, thesis_line(), "ratio")$class, result$class)
})

test_that("the kernel agrees with the rule written in base R, on any number of threads", {
  withr::local_seed(1)
  values <- matrix(sample(c(0, 0, 0, 100, 100, 200, 1000), 1200 * 12, TRUE), 1200)
  dimnames(values) <- list(paste0("P", 1:1200), 15:26)
  x <- data.frame(protein_id = rownames(values), mass_kda = c(50, NA), values)
  # Random profiles fit no calibration.
  classes_of <- function(x, ...) {
    suppressWarnings(
      sec_candidates(x, thesis_line(), ...),
      classes = "proteoshift_calibration_misfit"
    )
  }
  result <- classes_of(x, threads = 3)
  passes <- apply(values, 1, function(v) {
    with(rle(v > 0), any(values & lengths >= 4)) && sum(v / max(v) > 0.1) >= 4
  })
  expect_identical(result$class != "sparse", unname(passes))
  expect_identical(result$class == "no_mass", unname(passes) & is.na(x$mass_kda))
  expect_equal(result$peak_fraction, 14 + max.col(values, "last"))
  expect_identical(classes_of(x, threads = 1), result)
  forms <- table_forms(x)
  for (form in forms[1:4]) expect_identical(classes_of(form), result)
  expect_warning(sec_candidates(forms$matrix, thesis_line()), "has a mass")
})

test_that("an absent fraction counts like an empty one", {
  x <- profile_table(a = replace(numeric(30), 8:12, 1e3), b = bell(20))
  expect_identical(sec_candidates(x, thesis_line())$class[1], "complex")
  absent <- sec_candidates(x[names(x) != "F10"], thesis_line())
  expect_identical(absent$class[1], "sparse")
  expect_identical(absent, sec_candidates(transform(x, F10 = 0), thesis_line()))
})

test_that("degenerate input gives an empty result or a clear error", {
  x <- profile_table(a = numeric(30))
  expect_identical(nrow(sec_candidates(x[0, ], thesis_line())), 0L)
  result <- expect_note(sec_candidates(x, thesis_line()), "1 fail the filter")
  expect_identical(result$peak_fraction, NA_real_)
  expect_refusal(sec_candidates(x, thesis_line(), rule = "mass"), "rule")
  expect_refusal(sec_candidates(x, thesis_line(), complex_shift = 6), "below 0")
  wrong_unit <- sec_calibrate(slope = -3.464, intercept = 59.067, mass_unit = "kDa")
  expect_warning(sec_candidates(profile_table(a = bell(9)), wrong_unit), "outside its fractions")
})

test_that("the cutoff lies before the dip next to the monomers", {
  counts <- c(90, 200, 90, 5, 5, 90, 200, 90, 40, 10, 40, 90, 150, 200, 90)
  expect_equal(shift_before_dip(rep(-13:1, counts), "r"), -5)
  expect_refusal(shift_before_dip(rep(-3:1, c(10, 42, 40, 90, 20)), "r"), "no clear dip")
  experiment <- simulated_experiment(n_replicates = 1)
  result <- sec_candidates(single_run(experiment), experiment$standards, complex_shift = "dip")
  kept <- result$class != "sparse"
  expect_gt(mean((result$class == "complex")[kept] == !is.na(experiment$truth$complex[kept])), 0.97)
})

test_that("the published replicates give their known counts", {
  result <- sec_candidates(gilbert_replicates(), thesis_line())
  expect_equal(c(table(result$run[result$class != "sparse"])), c(run_1 = 1533, run_2 = 3006))
  expect_equal(c(table(result$run[result$class == "complex"])), c(run_1 = 1248, run_2 = 1792))
  expect_equal(sec_agreement(result)$n_complex_both, 925, tolerance = 0.01)
})
