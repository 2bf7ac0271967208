# The line of fraction against ln(mass), wherever it came from.

# `direction` is one of DIRECTIONS; a calibration without a line holds nothing else.
new_calibration <- function(fraction, mass_kda, slope, intercept, source, r_squared = NA_real_,
                            direction = slope_direction(slope)) {
  new_result(data.frame(
    fraction, mass_kda,
    fitted_fraction = slope * log(mass_kda) + intercept, slope, intercept, r_squared, source,
    direction, row.names = NULL
  ), "sec_calibration")
}

DIRECTIONS <- c("large_first", "small_first", "none")

slope_direction <- function(slope) {
  if (slope > 0) "small_first" else "large_first"
}

has_line <- function(calibration) {
  !is.null(calibration) && !is.na(calibration$slope[1])
}

is_given_line <- function(calibration) {
  has_line(calibration) && calibration$source[1] != "data"
}

no_line <- function(direction) {
  new_calibration(NA_real_, NA_real_, NA_real_, NA_real_, "direction", direction = direction)
}

# 1 where the fractions' numbers rise towards the small particles, and -1 where they fall.
towards_small <- function(calibration) {
  if (isTRUE(calibration$slope[1] > 0)) -1 else 1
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
