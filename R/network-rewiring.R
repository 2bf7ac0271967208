#' Test each protein's change in betweenness against the replicates
#'
#' Makes a network of every run, and weighs the change in betweenness between conditions against
#' its scatter between the replicates of each.
#'
#' @section The test:
#' 1. Edges that occur in fewer than `min_runs` of the two conditions' runs are dropped, since one
#'    chance edge can short-cut a whole network. This step is blind to the conditions.
#' 2. Betweenness is scaled to all proteins of the comparison. It is 0 in a run where a protein has
#'    no edge, so a protein that is no longer detected also counts as falling: see
#'    `n_runs_before` and `n_runs_after`.
#' 3. The statistic is a t value of the square root of betweenness. Each protein's variance is
#'    averaged with the variance pooled over all proteins.
#' 4. Betweenness is far from normal, so the p-value comes from relabelling the runs. Three
#'    replicates allow only nine other labellings, too few for one protein, so the statistics of all
#'    proteins under all of them make one null distribution.
#'
#' With L other labellings, at least 1 / (`alpha` x L) proteins must stand out together before any
#' is significant. At `alpha = 0.05` that is 3 proteins for three replicates (7 if paired), 10 for
#' two, and 1 for four. A lone rewired protein still comes first in the table.
#'
#' The proteins at the ends of a new bridge carry its paths too, and may be found with it.
#' `vignette("benchmarks")` has the error rates and the power in simulations.
#'
#' @param x Elution profiles with replicates, as for [sec_network()]. Or a named list with the
#'   network of each run, as edge tables or igraph graphs (see [betweenness_change()]).
#' @param design A data.frame that gives the runs their `condition` and `replicate`; see [sec_runs].
#'   For a list of networks, its `label` holds their names. Each condition needs two or more runs.
#' @param calibration,method,max_edges,min_score How profiles become the network of one run; see
#'   [sec_network()]. Not for a list of networks.
#' @param control Text: the condition with which each of the others is compared. `NULL` takes the
#'   first in the design.
#' @param paired `TRUE` if runs with the same `replicate` belong together, as the channels of one
#'   SILAC experiment do.
#' @param min_runs Whole number: the runs in which an edge must occur; 1 keeps all edges.
#' @param alpha Number: the cut on `fdr`.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `rewiring_test` with a row for each protein that has an edge in
#'   some run of a contrast, strongest evidence first:
#'   * `protein_id`; `contrast`, where `"A_vs_B"` is A (after) minus the control B (before).
#'   * `betweenness_before`, `betweenness_after`: the means over the runs.
#'   * `change`, `log2_change`: their difference and log2 ratio; the latter is `NA` at a zero.
#'   * `statistic`, `p_value`, `fdr` (Benjamini-Hochberg, within the contrast) and `significant`.
#'   * `direction`: `"rises"` or `"falls"` if significant, else `NA`.
#'   * `n_runs_before`, `n_runs_after`: the runs in which the protein has an edge.
#'   * `valid`, `reason`: a protein that lies on no shortest path in any run is not tested.
#'
#'   `summary()` gives `n_proteins`, `n_tested`, `n_rises` and `n_falls` for each contrast. See
#'   [network_plots] for `plot()`.
#' @seealso [term_enrichment()], with `group = "direction"`, for the terms of the rewired proteins.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' standards <- read_sheet(proteoshift_example("sec_standards.tsv"))
#' rewired <- rewiring_test(x, design, sec_calibrate(standards$fraction, standards$mass_kda))
#' summary(rewired)
#' plot(rewired)
#' @export
rewiring_test <- function(x, design = NULL, calibration = NULL, control = NULL, paired = FALSE,
                          method = c("score", "published"), max_edges = 1e5, min_score = NULL,
                          min_runs = 2, alpha = 0.05, seed = 1, threads = NULL,
                          BPPARAM = NULL) { # nolint: object_name_linter.
  settings <- network_settings(check_choice(method), max_edges, min_score)
  options <- list(
    min_runs = check_count(min_runs), alpha = check_number(alpha, 0, 1), seed = check_seed(seed),
    threads = check_threads(threads), param = check_bpparam(BPPARAM)
  )
  check_flag(paired)
  if (holds_networks(x)) {
    if (!is.null(calibration) || !identical(settings, network_settings())) {
      ps_abort(c(
        "{.arg x} holds networks already, so the arguments that make them do not apply.",
        i = "Cut the edge tables first, or give the profiles."
      ))
    }
    graphs <- as_graphs(x)
    design <- match_design(as_design(design %||% abort_no_design("condition")), names(graphs))
    contrasts <- rewiring_contrasts(design, control, paired)
    graphs <- graphs[design$label]
  } else {
    runs <- sec_runs(x, design)
    fields <- c(condition = "condition", replicate = "replicate")
    contrasts <- rewiring_contrasts(lapply(fields, run_field, runs = runs), control, paired)
    edges <- run_networks(runs, as.list(seq_along(runs)), calibration, settings, threads, BPPARAM)
    graphs <- stats::setNames(lapply(edges, new_graph, NULL, "x"), names(runs))
  }
  note_run_networks(graphs)
  tables <- lapply(contrasts, function(contrast) {
    test_rewiring(graphs[contrast$runs], contrast, options)
  })
  new_result(data.table::rbindlist(tables), "rewiring_test")
}

# Profiles have numbers in their second column or name their first; an edge table does neither.
holds_networks <- function(x) {
  is_network <- function(run) {
    if (!is.data.frame(run)) {
      return(inherits(run, "igraph") || (is.matrix(run) && ncol(run) == 2))
    }
    names_both_ends <- ncol(run) > 2 && is_text(run[[2]]) && !any(is_annotation(names(run)))
    all(EDGE_ENDS %in% names(run)) || ncol(run) == 2 || (names_both_ends && sum(is_sample(run)) < 8)
  }
  if (!is_network_list(x) && is_network(x)) {
    ps_abort(c(
      "{.arg x} is one network, in which the replicates are already merged.",
      i = "Give the profiles, or a named list with the network of each run."
    ))
  }
  is_network_list(x) && any(vapply(x, is_network, logical(1)))
}

# For each condition but the control: its `name`, its and the control's `runs`, which of these are
# `treated`, and their `pair`.
rewiring_contrasts <- function(design, control, paired) {
  conditions <- unique(design$condition)
  control <- check_choice(control %||% conditions[1], conditions, "control")
  single <- conditions[tabulate(match(design$condition, conditions)) < 2]
  if (length(conditions) < 2 || length(single) > 0) {
    ps_abort(c(
      "The test needs two or more conditions, each with two or more runs.",
      x = if (length(conditions) < 2) "All runs are {some_of(conditions)}.",
      x = if (length(single) > 0) "There is only one run of {some_of(single)}.",
      i = "Check {.arg design}. Without replicates, {.fn betweenness_change} gives the changes."
    ))
  }
  lapply(setdiff(conditions, control), function(condition) {
    runs <- c(which(design$condition == control), which(design$condition == condition))
    treated <- design$condition[runs] == condition
    list(
      name = paste0(condition, "_vs_", control), runs = runs, treated = treated,
      pair = if (paired) replicate_pairs(design[["replicate"]][runs], treated)
    )
  })
}

replicate_pairs <- function(replicate, treated) {
  pair <- match(replicate, unique(replicate[!treated]), incomparables = NA)
  whole <- function(side) identical(sort(pair[side], na.last = TRUE), seq_len(length(side) / 2))
  if (!whole(treated) || !whole(!treated)) {
    ps_abort(c(
      "With {.code paired = TRUE}, each {.field replicate} needs one run in either condition.",
      i = "Correct {.arg design}, or leave out the runs without a partner."
    ))
  }
  pair
}

note_run_networks <- function(graphs) {
  sizes <- vapply(graphs, function(graph) length(graph$from), integer(1))
  ps_inform("Edges in each run: {paste(names(graphs), big_number(sizes), collapse = '; ')}.")
  if (any(sizes == 0)) {
    ps_warn(c(
      "There are no edges in {some_of(names(graphs)[sizes == 0])}, so betweenness is 0 there.",
      i = "Leave a failed run out of {.arg design}, or lower the cut on the edges."
    ))
  }
}

# The graphs on the same `ids`, with the edges that `min_runs` of them have.
recurring_edges <- function(graphs, ids, min_runs) {
  keys <- lapply(graphs, edge_keys, ids)
  all <- unlist(keys, use.names = FALSE)
  counts <- tabulate(match(all, all), length(all))
  kept <- all[counts >= min_runs]
  if (length(kept) == 0 && length(all) > 0) {
    ps_abort(c(
      "No edge occurs in {min_runs} of the {length(graphs)} runs.",
      i = "Check that the runs use the same identifiers, or lower {.arg min_runs}."
    ))
  }
  ps_inform(
    "Kept {big_number(length(kept))} of {big_number(sum(counts > 0))} edges: those in
     {min_runs} or more run{?s}."
  )
  lapply(keys, function(key) {
    ends <- key_rows(key[key %in% kept], length(ids))
    list(ids = ids, from = as.integer(ends$a), to = as.integer(ends$b))
  })
}

run_betweenness <- function(tasks, graphs, context) {
  lapply(graphs[tasks], function(graph) {
    scaled_betweenness(cpp_path_totals(graph, context), "network")
  })
}

test_rewiring <- function(graphs, contrast, options) {
  ids <- graph_ids(graphs)
  by_run <- function(columns) matrix(as.double(unlist(columns)), length(ids), length(graphs))
  linked <- by_run(lapply(graphs, function(graph) ids %in% graph$ids[graph_degree(graph) > 0]))
  betweenness <- by_run(run_tasks(
    length(graphs), run_betweenness, recurring_edges(graphs, ids, options$min_runs),
    options$threads, options$param, "Shortest paths"
  ))
  sides <- list(before = !contrast$treated, after = contrast$treated)
  means <- lapply(sides, function(runs) rowMeans(betweenness[, runs, drop = FALSE]))
  counts <- lapply(sides, function(runs) as.integer(rowSums(linked[, runs, drop = FALSE])))
  valid <- rowSums(betweenness) > 0
  test <- pooled_test(sqrt(betweenness[valid, , drop = FALSE]), contrast, options)
  test <- lapply(test, `[`, match(seq_along(ids), which(valid)))
  fdr <- stats::p.adjust(test$p_value, "BH")
  significant <- valid & fdr <= options$alpha
  result <- list(
    protein_id = ids, contrast = rep(contrast$name, length(ids)),
    betweenness_before = means$before, betweenness_after = means$after,
    change = centrality_difference(means$before, means$after),
    log2_change = centrality_log2_ratio(means$before, means$after),
    statistic = test$statistic, p_value = test$p_value, fdr = fdr, significant = significant,
    direction = replace(change_direction(test$statistic), !significant, NA),
    n_runs_before = counts$before, n_runs_after = counts$after, valid = valid,
    reason = c("on no shortest path", NA)[1 + valid]
  )
  lapply(result, `[`, largest_first(test$statistic))
}

#' @export
print.rewiring_test <- function(x, n = 10, ...) {
  found <- if (!is.null(x[["significant"]])) paste0(", ", sum(x$significant), " significant")
  heading <- paste0("Test of rewiring: ", big_number(nrow(x)), " rows", found)
  print_table(x, heading, check_count(n, min = 0), columns = 10)
}

#' @export
summary.rewiring_test <- function(object, ...) {
  object <- check_table(object, c("contrast", "valid", "direction"))
  contrast <- factor(object$contrast, unique(object$contrast))
  count <- function(rows) tabulate(contrast[rows], nlevels(contrast))
  data.frame(
    contrast = levels(contrast), n_proteins = count(seq_along(contrast)),
    n_tested = count(object$valid), n_rises = count(object$direction %in% "rises"),
    n_falls = count(object$direction %in% "falls")
  )
}
