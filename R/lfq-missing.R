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
judge_absences <- function(a, b, rules) {
  on_off <- rep(NA_character_, nrow(a))
  if (ncol(a) == 0 || ncol(b) == 0) {
    return(list(on_off = on_off, near_limit = logical(nrow(a))))
  }
  from_b <- judge_absence(a, b, rules)
  from_a <- judge_absence(b, a, rules)
  on_off[from_b$absent] <- "on"
  on_off[from_a$absent] <- "off"
  list(on_off = on_off, near_limit = from_a$near_limit | from_b$near_limit)
}

# Would the proteins of `source`, unchanged, have been seen in `target`? After normalising, a rare
# species has a high detection limit, which is how its share enters.
judge_absence <- function(source, target, rules, limit_quantile = 0.05) {
  level <- rowMeans(source, na.rm = TRUE)
  shift <- stats::median(rowMeans(target, na.rm = TRUE) - level, na.rm = TRUE)
  limit <- mean(apply(target, 2, stats::quantile, limit_quantile, na.rm = TRUE))
  margin <- level + shift - limit
  detectable <- replace(margin, is.na(margin), -Inf) >= rules$min_margin
  n_seen <- rowSums(!is.na(target))
  regular <- rowSums(!is.na(source)) > ncol(source) / 2
  absent <- which(regular & n_seen == 0 & detectable)
  peers <- regular & n_seen > 0
  chance <- chance_of_absence(level[absent], level[peers], is.na(target[peers, , drop = FALSE]))
  list(
    absent = absent[stats::p.adjust(chance, "BH", sum(regular)) <= rules$alpha],
    near_limit = n_seen < min(2, ncol(target)) & !detectable
  )
}

# The chance of being missed in every sample, from how often the peers nearest in level are.
chance_of_absence <- function(levels, peer_levels, peer_missing, n_nearest = 100) {
  n_nearest <- min(n_nearest, length(peer_levels))
  ranked <- order(peer_levels)
  first <- findInterval(levels, peer_levels[ranked]) - n_nearest %/% 2
  first <- pmax(0, pmin(first, length(ranked) - n_nearest))
  vapply(first, function(first) {
    n_missed <- colSums(peer_missing[ranked[first + seq_len(n_nearest)], , drop = FALSE])
    # Half a count keeps the chance above 0 where no peer is missing.
    prod((n_missed + 0.5) / (n_nearest + 1))
  }, numeric(1))
}
