# The published network: the pairs that every run of a condition has.

published_networks <- function(runs, groups, calibration, settings, threads, param) {
  complexes <- lapply(runs, run_complexes, calibration, settings$candidates)
  data <- list(runs = runs, complexes = complexes, rule = settings$rule)
  batches <- run_tasks(length(runs), published_tasks, data, threads, param, "Correlating profiles")
  pairs <- do.call(c, batches)
  lapply(groups, function(group) {
    edges <- intersect_pairs(pairs[group])
    best <- order(-edges$score, edges$protein_a, edges$protein_b, method = "radix")
    best <- best[seq_len(min(sum(edges$score >= settings$min_score), settings$max_edges))]
    new_table(lapply(edges, `[`, best))
  })
}

run_complexes <- function(run, calibration, candidates) {
  if (is.null(candidates)) {
    candidates <- run_candidates(run, calibration)
  } else if (run$n_runs > 1) {
    candidates <- check_table(candidates, "run")
    candidates <- candidates[candidates$run %in% run$name, , drop = FALSE]
    if (nrow(candidates) == 0) {
      ps_abort(c(
        "{.arg candidates} has no rows for run {some_of(run$name)}.",
        i = "Call {.fn sec_candidates} with the same {.arg x} and {.arg design}."
      ))
    }
  }
  checked_candidates(candidates, run)
}

published_tasks <- function(tasks, data, context) {
  lapply(tasks, function(i) {
    candidate_pairs(data$runs[[i]], data$complexes[[i]], data$rule, context)
  })
}

intersect_pairs <- function(pairs) {
  ids <- unique(unlist(lapply(pairs, function(run) unique(c(run$protein_a, run$protein_b)))))
  ids <- sort(ids, method = "radix")
  keys <- lapply(pairs, function(run) {
    pair_key(match(run$protein_a, ids), match(run$protein_b, ids), length(ids))
  })
  shared <- Reduce(intersect, keys)
  rows <- lapply(keys, function(key) match(shared, key))
  across_runs <- function(column) Map(function(run, at) run[[column]][at], pairs, rows)
  r <- mean_correlation(across_runs("r"))
  c(named_pairs(key_rows(shared, length(ids)), ids), list(
    score = r, n_runs = rep(length(pairs), length(r)), r = r,
    peak_distance = Reduce(pmax, across_runs("peak_distance")),
    high_confidence = Reduce(`&`, across_runs("high_confidence"))
  ))
}

# Through Fisher's z, which a correlation of exactly 1 must not make infinite.
mean_correlation <- function(correlations, highest = 1 - 1e-6) {
  if (length(correlations) == 1) {
    return(correlations[[1]])
  }
  z <- lapply(correlations, function(r) atanh(pmin(highest, pmax(-highest, r))))
  tanh(Reduce(`+`, z) / length(z))
}

# One number for an unordered pair of positions from 1 to `n`, and back.
pair_key <- function(a, b, n) {
  (pmin(a, b) - 1) * as.double(n) + pmax(a, b)
}

key_rows <- function(key, n) {
  list(a = (key - 1) %/% n + 1, b = (key - 1) %% n + 1)
}
