# The checks that every table's values get, from a file or from an object.

# No instrument reports 2^64, so a table that stays below this may hold logarithms.
HIGHEST_LOG2 <- 64

# A named list of doubles, with impossible values refused and zeros turned into NA.
checked_samples <- function(samples, source, signed = FALSE) {
  ranges <- vapply(samples, cpp_column_range, numeric(2))
  impossible <- ranges[2, ] == Inf | if (signed) ranges[1, ] == -Inf else ranges[1, ] < 0
  if (any(impossible)) {
    abort_impossible_value(samples[which(impossible)[1]], source, signed)
  }
  if (signed) {
    return(samples)
  }
  for (j in which(ranges[1, ] == 0)) {
    samples[[j]][samples[[j]] == 0] <- NA_real_
  }
  if (all(ranges[2, ] < HIGHEST_LOG2)) {
    warn_if_logged(unlist(utils::head(samples, 10), use.names = FALSE), source)
    return(samples)
  }
  without_placeholder(samples, ranges[1, ], source)
}

LOG2_ADVICE <- "If they are in log2, read the file with `scale = \"log2\"`, or use `2^x`."

abort_impossible_value <- function(sample, source, signed) {
  values <- sample[[1]]
  row <- which(is.infinite(values) | (!signed & values < 0))[1]
  ps_abort(c(
    "{source} has the value {values[row]} in sample {some_of(names(sample))}, row {row}.",
    i = if (is.finite(values[row])) {
      paste("Intensities cannot be negative.", LOG2_ADVICE)
    } else {
      "Intensities cannot be infinite. Set what was not measured to NA."
    }
  ))
}

# Logarithms of intensities, to any base, lie well above zero and about evenly around their median.
# Counts are whole, ratios lie near 1, and linear intensities trail far to the right. A few values
# show no shape, so they must all be as high as log2 intensities are.
warn_if_logged <- function(values, source, min_for_shape = 100) {
  values <- values[!is.na(values)]
  if (length(values) < 6 || all(values == round(values))) {
    return(invisible())
  }
  at <- stats::quantile(values, c(0.05, 0.5, 0.95), names = FALSE)
  compact <- length(values) >= min_for_shape && at[2] > 2 && at[1] > at[2] / 4 && at[3] < 2 * at[2]
  if (at[1] > 5 || compact) {
    ps_warn(c(
      "All values of {source} are below 64, so they may be in log2 or another logarithm. They are
       taken as linear.",
      i = LOG2_ADVICE, i = if (at[3] < 13) "If they are in log10, use `10^x`."
    ), class = "proteoshift_maybe_log2")
  }
}

# Some programs write 1 for "not measured", so that its logarithm exists. Such a value is a round
# number, the `lowest` of several samples, fills many cells, and lies `min_gap` times below nearly
# all others, which no measured intensity or count does.
without_placeholder <- function(samples, lowest, source, min_cells = 10, min_gap = 30) {
  placeholder <- min(lowest[lowest > 0], Inf)
  holders <- which(lowest == placeholder)
  round <- is.finite(placeholder) && abs(signif(placeholder, 2) / placeholder - 1) < 1e-6
  if (length(holders) < min(2, length(samples)) || !round) {
    return(samples)
  }
  values <- unlist(samples[utils::head(holders, 10)], use.names = FALSE)
  n_cells <- sum(values == placeholder, na.rm = TRUE)
  others <- values[which(values > placeholder)]
  near <- others[others < min_gap * placeholder]
  apart <- length(near) < 0.05 * length(others) && sum(near < 3 * placeholder) < n_cells / 5
  if (n_cells < min_cells || !apart) {
    return(samples)
  }
  ps_warn(c(
    "{source} has the value {placeholder} in many cells, far below all that was measured.",
    i = "It is taken as a placeholder for not measured. Write NA or 0 there to confirm that."
  ), class = "proteoshift_placeholder")
  lapply(samples, function(x) replace(x, which(x == placeholder), NA_real_))
}
