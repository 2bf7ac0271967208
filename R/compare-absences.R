# Whether a missing value means that something is gone. All values are in log2.

# Would the rows of `source`, unchanged, have been seen in `target`? After normalising, a rare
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
  first <- 1 + pmax(0, pmin(first, length(ranked) - n_nearest))
  Reduce(`*`, lapply(seq_len(ncol(peer_missing)), function(j) {
    n_missed <- c(0, cumsum(peer_missing[ranked, j]))
    # Half a count keeps the chance above 0 where no peer is missing.
    (n_missed[first + n_nearest] - n_missed[first] + 0.5) / (n_nearest + 1)
  }))
}
