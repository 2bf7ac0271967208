#' Align SEC runs
#'
#' Use this when [sec_quality()] flags a run as shifted, or when runs have different numbers of
#' fractions. A run that shares too few proteins with the reference stays as it is, with a warning.
#'
#' Each run is moved onto the fractions of a reference run, by the proteins that pass the filter in
#' both. It assumes that most proteins elute alike in all runs, across conditions too. Afterwards
#' the reference's calibration holds for every run, so choose as `reference` the run that was made
#' closest to the standards.
#'
#' @inheritParams sec_quality
#' @param method `"shift"` renumbers a run's fractions by its median delay, rounded, and changes no
#'   value. `"linear"` also corrects a stretch: it fits a median line to the delays and interpolates
#'   the profiles, failed fractions included, which smooths them a little. `"auto"` takes `"linear"`
#'   for a run whose early and late proteins differ in delay by a fraction or more, as when it was
#'   cut into another number of fractions, and `"shift"` for the others.
#' @return A list of class `sec_runs`, which every SEC function takes as `x`, without a design.
#'   `summary()` gives a data.frame with each `run`, its `condition` and `replicate`, and the
#'   correction: new fraction = `intercept` + `slope` * old fraction. `as.data.frame()` gives the
#'   observed values, with `protein_id`, `fraction`, `intensity` and the run.
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' aligned <- sec_align(x, read_design(proteoshift_example("sec_design.tsv")))
#' aligned
#' summary(sec_quality(aligned))
#' @family SEC-MS
#' @export
sec_align <- function(x, design = NULL, method = c("auto", "shift", "linear"), reference = NULL,
                      assay = NULL) {
  method <- check_choice(method)
  runs <- sec_runs(with_assay(x, assay), design)
  apexes <- run_apexes(runs)
  reference <- reference_run(apexes, reference)
  offsets <- apex_offsets(apexes, reference)
  if (anyNA(offsets)) {
    (if (sum(!is.na(offsets)) > 1) ps_warn else ps_abort)(c(
      "Too few proteins pass the filter both in {some_of(reference)} and in
       {some_of(names(runs)[is.na(offsets)])} to align them.",
      i = "Check that the runs use the same identifiers, or choose another {.arg reference}."
    ))
  }
  linear <- switch(method,
    auto = stretched_runs(apexes, reference),
    shift = FALSE,
    linear = names(runs) != reference & !is.na(offsets)
  )
  if (method == "auto") note_stretch(names(runs)[linear], reference)
  structure(Map(function(run, offset, linear) {
    if (linear) {
      return(stretched_run(run, apexes[, run$name], apexes[, reference]))
    }
    shifted_run(run, offset)
  }, runs, offsets, linear), class = "sec_runs")
}

shifted_run <- function(run, offset) {
  offset <- if (is.na(offset)) 0 else round(offset)
  run$correction <- c(intercept = 0 - offset, slope = 1)
  run$fraction <- run$fraction - offset
  run
}

# For each run, whether the median delays of its first and last third of proteins differ by
# `min_fractions`, in a trend that noise does not give and that keeps the order of the peaks.
stretched_runs <- function(apexes, reference, min_fractions = 1, min_z = 4, min_order = 0.5) {
  vapply(colnames(apexes), function(run) {
    both <- stats::na.omit(apexes[, c(run, reference), drop = FALSE])
    delay <- both[, 1] - both[, 2]
    middle <- rank(rowSums(both)) / (nrow(both) + 1)
    gap <- stats::median(delay[middle > 2 / 3]) - stats::median(delay[middle < 1 / 3])
    if (!isTRUE(abs(gap) >= min_fractions)) {
      return(FALSE)
    }
    z <- sign(gap) * stats::cor(middle, rank(delay)) * sqrt(length(delay))
    ordered <- suppressWarnings(stats::cor(both[, 1], both[, 2], method = "spearman"))
    isTRUE(z >= min_z && ordered >= min_order)
  }, NA, USE.NAMES = FALSE)
}

note_stretch <- function(stretched, reference) {
  if (length(stretched) > 0) {
    ps_inform(
      "{some_of(stretched)} {cli::qty(length(stretched))}{?is/are} stretched against
       {some_of(reference)}, and {cli::qty(length(stretched))}{?is/are} interpolated onto its
       fractions."
    )
  }
}

# Proteins x runs: the centre of each maximum and its two neighbours, which resolves less than a
# fraction. NA for profiles that fail the filter.
run_apexes <- function(runs) {
  by_protein(lapply(runs, function(run) {
    profiles <- scan_run(run)
    rows <- seq_along(run$protein_id)
    columns <- outer(match(profiles$peak_fraction, run$fraction), -1:1, "+")
    columns[columns < 1 | columns > length(run$fraction)] <- NA
    weights <- matrix(run$values[cbind(rep(rows, 3), c(columns))], ncol = 3)
    weights <- pmax(weights / weights[, 2] - 0.5, 0)
    apex <- rowSums(weights * run$fraction[columns], na.rm = TRUE) / rowSums(weights, na.rm = TRUE)
    replace(apex, !profiles$passes, NA_real_)
  }), run_proteins(runs))
}

apex_offsets <- function(apexes, reference, min_shared = 10) {
  offsets <- vapply(colnames(apexes), function(run) {
    delay <- stats::na.omit(apexes[, run] - apexes[, reference])
    if (length(delay) >= min_shared) stats::median(delay) else NA_real_
  }, numeric(1))
  unname(replace(offsets, reference, 0))
}

reference_run <- function(apexes, reference) {
  if (!is.null(reference)) {
    check_string(reference)
    return(check_choice(reference, colnames(apexes)))
  }
  offsets <- apex_offsets(apexes, colnames(apexes)[which.max(colSums(!is.na(apexes)))])
  distance <- abs(offsets - stats::median(offsets, na.rm = TRUE))
  colnames(apexes)[which.min(round(distance, 9))]
}

stretched_run <- function(run, apex, reference, max_stretch = 4) {
  shared <- !is.na(apex + reference)
  middle <- (apex + reference)[shared] / 2
  # Both apexes are noisy, and a fit of one on the other would be too flat. Their difference
  # against their mean treats them alike.
  delay <- quantile_line(middle, (apex - reference)[shared], 0.5)
  slope <- (2 - delay$slope) / (2 + delay$slope)
  if (stats::IQR(middle) < 2 || slope > max_stretch || slope < 1 / max_stretch) {
    ps_abort(c(
      "The peaks of run {some_of(run$name)} give no plausible stretch against the reference.",
      i = "Use {.code method = \"shift\"}."
    ))
  }
  intercept <- -2 * delay$intercept / (2 + delay$slope)
  run <- mended_run(run)
  moved <- intercept + slope * run$fraction
  at <- seq(ceiling(min(moved) - 1e-6), floor(max(moved) + 1e-6), fraction_step(run$fraction))
  # Rounding keeps a move by whole fractions from leaking into the neighbours.
  moved <- round(moved, 5)
  nearest <- findInterval(at, (moved[-1] + moved[-length(moved)]) / 2) + 1
  unobserved <- is.na(run$values[, nearest, drop = FALSE])
  # Otherwise profiles would gain observations, and pass the filter for that alone.
  run$values <- replace(interpolated_profiles(run$values, moved, at), unobserved, NA_real_)
  run$fraction <- as.double(at)
  run$correction <- c(intercept = round(intercept, 6), slope = round(slope, 6))
  run
}

#' @rdname sec_align
#' @param object A result of `sec_align()`.
#' @param ... Not used.
#' @export
summary.sec_runs <- function(object, ...) {
  lines <- lapply(object, function(run) new_table(as.list(run$correction)))
  stack_runs(lines, object, NULL)[c("run", "condition", "replicate", "intercept", "slope")]
}

#' @export
print.sec_runs <- function(x, n = 20, ...) {
  print_table(summary(x), "Aligned SEC runs: new fraction = intercept + slope * old fraction", n)
  invisible(x)
}

#' @export
as.data.frame.sec_runs <- function(x, ...) {
  stack_runs(lapply(x, function(run) {
    at <- which(!is.na(run$values), arr.ind = TRUE, useNames = FALSE)
    data.frame(
      protein_id = run$protein_id[at[, 1]], fraction = run$fraction[at[, 2]],
      intensity = run$values[at]
    )
  }), x, NULL)
}

#' @export
`[.sec_runs` <- function(x, i) {
  runs <- unclass(x)[i]
  if (length(runs) == 0 || anyNA(names(runs))) {
    ps_abort("Choose one or more of the runs {some_of(names(x))}.")
  }
  structure(runs, class = "sec_runs")
}
