#' Calibrate a size-exclusion column
#'
#' Use this to tell the other SEC functions which fraction holds which size. It fits
#' `fraction = slope * ln(mass) + intercept` to size standards by least squares, or records a line
#' that is already known.
#'
#' @section Without standards:
#' Where `calibration` is `NULL`, each run gets the 0.8-quantile regression line of peak fraction
#' on ln(mass) over the proteins that pass the filter: monomers elute last among proteins of their
#' mass, so they form the late edge of the cloud. The line is refused when it rests on fewer than
#' 20 proteins or barely falls with mass, as on a short gradient. It is an estimate, and lies too
#' early in a sample with few monomers. `sec_calibrate(x = )` shows it.
#'
#' @section Gels and ion exchange:
#' A column releases large particles first, but the slices of a native gel are numbered from either
#' end. The direction is found from the masses: at the small end the proteins are monomers, whose
#' masses are alike and rise away from that end, while the large end holds subunits of any mass. A
#' message says when the small end comes first. Fractions keep their numbers, and a negative `shift`
#' still means larger than the monomer. If such a gel's data give no slope, it is taken to span a
#' 150-fold range of masses, with a warning. To settle the direction yourself, give
#' `calibration = sec_calibrate(direction = "small_first")` or `"large_first"`.
#'
#' In ion exchange or isoelectric focusing, position says nothing of mass. With
#' `calibration = sec_calibrate(direction = "none")` there is no line, class or apparent mass, and
#' [sec_network()] and [sec_complexes()] compare whole profiles.
#'
#' @section Standards that do not fit:
#' Each run is checked against its calibration. You get a warning if most monomers are expected
#' outside the run, if a third of the proteins seem under half their own mass, if the run's own
#' monomers form a clear line over twofold in mass from the given one, or if they lie at the other
#' end. The usual causes are standards given in mL, or collected in other fractions than the run.
#'
#' @param fraction Numbers: the fraction in which each standard peaks, numbered like the runs'
#'   fractions. They need not be whole.
#' @param mass_kda Numbers: the standards' masses in kDa. Masses in Da are recognised and
#'   converted, with a warning.
#' @param slope,intercept Numbers: a known line, instead of standards.
#' @param mass_unit `"kDa"` or `"Da"`: the unit of mass in that line. It has no default, since the
#'   wrong unit moves every expected fraction.
#' @param x One run with masses (see [sec_runs]), to estimate the line from instead.
#' @param direction `"large_first"`, `"small_first"` or `"none"`: how the fractions' numbers follow
#'   size. `NULL` finds it from the masses. Given alone, it leaves the line to be estimated from
#'   each run.
#' @return A data.frame of class `sec_calibration`, with a row for each standard or protein (one
#'   row for a given line):
#'   * `fraction`, `mass_kda`: the points; `NA` for a given line.
#'   * `fitted_fraction`: the line at that mass.
#'   * `slope`, `intercept`: the line, always for mass in kDa.
#'   * `r_squared`: the fit to the standards; `NA` otherwise.
#'   * `source`: `"standards"`, `"line"`, `"data"`, or `"direction"` if there is no line.
#'   * `direction`: as given or found.
#' @examples
#' calibration <- sec_calibrate(c(9.5, 14, 19.5, 26, 30), c(1340, 440, 150, 44, 17))
#' calibration
#'
#' # The column of Gilbert and Schulze (2019)
#' sec_calibrate(slope = -3.464, intercept = 59.067, mass_unit = "Da")
#' @family SEC-MS
#' @export
sec_calibrate <- function(fraction, mass_kda, slope = NULL, intercept = NULL, mass_unit = NULL,
                          x = NULL, direction = NULL) {
  if (!is.null(direction)) {
    check_choice(check_string(direction), DIRECTIONS, "direction")
  }
  given <- c(
    standards = !missing(fraction) || !missing(mass_kda),
    line = !is.null(slope %||% intercept %||% mass_unit), data = !is.null(x)
  )
  if (!any(given) && !is.null(direction)) {
    return(no_line(direction))
  }
  if (identical(direction, "none")) {
    ps_abort("With {.code direction = \"none\"} there is no line to fit; give it alone.")
  }
  if (sum(given) != 1 || missing(fraction) != missing(mass_kda)) {
    ps_abort(c(
      "A calibration needs exactly one source.",
      i = "Give {.arg fraction} and {.arg mass_kda} of the standards; or {.arg slope},
           {.arg intercept} and {.arg mass_unit} of a line; or a run as {.arg x}."
    ))
  }
  switch(names(which(given)),
    standards = standards_calibration(fraction, mass_kda, direction),
    line = line_calibration(slope, intercept, mass_unit, direction %||% "large_first"),
    data = estimated_lines(list(only_run(sec_runs(x))), list(direction), required = TRUE)[[1]]
  )
}

check_standards <- function(x, arg = rlang::caller_arg(x)) {
  if (!is.numeric(x) || !all(is.finite(x))) {
    abort_argument(x, arg, "a number for each standard, none of them missing")
  }
  as.double(plain_column(x))
}

standards_calibration <- function(fraction, mass_kda, direction = NULL, min_r_squared = 0.9) {
  fraction <- check_standards(fraction)
  mass_kda <- check_standards(mass_kda)
  if (length(fraction) != length(mass_kda)) {
    ps_abort(
      "{.arg fraction} has {length(fraction)} value{?s} and {.arg mass_kda} {length(mass_kda)};
       give both for each standard."
    )
  }
  if (any(mass_kda <= 0) || length(unique(mass_kda)) < 2) {
    ps_abort("{.arg mass_kda} needs at least two different masses, all above 0.")
  }
  mass_kda <- as_kilodaltons(mass_kda, "the standards")
  slope <- stats::cov(log(mass_kda), fraction) / stats::var(log(mass_kda))
  check_slope(slope, direction)
  if (is.null(direction) && slope > 0) {
    ps_warn(c(
      "The lighter standards come earlier, so the fractions are taken to start at the small end.",
      i = "For such a gel, confirm it with {.code sec_calibrate(direction = \"small_first\")} beside
           the standards. Otherwise check that masses and fractions are paired."
    ))
  }
  r_squared <- stats::cor(log(mass_kda), fraction)^2
  if (r_squared < min_r_squared) {
    ps_warn(c(
      "The standards lie far from a line (R squared {round(r_squared, 2)}).",
      i = "Check their order, that {.arg fraction} comes first, and that none is in the void."
    ))
  }
  intercept <- mean(fraction) - slope * mean(log(mass_kda))
  new_calibration(fraction, mass_kda, slope, intercept, "standards", r_squared)
}

line_calibration <- function(slope, intercept, mass_unit, direction) {
  slope <- check_number(slope)
  intercept <- check_number(intercept)
  check_slope(slope, direction)
  if (check_choice(mass_unit, c("kDa", "Da")) == "Da") {
    intercept <- intercept + slope * log(1000)
  }
  new_calibration(NA_real_, NA_real_, slope, intercept, "line")
}

# At a flatter slope, one fraction would span a more than 20,000-fold range of masses.
check_slope <- function(slope, direction = NULL, flattest = 0.1) {
  direction <- direction %||% slope_direction(slope)
  if (abs(slope) < flattest || direction != slope_direction(slope)) {
    ps_abort(c(
      "The calibration has the slope {signif(slope, 3)}, but heavier proteins must elute
       {if (direction == 'large_first') 'earlier' else 'later'}.",
      i = "Check that masses and fractions are paired. For a gel that is numbered from the small
           end, {.arg direction} is {.val small_first}."
    ))
  }
}

# The `sec_calibration` that the user gave for `run`, or NULL.
resolve_calibration <- function(calibration, run) {
  if (is.list(calibration) && !is.data.frame(calibration) && !is_bare_line(calibration)) {
    calibration <- calibration_of_run(calibration, run)
  }
  if (is.null(calibration)) {
    return(NULL)
  }
  if (is.data.frame(calibration) && is_bare_line(calibration)) {
    return(stored_calibration(calibration))
  }
  fraction <- grep("fraction", names(calibration), ignore.case = TRUE)
  mass <- grep("mass|weight|mw|kda", names(calibration), ignore.case = TRUE)
  if (is.data.frame(calibration) && length(fraction) == 1 && length(mass) == 1) {
    return(standards_calibration(calibration[[fraction]], calibration[[mass]]))
  }
  abort_no_calibration(calibration)
}

abort_no_calibration <- function(calibration) {
  ps_abort(c(
    "{.arg calibration} must come from {.fn sec_calibrate}, not be {describe_value(calibration)}.",
    i = if ("label" %in% names(calibration)) "If it is the design, name it: {.code design = }.",
    i = "For standards, use {.code sec_calibrate(fraction, mass_kda)}; for a known line,
         {.code sec_calibrate(slope = , intercept = , mass_unit = )}."
  ))
}

# A result of sec_calibrate(), which may have been through a file since.
stored_calibration <- function(calibration) {
  calibration <- check_table(calibration, c("fraction", "mass_kda", "source"))
  if (nrow(unique(calibration[c("slope", "intercept")])) != 1) {
    ps_abort("{.arg calibration} must hold one line; give a list for one line for each run.")
  }
  if (identical(as_text(calibration$source[1]), "direction")) {
    return(no_line(check_choice(calibration$direction[1], DIRECTIONS, "calibration$direction")))
  }
  check_slope(check_number(calibration$slope[1], arg = "calibration$slope"))
  check_number(calibration$intercept[1], arg = "calibration$intercept")
  new_result(calibration, "sec_calibration")
}

calibration_of_run <- function(calibrations, run) {
  if (!is.null(run$correction) && length(unique(calibrations)) > 1) {
    ps_abort(c(
      "Aligned runs share one calibration, but {.arg calibration} has several.",
      i = "Give that of the run they were aligned to, or give the runs without aligning them."
    ))
  }
  at <- if (is.null(names(calibrations))) {
    if (length(calibrations) == run$n_runs) run$index else NA
  } else {
    stats::na.omit(match(c(run$name, run$condition), names(calibrations)))[1]
  }
  if (is.na(at)) {
    ps_abort(c(
      "{.arg calibration} is a list without an element for run {some_of(run$name)}.",
      i = "Name its elements after the runs or the conditions, or give one for each run, in the
           order of {.arg x}."
    ))
  }
  calibrations[[at]]
}

describe_fit <- function(calibration) {
  paste0(describe_line(calibration), ", ", switch(calibration$source[1],
    line = "as given",
    data = "estimated from the data",
    sprintf("R squared %.3f", calibration$r_squared[1])
  ))
}

#' @export
print.sec_calibration <- function(x, n = 10, ...) {
  line <- c("slope", "intercept", "r_squared", "source")
  if (nrow(x) == 0 || !all(line %in% names(x))) {
    print_table(x, "SEC calibration", n)
  } else if (x$source[1] == "direction") {
    cat("SEC calibration: no line; direction ", x[["direction"]][1], "\n", sep = "")
  } else if (x$source[1] == "line") {
    cat("SEC calibration: ", describe_fit(x), "\n", sep = "")
  } else {
    points <- x[setdiff(names(x), c(line, "direction"))]
    print_table(points, paste("SEC calibration:", describe_fit(x)), n)
  }
  invisible(x)
}

# A calibration for each of `runs`: the user's, or else one from the data. See estimated_lines().
run_lines <- function(runs, calibration, scans = lapply(runs, scan_run), required = FALSE) {
  lines <- lapply(runs, function(run) resolve_calibration(calibration, run))
  given <- vapply(lines, has_line, NA)
  Map(warn_if_line_misfits, lines[given], runs[given], scans[given])
  directions <- lapply(lines, function(line) line[["direction"]][1])
  open <- !given & !vapply(directions, identical, NA, "none")
  if (any(open)) {
    lines[open] <- estimated_lines(runs[open], directions[open], scans[open], required)
  }
  lines
}
