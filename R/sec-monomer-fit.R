# The monomer line of a run without size standards.

# Monomers are the smallest form of a protein, so their line is an edge of the cloud of peaks
# against mass. At this quantile it matched the standards in three public runs.
MONOMER_QUANTILE <- 0.8

# Fewer proteins give no edge.
FEWEST_FOR_LINE <- 20

# The peaks and masses of the proteins that pass the filter and have a mass.
sized_peaks <- function(run, scan = scan_run(run)) {
  used <- scan$passes & !is.na(run$mass_kda)
  list(fraction = scan$peak_fraction[used], mass_kda = run$mass_kda[used])
}

# A list of the `line` through `peaks` and any `doubt` about it, or of the `problem` with it.
fit_monomer_line <- function(peaks, direction) {
  n <- length(peaks$fraction)
  if (n < FEWEST_FOR_LINE) {
    return(list(problem = paste0(
      "That needs ", FEWEST_FOR_LINE, " proteins that pass the filter and have a mass; there are ",
      n, "."
    )))
  }
  sign <- if (direction == "small_first") -1 else 1
  line <- quantile_line(log(peaks$mass_kda), sign * peaks$fraction, MONOMER_QUANTILE)
  z <- late_and_light(log(peaks$mass_kda), sign * peaks$fraction, MONOMER_QUANTILE)
  # Above a slope of -1, a single fraction would span more than an e-fold range of masses.
  if (line$slope > -1 || z < stats::qnorm(0.95)) {
    return(list(problem = sprintf(
      "Heavier proteins do not elute clearly %s (slope %.2f).",
      if (sign > 0) "earlier" else "later", sign * line$slope
    )))
  }
  line <- new_calibration(
    peaks$fraction, peaks$mass_kda, sign * line$slope, sign * line$intercept, "data"
  )
  list(line = line, doubt = line_doubt(line, z))
}

# A native gel resolves about 20 kDa to 3 MDa, which is five e-folds.
GEL_E_FOLDS <- 5

# On a gel of membranes, the many small subunits of large complexes can hide the slope of the edge.
# The usual slope then stands in, and the data only place the line.
usual_gel_line <- function(peaks, fraction) {
  slope <- diff(range(fraction)) / GEL_E_FOLDS
  offsets <- peaks$fraction - slope * log(peaks$mass_kda)
  intercept <- stats::quantile(offsets, 1 - MONOMER_QUANTILE, names = FALSE, type = 1)
  list(
    line = new_calibration(peaks$fraction, peaks$mass_kda, slope, intercept, "data"),
    doubt = "The data show the gel's direction but no slope, so the slices are taken to span a
             150-fold range of masses. Apparent masses are rough."
  )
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

# ln(monomer / apparent mass) of each peak: above 0 it lies beyond the line, on the small side.
lateness <- function(line, peaks) {
  log(peaks$mass_kda) - (peaks$fraction - line$intercept[1]) / line$slope[1]
}

# A monomer line is an edge: the proteins that elute after it stay close to it.
line_doubt <- function(line, z, min_z = 3, far_fold = 4) {
  if (mean(lateness(line, line) > log(far_fold)) > (1 - MONOMER_QUANTILE) / 2) {
    "Many proteins elute long after it, as when few are monomers; complexes may be missed."
  } else if (z < min_z) {
    "Elution depends only weakly on mass, as when a run ends before the monomers."
  }
}
