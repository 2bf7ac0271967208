# Fractions that failed: how they are found, and how a run is mended.

fraction_quality <- function(run, min_relative = 0.5) {
  n_proteins <- as.integer(colSums(!is.na(run$values)))
  signal <- unname(colSums(scaled_profiles(run$values)))
  full <- n_proteins >= max(10, max(n_proteins) / 10)
  relative_proteins <- against_flanks(n_proteins, full)
  relative_signal <- against_flanks(signal, full)
  data.frame(
    fraction = run$fraction, sample = colnames(run$values), n_proteins,
    total_intensity = unname(colSums(run$values, na.rm = TRUE)), relative_proteins, relative_signal,
    failed = (relative_proteins < min_relative | relative_signal < min_relative / 2) %in% TRUE
  )
}

# For each fraction, the deepest hole that it lies in: a stretch's highest amount over that of its
# poorer flank. Only an abrupt drop is deep by this measure, not the valley between two peaks.
against_flanks <- function(amount, full, longest = 3) {
  relative <- rep(NA_real_, length(amount))
  for (left in which(full)) {
    for (right in intersect(left + 1 + seq_len(longest), which(full))) {
      hole <- (left + 1):(right - 1)
      depth <- max(amount[hole]) / min(amount[c(left, right)])
      relative[hole] <- pmin(relative[hole], depth, na.rm = TRUE)
    }
  }
  relative
}

# A failed or absent fraction would cut every peak across it in two, so it is interpolated. A longer
# gap than `longest` fractions becomes two empty ones, which no peak crosses.
mended_run <- function(run, longest = 3) {
  failed <- fraction_quality(run)$failed
  if (!any(failed) && all(follows_previous(run$fraction)[-1])) {
    return(run)
  }
  sound <- run$fraction[!failed]
  step <- fraction_step(run$fraction)
  missing <- ceiling(diff(sound) / step) - 1
  added <- ifelse(missing > longest, 2, missing)
  at <- rep(sound[-length(sound)], added) + step * sequence(added)
  values <- interpolated_profiles(run$values[, !failed, drop = FALSE], sound, at)
  empty <- rep(missing > longest, added)
  values[, empty] <- NA_real_
  if (!all(empty)) {
    ps_inform(paste(
      "Run {some_of(run$name)}: failed or absent fractions are interpolated:",
      "{toString(at[!empty], width = 60)}."
    ))
  }
  if (any(empty)) {
    ps_inform(
      "Run {some_of(run$name)} has over {longest} fractions missing after
       {toString(sound[-length(sound)][missing > longest])}; nothing is taken to elute there."
    )
  }
  sorted <- order(c(sound, at))
  run$values <- cbind(run$values[, !failed, drop = FALSE], values)[, sorted, drop = FALSE]
  run$fraction <- c(sound, at)[sorted]
  run
}
