# The published network: the pairs that every run of a condition has.

published_networks <- function(runs, groups, calibration, settings, threads, param) {
  lines <- if (is.null(settings$candidates)) run_lines(runs, calibration, required = TRUE)
  complexes <- Map(run_complexes, runs, lines %||% list(NULL), list(settings$candidates))
  # A run without a line has no complexes, and would empty the intersection.
  usable <- vapply(seq_along(runs), function(i) is.null(lines) || has_line(lines[[i]]), NA)
  groups <- lapply(groups, function(group) if (any(usable[group])) group[usable[group]] else group)
  # Only a protein that is a complex in every run can be in the intersection.
  ids <- lapply(groups, function(group) {
    sort_text(Reduce(intersect, lapply(complexes[group], `[[`, "protein_id")))
  })
  group <- rep(seq_along(groups), lengths(groups))
  members <- unlist(groups, use.names = FALSE)
  data <- list(
    runs = runs[members], complexes = complexes[members], ids = ids[group], rule = settings$rule
  )
  batches <- run_tasks(length(group), published_tasks, data, threads, param, "Correlating profiles")
  Map(intersect_pairs, split(do.call(c, batches), group), ids, list(settings))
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

# All runs' pairs are held at once, so each keeps only what the intersection needs.
published_tasks <- function(tasks, data, context) {
  lapply(tasks, function(i) {
    ids <- data$ids[[i]]
    complexes <- data$complexes[[i]]
    complexes <- complexes[complexes$protein_id %in% ids, , drop = FALSE]
    pairs <- candidate_pairs(data$runs[[i]], complexes, data$rule, context)
    key <- pair_key(match(pairs$protein_a, ids), match(pairs$protein_b, ids), length(ids))
    c(list(key = key), as.list(pairs)[c("r", "peak_distance", "high_confidence")])
  })
}

intersect_pairs <- function(pairs, ids, settings) {
  keys <- lapply(pairs, function(run) run$key[run$high_confidence | !settings$high_only])
  shared <- Reduce(intersect, keys)
  rows <- lapply(pairs, function(run) match(shared, run$key))
  r <- mean_correlation(Map(function(run, at) run$r[at], pairs, rows))
  best <- order(-r, shared)[seq_len(min(sum(r >= settings$min_score), settings$max_edges))]
  across_runs <- function(column) Map(function(run, at) run[[column]][at[best]], pairs, rows)
  new_table(c(named_pairs(key_rows(shared[best], length(ids)), ids), list(
    score = r[best], n_runs = rep(length(pairs), length(best)), r = r[best],
    peak_distance = Reduce(pmax, across_runs("peak_distance")),
    high_confidence = Reduce(`&`, across_runs("high_confidence"))
  )))
}

# Through Fisher's z, which a correlation of exactly 1 must not make infinite.
mean_correlation <- function(correlations, highest = 1 - 1e-6) {
  if (length(correlations) == 1) {
    return(correlations[[1]])
  }
  z <- lapply(correlations, function(r) atanh(pmin(highest, pmax(-highest, r))))
  tanh(Reduce(`+`, z) / length(z))
}
