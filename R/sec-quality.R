#' Check SEC runs for failed fractions and shifted elution
#'
#' Use this first on new data. A lost fraction or a late run can pass for a change in complexes.
#'
#' A fraction has **failed** when it is nearly empty between full ones: alone or with up to two
#' neighbours, it holds less than `min_relative` of the proteins, or less than half that share of
#' the signal, of the fractions on both sides. For the signal, each profile is scaled to its
#' maximum. The first and last fraction, a longer stretch, and fractions among neighbours with under
#' 10 proteins or a tenth of the fullest fraction's cannot be judged. A fraction that the numbering
#' skips has failed too.
#'
#' A run is **shifted** when its proteins typically peak at least `max_offset` fractions from where
#' they do in the reference run. [sec_align()] corrects that.
#'
#' @inheritParams sec_runs
#' @inheritParams experiment_arguments
#' @param min_relative Number from 0 to 1; see Description.
#' @param max_offset Number: the offset, in fractions, from which a run is flagged.
#' @param reference Text: the name of the run that the others are compared with. `NULL` takes the
#'   one that elutes in the middle, and of two the first.
#' @return A data.frame of class `sec_quality`, with a row for each fraction of each run.
#'   `summary()` gives a row for each run, and `plot()` shows the counts.
#'   * `fraction`, `sample`: its number and its label, which is `NA` if the table lacks it.
#'   * `n_proteins`, `total_intensity`: what was observed in it.
#'   * `relative_proteins`, `relative_signal`: against its neighbours; `NA` if it cannot be judged.
#'   * `failed`: whether it is nearly empty or absent.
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
sec_quality <- function(x, design = NULL, min_relative = 0.5, max_offset = 1, reference = NULL,
                        assay = NULL) {
  min_relative <- check_number(min_relative, 0, 1)
  max_offset <- check_positive(max_offset)
  runs <- sec_runs(with_assay(x, assay), design)
  apexes <- run_apexes(runs)
  offsets <- apex_offsets(apexes, reference_run(apexes, reference))
  tables <- Map(function(run, offset) {
    quality <- with_absent_fractions(fraction_quality(run, min_relative))
    data.frame(quality, offset, shifted = abs(offset) >= max_offset)
  }, runs, offsets)
  stack_runs(tables, runs, "sec_quality")
}

with_absent_fractions <- function(quality) {
  measured <- quality$fraction
  step <- fraction_step(measured)
  n_absent <- ceiling(diff(measured) / step) - 1
  absent <- rep(measured[-length(measured)], n_absent) + step * sequence(n_absent)
  fraction <- sort(c(measured, absent))
  quality <- quality[match(fraction, measured), ]
  quality$fraction <- fraction
  quality[fraction %in% absent, c("n_proteins", "total_intensity", "failed")] <- list(0L, 0, TRUE)
  quality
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
