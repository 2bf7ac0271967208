# From a table's values to complete log2 fold changes.

MIN_SCREEN_FEATURES <- 10L

# A list of `fold_changes` and `log_values` (features x samples), the table's `rows` that they
# stand for, and what was done to each feature and sample.
prepare_screen <- function(table, design, settings, threads) {
  # In the order of the identifiers, so that the order of a file's rows changes nothing.
  rows <- order(quant_ids(table), method = "radix")
  values <- unname(as.matrix(table))[rows, , drop = FALSE]
  if (settings$scale == "log2_ratio") {
    values <- ratios_from_log2(values)
  }
  warn_if_not_ratios(values, settings)
  filtered <- filter_features(values, design[[settings$group_by]], settings)
  varying <- is_varying(filtered$values)
  counts <- list(n_input = nrow(table), n_sparse = sum(!filtered$kept), n_constant = sum(!varying))
  report_left_out(counts, filtered$threshold, settings)
  values <- filtered$values[varying, , drop = FALSE]
  rows <- rows[filtered$kept][varying]
  filtered$values <- NULL

  check_sample_gaps(colMeans(is.na(values)), design$label, settings$max_sample_missing)
  absences <- screen_absences(values, design, settings)
  if (settings$fill_absent) {
    values <- at_detection_limit(values, absences, design$condition)
  }
  gaps <- is.na(values)
  n_missing <- as.integer(rowSums(gaps))
  by_mean <- n_missing > settings$max_feature_missing * ncol(values)
  complete <- complete_values(values, by_mean, settings, threads)
  log_values <- complete$log_values
  if (settings$remove_batch) {
    log_values <- without_batch(log_values, design)
  }
  list(
    fold_changes = log_values - reference_level(log_values, design, settings, threads),
    log_values = if (settings$eigenfeatures_of == "intensity") log_values,
    rows = rows, gaps = gaps, n_missing = n_missing, by_mean = by_mean,
    absences = count_absences(absences),
    comparable = settings$scale != "intensity" | above_uneven_limits(log_values, gaps, design),
    size_factor = complete$size_factor, sample_missing = as.integer(colSums(gaps)),
    counts = c(counts, n_features = length(rows), n_mean_imputed = sum(by_mean)),
    threshold = filtered$threshold
  )
}

ratios_from_log2 <- function(values) {
  largest <- max(0, abs(values), na.rm = TRUE)
  if (largest > 100) {
    ps_abort(c(
      "{.arg x} has values as large as {signif(largest, 3)}, which cannot be log2 ratios.",
      i = "Set {.arg scale} to {.val intensity} or {.val ratio}."
    ))
  }
  2^values
}

# Without a control, ratios are tested against 1, so intensities would all be huge effects.
warn_if_not_ratios <- function(values, settings, max_log2 = 6) {
  if (settings$scale == "intensity" || !is.null(settings$control)) {
    return(invisible())
  }
  typical <- stats::median(values, na.rm = TRUE)
  if (isTRUE(log2(typical) > max_log2)) {
    ps_warn(c(
      "The median ratio of {.arg x} is {signif(typical, 2)}, so these look like intensities.",
      i = "Give them on the linear scale, with {.code scale = \"intensity\"}."
    ))
  }
}

filter_features <- function(values, groups, settings) {
  present <- !is.na(values)
  threshold <- 0
  if (settings$quantile > 0 && any(present)) {
    threshold <- stats::quantile(values[present], settings$quantile, names = FALSE)
    present <- present & values >= threshold
  }
  if (settings$censor) {
    values[!present] <- NA_real_
  }
  members <- split(seq_along(groups), groups, drop = TRUE)
  passes <- lapply(members, function(j) {
    rowMeans(present[, j, drop = FALSE]) >= settings$min_present
  })
  kept <- Reduce(if (settings$present_in == "any") `|` else `&`, passes) & rowSums(present) > 0
  list(values = values[kept, , drop = FALSE], kept = kept, threshold = threshold)
}

# One value in every sample is a placeholder, which normalisation would turn into a pattern.
is_varying <- function(values) {
  is.na(rowSums(values)) | rowSums(values != values[, 1]) > 0
}

report_left_out <- function(counts, threshold, settings) {
  kept <- counts$n_input - counts$n_sparse - counts$n_constant
  level <- if (threshold > 0) sprintf(" at an intensity of %.3g or more", threshold) else ""
  why <- c(
    if (counts$n_sparse > 0) {
      paste(
        "{big_number(counts$n_sparse)} left out as not present{level} in",
        "{100 * settings$min_present}% of the samples of {settings$present_in} {settings$group_by}."
      )
    },
    if (counts$n_constant > 0) "{big_number(counts$n_constant)} left out as constant."
  )
  why <- stats::setNames(as.character(why), rep("i", length(why)))
  if (kept < MIN_SCREEN_FEATURES) {
    ps_abort(c(
      "Only {kept} of {counts$n_input} feature{?s} can be used; it takes {MIN_SCREEN_FEATURES}.",
      why,
      i = "Give more features, or loosen the filter with {.fn mpc_settings}."
    ))
  }
  if (length(why) > 0) {
    ps_inform(c("Kept {big_number(kept)} of {big_number(counts$n_input)} features.", why))
  }
}

check_sample_gaps <- function(share, labels, max_missing) {
  empty <- labels[share > max_missing | share == 1]
  if (length(empty) > 0) {
    ps_abort(c(
      "Over {100 * max_missing}% of the features are missing in {some_of(empty)}.",
      i = "Remove {cli::qty(length(empty))}{?this sample/these samples} from the design."
    ))
  }
}

# Intensities are imputed on the linear scale, as published. Ratios are imputed as logs, where a
# halving is as far from no change as a doubling.
complete_values <- function(values, by_mean, settings, threads) {
  impute <- function(values) {
    if (settings$scale == "intensity") {
      return(impute_features(values, by_mean, settings$n_neighbours, threads))
    }
    2^impute_features(log2(values), by_mean, settings$n_neighbours, threads)
  }
  if (settings$impute_first) {
    values <- impute(values)
  }
  size_factor <- rep(1, ncol(values))
  if (settings$normalise) {
    factors <- if (settings$method == "consensus") steady_size_factors else median_of_ratios
    size_factor <- factors(values)
  }
  values <- impute(values / rep(size_factor, each = nrow(values)))
  if (settings$pseudocount > 0 && mean(values < 10 * settings$pseudocount) > 0.25) {
    ps_warn(c(
      "The intensities are so small that adding {settings$pseudocount} shrinks their fold changes.",
      i = "Use {.code mpc_settings(pseudocount = 0)}, or set {.arg scale} if these are ratios."
    ))
  }
  list(log_values = log2(values + settings$pseudocount), size_factor = size_factor)
}

# Anders and Huber (2010), on the complete features.
median_of_ratios <- function(values, min_complete = 20) {
  complete <- !is.na(rowSums(values))
  if (!any(complete)) {
    ps_warn("No feature is complete, so samples are normalised on the features that each has.")
  } else if (sum(complete) < min(min_complete, nrow(values) / 2)) {
    ps_warn(c(
      "Normalisation rests on only {sum(complete)} complete feature{?s}.",
      i = "Leave out the emptiest samples, or use {.code mpc_settings(impute_first = TRUE)}."
    ))
  }
  size_factors(if (any(complete)) values[complete, , drop = FALSE] else values)
}

# The error of a factor shifts all features of its sample, and drowns small effects. So where
# complete features are few, the next most complete join them.
steady_size_factors <- function(values, wanted = 200) {
  gaps <- rowSums(is.na(values))
  allowed <- sort(gaps)[min(wanted, ceiling(nrow(values) / 2))]
  factors <- size_factors(values[gaps <= allowed, , drop = FALSE])
  if (anyNA(factors)) size_factors(values) else factors
}

size_factors <- function(values) {
  logs <- log(values)
  level <- rowMeans(logs, na.rm = TRUE)
  exp(vapply(seq_len(ncol(logs)), function(j) stats::median(logs[, j] - level, na.rm = TRUE), 0))
}

# As impute::impute.knn(), but with neighbours sought among all features.
impute_features <- function(values, by_mean, n_neighbours, threads) {
  if (!anyNA(values)) {
    return(values)
  }
  imputed <- run_kernel(cpp_knn_impute(
    values, which(!by_mean), n_neighbours, kernel_context(threads, "Imputing")
  ))
  for (j in seq_len(ncol(values))) {
    known <- values[!by_mean, j]
    if (all(is.na(known))) {
      known <- values[, j]
    }
    imputed[is.na(imputed[, j]), j] <- mean(known, na.rm = TRUE)
  }
  ps_inform(c(
    "Imputed {signif(100 * mean(is.na(values)), 2)}% of the values.",
    i = if (any(by_mean)) {
      paste(
        "{big_number(sum(by_mean))} features have too many gaps for neighbours and got each",
        "sample's mean. They enter the modules, but lead none and are not in the tests of effects."
      )
    }
  ))
  imputed
}

reference_level <- function(log_values, design, settings, threads) {
  control <- settings$control
  if (is.null(control) && settings$scale != "intensity") {
    return(0)
  }
  if (!is.null(control)) {
    log_values <- log_values[, design$condition == control, drop = FALSE]
  }
  run_kernel(cpp_feature_medians(log_values, kernel_context(threads)))
}
