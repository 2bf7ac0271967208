# The statistic of rewiring_test() and its null distribution. A labelling is a logical vector that
# marks the treated runs; `pair` numbers each run's pair, or is NULL.

# Each protein's difference over its standard error. Its variance is averaged with `pooled`.
pooled_statistic <- function(values, treated, pair, pooled) {
  squares <- function(x) rowSums((x - rowMeans(x))^2)
  in_order <- order(pair %||% seq_along(treated))
  after <- values[, in_order[treated[in_order]], drop = FALSE]
  before <- values[, in_order[!treated[in_order]], drop = FALSE]
  variance <- if (is.null(pair)) {
    (squares(after) + squares(before)) / (length(treated) - 2)
  } else {
    squares(after - before) / (ncol(after) - 1) / 2
  }
  error <- sqrt((variance + pooled) / 2 * (1 / ncol(after) + 1 / ncol(before)))
  ratio_or_zero(rowMeans(after) - rowMeans(before), error)
}

# The other ways to divide the runs into groups of the same sizes, as columns: all of them, or
# about `most` random ones. A labelling and its mirror image count as one.
relabellings <- function(treated, pair, seed, most = 500) {
  n <- length(treated)
  ways <- if (is.null(pair)) choose(n, sum(treated)) else 2^(n / 2)
  labellings <- if (ways > 2 * most) {
    with_seed(seed, replicate(most, random_labelling(treated, pair)))
  } else if (is.null(pair)) {
    utils::combn(n, sum(treated), function(runs) seq_len(n) %in% runs)
  } else {
    vapply(seq_len(ways) - 1, function(bits) xor(treated, intToBits(bits)[pair] == 1), logical(n))
  }
  if (2 * sum(treated) == n) {
    mirrored <- labellings[1, ] != treated[1]
    labellings[, mirrored] <- !labellings[, mirrored]
  }
  unique(labellings[, colSums(labellings != treated) > 0, drop = FALSE], MARGIN = 2)
}

random_labelling <- function(treated, pair) {
  if (is.null(pair)) sample(treated) else xor(treated, (stats::runif(max(pair)) < 0.5)[pair])
}

# One protein has too few relabellings for a p-value, so those of all proteins make one null
# distribution. The pooled variance ignores the labels, which keeps every labelling on a par.
pooled_test <- function(values, contrast, options) {
  labellings <- relabellings(contrast$treated, contrast$pair, options$seed)
  note_few_labellings(ncol(labellings), contrast$name, options$alpha)
  centred <- values - rowMeans(values)
  centred[abs(centred) <= 1e-13 * values] <- 0
  pooled <- mean(centred^2) * ncol(values) / (ncol(values) - 1)
  under <- function(treated) pooled_statistic(centred, treated, contrast$pair, pooled)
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
