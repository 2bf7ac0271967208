fraction <- c(9.5, 14, 19.5, 26, 30)
mass_kda <- c(1340, 440, 150, 44, 17)

test_that("standards give the least-squares line", {
  calibration <- sec_calibrate(fraction, mass_kda)
  fit <- lm(fraction ~ log(mass_kda))
  expect_equal(c(calibration$intercept[1], calibration$slope[1]), unname(coef(fit)))
  expect_equal(calibration$fitted_fraction, unname(fitted(fit)))
  expect_equal(calibration$r_squared[1], summary(fit)$r.squared)
  expect_warning(daltons <- sec_calibrate(fraction, 1000 * mass_kda), "in Da")
  expect_equal(daltons, calibration)
  expect_output(print(calibration), "R squared 0.99")
  expect_output(print(calibration["fraction"]), "SEC calibration")
})

test_that("a line in Da is rounded half up", {
  masses <- c(12, 50, 300)
  expect_equal(
    expected_fraction(thesis_line(), masses), round(59.067 - 3.464 * log(1000 * masses))
  )
  halves <- exp((c(20.5, 21.5) - 59.067) / -3.464) / 1000
  expect_equal(expected_fraction(thesis_line(), halves), c(21, 22))
  expect_output(print(thesis_line()), "as given")
})

test_that("useless standards and lines are refused", {
  expect_refusal(sec_calibrate(), "one source")
  expect_refusal(sec_calibrate(fraction), "one source")
  expect_refusal(sec_calibrate(fraction, mass_kda, slope = -3), "one source")
  expect_refusal(sec_calibrate(slope = -3, intercept = 50), "mass_unit")
  expect_refusal(sec_calibrate(rev(fraction), mass_kda, direction = "large_first"), "earlier")
  expect_refusal(sec_calibrate(slope = 3, intercept = 5, mass_unit = "kDa"), "direction")
  expect_refusal(sec_calibrate(fraction, mass_kda, direction = "none"), "alone")
  expect_refusal(sec_calibrate(direction = "up"), "direction")
  expect_refusal(sec_calibrate(c(5, 5), c(10, 100)), "earlier")
  expect_refusal(sec_calibrate(1:2, c(10, 10)), "two different")
  expect_refusal(sec_calibrate(1:2, mass_kda), "both for each")
  expect_refusal(sec_calibrate(c(1, NA), 2:1), "missing")
  expect_warning(sec_calibrate(c(9, 22, 12, 26, 30), mass_kda), "far from a line")
})

test_that("each run finds its calibration", {
  x <- profile_table(A = bell(10))
  runs <- sec_runs(list(a = x, b = x), data.frame(label = c("a", "b"), condition = c("p", "q")))
  own <- sec_calibrate(fraction, mass_kda)
  forms <- list(
    own, data.frame(MW = mass_kda, Peak_Fraction = fraction), list(thesis_line(), own),
    list(b = own, a = NULL), list(q = own)
  )
  for (form in forms) expect_equal(resolve_calibration(form, runs$b), own)
  path <- withr::local_tempfile()
  write.csv(thesis_line(), path)
  expect_equal(resolve_calibration(read.csv(path), runs$a)$slope, -3.464)
  expect_refusal(resolve_calibration(list(own), runs$a), "without an element")
  expect_refusal(resolve_calibration(list(slope = -3, intercept = 9), runs$a), "mass_unit")
  expect_refusal(resolve_calibration(rbind(own, thesis_line()), runs$a), "one line")
  expect_refusal(sec_calibrate(x = list(x, x)), "one run")
})
