# Size factors: what each sample is divided by.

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

logs_with_pseudocount <- function(values, pseudocount) {
  if (pseudocount > 0 && mean(values < 10 * pseudocount, na.rm = TRUE) > 0.25) {
    ps_warn(c(
      "The intensities are so small that adding {pseudocount} shrinks their fold changes.",
      i = "Use {.code mpc_settings(pseudocount = 0)}, or set {.arg scale} if these are ratios."
    ))
  }
  log2(values + pseudocount)
}
