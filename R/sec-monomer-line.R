# The monomer line of a run without size standards.

data_calibration <- function(run, profiles = scan_run(run), quantile = 0.8, min_proteins = 20) {
  used <- profiles$passes & !is.na(run$mass_kda)
  if (sum(used) < min_proteins) {
    abort_no_line(run, c(
      x = "That needs {min_proteins} proteins that pass the filter and have a mass; there are
           {sum(used)}.",
      i = if (all(is.na(run$mass_kda))) "Add {.field mass_kda} with {.fn add_annotation}."
    ))
  }
  fraction <- profiles$peak_fraction[used]
  mass_kda <- run$mass_kda[used]
  line <- quantile_line(log(mass_kda), fraction, quantile)
  z <- late_and_light(log(mass_kda), fraction, quantile)
  # Above a slope of -1, a single fraction would span more than an e-fold range of masses.
  if (line$slope > -1 || z < stats::qnorm(0.95)) {
    abort_no_line(run, c(
      x = "Heavier proteins do not elute clearly earlier (slope {round(line$slope, 2)})."
    ))
  }
  calibration <- new_calibration(fraction, mass_kda, line$slope, line$intercept, "data")
  warn_if_doubtful_line(calibration, z, quantile, run$name)
  ps_inform(
    "Run {some_of(run$name)} has no size standards; from its data, {describe_line(calibration)}."
  )
  calibration
}

abort_no_line <- function(run, problem, .envir = parent.frame()) {
  ps_abort(c(
    "The monomer line of run {some_of(run$name)} cannot be estimated from its data.",
    problem,
    i = "Give {.arg calibration}, from {.fn sec_calibrate}."
  ), class = "proteoshift_no_calibration", .envir = .envir)
}

# Quantile regression with one predictor. At any slope the best intercept is a quantile of the
# residuals, and the loss that remains is convex in the slope. Sorting makes rounding, and so the
# choice among equally good lines, independent of the rows' order.
quantile_line <- function(x, y, quantile) {
  sorted <- order(x, y)
  x <- x[sorted]
  y <- y[sorted]
  intercept_at <- function(slope) stats::quantile(y - slope * x, quantile, names = FALSE, type = 1)
  loss <- function(slope) {
    residual <- y - slope * x - intercept_at(slope)
    sum(residual * (quantile - (residual < 0)))
  }
  steepest <- 10 * (diff(range(y)) + 1)
  slope <- stats::optimize(loss, c(-steepest, steepest), tol = 1e-9)$minimum
  list(slope = slope, intercept = intercept_at(slope))
}

# The rank-score test of quantile regression, as a z value: are the last proteins to elute lighter
# than the others? Proteins tied at the quantile count in part.
late_and_light <- function(x, y, quantile) {
  late <- pmin(1, pmax(0, (rank(y, ties.method = "max") - quantile * length(y)) / tie_sizes(y)))
  if (stats::sd(x) == 0 || stats::sd(late) == 0) 0 else -stats::cor(x, late) * sqrt(length(y))
}

tie_sizes <- function(x) {
  first <- match(x, x)
  tabulate(first)[first]
}

# A monomer line is an edge: the proteins that elute after it stay close to it.
warn_if_doubtful_line <- function(calibration, z, quantile, name, min_z = 3, far_fold = 4) {
  lateness <- (calibration$fraction - calibration$fitted_fraction) / -calibration$slope
  doubt <- if (mean(lateness > log(far_fold)) > (1 - quantile) / 2) {
    "Many proteins elute long after it, as when few are monomers; complexes may be missed."
  } else if (z < min_z) {
    "Elution depends only weakly on mass, as when a run ends before the monomers."
  }
  if (!is.null(doubt)) {
    ps_warn(c(
      "The monomer line estimated for run {some_of(name)} is doubtful.",
      x = doubt, i = "If there are size standards, give them as {.arg calibration}."
    ), class = "proteoshift_doubtful_calibration")
  }
}
