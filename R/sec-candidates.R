#' Find the proteins that elute as part of a complex
#'
#' Use this to ask of each protein whether it is assembled at all. To learn with whom, use
#' [sec_complexes()].
#'
#' A protein that leaves the column earlier than its mass predicts is a candidate member of a
#' complex. The defaults are the rule of Gilbert and Schulze (2019).
#'
#' A profile passes the filter with `min_adjacent` observed fractions in a row and, anywhere,
#' `min_high` values above `min_height` of its maximum. Its peak is its maximum, the last one on a
#' tie. So a very sharp band is `"sparse"` however well it is measured; `min_high = 1` admits it.
#'
#' A shift of six fractions is a 5.7-fold mass on the published column, and can be less than 2-fold
#' on a finer one. On another column, prefer `rule = "ratio"` or `complex_shift = "dip"`.
#'
#' @inheritParams sec_runs
#' @param calibration A result of [sec_calibrate()], or a data.frame of standards with `fraction`
#'   and `mass_kda`; or a list with one for each run, named after the runs or conditions or else
#'   in the order that the runs have in `x`; or `NULL` to estimate the line from each run. A run
#'   that gives none takes the mean line of the runs with the same fractions.
#' @param rule `"shift"` classifies by `shift`, and `"ratio"` by `mass_ratio`.
#' @param complex_shift Number: a shift of this or less is `complex`. `"dip"` takes, for each run,
#'   the shift just before the dip between complexes and monomers in the histogram of shifts.
#' @param degraded_shift Number: a shift of this or more is `degraded`.
#' @param complex_ratio Number: a mass ratio above this is `complex`, and one below its inverse is
#'   `degraded`.
#' @param min_adjacent,min_high Whole numbers, and
#' @param min_height a number from 0 to 1: the filter; see Details.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A data.frame of class `sec_candidates`, with a row for each protein of each run:
#'   * `protein_id`, `mass_kda`: as in `x`.
#'   * `peak_fraction`: the fraction of the maximum; `NA` if the protein was never observed.
#'   * `expected_fraction`: where the monomer should peak, rounded half up.
#'   * `shift`: peak minus expected fraction; negative is earlier, so larger. On a gel that is
#'     numbered from the small end the sign is turned, so that negative still means larger.
#'   * `apparent_kda`: the mass that the calibration gives the peak fraction. Outside the range of
#'     the standards it is an extrapolation.
#'   * `mass_ratio`: apparent over monomer mass.
#'   * `class`: `"complex"`, `"monomer"`, `"degraded"`, `"sparse"` (fails the filter) or
#'     `"no_mass"` (passes it, but has no mass, or its run has no monomer line).
#'   * `n_observed`: the fractions in which it was observed.
#'   * `run`, `condition`, `replicate`: the run; see [sec_runs].
#' @references Gilbert M, Schulze WX (2019). Global identification of protein complexes within the
#'   membrane proteome of Arabidopsis roots using a SEC-MS approach. *Journal of Proteome Research*
#'   18, 107-119.
#' @examples
#' profile <- function(peak) 1e6 * dnorm(1:30, peak, 1.5)
#' x <- data.frame(protein_id = c("A", "B"), mass_kda = 50, rbind(profile(10), profile(22)))
#' sec_candidates(x, sec_calibrate(slope = -3.464, intercept = 59.067, mass_unit = "Da"))
#' @family SEC-MS
#' @export
sec_candidates <- function(x, calibration = NULL, rule = c("shift", "ratio"), design = NULL,
                           complex_shift = -6, degraded_shift = 5, complex_ratio = 2,
                           min_adjacent = 4, min_high = 4, min_height = 0.1, threads = NULL,
                           assay = NULL) {
  rule <- check_choice(rule)
  degraded_shift <- check_number(degraded_shift, min = 1, infinite = TRUE)
  if (!identical(complex_shift, "dip") && !(is_number(complex_shift) && complex_shift < 0)) {
    abort_argument(complex_shift, "complex_shift", "a number below 0, or \"dip\"")
  }
  complex_ratio <- check_number(complex_ratio, min = 1)
  runs <- sec_runs(with_assay(x, assay), design)
  note_counts_fail_filter(runs)
  scans <- lapply(
    runs, scan_run, check_count(min_adjacent), check_count(min_high),
    check_number(min_height, 0, 1), threads
  )
  lines <- run_lines(runs, calibration, scans, required = TRUE)
  rules <- list(rule, complex_shift, degraded_shift, complex_ratio)
  tables <- mapply(run_candidates, runs, lines, scans, MoreArgs = rules, SIMPLIFY = FALSE)
  candidates <- stack_runs(tables, runs, "sec_candidates")
  note_unclassified(candidates$class, lines)
  candidates
}

# The columns of sec_candidates() up to `n_observed`, in the run's row order.
run_candidates <- function(run, calibration, profiles = scan_run(run), rule = "shift",
                           complex_shift = -6, degraded_shift = 5, complex_ratio = 2) {
  expected <- expected_fraction(calibration, run$mass_kda)
  shift <- towards_small(calibration) * (profiles$peak_fraction - expected)
  apparent_kda <- apparent_mass_kda(calibration, profiles$peak_fraction)
  mass_ratio <- apparent_kda / run$mass_kda
  if (rule == "shift") {
    if (identical(complex_shift, "dip")) {
      complex_shift <- NA
      if (has_line(calibration)) complex_shift <- shift_before_dip(shift[profiles$passes], run$name)
    }
    class <- elution_classes(shift <= complex_shift, shift >= degraded_shift)
  } else {
    class <- ratio_classes(mass_ratio, complex_ratio)
  }
  class[!profiles$passes] <- "sparse"
  new_table(list(
    protein_id = run$protein_id, mass_kda = run$mass_kda, peak_fraction = profiles$peak_fraction,
    expected_fraction = expected, shift = shift, apparent_kda = apparent_kda,
    mass_ratio = mass_ratio, class = class, n_observed = profiles$n_observed
  ))
}

elution_classes <- function(early, late) {
  replace(c("monomer", "complex", "degraded")[1 + early + 2 * late], is.na(early), "no_mass")
}

ratio_classes <- function(mass_ratio, complex_ratio) {
  elution_classes(mass_ratio > complex_ratio, mass_ratio < 1 / complex_ratio)
}

note_unclassified <- function(class, lines, flaw = "fail the filter") {
  if (!any(vapply(lines, has_line, NA))) {
    return(ps_inform("Position says nothing of mass, so there are peaks but no classes."))
  }
  sparse <- sum(class == "sparse")
  no_mass <- sum(class == "no_mass")
  if (no_mass > 0 && no_mass + sparse == length(class)) {
    ps_warn(c(
      "No protein with a usable profile has a mass, so none can be classified.",
      i = "Add the column {.field mass_kda} with {.fn add_annotation}."
    ))
  } else if (sparse + no_mass > 0) {
    # Pasted, since cli takes longer over each substitution than the scan of a whole run takes.
    ps_inform(paste(
      "Of", big_number(length(class)), "profiles,", big_number(sparse), flaw, "and",
      big_number(no_mass), "more have no mass."
    ))
  }
}

# The dip is the lowest point of the smoothed histogram between the monomers, which lie near 0,
# and the complexes before them: the one that lies deepest under the lower of its two sides. It
# must be deeper than counting noise.
shift_before_dip <- function(shift, name, min_z = 2) {
  shift <- shift[!is.na(shift)]
  shifts <- seq(min(shift, 0) - 1, max(shift, 0) + 1)
  counts <- tabulate(match(shift, shifts), length(shifts))
  smooth <- (2 * counts + c(0, utils::head(counts, -1)) + c(counts[-1], 0)) / 4
  sides <- pmin(cummax(smooth), rev(cummax(rev(smooth))))
  # Weights of 1/4, 1/2 and 1/4 leave 3/8 of a count's variance.
  z <- ifelse(shifts < 0 & sides > 0, (sides - smooth) / sqrt(3 / 8 * (sides + smooth)), 0)
  # The valley next to the monomers counts, not one between two families of complexes.
  valley <- cumsum(sides == smooth)
  clear <- which(z >= min_z)
  if (length(clear) == 0) {
    ps_abort(c(
      "The histogram of shifts of run {some_of(name)} has no clear dip before 0.",
      i = "Give {.arg complex_shift} as a number, or use {.code rule = \"ratio\"}."
    ))
  }
  nearest <- which(valley == valley[max(clear)] & z > 0)
  lowest <- nearest[smooth[nearest] == min(smooth[nearest])]
  cutoff <- shifts[lowest[ceiling(length(lowest) / 2)]] - 1
  ps_inform("Run {some_of(name)}: by the dip in its shifts, {cutoff} or less is a complex.")
  cutoff
}

#' @export
print.sec_candidates <- function(x, n = 10, ...) {
  heading <- paste("SEC candidates:", big_number(nrow(x)), "profiles")
  print_table(x, with_counts(heading, x[["class"]]), n)
}
