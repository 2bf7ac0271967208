#' Describe your experiment
#'
#' A design is a data.frame with a row for each run of the mass spectrometer. It tells every test
#' which runs are independent evidence, so a wrong design gives confident but wrong p-values. Open
#' yours with [read_design()] and print it: the first lines say what was understood.
#'
#' Only `label`, the name of the run's column in the data, is always needed. Labels are matched in
#' any order, and letter case and punctuation may differ where that leaves no doubt. Tests also need
#' `condition`. SEC adds `fraction`, and turnover adds `time` and may add `enrichment`.
#'
#' These optional columns mean the same in every workflow. A function that cannot honour one says
#' so. `vignette("design")` shows them at work.
#'
#' * `replicate` numbers the samples of a condition. Runs that share a condition and a replicate,
#'   with nothing else to tell them apart, get a warning.
#' * `specimen` names the biological material. The runs of one specimen in one condition and at one
#'   time are one observation. Outside SEC its fractions are summed; then repeat injections are
#'   averaged in log2.
#' * `subject` names the patient, animal or flask that was sampled more than once. Across conditions
#'   it makes pairs. Within a condition it is the unit of replication, and its samples are averaged.
#' * `batch` names what was processed together. Tests adjust for it, and stop if it cannot be told
#'   from the comparison.
#' * `time` says when the sample was taken. Times are never replicates of each other. Without
#'   `subject` or `specimen`, a `replicate` that recurs over time is taken as one subject, except in
#'   turnover, where each sample usually comes from another animal or dish.
#' * `role` is `"sample"`, `"control"`, `"qc"` or `"blank"`. The control is the reference of the
#'   comparisons, and qc and blank runs enter no test. A column with other words is left alone.
#' * `run_order` is the order of injection. You are warned if the compared conditions were injected
#'   one after the other, and told how much the instrument drifted.
#'
#' @param x A design from [read_design()].
#' @param n Whole number: the rows to print.
#' @param ... Not used.
#' @return `print()` returns `x`, invisibly.
#' @examples
#' read_design(proteoshift_example("lfq_design.tsv"))
#' @name experiment_design
NULL

new_design <- function(design) {
  new_result(design, "experiment_design")
}

#' @rdname experiment_design
#' @export
print.experiment_design <- function(x, n = 10, ...) {
  problems <- character()
  note <- function(condition) {
    problems <<- c(problems, conditionMessage(condition))
    tryInvokeRestart("muffleWarning")
  }
  # A design that was cut down or is still being filled in must print too.
  lines <- tryCatch(
    withCallingHandlers(describe_design(as_design(x)), proteoshift_warning = note),
    proteoshift_error = note
  )
  lines <- c(paste("Design of", big_number(nrow(x)), "runs"), strwrap(lines, exdent = 2), problems)
  print_table(x, paste(lines, collapse = "\n"), check_count(n, min = 0))
}

describe_design <- function(design, most = 12) {
  experiment <- resolve_experiment(design)
  observations <- experiment$observations
  counts <- vapply(split_rows(observations["condition"]), function(rows) {
    n_runs <- sum(experiment$observation %in% rows)
    n_times <- length(unique(observations[["time"]][rows]))
    paste0(
      observations$condition[rows[1]], ": ",
      cli::pluralize("{length(unique(observations$unit[rows]))} independent unit{?s}"),
      cli::pluralize(", in {n_runs} run{?s}"), if (n_times > 1) paste(" at", n_times, "times")
    )
  }, "")
  c(
    utils::head(counts, most),
    if (length(counts) > most) paste("... and", length(counts) - most, "more conditions"),
    describe_experiment(experiment), describe_blocks(observations)
  )
}

# Sentences on what is merged or left out, or none for a design of independent runs.
describe_experiment <- function(experiment) {
  runs <- experiment$runs
  observations <- experiment$observations
  injection <- number_rows(experiment$observation, runs[["fraction"]])
  source <- subject_column(observations)
  c(
    if (injection$n > nrow(observations)) {
      "The fractions of a sample are one observation: a profile in SEC, and elsewhere their sum."
    },
    if (injection$n < nrow(runs)) "Repeat injections of a specimen are averaged.",
    if (anyDuplicated(observations$unit) > 0) {
      paste0(
        "Samples of one ", source, " within a condition count as one unit",
        if (source == "replicate") ", except in turnover; a column subject overrides that", "."
      )
    },
    if (!is.null(experiment$control)) paste0("The control is ", experiment$control, "."),
    if (nrow(experiment$aside) > 0) {
      cli::pluralize("{nrow(experiment$aside)} qc or blank run{?s} enter{?s/} no test.")
    }
  )
}

describe_blocks <- function(observations) {
  subjects <- stats::na.omit(observations[["subject"]][!duplicated(observations$unit)])
  n_paired <- length(unique(subjects[duplicated(subjects)]))
  n_batches <- length(unique(observations[["batch"]]))
  c(
    if (n_paired > 0) cli::pluralize("{n_paired} subject{?s} {?is/are} paired across conditions."),
    if (n_batches > 1) paste("Tests adjust for", n_batches, "batches.")
  )
}
