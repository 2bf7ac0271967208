#' Check SEC runs for failed fractions and shifted elution
#'
#' A fraction has **failed** when it is nearly empty between full ones: it holds less than
#' `min_relative` of the proteins, or less than half that share of the signal, of the fullest of
#' the three fractions on either side, whichever side is poorer. For the signal, each profile is
#' scaled to its maximum. The first and last fraction, a stretch of over three failed fractions, and
#' neighbourhoods with under 10 proteins or a tenth of the fullest fraction cannot be judged.
#'
#' A run is **shifted** when its proteins typically peak at least `max_offset` fractions from where
#' they do in the reference run. [sec_align()] corrects that.
#'
#' @inheritParams sec_runs
#' @param min_relative Number from 0 to 1; see Description.
#' @param max_offset Number: the offset, in fractions, from which a run is flagged.
#' @param reference Text: the name of the run that the others are compared with. `NULL` takes the
#'   one that elutes in the middle, and of two the first.
#' @return A data.frame of class `sec_quality`, with a row for each fraction of each run.
#'   `summary()` gives a row for each run, and `plot()` shows the counts.
#'   * `fraction`, `sample`: its number and its label.
#'   * `n_proteins`, `total_intensity`: what was observed in it.
#'   * `relative_proteins`, `relative_signal`: against its neighbours; `NA` if it cannot be judged.
#'   * `failed`: whether it is nearly empty.
#'   * `offset`: the run's median delay against the reference, in fractions; `NA` if they share
#'     fewer than 10 proteins that pass the filter of [sec_candidates()].
#'   * `shifted`: whether the run is flagged.
#'   * `run`, `condition`, `replicate`: the run; see [sec_runs].
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' quality <- sec_quality(x, read_design(proteoshift_example("sec_design.tsv")))
#' summary(quality)
#' plot(quality)
#' @family SEC-MS
#' @export
sec_quality <- function(x, design = NULL, min_relative = 0.5, max_offset = 1, reference = NULL) {
  min_relative <- check_number(min_relative, 0, 1)
  max_offset <- check_positive(max_offset)
  runs <- sec_runs(x, design)
  apexes <- run_apexes(runs)
  offsets <- apex_offsets(apexes, reference_run(apexes, reference))
  tables <- Map(function(run, offset) {
    data.frame(fraction_quality(run, min_relative), offset, shifted = abs(offset) >= max_offset)
  }, runs, offsets)
  stack_runs(tables, runs, "sec_quality")
}

fraction_quality <- function(run, min_relative = 0.5) {
  n_proteins <- as.integer(colSums(!is.na(run$values)))
  signal <- unname(colSums(scaled_profiles(run$values)))
  usual <- poorer_side(n_proteins)
  judged <- usual >= max(10, max(n_proteins) / 10)
  relative_proteins <- ifelse(judged, n_proteins / usual, NA_real_)
  relative_signal <- ifelse(judged, signal / poorer_side(signal), NA_real_)
  data.frame(
    fraction = run$fraction, sample = colnames(run$values), n_proteins,
    total_intensity = unname(colSums(run$values, na.rm = TRUE)), relative_proteins, relative_signal,
    failed = judged & (relative_proteins < min_relative | relative_signal < min_relative / 2)
  )
}

poorer_side <- function(amount, reach = 3) {
  padded <- c(rep(0, reach), amount, rep(0, reach))
  vapply(reach + seq_along(amount), function(at) {
    min(max(padded[at - seq_len(reach)]), max(padded[at + seq_len(reach)]))
  }, numeric(1))
}

#' @rdname sec_quality
#' @param object A result of `sec_quality()`.
#' @param ... Not used.
#' @export
summary.sec_quality <- function(object, ...) {
  kept <- c("run", "condition", "replicate", "offset", "shifted")
  object <- check_table(object, c(kept, "fraction", "n_proteins", "failed"))
  run <- factor(object$run, unique(object$run))
  failed <- split(object$fraction[object$failed], run[object$failed])
  data.frame(
    object[!duplicated(run), kept],
    n_fractions = tabulate(run, nlevels(run)),
    median_proteins = vapply(split(as.double(object$n_proteins), run), stats::median, numeric(1)),
    n_failed = lengths(failed), failed_fractions = vapply(failed, toString, character(1)),
    row.names = NULL
  )
}

#' @export
print.sec_quality <- function(x, n = 10, ...) {
  heading <- paste("SEC quality:", big_number(nrow(x)), "fractions")
  if (all(c("run", "fraction", "failed", "shifted") %in% names(x))) {
    listed <- function(items) if (length(items) == 0) "none" else toString(items, width = 200)
    heading <- paste0(
      heading, "\nFailed fractions: ", listed(paste(x$fraction, "of", x$run)[which(x$failed)]),
      "\nShifted runs: ", listed(unique(x$run[which(x$shifted)]))
    )
  }
  print_table(x, heading, n)
}
