# The fold change in protein (FCP) of each measurement.
#
# Each source gives a `pool`: log FCP with its `curve` and `time`, one entry for each measurement of
# abundance. Sources that measure it on the rows of `x` also give `own`, one value for each row.

# Takes out each run's median log ratio to time 0. Ions missing from some runs tie the two together,
# so the fit alternates.
run_effects <- function(points, log_intensity, baseline_of) {
  n_samples <- max(points$sample)
  effects <- numeric(n_samples)
  for (round in 1:3) {
    adjusted <- log_intensity - effects[points$sample]
    step <- median_by(adjusted - baseline_of(adjusted), points$sample, n_samples)
    effects <- effects + ifelse(is.na(step), 0, step)
  }
  effects
}

# A function that gives each row the mean at time 0 of its `unit` in its condition. A condition that
# has no time 0 at all shares that of the others.
time_zero_mean <- function(unit, condition, time) {
  start <- which(time == 0)
  own <- number_rows(unit, condition)
  shared <- number_rows(unit)
  borrows <- which(!condition %in% condition[start])
  function(values) {
    baseline <- mean_by(values[start], own$id[start], own$n)[own$id]
    baseline[borrows] <- mean_by(values[start], shared$id[start], shared$n)[shared$id[borrows]]
    baseline
  }
}

measured_fcp <- function(data, normalise, has_growth, min_proteins = 5) {
  points <- data$points
  if (is.null(points$intensity) || !any(points$time == 0 & points$intensity > 0, na.rm = TRUE)) {
    ps_abort(c(
      "{.code fcp = \"measured\"} needs an {.field intensity} column with valid rows at time 0.",
      i = "Use the result of {.fn labelled_fraction}, or give your own abundances as {.arg fcp}."
    ))
  }
  log_intensity <- finite_or_na(log(points$intensity))
  ion <- number_rows(data$curves$protein[points$curve], points$ion)$id
  baseline_of <- time_zero_mean(ion, data$curves$group[points$curve], points$time)
  if (normalise && max(data$curves$protein) < min_proteins) {
    ps_warn(c(
      "Runs are not normalised: fewer than {min_proteins} proteins cannot show what all share.",
      i = "Set {.code normalise = FALSE} if the intensities are comparable as they are."
    ))
  } else if (normalise) {
    effects <- run_effects(points, log_intensity, baseline_of)
    log_intensity <- log_intensity - effects[points$sample]
    if (!has_growth) inform_relative_fcp(effects, points)
  }
  cells <- number_rows(points$curve, points$sample)
  log_fcp <- median_by(log_intensity - baseline_of(log_intensity), cells$id, cells$n)
  list(
    pool = c(take_rows(points[c("curve", "time")], cells$first), list(log_fcp = log_fcp)),
    own = log_fcp[cells$id], rebased = TRUE
  )
}

inform_relative_fcp <- function(effects, points) {
  times <- points$time[match(seq_along(effects), points$sample)]
  change <- exp(mean(effects[which(times == max(points$time))]) - mean(effects[which(times == 0)]))
  ps_inform(c(
    "Normalising the runs took out a {signif(change, 3)}-fold change that all proteins share.",
    i = "FCP is relative to the tissue. If the tissue grew, give {.arg growth}."
  ))
}

column_fcp <- function(data) {
  points <- data$points
  own <- log(points$fcp)
  cells <- number_rows(points$curve, points$sample, own)
  pool <- c(take_rows(points[c("curve", "time")], cells$first), list(log_fcp = own[cells$first]))
  if (isTRUE(stats::median(abs(pool$log_fcp[pool$time == 0]), na.rm = TRUE) > log(1.5))) {
    ps_abort(c(
      "The {.field fcp} column is far from 1 at time 0, so it is no fold change against time 0.",
      i = "Give abundances as {.code fcp = data.frame(protein_id, time, abundance)}."
    ))
  }
  list(pool = pool, own = own, rebased = FALSE)
}

# The user's own abundances, which may come from other samples and times than the fractions.
table_fcp <- function(data, table) {
  column <- if ("abundance" %in% names(table) || !"fcp" %in% names(table)) "abundance" else "fcp"
  table <- check_table(table, c("protein_id", "time", column), "fcp")
  values <- log(positive_column(table, column, "fcp"))
  time <- time_column(table, "fcp")
  curves <- data$curves
  ids <- unique(key_column(table, "protein_id"))
  protein <- match(key_column(table, "protein_id"), ids)
  condition <- condition_column(table)
  if (column == "abundance") {
    values <- values - time_zero_mean(protein, condition, time)(values)
  }
  wanted <- list(match_groups(curves$protein_id, ids), curves$condition)
  if (is.null(table[["condition"]])) wanted[[2]][] <- ONE_CONDITION
  series <- number_rows(protein, condition)
  found <- match_rows(wanted, list(protein[series$first], condition[series$first]))
  rows <- split(seq_along(time), factor(series$id, seq_len(series$n)))[found]
  pool <- list(curve = rep(seq_along(found), lengths(rows)))
  pool[c("time", "log_fcp")] <- take_rows(list(time, values), as.integer(unlist(rows)))
  if (!any(pool$time > 0 & !is.na(pool$log_fcp), na.rm = TRUE)) {
    ps_abort(c(
      "{.arg fcp} gives no fold change for any protein of {.arg x}.",
      i = "Spell {.field protein_id} and {.field condition} alike, and include time 0."
    ))
  }
  list(pool = pool, own = rep(NA_real_, length(data$points$time)), rebased = column == "abundance")
}

# Log FCP for rows without their own: the mean of their time, else a line between the times around
# it. `n` is the number of measurements behind it. Nothing is extrapolated.
borrowed_fcp <- function(means, curve, time) {
  found <- match_rows(list(curve, time), means[c("curve", "time")])
  result <- list(log_fcp = means$log_fcp[found], n = means$n[found])
  rows_of <- split(seq_along(means$curve), means$curve)
  open <- which(is.na(found) & curve %in% means$curve)
  for (rows in split(open, curve[open])) {
    known <- rows_of[[as.character(curve[rows[1]])]]
    line <- stats::approx(c(0, means$time[known]), c(0, means$log_fcp[known]), time[rows])
    result$log_fcp[rows] <- line$y
    result$n[rows] <- min(means$n[known])
  }
  result
}

# For each row `log_fcp`, and `shared_variance`, the error that it shares with the other rows of its
# time. For each curve `start_variance`, the error of time 0, which all its rows share.
spread_pool <- function(source, data) {
  points <- data$points
  n_curves <- nrow(data$curves)
  pool <- take_rows(source$pool, which(!is.na(source$pool$log_fcp + source$pool$time)))
  times <- number_rows(pool$curve, pool$time)
  means <- c(take_rows(pool[c("curve", "time")], times$first), list(
    log_fcp = mean_by(pool$log_fcp, times$id, times$n), n = tabulate(times$id, times$n)
  ))
  squares <- sum_by((pool$log_fcp - means$log_fcp[times$id])^2, times$id, times$n)
  # A column that is 1 at time 0 by definition says nothing about the noise.
  counted <- source$rebased | means$time > 0
  df <- sum_by((means$n - 1) * counted, means$curve, n_curves)
  variance <- moderate_variances(sum_by(squares * counted, means$curve, n_curves) / df, df)$value
  variance[is.na(variance)] <- 0

  open <- which(is.na(source$own) & points$time > 0)
  later <- take_rows(means, which(means$time > 0))
  borrowed <- borrowed_fcp(later, points$curve[open], points$time[open])
  log_fcp <- replace(source$own, open, borrowed$log_fcp)
  log_fcp[points$time == 0 & is.na(log_fcp)] <- 0
  shared_variance <- numeric(length(log_fcp))
  shared_variance[open] <- variance[points$curve[open]] / borrowed$n
  n_start <- sum_by(means$n * (means$time == 0), means$curve, n_curves)
  if (source$rebased) n_start[n_start == 0] <- max(1, n_start)
  start_variance <- if (source$rebased) variance / n_start else numeric(n_curves)
  list(log_fcp = log_fcp, shared_variance = shared_variance, start_variance = start_variance)
}

# The logarithm of the tissue's size against time 0, for each row.
log_growth <- function(growth, data) {
  points <- data$points
  times <- unique(c(0, points$time))
  if (is.function(growth)) {
    growth <- data.frame(time = times, growth = vapply(times, function(time) {
      check_positive(growth(time), "growth(time)")
    }, numeric(1)))
  }
  if (!is.data.frame(growth)) {
    abort_argument(growth, "growth", "a function of time, or a data.frame with time and growth")
  }
  growth <- check_table(growth, c("time", "growth"))
  size <- log(positive_column(growth, "growth", "growth"))
  time <- time_column(growth, "growth")
  result <- numeric(length(points$time))
  for (condition in unique(data$curves$condition)) {
    applies <- is.null(growth[["condition"]]) | condition_column(growth) == condition
    known <- which(applies & !is.na(size + time))
    rows <- cpp_rows_of(points$curve, data$curves$condition == condition)
    result[rows] <- growth_curve(time[known], size[known], points$time[rows], condition)
  }
  result
}

growth_curve <- function(time, size, wanted, condition) {
  if (max(0, time) < max(0, wanted) * (1 - 1e-9)) {
    ps_abort(c(
      "{.arg growth} does not reach time {max(wanted)} in condition {some_of(condition)}.",
      i = "Give the tissue's size up to the last time of every condition."
    ))
  }
  if (all(wanted == 0)) {
    return(wanted)
  }
  if (!any(time == 0)) {
    ps_inform("{.arg growth} has no time 0, so its values are taken as folds of the size then.")
  }
  start <- if (any(time == 0)) mean(size[time == 0]) else 0
  later <- time > 0
  stats::approx(c(0, time[later]), c(0, size[later] - start), wanted, rule = 2, ties = mean)$y
}

# Adds `log_fcp` to the points, with its errors where it was measured.
add_fcp <- function(data, fcp, growth, normalise) {
  check_flag(normalise)
  if (!is.null(fcp) && !is.data.frame(fcp)) {
    if (!rlang::is_string(fcp) || !fcp %in% c("steady", "measured")) {
      abort_argument(fcp, "fcp", "\"steady\", \"measured\" or a data.frame of abundances")
    }
  }
  source <- if (length(data$points$time) == 0) {
    NULL
  } else if (is.data.frame(fcp)) {
    table_fcp(data, fcp)
  } else if (identical(fcp, "measured")) {
    measured_fcp(data, normalise, !is.null(growth))
  } else if (is.null(fcp) && !is.null(data$points$fcp)) {
    column_fcp(data)
  }
  if (is.null(source)) {
    data$points$log_fcp <- numeric(length(data$points$time))
  } else {
    spread <- spread_pool(source, data)
    data$points[c("log_fcp", "shared_variance")] <- spread[1:2]
    data$curves$start_variance <- spread$start_variance
  }
  if (!is.null(growth)) {
    data$points$log_fcp <- data$points$log_fcp + log_growth(growth, data)
  }
  data
}
