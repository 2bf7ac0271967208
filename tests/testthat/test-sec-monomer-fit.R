peaking_at <- function(peaks, mass_kda) {
  profiles <- stats::setNames(lapply(peaks, bell, 1:60), seq_along(peaks))
  do.call(profile_table, c(profiles, list(mass_kda = mass_kda)))
}

test_that("the quantile line is as good as the best line through two points", {
  withr::local_seed(1)
  x <- rnorm(40)
  y <- round(20 - 4 * x - rexp(40, 0.2))
  loss <- function(intercept, slope) {
    residual <- y - intercept - slope * x
    sum(ifelse(residual > 0, 0.8, -0.2) * residual)
  }
  best <- min(combn(40, 2, function(i) do.call(loss, as.list(unname(coef(lm(y[i] ~ x[i])))))))
  line <- quantile_line(x, y, 0.8)
  expect_equal(loss(line$intercept, line$slope), best, tolerance = 1e-6)
  expect_identical(quantile_line(rev(x), rev(y), 0.8), line)
})

test_that("the line from the data finds the simulated column", {
  x <- single_run(simulated_experiment(n_replicates = 1))
  calibration <- expect_note(sec_calibrate(x = x), "no size standards")
  truth <- 1 + 47 * log(5000 / calibration$mass_kda) / log(1000)
  expect_lt(max(abs(calibration$fitted_fraction - truth)), 1)
  expect_identical(sec_candidates(x), sec_candidates(x, calibration))
  expect_refusal(sec_candidates(x[1:10, ]), "needs 20 proteins")
  expect_refusal(sec_candidates(x[-2]), "add_annotation")
})

test_that("a flat or accidental line is refused, and one inside the complexes is doubted", {
  withr::local_seed(2)
  mass_kda <- rlnorm(400, log(50), 0.6)
  flat <- peaking_at(pmin(30, runif(400, 5, 45)), mass_kda)
  expect_error(sec_calibrate(x = flat), class = "proteoshift_no_calibration")
  expect_refusal(sec_calibrate(x = peaking_at(runif(400, 5, 45), 50)), "clearly earlier")
  late <- runif(400) < 0.15
  few <- peaking_at(40 - 6 * log(mass_kda) + 22 * late + rnorm(400), mass_kda)
  expect_warning(sec_calibrate(x = few), "few are monomers")
})
