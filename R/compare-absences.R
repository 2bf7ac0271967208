# Whether a missing value means that something is gone. All values are in log2.

# Would the rows of `source`, unchanged, have been seen in `target`? After normalising, a rare
# species has a high detection limit, which is how its share enters. With `rules$linked`, a row's
# replicates may be lost together; `n_peptides` then helps to say how easily.
judge_absence <- function(source, target, rules, limit_quantile = 0.05, n_peptides = NULL) {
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
  called <- function(chance) stats::p.adjust(chance, "BH", sum(regular)) <= rules$alpha
  if (isTRUE(rules$linked) && any(called(chance))) {
    counted <- length(n_peptides) > 0 && !anyNA(n_peptides)
    traits <- cbind(1, level - limit, if (counted) log(pmax(1, n_peptides)))
    chance <- pmax(chance, chance_of_joint_loss(traits, is.na(target), peers, absent))
  }
  list(
    absent = absent[called(chance)],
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

# Replicates share whatever makes a protein hard to see, so one loss makes the next more likely.
# The chances of a first loss, and of a second after it, are logistic regressions on `traits` among
# the `peers`. Each further loss is as likely as the second. Of two samples no peer has lost both,
# so there the second counts as certain.
chance_of_joint_loss <- function(traits, missing, peers, absent) {
  n_lost <- rowSums(missing)
  at <- traits[absent, , drop = FALSE]
  chance <- function(rows, lost) logistic_chance(traits[rows, , drop = FALSE], lost[rows], at)
  first <- chance(peers, n_lost > 0)
  further <- if (ncol(missing) > 2) chance(peers & n_lost > 0, n_lost > 1) else 1
  first * further^(ncol(missing) - 1)
}

# The chance of an `event` for the rows `at`. With under `min_rows` rows no slope can be told.
logistic_chance <- function(x, event, at, min_rows = 20) {
  if (length(event) < min_rows || !any(event)) {
    return(sum(event) / max(1, length(event)))
  }
  # A sharp detection limit separates the rows perfectly, which is an answer and no fault.
  # The chance is needed to a digit or two, so the fit may stop early.
  slopes <- suppressWarnings(
    stats::glm.fit(x, event, family = stats::binomial(), control = list(epsilon = 1e-3))
  )$coefficients
  stats::plogis(drop(at %*% replace(slopes, is.na(slopes), 0)))
}
