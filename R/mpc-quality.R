# What the blanks and the pooled QC runs say about the features and the run.

# Each feature's mean in the condition that has most of it, over its median in the blanks. A feature
# that a blank lacks has the level 0 there. Blanks hold too little to be normalised.
blank_ratios <- function(values, blanks, conditions) {
  if (ncol(blanks) == 0) {
    return(rep(NA_real_, nrow(values)))
  }
  means <- group_summaries(values, conditions)$means
  highest <- do.call(pmax, c(lapply(seq_len(ncol(means)), function(j) means[, j]), na.rm = TRUE))
  highest / run_kernel(cpp_feature_medians(replace(blanks, is.na(blanks), 0), kernel_context(1)))
}

# From the linear values of the samples and the QC runs: their `size_factor`, the `layout` with the
# drift that they show, and each feature's `qc_cv` once that is removed.
assess_runs <- function(values, qc, study, injections, settings, threads) {
  check_sample_gaps(colMeans(is.na(qc)), study$qc$label, settings$max_sample_missing)
  values <- cbind(values, qc)
  size_factor <- if (settings$normalise) steady_size_factors(values) else rep(1, ncol(values))
  logs <- function() log2(values / rep(size_factor, each = nrow(values)) + settings$pseudocount)
  qc_groups <- if (is.null(injections)) {
    number_by(study$qc, c("batch", "condition"))
  } else {
    sequence <- utils::tail(injections$sequence, ncol(qc))
    number_rows(sequence, study$qc$condition)$id
  }
  qc_groups <- sprintf("qc %d", qc_groups)
  layout <- if (is.null(injections) || !settings$correct_drift) {
    screen_layout(study, NULL, qc_groups)
  } else {
    drift_layout(logs(), study, injections, qc_groups)
  }
  qc_cv <- rep(NA_real_, nrow(values))
  if (ncol(qc) > 0) {
    pools <- reference_pools(study, settings$scale)
    qc_cv <- qc_variation(without_nuisance(logs(), layout, pools, threads)$values, layout)
  }
  list(size_factor = size_factor, layout = layout, qc_cv = qc_cv)
}

# The coefficient of variation of a log-normal, from the scatter within each group of QC runs. The
# drift that was fitted to those runs is charged to their degrees of freedom. With under `min_df`
# left, as from two runs and a slope, the precision is unknown.
qc_variation <- function(log_values, layout, min_df = 0.95) {
  qc <- !layout$is_sample
  found <- group_summaries(log_values[, qc, drop = FALSE], layout$groups[qc])
  df <- rowSums(pmax(found$n - 1, 0)) - paid_by_qc(layout)
  variance <- ifelse(df >= min_df, rowSums(found$squares) / df, NA_real_)
  # The cap keeps wild features finite.
  sqrt(expm1(pmin(log(2)^2 * variance, 100)))
}

# A row for each sample and QC run, with how far it lies from the rest of its group.
run_table <- function(study, layout, adjusted, size_factor, rows) {
  found <- group_summaries(adjusted$values, layout$groups)
  group <- match(layout$groups, unique(layout$groups))
  n <- found$n[rows, group, drop = FALSE]
  share <- colSums((1 - 1 / pmax(n, 1)) * !is.na(adjusted$values[rows, , drop = FALSE]))
  drift <- drift_course(adjusted$fit, layout, found$residuals, rows)
  qc <- study$qc[seq_len(sum(!layout$is_sample)), , drop = FALSE]
  column <- function(name) {
    both <- c(as_text(study$design[[name]]), as_text(qc[[name]]))
    if (length(both) > 0) both else NA_character_
  }
  role <- ifelse(study$design$condition %in% study$control, "control", "sample")
  table <- data.frame(
    sample = column("label"), condition = column("condition"), role = c(role, rep("qc", nrow(qc))),
    batch = column("batch"), run_order = suppressWarnings(as.double(column("run_order"))),
    size_factor = size_factor, n_missing = as.integer(colSums(is.na(adjusted$values))),
    scatter = finite_or_na(sqrt(colSums(found$residuals[rows, , drop = FALSE]^2) / share)),
    drift_before = drift$before, drift_after = drift$after
  )
  list(table = table, drift_log2 = drift$log2)
}

# A sentence on the runs that scatter `times` as much as the typical one, or NULL. A failed run
# pulls its replicates' mean, so that in a triplicate it lies at most twice as far out as they do;
# `beyond` tells it from a treatment that is noisy throughout.
failed_runs_finding <- function(runs, times = 4, beyond = 1.6) {
  runs <- runs[runs$role != "qc" & !is.na(runs$scatter), ]
  if (NROW(runs) == 0) {
    return(NULL)
  }
  typical <- max(stats::median(runs$scatter), LEAST_NOISE)
  among <- stats::ave(runs$scatter, runs$condition, FUN = stats::median)
  failed <- runs$sample[runs$scatter > pmax(times * typical, beyond * among)]
  if (length(failed) > 0) {
    paste0(
      "These runs lie over ", times, " times as far from their replicates as the typical one, and ",
      "may have failed: ", listed_names(sort_text(failed)), "."
    )
  }
}

warn_of_failed_runs <- function(runs) {
  finding <- failed_runs_finding(runs)
  if (!is.null(finding)) {
    ps_warn(c(
      "{finding}",
      i = "They hide the effects of all treatments. Check them, and drop them from the design."
    ), class = "proteoshift_failed_runs")
  }
}

# A histogram of the log2 values, whose bars are also cut at the quartiles.
intensity_table <- function(values, n_bars = 80) {
  values <- values[!is.na(values)]
  quartiles <- log2(stats::quantile(values, 0:4 / 4, names = FALSE))
  width <- max(quartiles[5] - quartiles[1], 1e-6) / n_bars
  bar_of <- function(x) pmin(floor((x - quartiles[1]) / width), n_bars - 1) + 1
  density <- tabulate(bar_of(log2(values)), n_bars) / length(values) / width
  edges <- sort(unique(c(quartiles[1] + width * 0:n_bars, quartiles[2:4])))
  middle <- (edges[-1] + edges[-length(edges)]) / 2
  data.frame(
    from_log2 = edges[-length(edges)], to_log2 = edges[-1], density = density[bar_of(middle)],
    quartile = findInterval(middle, quartiles[2:4]) + 1L
  )
}

# A sentence or two from a result's overview, or NULL.
quality_finding <- function(overview) {
  if (sum(overview[["n_qc"]], overview[["n_blanks"]]) == 0) {
    return(NULL)
  }
  paste(c(
    cli::pluralize(
      "{overview$n_qc} pooled QC run{?s} and {overview$n_blanks} blank{?s} were set aside."
    ),
    if (!is.na(overview$median_qc_cv)) {
      sprintf(
        "The median feature varies by %.0f%% in the QC runs, and %s were left out as imprecise.",
        100 * overview$median_qc_cv, big_number(overview$n_imprecise)
      )
    },
    if (overview$n_background > 0) {
      paste(big_number(overview$n_background), "features were left out as background.")
    }
  ), collapse = " ")
}
