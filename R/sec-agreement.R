#' Measure how well replicates agree
#'
#' Use this before you combine or compare runs, to see whether the replicates tell one story.
#'
#' It compares the peaks, shifts and classes of each pair of replicates of a condition, on the
#' proteins that both have classified.
#'
#' @param candidates A result of [sec_candidates()] on several runs.
#' @param max_peak_distance Number: the fractions by which two peaks, or two shifts, may differ and
#'   still agree.
#' @return A data.frame with a row for each pair of replicates:
#'   * `condition`, `run_a`, `run_b`: the pair.
#'   * `n_shared`: proteins that pass the filter and have a mass in both.
#'   * `peak_r`, `shift_r`: Pearson correlations of their peak fractions and their shifts.
#'   * `same_peak`, `same_shift`: the share that differ by at most `max_peak_distance`.
#'   * `same_class`: the share with one class in both.
#'   * `kappa`: that agreement beyond chance (Cohen); 1 is perfect and 0 is chance.
#'   * `n_complex_a`, `n_complex_b`, `n_complex_both`: proteins of class `"complex"`.
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' standards <- read.delim(proteoshift_example("sec_standards.tsv"))
#' sec_agreement(sec_candidates(x, standards, design = design))
#' @family SEC-MS
#' @export
sec_agreement <- function(candidates, max_peak_distance = 1) {
  needed <- c("protein_id", "peak_fraction", "shift", "class", "run", "condition")
  candidates <- check_table(candidates, needed)
  max_peak_distance <- check_number(max_peak_distance, min = 0)
  runs <- split_by_run(candidates, "candidates")
  condition <- vapply(runs, function(run) as_text(run$condition[1]), character(1))
  pairs <- which(outer(condition, condition, "==") & lower.tri(diag(length(runs))), arr.ind = TRUE)
  if (nrow(pairs) == 0) {
    ps_abort(c(
      "{.arg candidates} has no condition with two runs.",
      i = "Call {.fn sec_candidates} on a list of replicates, or with a {.arg design}."
    ))
  }
  rows <- Map(replicate_agreement, runs[pairs[, 2]], runs[pairs[, 1]], max_peak_distance)
  do.call(rbind, unname(rows))
}

split_by_run <- function(x, arg) {
  runs <- split(x, factor(x$run, unique(x$run)))
  repeated <- vapply(runs, function(run) anyDuplicated(run$protein_id) > 0, logical(1))
  if (any(repeated)) {
    ps_abort(c(
      "{.arg {arg}} has a protein more than once in run {some_of(names(runs)[repeated])}.",
      i = "Analyse all runs in one call, as a list or with a design, instead of binding results."
    ))
  }
  runs
}

replicate_agreement <- function(a, b, max_peak_distance) {
  classes <- c("complex", "monomer", "degraded")
  shared <- intersect(a$protein_id[a$class %in% classes], b$protein_id[b$class %in% classes])
  x <- a[match(shared, a$protein_id), ]
  y <- b[match(shared, b$protein_id), ]
  correlation <- function(column) suppressWarnings(stats::cor(x[[column]], y[[column]]))
  near <- function(column) mean(abs(x[[column]] - y[[column]]) <= max_peak_distance)
  shares <- function(class) tabulate(match(class, classes), 3) / length(class)
  same_class <- mean(as.character(x$class) == as.character(y$class))
  chance <- sum(shares(x$class) * shares(y$class))
  measures <- c(
    peak_r = correlation("peak_fraction"), shift_r = correlation("shift"),
    same_peak = near("peak_fraction"), same_shift = near("shift"), same_class = same_class,
    kappa = (same_class - chance) / (1 - chance)
  )
  data.frame(
    condition = a$condition[1], run_a = a$run[1], run_b = b$run[1], n_shared = length(shared),
    as.list(finite_or_na(measures)),
    n_complex_a = sum(a$class == "complex"), n_complex_b = sum(b$class == "complex"),
    n_complex_both = sum(x$class == "complex" & y$class == "complex")
  )
}
