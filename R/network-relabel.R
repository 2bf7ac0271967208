# The statistic of rewiring_test() and its null distribution. A labelling is a logical vector that
# marks the treated units. `stratum` numbers the pairs or batches within which labels may be
# exchanged, or is NULL.

# Each protein's difference over its standard error, as in a linear model with a mean for each
# stratum. Its variance is averaged with `pooled`.
pooled_statistic <- function(values, treated, stratum, pooled) {
  stratum <- number_rows(stratum %||% rep(1L, length(treated)))$id
  centred <- function(x) x - column_means_by(x, stratum)[, stratum, drop = FALSE]
  values <- centred(values)
  label <- drop(centred(t(treated + 0)))
  difference <- drop(values %*% label) / sum(label^2)
  variance <- rowSums((values - outer(difference, label))^2) / (length(label) - max(stratum) - 1)
  ratio_or_zero(difference, sqrt((variance + pooled) / 2 / sum(label^2)))
}

# The other ways to divide each stratum into groups of the same sizes, as columns: all of them, or
# about `most` random ones. A labelling and its mirror image count as one.
relabellings <- function(treated, stratum, seed, most = 500) {
  members <- split_rows(list(stratum %||% rep(1L, length(treated))))
  n_treated <- vapply(members, function(units) sum(treated[units]), integer(1))
  labellings <- if (prod(choose(lengths(members), n_treated)) > 2 * most) {
    with_seed(seed, replicate(most, random_labelling(treated, members)))
  } else {
    all_labellings(treated, members)
  }
  if (all(2 * n_treated == lengths(members))) {
    mirrored <- labellings[1, ] != treated[1]
    labellings[, mirrored] <- !labellings[, mirrored]
  }
  unique(labellings[, colSums(labellings != treated) > 0, drop = FALSE], MARGIN = 2)
}

random_labelling <- function(treated, members) {
  for (units in members) treated[units] <- treated[units][sample.int(length(units))]
  treated
}

all_labellings <- function(treated, members) {
  labellings <- as.matrix(treated)
  for (units in members) {
    n <- length(units)
    ways <- matrix(utils::combn(n, sum(treated[units]), function(i) seq_len(n) %in% i), n)
    labellings <- labellings[, rep(seq_len(ncol(labellings)), each = ncol(ways)), drop = FALSE]
    labellings[units, ] <- ways
  }
  labellings
}

# One protein has too few relabellings for a p-value, so those of all proteins make one null
# distribution. The pooled variance ignores the labels, which keeps every labelling on a par.
pooled_test <- function(values, contrast, options) {
  labellings <- relabellings(contrast$treated, contrast$stratum, options$seed)
  note_few_labellings(ncol(labellings), contrast$name, options$alpha)
  centred <- values - rowMeans(values)
  centred[abs(centred) <= 1e-13 * abs(values)] <- 0
  pooled <- mean(centred^2) * ncol(values) / (ncol(values) - 1)
  under <- function(treated) pooled_statistic(centred, treated, contrast$stratum, pooled)
  statistic <- under(contrast$treated)
  null <- sort(abs(apply(labellings, 2, under)))
  as_large <- length(null) - findInterval(abs(statistic) - 1e-9, null)
  list(statistic = statistic, p_value = (as_large + 1) / (length(null) + 1))
}

note_few_labellings <- function(n, contrast, alpha) {
  fewest <- ceiling(1 / (alpha * n))
  if (fewest > 1 && alpha > 0) {
    ps_inform(
      "{contrast}: with so few replicates, {fewest} proteins must stand out before any is
       significant."
    )
  }
}
