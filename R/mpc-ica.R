# Robust ICA (Sastry et al. 2019): many starts, and the components that most of them find.

# A list of `sources` (features x components) and `counts`.
robust_sources <- function(fold_changes, settings, threads, param) {
  n <- nrow(fold_changes)
  learning <- fold_changes
  if (n > settings$max_ica_features) {
    chosen <- with_seed(settings$seed, sort(sample.int(n, settings$max_ica_features)))
    learning <- fold_changes[chosen, , drop = FALSE]
    ps_inform("ICA learns from a random {big_number(length(chosen))} of {big_number(n)} features.")
  }
  wanted <- settings$n_components %||% count_components(fold_changes, settings$variance)
  basis <- whitening_basis(learning, wanted)
  whitened <- whiten_features(learning, basis)
  starts <- run_ica_starts(whitened, settings, threads, param)
  unmixing <- merge_ica_starts(starts$unmixing, whitened, settings, threads)
  counts <- list(
    n_components = ncol(whitened), n_robust = nrow(unmixing),
    n_unconverged = sum(!starts$converged)
  )
  report_ica(counts, settings)
  whitened <- whiten_features(fold_changes, basis)
  sources <- if (nrow(unmixing) >= MIN_MODULES) {
    whitened %*% t(unmixing) / sqrt(n)
  } else {
    whitened * rep(basis$sd, each = n)
  }
  list(sources = sources, counts = counts)
}

# The samples' principal components, with each feature centred: `scores` and their `share`.
sample_components <- function(fold_changes) {
  spectrum <- eigen(crossprod(fold_changes - rowMeans(fold_changes)), symmetric = TRUE)
  variance <- pmax(spectrum$values, 0)
  if (sum(variance) < 1e-18 * length(fold_changes)) {
    ps_abort("After normalisation all samples are the same, so there is nothing to group.")
  }
  scores <- toward_largest_entry(spectrum$vectors) * rep(sqrt(variance), each = length(variance))
  list(scores = scores, share = variance / sum(variance))
}

count_components <- function(fold_changes, variance) {
  share <- sample_components(fold_changes)$share
  # Rows of fewer than three components cannot be told apart by correlation.
  max(MIN_MODULES, min(sum(cumsum(share) <= variance) + 1, length(share)))
}

largest_entry_signs <- function(x) {
  vapply(seq_len(ncol(x)), function(j) if (-min(x[, j]) > max(x[, j])) -1 else 1, 0)
}

toward_largest_entry <- function(x) {
  x * rep(largest_entry_signs(x), each = nrow(x))
}

# As in FastICA, features are the observations here, so it is the samples that are centred.
whitening_basis <- function(values, n_components) {
  centre <- colMeans(values)
  covariance <- crossprod(values - rep(centre, each = nrow(values))) / nrow(values)
  spectrum <- eigen(covariance, symmetric = TRUE)
  rank <- sum(spectrum$values > max(1e-10 * spectrum$values[1], 1e-20))
  if (rank < MIN_MODULES) {
    ps_abort(c(
      "The fold changes vary in only {rank} independent way{?s}; modules need {MIN_MODULES}.",
      i = "Give more samples, and check that they are not copies of each other."
    ))
  }
  kept <- seq_len(min(n_components, rank))
  sd <- sqrt(spectrum$values[kept])
  directions <- toward_largest_entry(spectrum$vectors[, kept])
  list(centre = centre, sd = sd, weights = directions / rep(sd, each = ncol(values)))
}

whiten_features <- function(values, basis) {
  values %*% basis$weights - rep(basis$centre %*% basis$weights, each = nrow(values))
}

run_ica_starts <- function(whitened, settings, threads, param) {
  data <- c(settings[c("tolerance", "max_iterations", "seed")], list(whitened = whitened))
  # Measuring the curvature halves the passes, but may end a start elsewhere than it used to.
  data$measure_curvature <- identical(settings$method, "whitened")
  batches <- run_tasks(settings$n_starts, ica_start_batch, data, threads, param, "ICA starts")
  list(
    unmixing = do.call(rbind, lapply(batches, `[[`, "unmixing")),
    converged = unlist(lapply(batches, `[[`, "converged"))
  )
}

ica_start_batch <- function(tasks, data, context) {
  cpp_ica_starts(
    data$whitened, tasks, data$tolerance, data$max_iterations, data$seed, context,
    data$measure_curvature
  )
}

# The mean unmixing vector of each recurring component, turned so that its largest entry is
# positive.
merge_ica_starts <- function(unmixing, whitened, settings, threads) {
  min_members <- min(floor(settings$min_recurrence * settings$n_starts) + 1, settings$n_starts)
  cluster <- run_kernel(cpp_merge_components(
    unmixing, settings$merge_distance, min_members, kernel_context(threads, "Merging components")
  ))
  members <- unmixing[cluster > 0, , drop = FALSE]
  cluster <- cluster[cluster > 0]
  if (length(cluster) == 0) {
    return(members)
  }
  first <- members[match(cluster, cluster), , drop = FALSE]
  means <- group_row_means(members * ifelse(rowSums(members * first) < 0, -1, 1), cluster)
  unname(means * largest_entry_signs(whitened %*% t(means)))
}

# Principal components serve "whitened" as well, so for it neither finding is a fault.
report_ica <- function(counts, settings) {
  warn <- if (identical(settings$method, "whitened")) ps_inform else ps_warn
  if (counts$n_unconverged > 0) {
    signal <- if (counts$n_unconverged > settings$n_starts / 2) warn else ps_inform
    signal(paste(
      "{counts$n_unconverged} of {settings$n_starts} ICA starts did not converge in",
      "{settings$max_iterations} iteration{?s}; only components that recur are used."
    ))
  }
  if (counts$n_robust < MIN_MODULES) {
    warn(c(
      "ICA found {counts$n_robust} robust component{?s}, and modules need {MIN_MODULES}.",
      i = "The modules come from the {counts$n_components} principal components instead."
    ))
  }
}
