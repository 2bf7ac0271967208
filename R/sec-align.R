#' Align SEC runs
#'
#' Use this when [sec_quality()] flags a run as shifted, or when runs have different numbers of
#' fractions. A run that shares too few proteins with the reference stays as it is, with a warning.
#'
#' Each run is moved onto the fractions of a reference run, by the proteins that pass the filter in
#' both. It assumes that most proteins elute alike in all runs, across conditions too. Afterwards
#' the reference's calibration holds for every run, so choose as `reference` the run that was made
#' closest to the standards. A gel that is numbered from the other end than the reference is turned
#' round first, and has a negative `slope`.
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
  oriented <- oriented_runs(sec_runs(with_assay(x, assay), design), reference)
  runs <- oriented$runs
  apexes <- oriented$apexes
  reference <- oriented$reference
  offsets <- apex_offsets(apexes, reference)
  if (anyNA(offsets)) {
    (if (sum(!is.na(offsets)) > 1) ps_warn else ps_abort)(c(
      "Too few proteins pass the filter both in {some_of(reference)} and in
       {some_of(names(runs)[is.na(offsets)])} to align them.",
      i = "Check that the runs use the same identifiers, or choose another {.arg reference}."
    ))
  }
  linear <- switch(method,
    auto = stretched_runs(runs, apexes, reference),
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
