# Protein per cell, by which Shi et al. (2024, Figure 8) judge their equation 1.

# `shares` of one metric, with `protein_ug` and, given `cells`, `ug_per_cell`. `names` are its
# species and samples.
with_protein_amounts <- function(shares, loaded_ug, cells, names) {
  if (is.null(loaded_ug)) {
    return(shares)
  }
  loaded <- loaded_amounts(loaded_ug, names[[2]])[match(shares$sample, names[[2]])]
  shares$protein_ug <- shares$share * loaded
  if (is.null(cells)) {
    return(shares)
  }
  n_cells <- c(for_some_samples(cells, names, "cells"))
  standard <- is.na(n_cells) & !is.na(shares[["known_share"]] %||% NA)
  for (rows in if (any(standard)) split_rows(shares["species"])) {
    known <- rows[standard[rows]]
    line <- straight_line(shares$known_share[known] * loaded[known], shares$total[known])
    if (!isTRUE(line$slope > 0)) {
      ps_abort(c(
        "The signal of {some_of(shares$species[rows[1]])} does not rise with its known amount.",
        i = "Give mixes of two amounts or more in {.arg known}, or leave it out to use the shares."
      ))
    }
    shares$protein_ug[rows] <- (shares$total[rows] - line$intercept) / line$slope
  }
  if (any(standard)) {
    mixes <- unique(shares$sample[standard])
    ps_inform("Protein amounts come from each species' line through {some_of(mixes)}.")
  }
  shares$ug_per_cell <- finite_or_na(shares$protein_ug / n_cells)
  shares
}

loaded_amounts <- function(loaded_ug, samples) {
  if (!is.numeric(loaded_ug) || !all(is.finite(loaded_ug) & loaded_ug > 0)) {
    abort_argument(loaded_ug, "loaded_ug", "a number above 0, or one for each sample by name")
  }
  if (length(loaded_ug) == 1 && is.null(names(loaded_ug))) {
    return(rep(loaded_ug, length(samples)))
  }
  found <- match_labels(samples, as.character(names(loaded_ug)))
  if (anyNA(found)) {
    ps_abort("{.arg loaded_ug} names no amount for {some_of(samples[is.na(found)])}.")
  }
  unname(loaded_ug[found])
}

# As species_by_sample(), with NA for the samples that `x` leaves out.
for_some_samples <- function(x, names, arg) {
  given <- !is.na(match_labels(names[[2]], as.character(colnames(x))))
  if (any(given) && !all(given)) {
    ps_inform("{.arg {arg}} lacks {some_of(names[[2]][!given])}.")
  }
  some <- species_by_sample(x, list(names[[1]], names[[2]][given | !any(given)]), arg)
  some[, match(names[[2]], colnames(some)), drop = FALSE]
}

straight_line <- function(x, y) {
  slope <- stats::cov(x, y) / stats::var(x)
  line <- list(
    intercept = mean(y) - slope * mean(x), slope = slope,
    r_squared = slope^2 * stats::var(x) / stats::var(y)
  )
  lapply(line, finite_or_na)
}

per_cell_summary <- function(ug_per_cell) {
  mean <- mean(ug_per_cell, na.rm = TRUE)
  rsd <- 100 * stats::sd(ug_per_cell, na.rm = TRUE) / mean
  lapply(list(ug_per_cell = mean, percent_rsd = rsd), finite_or_na)
}
