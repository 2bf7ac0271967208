# Filling a screen's gaps, which ICA and the modules need.

# As impute::impute.knn(), but with neighbours sought among all features.
impute_features <- function(values, by_mean, n_neighbours, threads, param = NULL) {
  if (!anyNA(values)) {
    return(values)
  }
  n_shares <- if (is.null(param)) 1L else max(1L, BiocParallel::bpnworkers(param))
  data <- list(values = values, rows = which(!by_mean), k = n_neighbours, n_shares = n_shares)
  filled <- run_tasks(n_shares, impute_shares, data, threads, param, "Imputing")
  imputed <- replace(values, is.na(values), do.call(first_known, filled))
  for (j in seq_len(ncol(values))) {
    known <- values[!by_mean, j]
    if (all(is.na(known))) {
      known <- values[, j]
    }
    imputed[is.na(imputed[, j]), j] <- mean(known, na.rm = TRUE)
  }
  imputed
}

# Every worker searches all features, but fills the gaps of its own share. It sends back a value for
# each gap of the table, NA for those of other shares.
impute_shares <- function(tasks, data, context) {
  do.call(first_known, lapply(tasks, function(share) {
    filled <- cpp_knn_impute(data$values, data$rows, data$k, share, data$n_shares, context)
    filled[is.na(data$values)]
  }))
}

# Intensities are imputed on the linear scale, as published. Ratios are imputed as logs, where a
# halving is as far from no change as a doubling.
impute_on_scale <- function(values, by_mean, settings, threads, param) {
  if (settings$scale == "intensity") {
    return(impute_features(values, by_mean, settings$n_neighbours, threads, param))
  }
  2^impute_features(log2(values), by_mean, settings$n_neighbours, threads, param)
}

# The steps of "consensus" and "published": linear values to complete, normalised log2 values.
complete_values <- function(values, by_mean, settings, threads, param = NULL) {
  if (settings$impute_first) {
    values <- impute_on_scale(values, by_mean, settings, threads, param)
  }
  size_factor <- rep(1, ncol(values))
  if (settings$normalise) {
    factors <- if (settings$method == "published") median_of_ratios else steady_size_factors
    size_factor <- factors(values)
  }
  values <- values / rep(size_factor, each = nrow(values))
  values <- impute_on_scale(values, by_mean, settings, threads, param)
  list(log_values = logs_with_pseudocount(values, settings$pseudocount), size_factor = size_factor)
}

# The steps of "whitened", on log2 values that are free of batches and drift. Neighbours know
# nothing of a feature that is mostly missing, or in a donor that lacks it. There it gets its own
# mean in the condition, or else its overall mean, so that no absence turns into a change.
complete_adjusted <- function(log_values, by_mean, occurs, conditions, settings, threads, param) {
  if (!anyNA(log_values)) {
    return(log_values)
  }
  own <- is.na(log_values) & (by_mean | !(occurs %||% TRUE))
  if (any(own)) {
    means <- group_summaries(log_values, conditions)$means
    means <- means[, match(conditions, colnames(means)), drop = FALSE]
    overall <- rowMeans(log_values, na.rm = TRUE)
    log_values[own] <- first_known(means[own], overall[row(own)[own]])
  }
  log2(impute_on_scale(2^log_values, by_mean, settings, threads, param))
}

report_imputed <- function(gaps, by_mean, settings) {
  if (!any(gaps)) {
    return(invisible())
  }
  source <- if (settings$method == "whitened") "their own" else "each sample's"
  ps_inform(c(
    "Imputed {signif(100 * mean(gaps), 2)}% of the values.",
    i = if (any(by_mean)) {
      "{big_number(sum(by_mean))} features have too many gaps for neighbours and got {source} mean.
       They enter the modules, but lead none and are not in the sizes of effects."
    }
  ))
}
