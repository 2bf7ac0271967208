# Drift over the order of injection, and whether it can be told from a comparison.

# At this correlation, the condition explains half of the variance of the run order.
CONFOUNDED_ORDER <- sqrt(0.5)

# Warns of the contrasts whose conditions were injected one after the other. `values` has the runs'
# labels as column names, and may hold qc runs. It is evaluated only if there is a `run_order`.
report_drift <- function(values, experiment, pairs, unit = "log2") {
  runs <- experiment$runs
  if (length(unique(runs[["run_order"]])) < 2) {
    return(invisible())
  }
  order <- as_numbers(runs$run_order, "run_order", "design")
  gaps <- apply(pairs, 1, function(pair) {
    side <- match(runs$condition, experiment$conditions[pair])
    known <- !is.na(side + order)
    # Two single runs are always one after the other.
    r <- if (sum(known) > 2) suppressWarnings(stats::cor(side[known], order[known]))
    if (isTRUE(abs(r %||% 0) >= CONFOUNDED_ORDER)) abs(diff(mean_by(order[known], side[known], 2)))
  }, simplify = FALSE)
  confounded <- lengths(gaps) > 0
  drift <- drift_per_run(values, experiment)
  if (any(confounded)) {
    shift <- signif(drift * max(unlist(gaps)), 2)
    ps_warn(c(
      "The {.field run_order} is confounded with {some_of(rownames(pairs)[confounded])}: one
       condition was injected before the other, so drift of the instrument can pass for a change.",
      i = if (is.na(drift)) {
        "There are too few runs to measure the drift."
      } else if (drift == 0) {
        "No drift shows within the conditions, but a sudden step between them would not."
      } else {
        "The drift within conditions would move a typical protein by {shift} {unit} between them."
      },
      i = "Confirm the changes that matter in runs of mixed order."
    ), class = "proteoshift_confounded_drift")
  } else if (isTRUE(drift > 0)) {
    shift <- signif(drift * diff(range(order, na.rm = TRUE)), 2)
    ps_inform(
      "A typical protein drifts by {shift} {unit} over the {.field run_order}. The conditions are
       mixed in that order, so the drift mainly costs power.",
      class = "proteoshift_drift"
    )
  }
}

# The root mean square of the rows' slopes on the run order, within conditions, times and batches
# and among the qc runs, beyond what noise gives. It is 0 unless it lies `min_z` standard errors
# above that, and NA if it cannot be measured.
drift_per_run <- function(values, experiment, min_rows = 20, min_z = 4) {
  aside <- experiment$aside
  runs <- rbind(experiment$runs, aside[run_roles(aside) == "qc", , drop = FALSE])
  runs$run_order <- as_numbers(runs$run_order, "run_order", "design")
  runs <- runs[!is.na(runs$run_order) & runs$label %in% colnames(values), , drop = FALSE]
  if (nrow(runs) < 3) {
    return(NA_real_)
  }
  values <- values[, runs$label, drop = FALSE]
  values <- values[is.finite(rowSums(values)), , drop = FALSE]
  # Injections of one specimen share its biology, which must not pass for drift.
  repeated <- "specimen" %in% names(runs) && anyDuplicated(experiment$observation) > 0
  within <- c("condition", "role", "time", "batch", "fraction", if (repeated) "specimen")
  group <- number_by(runs, within)
  centred <- function(x) x - column_means_by(x, group)[, group, drop = FALSE]
  order <- drop(centred(t(runs$run_order)))
  df <- nrow(runs) - max(group) - 1
  if (nrow(values) < min_rows || df < 1 || all(order == 0)) {
    return(NA_real_)
  }
  values <- centred(values)
  explained <- drop(values %*% order)^2 / sum(order^2)
  excess <- explained - (rowSums(values^2) - explained) / df
  evident <- mean(excess) > min_z * stats::sd(excess) / sqrt(length(excess))
  if (evident) sqrt(mean(excess) / sum(order^2)) else 0
}
