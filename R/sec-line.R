# The line of fraction against ln(mass), wherever it came from.

new_calibration <- function(fraction, mass_kda, slope, intercept, source, r_squared = NA_real_) {
  new_result(data.frame(
    fraction, mass_kda,
    fitted_fraction = slope * log(mass_kda) + intercept, slope, intercept, r_squared, source,
    row.names = NULL
  ), "sec_calibration")
}

is_bare_line <- function(x) {
  all(c("slope", "intercept") %in% names(x))
}

# The line at each mass, rounded half up. The margin keeps an exact half from falling short by
# rounding error, which would depend on how the line was given.
expected_fraction <- function(calibration, mass_kda) {
  floor(calibration$slope[1] * log(mass_kda) + calibration$intercept[1] + 0.5 + 1e-9)
}

apparent_mass_kda <- function(calibration, fraction) {
  mass_kda <- exp((fraction - calibration$intercept[1]) / calibration$slope[1])
  if (any(is.infinite(mass_kda))) {
    ps_abort("The calibration gives infinite masses; number its fractions like the run's.")
  }
  mass_kda
}

describe_line <- function(calibration) {
  sprintf("fraction = %.3f ln(kDa) + %.3f", calibration$slope[1], calibration$intercept[1])
}

warn_if_off_column <- function(expected, run) {
  outside <- expected < min(run$fraction) | expected > max(run$fraction)
  if (isTRUE(mean(outside, na.rm = TRUE) > 0.5)) {
    ps_warn(c(
      "The calibration expects most monomers of run {some_of(run$name)} outside its fractions
       ({min(run$fraction)} to {max(run$fraction)}), around fraction
       {stats::median(expected, na.rm = TRUE)}.",
      i = "Check the units of mass, and that standards and run number their fractions alike."
    ))
  }
}
