#' Correlate all pairs of elution profiles
#'
#' Use this for the plain correlations of one run, or to follow the published method step by step.
#' It finds the pairs of proteins whose profiles correlate. Each `r` is what
#' `stats::cor(use = "pairwise.complete.obs")` gives, but only the pairs that reach `min_r` are
#' ever stored, so memory follows the result. A pair in which one profile is constant has no `r`.
#'
#' With `candidates`, this is the rule of Gilbert and Schulze (2019). Only proteins of class
#' `complex` are paired. A pair's *window* runs up to the expected fraction of its heavier partner,
#' and must hold `min_overlap` fractions in which both were seen.
#'
#' Most pairs above 0.7 share no complex. [sec_network()] ranks pairs better, and
#' [sec_validate()] says how many to believe.
#'
#' @param x One run: a [quant_table] with a sample for each fraction, or anything that stands for
#'   one. With `candidates`, the samples' names (or `design`) must give the fractions' numbers.
#' @param candidates `NULL`, or the result of [sec_candidates()] for this run.
#' @param min_r Number from -1 to 1: the lowest correlation to report.
#' @param min_overlap Whole number, at least 2: the fewest fractions that a pair needs.
#' @param zeros `"missing"` leaves out the fractions in which either protein is 0 or `NA`. `"zero"`
#'   takes both as a measured 0, so that every fraction counts, also towards `min_overlap`.
#' @param correlate `"profile"` correlates whole profiles, as the authors' script does, which made
#'   their published counts. `"window"` correlates inside the window, as their text says; it needs
#'   `candidates`.
#' @param high_r,max_peak_distance Numbers: a pair is of high confidence if its `r` is at least
#'   `high_r` and its peaks lie at most `max_peak_distance` fractions apart.
#' @param design `NULL`, or a data.frame with `label` and `fraction` that picks the run's samples.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A data.frame of class `sec_pairs` with each pair once, in the order of the rows of `x`.
#'   * `protein_a`, `protein_b`: the proteins.
#'   * `r`: Pearson's correlation.
#'   * `n`: the fractions that `r` rests on.
#'
#'   With `candidates` also:
#'   * `peak_distance`: the fractions between the two peaks.
#'   * `high_confidence`: see `high_r`.
#'   * `window`: the window's last fraction.
#'   * `n_window`: the fractions of the window in which both were seen.
#'   * `shift_a`, `shift_b`: each protein's `shift` in `candidates`.
#' @references Gilbert M, Schulze WX (2019). Global identification of protein complexes within the
#'   membrane proteome of Arabidopsis roots using a SEC-MS approach. J Proteome Res 18, 107-119.
#' @family SEC-MS
#' @examples
#' peaks <- c(P1 = 8, P2 = 8.3, P3 = 14, P4 = 14.2)
#' x <- 1e6 * outer(peaks, 1:20, function(peak, fraction) dnorm(fraction, peak, 2))
#' pairwise_pearson(x)
#' @export
pairwise_pearson <- function(x, candidates = NULL, min_r = 0.7, min_overlap = 5,
                             zeros = c("missing", "zero"), correlate = c("profile", "window"),
                             high_r = 0.89, max_peak_distance = 1, design = NULL, threads = NULL,
                             assay = NULL) {
  x <- with_assay(x, assay)
  rule <- pair_rule(min_r, min_overlap, zeros, correlate, high_r, max_peak_distance)
  context <- kernel_context(threads, "Correlating profiles")
  if (!is.null(candidates)) {
    run <- only_run(sec_runs(x, design))
    return(candidate_pairs(run, checked_candidates(candidates, run), rule, context))
  }
  if (rule$correlate == "window") {
    ps_abort("{.code correlate = \"window\"} needs {.arg candidates}, from {.fn sec_candidates}.")
  }
  values <- if (is_aligned(x)) only_run(sec_runs(x, design))$values else whole_profiles(x, design)
  new_table(correlated_rows(values, NULL, rule, context)[PAIR_COLUMNS], class = "sec_pairs")
}

# Any samples can be correlated, so here their names need not be those of one run's fractions.
whole_profiles <- function(x, design) {
  check_not_calibration(design)
  input <- protein_input(x, design)
  labels <- input$design$label
  numbered <- grepl("[0-9]", labels)
  n_runs <- nrow(unique(input$design[intersect(c("condition", "replicate"), names(input$design))]))
  if (is.null(design) && !all(numbered) && mean(numbered) > 0.8) {
    ps_warn(c(
      "Columns without a number are correlated as fractions too: {some_of(labels[!numbered])}.",
      i = "Remove them, start their names with {.field meta_}, or list the fractions in a design."
    ))
  } else if (n_runs > 1 || (is.null(design) && all(numbered) && !names_one_run(labels))) {
    ps_inform(c(
      "The samples seem to be several runs, and are correlated as one long profile.",
      i = "Give a design with one run's rows, or use {.fn sec_network} to combine runs."
    ))
  }
  as.matrix(input$table)
}

PAIR_COLUMNS <- c("protein_a", "protein_b", "r", "n")

pair_rule <- function(min_r = 0.7, min_overlap = 5, zeros = c("missing", "zero"),
                      correlate = c("profile", "window"), high_r = 0.89, max_peak_distance = 1) {
  list(
    min_r = check_number(min_r, -1, 1), min_overlap = check_count(min_overlap, min = 2),
    zeros = check_choice(zeros), correlate = check_choice(correlate),
    high_r = check_number(high_r, -1, 1),
    max_peak_distance = check_number(max_peak_distance, min = 0, infinite = TRUE)
  )
}

# The rows of class complex.
checked_candidates <- function(candidates, run) {
  numbers <- c("peak_fraction", "expected_fraction")
  candidates <- check_table(candidates, c("protein_id", numbers, "class"))
  candidates$protein_id <- as_text(candidates$protein_id)
  candidates[numbers] <- Map(as_numbers, candidates[numbers], numbers, "candidates")
  if (anyDuplicated(candidates$protein_id) > 0 || length(unique(candidates[["run"]])) > 1) {
    ps_abort(c(
      "{.arg candidates} holds several runs, or several rows for one protein.",
      i = "Give the candidates of one run, or use {.fn sec_network} for several runs."
    ))
  }
  complex <- candidates[candidates$class %in% "complex", , drop = FALSE]
  if (anyNA(complex[numbers])) {
    ps_abort("Each complex in {.arg candidates} needs its {.field {numbers}}.")
  }
  absent <- setdiff(complex$protein_id, run$protein_id)
  if (length(absent) > 0 && !any(candidates$protein_id %in% run$protein_id)) {
    ps_abort(c(
      "No protein of {.arg candidates} is in {.arg x}: {some_of(absent, 4)}.",
      i = "Give the result of {.fn sec_candidates} for the same run."
    ))
  } else if (length(absent) > 0) {
    ps_inform("Left out {length(absent)} candidate{?s} that {.arg x} lacks: {some_of(absent, 4)}.")
  }
  ps_inform(
    "Run {some_of(run$name)}: pairing the {big_number(nrow(complex) - length(absent))} of
     {big_number(length(run$protein_id))} proteins that are of class complex."
  )
  complex
}

# The published pairs of one run.
candidate_pairs <- function(run, candidates, rule, context) {
  rows <- which(run$protein_id %in% candidates$protein_id)
  candidates <- candidates[match(run$protein_id[rows], candidates$protein_id), , drop = FALSE]
  expected <- candidates$expected_fraction
  peak <- candidates$peak_fraction
  # The window starts at the large end. Where that comes last, shifts have their sign turned.
  sign <- if (isTRUE(sum(candidates[["shift"]] * (peak - expected)) < 0)) -1 else 1
  columns <- order(sign * run$fraction)
  window <- findInterval(sign * expected, sign * run$fraction[columns])
  pairs <- correlated_rows(run$values[rows, columns, drop = FALSE], window, rule, context)
  shift <- sign * (peak - expected)
  distance <- abs(peak[pairs$a] - peak[pairs$b])
  new_table(c(pairs[PAIR_COLUMNS], list(
    peak_distance = distance,
    high_confidence = pairs$r >= rule$high_r & distance <= rule$max_peak_distance,
    window = sign * pmin(sign * expected[pairs$a], sign * expected[pairs$b]),
    n_window = pairs$n_window, shift_a = shift[pairs$a], shift_b = shift[pairs$b]
  )), class = "sec_pairs")
}

# `window` is NULL, or the number of columns in each row's window.
correlated_rows <- function(values, window, rule, context) {
  if (ncol(values) < rule$min_overlap) {
    ps_warn(c(
      "There {?is/are} only {ncol(values)} fraction{?s}, so no pair reaches {.arg min_overlap}.",
      i = "Proteins go in rows and fractions in columns."
    ))
  }
  if (rule$zeros == "zero" && anyNA(values)) {
    values[is.na(values)] <- 0
  }
  # Two profiles that each end at their own window share the smaller one.
  if (rule$correlate == "window") {
    values[col(values) > window] <- NA_real_
  }
  bytes_per_pair <- if (is.null(window)) 48 else 140
  max_pairs <- min(memory_limit() / bytes_per_pair, .Machine$integer.max)
  search <- function(values, window, max_pairs) {
    run_kernel(cpp_pairwise_pearson(
      values, as.character(rownames(values)), window %||% rep(ncol(values), nrow(values)),
      rule$min_r, rule$min_overlap, !is.null(window), max_pairs, context
    ))
  }
  if (choose(nrow(values), 2) > max_pairs) {
    rows <- with_seed(1, sample.int(nrow(values), min(nrow(values), 1000)))
    found <- length(search(values[rows, , drop = FALSE], window[rows], choose(length(rows), 2))$r)
    check_pairs_fit(
      found * choose(nrow(values), 2) / max(1, choose(length(rows), 2)), bytes_per_pair,
      "Raise `min_r` or `min_overlap`, or let sec_network() keep the best `max_edges` pairs."
    )
  }
  search(values, window, max_pairs)
}

#' @export
print.sec_pairs <- function(x, n = 10, ...) {
  check_count(n, min = 0)
  high <- if (is.logical(x[["high_confidence"]])) {
    paste0(" (", big_number(sum(x$high_confidence, na.rm = TRUE)), " of high confidence)")
  }
  print_table(x, paste0("Correlated profiles: ", big_number(nrow(x)), " pairs", high), n)
}
