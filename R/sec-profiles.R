# Operations on a run's profiles that several steps share.

zero_filled <- function(values) {
  if (is.double(values)) data.table::fcoalesce(values, 0) else replace(values, is.na(values), 0)
}

row_maxima <- function(values) {
  values[cbind(seq_len(nrow(values)), max.col(values, "last"))]
}

# Each profile as a share of its maximum, with 0 for not observed.
scaled_profiles <- function(values) {
  values <- zero_filled(values)
  top <- row_maxima(values)
  values / replace(top, top == 0, 1)
}

# Weights of 1, 2 and 1 over neighbouring fractions. `values` has 0 for not observed.
smoothed_profiles <- function(values) {
  j <- seq_len(ncol(values))
  sides <- values[, pmax(j - 1, 1), drop = FALSE] + values[, pmin(j + 1, max(j)), drop = FALSE]
  (2 * values + sides) / 4
}

# The profiles at the positions `at`, on straight lines between the measured `fraction`s.
interpolated_profiles <- function(values, fraction, at) {
  left <- pmax(1, findInterval(at, fraction))
  right <- pmin(length(fraction), left + 1)
  weight <- ifelse(right > left, (at - fraction[left]) / (fraction[right] - fraction[left]), 0)
  values <- zero_filled(values)
  weight <- rep(weight, each = nrow(values))
  values <- values[, left, drop = FALSE] * (1 - weight) + values[, right, drop = FALSE] * weight
  colnames(values) <- as_text(at)
  replace(values, values == 0, NA_real_)
}

# A proteins x runs matrix from a vector for each run, with all runs' identifiers as row names.
by_protein <- function(vectors, ids) {
  all_ids <- unique(unlist(ids, use.names = FALSE))
  columns <- Map(function(vector, id) as.double(vector)[match(all_ids, id)], vectors, ids)
  matrix(
    as.double(unlist(columns)), length(all_ids), length(vectors),
    dimnames = list(all_ids, names(vectors))
  )
}

observed_means <- function(values) {
  means <- unname(rowMeans(values, na.rm = TRUE))
  replace(means, is.nan(means), NA_real_)
}

presence_status <- function(before, after) {
  c("neither", "before_only", "after_only", "both")[1 + (!is.na(before)) + 2 * (!is.na(after))]
}
