# Aligns runs in time by the peptides that they share.

# Fewer shared peptides than this give a run one shift, and not a curve.
LEAST_FOR_CURVE <- 12

# A robust curve of y on x, as a function that is level beyond the data. Few points give a constant.
# Each stretch of the curve rests on `least` points or more.
smooth_curve <- function(x, y, least, span = 0.2) {
  if (length(unique(x)) < least) {
    level <- if (length(y) > 0) stats::median(y) else 0
    return(function(at) rep(level, length(at)))
  }
  sorted <- order(x, y)
  curve <- stats::lowess(x[sorted], y[sorted], f = min(1, max(span, 2 * least / length(x))))
  stats::approxfun(curve$x, curve$y, rule = 2, ties = list("ordered", mean))
}

# `times` has a row for each peptide and a column for each run, with NA where it was not seen.
# Gives the time at which each peptide is `expected` in each run, each run's `sd` about that (NA if
# it cannot be known), and the number of peptides that each run has `shared`.
align_runs <- function(times) {
  seen <- !is.na(times)
  shared <- seen & rowSums(seen) > 1
  shift <- function(from, to, rows) smooth_curve(from[rows], (to - from)[rows], LEAST_FOR_CURVE)
  to_common <- function(run, common) {
    own <- times[, run]
    own + shift(own, common, shared[, run] & !is.na(common))(own)
  }
  # The common time starts as the fullest run's, and takes in the best connected run next.
  left <- order(-colSums(seen))
  common <- times[, left[1]]
  while (length(left <- left[-1]) > 0) {
    left <- left[order(-colSums(seen[!is.na(common), left, drop = FALSE]))]
    common <- first_known(common, to_common(left[1], common))
  }
  runs <- seq_len(ncol(times))
  by_run <- function(fun, ...) matrix(unlist(lapply(runs, fun, ...)), nrow(times))
  for (pass in seq_len(if (any(shared)) 2 else 0)) {
    common <- median_by(c(by_run(to_common, common)), c(row(times)), nrow(times))
  }
  expected <- by_run(function(run) common + shift(common, times[, run], shared[, run])(common))
  # A peptide's own time pulls its median towards it, which hides about a third of the error.
  residuals <- 1.5 * abs(replace(times - expected, !shared, NA))
  # The 80th percentile, since the median is often a residual of 0.
  sd <- apply(residuals, 2, stats::quantile, 0.8, na.rm = TRUE, names = FALSE) / stats::qnorm(0.9)
  n_shared <- colSums(shared)
  list(expected = expected, sd = replace(sd, n_shared < FEW_IONS, NA), shared = n_shared)
}

# For one run, the `time` of each peptide, whether that `is_apex`, and whether the peptide was
# `identified` there. A surveyed peak that the identification does not lie on may be an isomer's,
# and then the identification's time is taken.
anchor_times <- function(peaks, form, n_forms, width) {
  is_apex <- peaks$good & (is_on_peak(peaks, width) | peaks$borrowed)
  usable <- which(is_apex | !peaks$borrowed)
  usable <- usable[order(peaks$borrowed[usable], !is_apex[usable], -peaks$total[usable])]
  row <- usable[match(seq_len(n_forms), form[peaks$ion[usable]])]
  list(
    time = ifelse(is_apex, peaks$apex, peaks$rt)[row], is_apex = is_apex[row] %in% TRUE,
    identified = peaks$borrowed[row] %in% FALSE
  )
}

# Where to look for each peptide in each run: matrices of `time` and its `sd`.
search_windows <- function(surveys, form, widths) {
  anchors <- Map(function(survey, width) {
    anchor_times(survey$peaks, form, max(form), width)
  }, surveys, widths)
  of_anchors <- function(name) do.call(cbind, unname(lapply(anchors, `[[`, name)))
  times <- of_anchors("time")
  is_apex <- of_anchors("is_apex")
  aligned <- align_runs(times)
  width <- matrix(widths, nrow(times), ncol(times), byrow = TRUE)
  run_sd <- replace(aligned$sd, is.na(aligned$sd), SURVEY$time_sd)
  sd <- pmax(width / 2, matrix(run_sd, nrow(times), ncol(times), byrow = TRUE))
  # A time that only rests on identifications can be off by the width of a peak.
  sd <- pmax(sd, width * (rowSums(is_apex) == 0))
  # Single peptides can move by minutes against the rest, so a run's own identification holds. Only
  # one without a peak, and near the aligned time, yields to the apexes of other runs.
  is_far <- abs(times - aligned$expected) > 3 * sd + width
  own <- of_anchors("identified") & (is_apex | is_far | rowSums(is_apex) == 0)
  list(
    time = ifelse(own, times, aligned$expected),
    sd = ifelse(own, ifelse(is_apex, width / 2, width), sd), shared = aligned$shared
  )
}
