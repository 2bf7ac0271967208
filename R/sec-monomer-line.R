# The monomer line of a run without size standards.

data_calibration <- function(run, profiles = scan_run(run), quantile = 0.8, min_proteins = 20) {
  used <- profiles$passes & !is.na(run$mass_kda)
  if (sum(used) < min_proteins) {
    abort_no_line(run, c(
      x = "That needs {min_proteins} proteins that pass the filter and have a mass; there are
           {sum(used)}.",
      i = if (all(is.na(run$mass_kda))) "Add the column {.field mass_kda} with {.fn add_annotation}."
    ))
  }
  fraction <- profiles$peak_fraction[used]
  mass_kda <- run$mass_kda[used]
  line <- quantile_line(log(mass_kda), fraction, quantile)
  if (!is_useful_line(line, log(mass_kda), fraction, quantile)) {
    abort_no_line(run, c(
      x = "Heavier proteins do not elute clearly earlier (slope {round(line$slope, 2)})."
    ))
  }
  calibration <- new_calibration(fraction, mass_kda, line$slope, line$intercept, "data")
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

# A line is of use when it resolves masses (a fraction spans less than an e-fold range), and when
# it is no accident: lighter proteins elute later, either among the last to elute (the rank-score
# test of quantile regression) or overall, which still shows where the run ends too soon for that.
is_useful_line <- function(line, x, y, quantile, flattest = -1, min_z = 3) {
  late <- pmin(1, pmax(0, (rank(y, ties.method = "max") - quantile * length(y)) / tie_sizes(y)))
  if (line$slope > flattest || stats::sd(x) == 0 || stats::sd(late) == 0) {
    return(FALSE)
  }
  -min(stats::cor(x, cbind(late, rank(y)))) * sqrt(length(y)) >= min_z
}

tie_sizes <- function(x) {
  first <- match(x, x)
  tabulate(first)[first]
}
