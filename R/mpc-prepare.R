# From a table's values to complete log2 fold changes.

# A list of `fold_changes` and `log_values` (features x samples), the table's `rows` that they
# stand for, and what was done to each feature and sample. `qc` has the QC runs of the `layout`,
# about their means and weighted; `lost_df` is what each feature spent on the layout's covariates.
prepare_screen <- function(table, study, settings, threads, param = NULL) {
  injections <- injection_order(study)
  chosen <- choose_features(table, study, injections, settings, threads)
  values <- chosen$values
  occurs <- chosen$occurs
  design <- study$design
  absences <- screen_absences(values, design, settings, study$strata, occurs)
  if (settings$fill_absent) {
    values <- at_detection_limit(values, absences, design$condition)
    values[!(occurs %||% TRUE)] <- NA_real_
  }
  possible <- if (is.null(occurs)) ncol(values) else rowSums(occurs)
  n_lacking <- possible - rowSums(!is.na(values))
  by_mean <- n_lacking > settings$max_feature_missing * possible
  finish <- if (settings$method == "whitened") adjust_then_complete else complete_then_adjust
  done <- finish(values, by_mean, chosen, study, settings, threads, param)
  gaps <- is.na(done$adjusted$values[, seq_len(ncol(values)), drop = FALSE])
  report_imputed(gaps, by_mean, settings)

  log_values <- done$log_values
  fold_changes <- log_values - reference_level(log_values, study, settings, threads)
  usable <- which(!by_mean | sum(!by_mean) < MIN_SCREEN_FEATURES)
  runs <- run_table(study, done$layout, done$adjusted, done$size_factor, usable)
  c(chosen[c("rows", "occurs", "threshold", "intensities", "feature_quality")], list(
    fold_changes = if (settings$reverse_sign) -fold_changes else fold_changes,
    log_values = if (settings$eigenfeatures_of == "intensity") log_values,
    gaps = gaps, n_missing = as.integer(rowSums(gaps)), by_mean = by_mean, usable = usable,
    n_lacking = rowSums(gaps) - (ncol(gaps) - possible), absences = count_absences(absences),
    comparable = settings$scale != "intensity" | above_uneven_limits(log_values, gaps, design),
    layout = done$layout, lost_df = done$adjusted$fit$rank, runs = runs$table,
    qc = weighted_qc(done$adjusted$values, done$layout),
    counts = c(chosen$counts, n_features = nrow(values), n_mean_imputed = sum(by_mean)),
    quality = quality_overview(study, injections, chosen, done$layout, runs$drift_log2)
  ))
}

# The features that pass the filters: their `rows` of the table, the linear `values` of the samples
# and of the `qc` runs, and where they `occurs`. For "whitened", also what assess_runs() finds.
choose_features <- function(table, study, injections, settings, threads) {
  # In the order of the identifiers, so that the order of a file's rows changes nothing.
  rows <- order_text(quant_ids(table))
  runs <- as.matrix(table)
  rownames(runs) <- NULL
  runs <- runs[rows, , drop = FALSE]
  if (settings$method == "whitened") {
    runs <- without_floor(runs, settings$scale)
  }
  if (settings$scale == "log2_ratio") {
    runs <- ratios_from_log2(runs)
  }
  all_values <- sample_values(runs, study)
  warn_if_not_ratios(all_values, settings)
  warn_if_ratios(all_values, settings)
  occurs <- occurs_in_strata(all_values, study$strata)
  filtered <- filter_features(all_values, study$design[[settings$group_by]], settings, occurs)
  varying <- is_varying(filtered$values)
  counts <- list(n_input = nrow(table), n_sparse = sum(!filtered$kept), n_constant = sum(!varying))
  check_enough_features(counts, filtered$threshold, settings)
  passed <- which(filtered$kept)[varying]
  aside <- function(role) unname(runs[passed, study[[role]]$label, drop = FALSE])
  chosen <- list(
    rows = rows[passed], values = filtered$values[varying, , drop = FALSE], qc = aside("qc"),
    occurs = occurs[passed, , drop = FALSE], threshold = filtered$threshold, counts = counts,
    intensities = intensity_table(all_values)
  )
  possible <- colSums(chosen$occurs %||% array(TRUE, dim(chosen$values)))
  missing <- 1 - colSums(!is.na(chosen$values)) / possible
  check_sample_gaps(missing, study$design$label, settings$max_sample_missing)
  chosen <- filter_by_quality(chosen, aside("blank"), study, injections, settings, threads)
  report_left_out(chosen$counts, chosen$threshold, settings)
  chosen
}

filter_by_quality <- function(chosen, blanks, study, injections, settings, threads) {
  keep <- function(chosen, kept) {
    if (all(kept)) {
      return(chosen)
    }
    chosen$rows <- chosen$rows[kept]
    for (name in c("values", "qc", "occurs")) {
      chosen[name] <- list(chosen[[name]][kept, , drop = FALSE])
    }
    chosen
  }
  ratio <- blank_ratios(chosen$values, blanks, study$design$condition)
  features <- data.frame(row = chosen$rows, qc_cv = NA_real_, blank_ratio = ratio)
  clear <- is.na(ratio) | ratio >= settings$min_blank_ratio
  chosen <- keep(chosen, clear)
  chosen$counts$n_background <- sum(!clear)
  check_enough_features(chosen$counts, chosen$threshold, settings)
  if (settings$method == "whitened") {
    found <- assess_runs(chosen$values, chosen$qc, study, injections, settings, threads)
    features$qc_cv[clear] <- found$qc_cv
    chosen <- c(chosen, found[c("size_factor", "layout")])
  }
  precise <- is.na(features$qc_cv) | features$qc_cv <= settings$max_qc_cv
  chosen$counts$n_imprecise <- sum(!precise)
  features$kept <- clear & precise
  chosen$feature_quality <- features[if (nrow(study$experiment$aside) > 0) order(features$row), ]
  keep(chosen, precise[clear])
}

# Both orders of the steps give the complete `log_values`, each column's `size_factor`, the
# `layout`, and the measured values as without_nuisance() has `adjusted` them.
complete_then_adjust <- function(values, by_mean, chosen, study, settings, threads, param) {
  done <- complete_values(values, by_mean, settings, threads, param)
  done$log_values <- without_blocks(done$log_values, study)
  done$layout <- screen_layout(study)
  measured <- replace(done$log_values, is.na(values), NA_real_)
  fit <- fit_nuisance(measured, done$layout, reference_pools(study, settings$scale), threads)
  c(done, list(adjusted = list(values = measured, fit = fit)))
}

adjust_then_complete <- function(values, by_mean, chosen, study, settings, threads, param) {
  normalised <- cbind(values, chosen$qc) / rep(chosen$size_factor, each = nrow(values))
  adjusted <- without_nuisance(
    logs_with_pseudocount(normalised, settings$pseudocount), chosen$layout,
    reference_pools(study, settings$scale), threads
  )
  log_values <- complete_adjusted(
    adjusted$values[, seq_len(ncol(values)), drop = FALSE], by_mean, chosen$occurs,
    study$design$condition, settings, threads, param
  )
  c(chosen[c("size_factor", "layout")], list(log_values = log_values, adjusted = adjusted))
}

weighted_qc <- function(log_values, layout) {
  qc <- !layout$is_sample
  values <- log_values[, qc, drop = FALSE]
  if (!any(qc)) {
    return(values)
  }
  centred <- group_summaries(values, layout$groups[qc])$residuals * layout$weight[qc][1]
  replace(centred, is.na(values), NA_real_)
}

quality_overview <- function(study, injections, chosen, layout, drift_log2) {
  from <- if (sum(!layout$is_sample) >= 2) "qc" else "replicates"
  list(
    n_qc = nrow(study$qc), n_blanks = nrow(study$blank),
    median_qc_cv = as.double(stats::median(chosen$feature_quality$qc_cv, na.rm = TRUE)),
    drift_from = if (any(layout$is_drift)) from else NA_character_, drift_log2 = drift_log2,
    order_confounded = !is.null(injections) && is_order_confounded(study, injections)
  )
}

# No ratio of two intensities is as large as 2^`max_log2`.
ratios_from_log2 <- function(values, max_log2 = 100) {
  largest <- max(0, abs(values), na.rm = TRUE)
  if (largest > max_log2) {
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

# Intensities differ between features by orders of magnitude, in any unit. Only ratios put `most`
# features within `fold` of 1. A control makes the reference right either way, so that is milder.
warn_if_ratios <- function(values, settings, fold = 1.5, most = 0.8, min_features = 20) {
  if (settings$scale != "intensity") {
    return(invisible())
  }
  levels <- stats::na.omit(rowMeans(values, na.rm = TRUE))
  near_one <- mean(levels > 1 / fold & levels < fold)
  if (length(levels) >= min_features && near_one >= most) {
    signal <- if (is.null(settings$control)) ps_warn else ps_inform
    signal(c(
      "The values look like ratios, but are taken as intensities: {round(100 * near_one)}% of the
       features have a mean near 1.",
      i = "If they are ratios to a control, set {.code scale = \"ratio\"}."
    ), class = "proteoshift_doubt")
  }
}

# The median of the control, or without one that of the sample's plate. Ratios have their own.
reference_level <- function(log_values, study, settings, threads) {
  median_of <- function(samples) {
    run_kernel(cpp_feature_medians(log_values[, samples, drop = FALSE], kernel_context(threads)))
  }
  if (!is.null(study$control)) {
    return(median_of(study$design$condition == study$control))
  }
  if (settings$scale != "intensity") {
    return(0)
  }
  medians <- lapply(split(seq_along(study$plate), study$plate), median_of)
  unlist(medians[study$plate], use.names = FALSE)
}
