#' A co-elution network for each condition
#'
#' Use this to find a protein's likely partners, or to make a network for Cytoscape. It combines the
#' runs of each condition into one list of protein pairs, best first. For a list of complexes, use
#' [sec_complexes()].
#'
#' @section The score:
#' `method = "score"` needs no known complexes. It scores the proteins that pass the filter of
#' [sec_candidates()] in some run. Such a protein also counts in a condition where it is well
#' measured but too sharp for that filter, so that it does not seem to vanish there. The score comes
#' from four things.
#'
#' * *Co-elution* is the mean of two correlations, as Fisher's z. One uses the fractions in which
#'   both proteins were seen well ahead of their monomers; it is shrunk when those are few, and
#'   averaged over runs. The other uses the square roots of the joined runs, zeros included, with
#'   the monomer peaks faded out.
#' * *Shared neighbours*, from 0 to 1, is how far the two proteins' 20 closest profiles coincide.
#' * *Crowding* is their mean co-elution with their 100th closest profile. Where many proteins
#'   elute alike, eluting alike proves less.
#' * *Assembly* is the mean ln(apparent / monomer mass) of the less assembled protein's signal.
#'
#' The evidence is (co-elution + 0.6 shared) x sqrt(0.25 + assembly) / (1 + crowding), and the
#' score is evidence / (evidence + 1). Runs are averaged and nothing is rescaled to the data at
#' hand, so one cut serves all conditions, whatever their number of runs. The score is no
#' probability: [sec_validate()] gives one. It favours large assemblies, in which a protein has
#' more partners, so dimers rank lower. `vignette("sec")` has its accuracy, and names the
#' data on which its constants were chosen.
#'
#' A protein without a mass is given the run's median mass. A run whose data give no monomer line
#' borrows that of the runs with the same fractions. Failing that, or without masses, whole
#' profiles are compared, and monomers of like mass cannot be told from partners; a message says so.
#'
#' Of three or more runs, one that is empty or shares neither peaks nor partners with the others is
#' left out, with a warning.
#'
#' Spectral counts are smoothed first. They keep their scale from run to run, and the evidence of a
#' protein with n spectra is multiplied by sqrt(n / (n + 30)).
#'
#' @section The published method:
#' `method = "published"` applies [sec_candidates()] and [pairwise_pearson()] to each run, and
#' keeps the pairs that all runs of a condition have. The published network is those of high
#' confidence in every run; `max_edges = Inf` gives the others too. It needs masses and a
#' calibration.
#'
#' @inheritParams sec_runs
#' @inheritParams sec_candidates
#' @param method `"score"` or `"published"`.
#' @param max_edges Whole number: the most edges for each condition. `Inf` ranks every pair that can
#'   be scored, which takes about 90 bytes a pair.
#' @param min_score Number: the lowest score to keep. If you give neither this nor `max_edges`,
#'   the method makes its own cut, so that the result is a network to analyse and not, on a small
#'   data set, a complete graph: `"score"` at 0.55, and `"published"` at high confidence.
#' @param candidates For `method = "published"`: `NULL`, or the result of [sec_candidates()] for
#'   the same runs, to class proteins by other rules than the default.
#' @param ... For `method = "published"`: `min_r`, `min_overlap`, `zeros`, `correlate`, `high_r` and
#'   `max_peak_distance`, as in [pairwise_pearson()].
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A data.frame of class `sec_network`, by condition and then by falling score.
#'   * `protein_a`, `protein_b`: the proteins, each pair once in a condition.
#'   * `condition`: `"all"` if the runs have none.
#'   * `score`: from 0 to 1; for `"published"`, the same as `r`.
#'   * `n_runs`: the runs in which both proteins were seen.
#'
#'   For `"score"` also `coelution`, as defined above but back on the scale of a correlation. For
#'   `"published"` also `r` (the runs' mean, through Fisher's z), `peak_distance` (the largest) and
#'   `high_confidence` (in every run). If `x` has the column `gene`, `gene_a` and `gene_b` come
#'   last.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' standards <- read_sheet(proteoshift_example("sec_standards.tsv"))
#' network <- sec_network(x, design, sec_calibrate(standards$fraction, standards$mass_kda))
#' network
#' summary(network)
#' @export
sec_network <- function(x, design = NULL, calibration = NULL, method = c("score", "published"),
                        max_edges = 1e5, min_score = NULL, candidates = NULL, ..., threads = NULL,
                        BPPARAM = NULL, assay = NULL) { # nolint: object_name_linter.
  method <- check_choice(method)
  if (is.null(min_score) && !missing(max_edges)) {
    min_score <- -1
  }
  settings <- network_settings(method, max_edges, min_score, candidates, list(...))
  check_threads(threads)
  check_bpparam(BPPARAM)
  runs <- sec_runs(with_assay(x, assay), design)
  warn_if_fractions_differ(runs)
  groups <- condition_groups(runs)
  edges <- run_networks(runs, groups, calibration, settings, threads, BPPARAM)
  Map(note_network_size, edges, names(groups), list(settings))
  sizes <- vapply(edges, nrow, integer(1))
  edges <- as.list(if (length(edges) == 1) edges[[1]] else data.table::rbindlist(edges))
  columns <- append(edges, list(condition = rep(names(groups), sizes)), after = 2)
  genes <- protein_genes(runs)
  if (!is.null(genes)) {
    gene_of <- function(ids) unname(genes)[match(ids, names(genes))]
    columns[c("gene_a", "gene_b")] <- lapply(columns[c("protein_a", "protein_b")], gene_of)
  }
  new_table(columns, sum(sizes), "sec_network")
}

network_settings <- function(method = "score", max_edges = 1e5, min_score = NULL,
                             candidates = NULL, thresholds = list()) {
  if (!is_number(max_edges) || max_edges < 1 || max_edges != round(max_edges)) {
    abort_argument(max_edges, "max_edges", "a whole number of at least 1, or Inf")
  }
  unknown <- setdiff(rlang::names2(thresholds), names(formals(pair_rule)))
  if (length(unknown) > 0) {
    ps_abort("{.fn sec_network} has no argument {some_of(unknown)}; check its name.")
  }
  published_only <- c(if (!is.null(candidates)) "candidates", names(thresholds))
  if (method == "score" && length(published_only) > 0) {
    ps_abort(c(
      "Only {.code method = \"published\"} uses {.arg {published_only}}.",
      i = "To cut the scored network, use {.arg min_score} or {.arg max_edges}."
    ))
  }
  high_only <- method == "published" && is.null(min_score)
  min_score <- min_score %||% if (method == "score") 0.55 else -1
  list(
    method = method, max_edges = max_edges, min_score = check_number(min_score, -1, 1),
    high_only = high_only, candidates = candidates, rule = do.call(pair_rule, thresholds)
  )
}

# An edge table, without `condition`, for each of `groups`, a list of positions in `runs`.
run_networks <- function(runs, groups, calibration, settings = network_settings(), threads = NULL,
                         param = NULL) {
  warn_if_runs_differ(runs)
  networks <- if (settings$method == "score") scored_networks else published_networks
  unname(networks(runs, groups, calibration, settings, threads, param))
}

note_network_size <- function(edges, condition, settings) {
  if (nrow(edges) == 0) {
    ps_warn(c(
      "The network of condition {some_of(condition)} has no edges.",
      i = "{.fn sec_candidates} shows which proteins pass the filter and elute as complexes;
           {.code max_edges = Inf} keeps weak pairs too."
    ), class = "proteoshift_no_edges")
  } else if (nrow(edges) == settings$max_edges) {
    ps_inform(
      "Condition {some_of(condition)}: kept the best {big_number(nrow(edges))} edges
       ({.arg max_edges}), down to a score of {signif(min(edges$score), 3)}."
    )
  } else if (settings$high_only) {
    ps_inform(
      "Condition {some_of(condition)}: kept the {big_number(nrow(edges))} pairs of high confidence;
       {.code max_edges = Inf} gives the others too."
    )
  } else if (settings$min_score > 0) {
    ps_inform(
      "Condition {some_of(condition)}: {big_number(nrow(edges))} edges reach {.arg min_score},
       {settings$min_score}."
    )
  }
}

#' @export
print.sec_network <- function(x, n = 10, ...) {
  counts <- table(edge_conditions(x))
  detail <- if (length(counts) > 1) {
    paste0(" (", paste(names(counts), big_number(counts), collapse = ", "), ")")
  }
  heading <- paste0("SEC network: ", big_number(nrow(x)), " edges", detail)
  print_table(x, heading, check_count(n, min = 0))
}
