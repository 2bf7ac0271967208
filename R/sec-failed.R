# Fractions that failed: how they are found, and how a run is mended.

fraction_quality <- function(run, min_relative = 0.5) {
  values <- zero_filled(run$values)
  n_proteins <- as.integer(nrow(values) - colSums(is.na(run$values)))
  top <- row_maxima(values)
  signal <- unname(drop(crossprod(values, 1 / replace(top, top == 0, 1))))
  full <- n_proteins >= max(10, max(n_proteins) / 10)
  relative_proteins <- against_flanks(n_proteins, full)
  relative_signal <- against_flanks(signal, full)
  new_table(list(
    fraction = run$fraction, sample = colnames(values), n_proteins = n_proteins,
    total_intensity = unname(colSums(values)), relative_proteins = relative_proteins,
    relative_signal = relative_signal,
    failed = (relative_proteins < min_relative | relative_signal < min_relative / 2) %in% TRUE
  ))
}

# For each fraction, the deepest hole that it lies in: a stretch's highest amount over that of its
# poorer flank. Only an abrupt drop is deep by this measure, not the valley between two peaks.
against_flanks <- function(amount, full, longest = 3) {
  relative <- rep(NA_real_, length(amount))
  for (width in seq_len(longest)) {
    left <- which(full & full[seq_along(full) + width + 1])
    holes <- lapply(seq_len(width), `+`, left)
    highest <- do.call(pmax, lapply(holes, function(hole) amount[hole]))
    depth <- highest / pmin(amount[left], amount[left + width + 1])
    for (hole in holes) relative[hole] <- pmin(relative[hole], depth, na.rm = TRUE)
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
