#' Test each protein's change in betweenness against the replicates
#'
#' Use this when you have replicates of each condition, and want to know whether a protein's place
#' in the network changed by more than it varies between replicates. It makes a network of every
#' run. To find the proteins that join or leave a complex, [elution_change()] is the better test.
#'
#' @section The test:
#' 1. Edges that occur in fewer than `min_runs` of the two conditions' runs are dropped, since one
#'    chance edge can short-cut a whole network. This step is blind to the conditions.
#' 2. Betweenness is scaled to all proteins of the comparison. It is 0 in a run where a protein has
#'    no edge, so a protein that is no longer detected also counts as falling: see
#'    `n_runs_before` and `n_runs_after`.
#' 3. Both steps are done at each cut in `min_score`, and the cube roots of betweenness are averaged
#'    over the cuts, so that a result does not hang on an edge that just makes one of them.
#' 4. The statistic is a t value of those averages. Each protein's variance is averaged with the
#'    variance pooled over all proteins.
#' 5. Betweenness is far from normal, so the p-value comes from relabelling the runs. Three
#'    replicates allow only nine other labellings, too few for one protein, so the statistics of all
#'    proteins under all of them make one null distribution.
#'
#' The test follows the [design][experiment_design]. Runs of one specimen, and the times of one
#' subject, are averaged before step 4. Labels are exchanged only between runs of the same subject,
#' batch and time. A condition that is not compared has no bearing on a contrast.
#'
#' With L other labellings, at least 1 / (`alpha` x L) proteins must stand out together before any
#' is significant. At `alpha = 0.05` that is 3 proteins for three replicates (7 if paired), 10 for
#' two, and 1 for four. A lone rewired protein still comes first in the table.
#'
#' A new bridge also changes the paths through the complexes that it joins, so their subunits are
#' often found with it. All proteins share their runs, so the p-values are right on average over
#' experiments, but a run that stands apart moves many at once: check with [sec_quality()] first,
#' and move a shifted run back with [sec_align()]. Fractions that are absent or failed in most runs
#' of one condition are left out of all.
#' `vignette("sec")` has the error rates and the power in simulations.
#'
#' @param x Elution profiles with replicates, as for [sec_network()]. Or a named list with the
#'   network of each run, as edge tables or igraph graphs (see [betweenness_change()]).
#' @param design A data.frame that gives the runs their `condition` and `replicate`; see [sec_runs].
#'   For a list of networks, its `label` holds their names. Each condition needs two or more runs.
#' @param calibration,method,max_edges How profiles become the network of one run; see
#'   [sec_network()]. `max_edges` holds for each run and cut. Not for a list of networks.
#' @param min_score Numbers: the cuts on the edges' `score`. `NULL` takes 0.4 to 0.6 in steps of
#'   0.025 for profiles under `method = "score"`, and otherwise keeps every edge.
#' @param before,after Text: the conditions to compare. By default `before` is the `control`,
#'   or else the first in the design, and each of the others is compared with it.
#' @param paired `TRUE` if runs with the same `replicate` belong together, as the channels of one
#'   SILAC experiment do.
#' @param min_runs Whole number: the runs in which an edge must occur; 1 keeps all edges.
#' @param alpha Number: the cut on `fdr`.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A data.frame of class `rewiring_test` with a row for each protein that has an edge in
#'   some run of a contrast, strongest evidence first:
#'   * `protein_id`; `contrast`, where `"A_vs_B"` is A (after) minus B (before).
#'   * `betweenness_before`, `betweenness_after`: the means over the replicates and cuts.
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
rewiring_test <- function(x, design = NULL, calibration = NULL, before = NULL, after = NULL,
                          paired = FALSE, method = c("score", "published"), max_edges = 1e5,
                          min_score = NULL, min_runs = 2, alpha = 0.05, seed = 1, threads = NULL,
                          BPPARAM = NULL, # nolint: object_name_linter.
                          control = NULL, assay = NULL) {
  method <- check_choice(method)
  given <- holds_networks(x)
  options <- list(
    cuts = score_cuts(min_score, scored = !given && method == "score"),
    min_runs = check_count(min_runs), alpha = check_number(alpha, 0, 1), seed = check_seed(seed),
    threads = check_threads(threads), param = check_bpparam(BPPARAM)
  )
  check_flag(paired)
  x <- with_assay(x, assay)
  if (given) {
    if (!is.null(calibration) || method != "score" || !identical(max_edges, 1e5)) {
      ps_abort(c(
        "{.arg x} holds networks already.",
        i = "{.arg calibration}, {.arg method} and {.arg max_edges} apply only to profiles."
      ))
    }
    runs <- named_networks(x, "x")
    design <- match_design(as_design(design %||% abort_no_design("condition")), names(runs))
  } else {
    settings <- network_settings(method, max_edges, max(-1, min(options$cuts)))
    runs <- sec_runs(x, design)
    design <- runs_design(runs)
  }
  experiment <- resolve_experiment(design, control)
  pairs <- before_after_pairs(experiment$conditions, before, after, experiment$control, TRUE)
  contrasts <- rewiring_contrasts(experiment, pairs, paired)
  # Each contrast makes its own networks, so that no third condition decides on its fractions.
  results <- lapply(contrasts, function(contrast) {
    networks <- runs[contrast$runs]
    if (!given) {
      networks <- single_run_networks(networks, calibration, settings, options)
    }
    graphs <- Map(scored_graph, networks, min(options$cuts), paste0("x$", names(networks)))
    note_run_networks(graphs)
    test_rewiring(graphs, contrast, options)
  })
  for (k in seq_along(results)) {
    report_drift(results[[k]]$roots, experiment, pairs[k, , drop = FALSE], "in root betweenness")
  }
  new_result(data.table::rbindlist(lapply(results, `[[`, "table")), "rewiring_test")
}

single_run_networks <- function(runs, calibration, settings, options) {
  runs <- on_common_fractions(runs)
  singly <- as.list(seq_along(runs))
  networks <- run_networks(runs, singly, calibration, settings, options$threads, options$param)
  note_capped_runs(stats::setNames(networks, names(runs)), settings$max_edges)
  stats::setNames(networks, names(runs))
}

# The contrast's `table`, and the `roots` of betweenness in each run.
test_rewiring <- function(graphs, contrast, options) {
  ids <- graph_ids(graphs)
  data <- list(graphs = recurring_edges(graphs, ids, options$min_runs), cuts = options$cuts)
  runs <- do.call(c, run_tasks(
    length(graphs), run_betweenness, data, options$threads, options$param, "Shortest paths"
  ))
  by_run <- function(columns) array(as.double(unlist(columns)), c(length(ids), length(graphs)))
  betweenness <- by_run(lapply(runs, `[[`, "mean"))
  roots <- by_run(lapply(runs, `[[`, "mean_root"))
  linked <- by_run(lapply(graphs, function(graph) ids %in% graph$ids[graph_degree(graph) > 0]))
  in_runs <- function(runs) as.integer(rowSums(linked[, runs, drop = FALSE]))
  counts <- list(before = in_runs(!contrast$after), after = in_runs(contrast$after))
  by_observation <- column_means_by(betweenness, contrast$observation)
  by_unit <- column_means_by(by_observation, contrast$model$unit)[, contrast$order, drop = FALSE]
  over <- function(units) rowMeans(by_unit[, units, drop = FALSE])
  means <- list(before = over(!contrast$treated), after = over(contrast$treated))
  valid <- rowSums(by_unit) > 0
  units <- contrast_units(roots[valid, , drop = FALSE], contrast)
  test <- pooled_test(units[, contrast$order, drop = FALSE], contrast, options)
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
  colnames(roots) <- contrast$runs
  list(table = lapply(result, `[`, largest_first(test$statistic)), roots = roots)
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
