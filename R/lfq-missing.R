# Missing values within one species: imputing them, and judging what an absence means.
# All values are in log2.

# A sample with fewer than two values, as one that lacks the species, has no spread to draw from.
impute_perseus <- function(values, shift_sd = 1.8, width_sd = 0.3) {
  for (j in which(colSums(!is.na(values)) > 1)) {
    missing <- is.na(values[, j])
    seen <- values[!missing, j]
    spread <- stats::sd(seen)
    draws <- stats::rnorm(sum(missing), mean(seen) - shift_sd * spread, width_sd * spread)
    values[missing, j] <- draws
  }
  values
}

# `a` and `b` hold the samples of two conditions in which the species is present.
judge_absences <- function(a, b, rules, n_peptides = NULL) {
  on_off <- rep(NA_character_, nrow(a))
  if (ncol(a) == 0 || ncol(b) == 0) {
    return(list(on_off = on_off, near_limit = logical(nrow(a))))
  }
  from_b <- judge_absence(a, b, rules, n_peptides = n_peptides)
  from_a <- judge_absence(b, a, rules, n_peptides = n_peptides)
  on_off[from_b$absent] <- "on"
  on_off[from_a$absent] <- "off"
  list(on_off = on_off, near_limit = from_a$near_limit | from_b$near_limit)
}

# For the two conditions of `pair`. A formula's coefficient has no pair and so no on/off calls; a
# draw near the detection limit in any condition can distort it.
contrast_absences <- function(values, condition, pair, rules, n_peptides) {
  within <- function(i) values[, as.integer(condition) %in% i, drop = FALSE]
  if (!anyNA(pair)) {
    return(judge_absences(within(pair[1]), within(pair[2]), rules, n_peptides))
  }
  present <- unique(as.integer(condition))
  near_limit <- lapply(if (rules$impute) present, function(i) {
    judge_absences(within(setdiff(present, i)), within(i), rules)$near_limit
  })
  list(on_off = rep(NA_character_, nrow(values)), near_limit = Reduce(`|`, near_limit, FALSE))
}
