# The monomer lines of several runs: estimated where there are no standards, checked where there
# are.

# A calibration for each of `runs`, without a line where none can be had. That is an error if a line
# is `required` and no run has one.
estimated_lines <- function(runs, directions, scans = lapply(runs, scan_run), required = FALSE) {
  directions <- run_directions(runs, directions)
  peaks <- Map(sized_peaks, runs, scans)
  fits <- Map(fit_monomer_line, peaks, directions)
  if (!any(vapply(fits, function(fit) has_line(fit$line), NA))) {
    gels <- which(directions == "small_first")
    gels <- gels[vapply(runs[gels], small_end_evidence, numeric(1)) < 0]
    gels <- gels[lengths(lapply(peaks[gels], `[[`, "fraction")) >= FEWEST_FOR_LINE]
    fits[gels] <- Map(usual_gel_line, peaks[gels], lapply(runs[gels], `[[`, "fraction"))
  }
  own <- lapply(fits, `[[`, "line")
  if (required && all(lengths(own) == 0)) {
    ps_abort(no_line_message(runs[[1]], fits[[1]]), class = "proteoshift_no_calibration")
  }
  Map(function(run, fit, direction) {
    if (!is.null(fit$line)) {
      return(announced_line(run, fit))
    }
    line <- borrowed_line(run, runs[directions == direction], own[directions == direction])
    if (required && is.null(line)) {
      ps_warn(c(no_line_message(run, fit), i = "Its proteins stay without a class."))
    }
    line %||% no_line(direction)
  }, runs, fits, directions)
}

# Braces in a run's name must stay text.
no_line_message <- function(run, fit) {
  name <- gsub("([{}])", "\\1\\1", some_of(run$name))
  c(
    paste("The monomer line of run", name, "cannot be estimated from its data."),
    x = fit$problem,
    i = if (all(is.na(run$mass_kda))) "Add {.field mass_kda} with {.fn add_annotation}.",
    i = "Give {.arg calibration}, from {.fn sec_calibrate}: size standards, or the {.arg direction}
         of a gel, or {.code direction = \"none\"} for ion exchange."
  )
}

announced_line <- function(run, fit) {
  if (!is.null(fit$doubt)) {
    ps_warn(c(
      "The monomer line estimated for run {some_of(run$name)} is doubtful.",
      x = fit$doubt, i = "If there are size standards, give them as {.arg calibration}."
    ), class = "proteoshift_doubtful_calibration")
  }
  ps_inform(paste0(
    "Run {some_of(run$name)} has no size standards; from its data, ", describe_line(fit$line), "."
  ))
  fit$line
}

borrowed_line <- function(run, runs, lines) {
  alike <- vapply(runs, function(other) identical(other$fraction, run$fraction), logical(1))
  lenders <- Filter(has_line, lines[alike])
  if (length(lenders) > 0 && !all(is.na(run$mass_kda))) {
    ps_inform("Run {some_of(run$name)} gives no monomer line, and takes the other runs' mean.")
    mean_of <- function(name) mean(vapply(lenders, function(line) line[[name]][1], numeric(1)))
    new_calibration(NA_real_, NA_real_, mean_of("slope"), mean_of("intercept"), "data")
  }
}

warn_if_line_misfits <- function(line, run, scan) {
  problem <- off_column(line, run) %||% off_monomers(line, sized_peaks(run, scan)) %||%
    off_direction(line, run)
  if (!is.null(problem)) {
    ps_warn(c(
      "The calibration does not fit run {some_of(run$name)}.",
      x = problem,
      i = "Check the units of mass, and that standards and run number their fractions alike: in the
           same direction, and not in mL."
    ), class = "proteoshift_calibration_misfit")
  }
}

off_column <- function(line, run) {
  expected <- expected_fraction(line, run$mass_kda)
  ends <- range(run$fraction)
  if (isTRUE(mean(expected < ends[1] | expected > ends[2], na.rm = TRUE) > 0.5)) {
    sprintf(
      "It expects most monomers outside its fractions (%.0f to %.0f), around fraction %.0f.",
      ends[1], ends[2], stats::median(expected, na.rm = TRUE)
    )
  }
}

off_direction <- function(line, run) {
  if (towards_small(line) * small_end_evidence(run) < -SURE_DIRECTION) {
    "By the proteins' masses, the run's fractions are numbered in the reverse direction."
  }
}

# No intact protein is smaller than its monomer. Larger than expected is what complexes are, so
# there only a clear line of the run's own monomers, with next to nothing beyond it, is evidence.
off_monomers <- function(line, peaks, fold = 2, most_late = 1 / 3, fewest_on_line = 0.1) {
  if (length(peaks$fraction) < FEWEST_FOR_LINE) {
    return(NULL)
  }
  late <- lateness(line, peaks)
  if (mean(late > log(fold)) > most_late) {
    share <- 100 * mean(late > log(fold))
    return(sprintf("By it, %.0f%% of the proteins have under half of their own mass.", share))
  }
  if (mean(late > -log(fold) / 2) > fewest_on_line) {
    return(NULL)
  }
  own <- fit_monomer_line(peaks, slope_direction(line$slope[1]))
  if (is.null(own$line) || !is.null(own$doubt)) {
    return(NULL)
  }
  on_line <- list(fraction = own$line$fitted_fraction, mass_kda = own$line$mass_kda)
  gap <- exp(-stats::median(lateness(line, on_line)))
  if (gap > fold) {
    sprintf(
      "The run's own monomers lie on %s, where it reads %.1f times their mass.",
      describe_line(own$line), gap
    )
  }
}
