# What rewiring_test() needs of its runs: a graph with scores for each.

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

score_cuts <- function(min_score, scored) {
  if (is.null(min_score)) {
    return(if (scored) seq(400, 600, by = 25) / 1000 else -Inf)
  }
  if (!is.numeric(min_score) || length(min_score) == 0 || !all(is.finite(min_score))) {
    abort_argument(min_score, "min_score", "one or more numbers")
  }
  sort(unique(as.double(min_score)))
}

# The graph of the edges that reach `lowest`, with each one's best `score`.
scored_graph <- function(x, lowest, arg) {
  edges <- one_condition(as_edge_table(x, arg), arg)
  score <- rep(Inf, nrow(edges))
  if (is.finite(lowest)) {
    score <- as_numbers(check_table(edges, "score", arg)$score, "score", arg)
    check_filled(list(score = score), "score", arg)
  }
  best <- order(-score)[seq_len(sum(score >= lowest))]
  edges <- lapply(edges[EDGE_ENDS], `[`, best)
  graph <- new_graph(edges, NULL, arg)
  ends <- lapply(edges, match, graph$ids)
  rows <- match(edge_keys(graph, graph$ids), pair_key(ends[[1]], ends[[2]], length(graph$ids)))
  c(graph, list(score = score[best][rows]))
}

note_capped_runs <- function(networks, max_edges) {
  capped <- Filter(function(edges) nrow(edges) == max_edges, networks)
  if (length(capped) > 0) {
    score <- max(vapply(capped, function(edges) min(edges$score), numeric(1)))
    ps_inform(c(
      "{.arg max_edges} ends {some_of(names(capped))} at a score of up to {signif(score, 3)}.",
      i = "Lower cuts add no edges there; raise {.arg max_edges} to let them."
    ))
  }
}

note_run_networks <- function(graphs) {
  sizes <- vapply(graphs, function(graph) length(graph$from), integer(1))
  ps_inform("Edges in each run: {paste(names(graphs), big_number(sizes), collapse = '; ')}.")
  if (any(sizes == 0)) {
    ps_warn(c(
      "There are no edges in {some_of(names(graphs)[sizes == 0])}, so betweenness is 0 there.",
      i = "Leave a failed run out of {.arg design}, or lower {.arg min_score}."
    ))
  }
}

# The graphs on the same `ids`. An edge's score is capped at its `min_runs`-th best over the runs,
# so that at any cut it passes only if that many runs have it.
recurring_edges <- function(graphs, ids, min_runs) {
  keys <- lapply(graphs, edge_keys, ids)
  score <- unlist(lapply(graphs, `[[`, "score"), use.names = FALSE)
  best_first <- order(-score)
  key <- unlist(keys, use.names = FALSE)[best_first]
  occurrence <- data.table::rowid(match(key, key))
  deciding <- which(occurrence == min_runs)
  if (length(deciding) == 0 && length(key) > 0) {
    ps_abort(c(
      "No edge occurs in {min_runs} of the {length(graphs)} runs.",
      i = "Check that the runs use the same identifiers, or lower {.arg min_runs}."
    ))
  }
  ps_inform(
    "Kept {big_number(length(deciding))} of {big_number(sum(occurrence == 1))} edges: those in
     {min_runs} or more run{?s}."
  )
  Map(function(graph, own) {
    capped <- pmin(graph$score, score[best_first[deciding]][match(own, key[deciding])])
    kept <- !is.na(capped)
    position <- match(graph$ids, ids)
    list(
      ids = ids, from = position[graph$from[kept]], to = position[graph$to[kept]],
      score = capped[kept]
    )
  }, graphs, keys)
}

# For each run, the means over the cuts of betweenness and of its cube root.
run_betweenness <- function(tasks, data, context) {
  lapply(data$graphs[tasks], function(graph) {
    at_cuts <- do.call(cbind, lapply(data$cuts, function(cut) {
      kept <- graph$score >= cut
      rest <- list(ids = graph$ids, from = graph$from[kept], to = graph$to[kept])
      scaled_betweenness(cpp_path_totals(rest, context), "network")
    }))
    list(mean = rowMeans(at_cuts), mean_root = rowMeans(at_cuts^(1 / 3)))
  })
}
