# Single features: their noise between replicates, and how many of them each treatment changes.

# Where donors share few features, so many still show how the noise is distributed.
MIN_NOISE_FEATURES <- 50L

# The group_summaries() of the measured fold changes, and for each feature its residual `df` and raw
# `variance`. `moderated` has the variances shrunk towards their prior, and `relative` says how
# noisy each condition is beside the average one. `lone` marks the features of a single subject.
feature_statistics <- function(screen, study) {
  found <- group_summaries(replace(screen$fold_changes, screen$gaps, NA), study$design$condition)
  within <- pmax(found$n - 1, 0)
  df <- rowSums(within) - pmax(screen$lost_df - paid_by_qc(screen$layout), 0)
  df[df < 0.5] <- 0
  variance <- ifelse(df > 0, rowSums(found$squares) / df, NA_real_)
  needed <- min(length(df) / 4, max(MIN_NOISE_FEATURES, sum(df > 0) / 4))
  noisy <- sum(variance > LEAST_NOISE^2, na.rm = TRUE) >= needed
  found <- c(found, list(df = df, variance = variance, has_noise = noisy))
  found$relative <- stats::setNames(rep(1, ncol(within)), colnames(found$n))
  if (noisy) {
    found$moderated <- screen_variances(variance, df)
    scaled <- colSums(found$squares / found$moderated$variance)
    relative <- scaled / colSums(within) / (sum(scaled) / sum(within))
    found$relative[is.finite(relative)] <- relative[is.finite(relative)]
    found$lone <- is_lone_feature(screen$occurs, study$design$condition) & df == 0
    found <- with_lone_variances(found)
  }
  found
}

# A strain of one subject can be in one sample of each condition at most, so it has no replicates.
is_lone_feature <- function(occurs, conditions) {
  if (is.null(occurs)) FALSE else colSums(rowsum(t(occurs + 0), conditions) > 1) == 0
}

# Such features borrow the prior variance, as in limma. They may be fainter and noisier than the
# shared ones, so it is raised to what separates the two conditions that are closest in them.
with_lone_variances <- function(statistics) {
  means <- statistics$means[statistics$lone, , drop = FALSE]
  seen <- !is.na(means)
  means[!seen] <- 0
  squares <- crossprod(means^2, seen)
  n <- crossprod(seen)
  halved <- ((squares + t(squares)) / 2 - crossprod(means)) / n
  halved <- halved[upper.tri(n) & n >= MIN_SCREEN_FEATURES]
  lone <- statistics$lone & length(halved) > 0
  variance <- statistics$moderated$variance
  statistics$moderated$variance[lone] <- pmax(variance[lone], min(halved, Inf))
  statistics$lone <- lone
  statistics
}

# Empirical Bayes variances and their `df`, by the moments of the log variances (Smyth 2004, Stat
# Appl Genet Mol Biol 3:3, section 6.2). limma is only suggested, and a screen must run without it.
screen_variances <- function(variance, df, max_prior_df = 1e4) {
  known <- df > 0
  typical <- stats::median(variance[known & variance > 0])
  half <- df[known] / 2
  logs <- log(pmax(variance[known], 1e-5 * typical)) - digamma(half) + log(half)
  excess <- stats::var(logs) - mean(trigamma(half))
  prior_df <- max_prior_df
  if (excess > trigamma(max_prior_df / 2)) {
    gap <- function(log_df) trigamma(exp(log_df) / 2) - excess
    prior_df <- exp(stats::uniroot(gap, log(c(1e-3, max_prior_df)), tol = 1e-10)$root)
  }
  prior <- exp(mean(logs) + digamma(prior_df / 2) - log(prior_df / 2))
  squares <- ifelse(known, df * variance, 0)
  list(variance = (squares + prior_df * prior) / (df + prior_df), df = pmin(df + prior_df, sum(df)))
}

# A features x conditions matrix of the p-values of moderated t-tests against the reference_pools().
# It is NA where either side has under two values, unless the feature can have no more.
feature_p_values <- function(statistics, screen, pools, threads) {
  n <- statistics$n
  measured <- cbind(replace(screen$fold_changes, screen$gaps, NA), screen$qc)
  spread <- fit_nuisance(measured, screen$layout, pools, threads)$spread
  pooled <- statistics$moderated$variance
  seen <- n >= 2 - statistics$lone
  means <- replace(statistics$means, !seen, 0)
  error <- replace(replicate_variances(statistics) / n, !seen, 0)
  reference <- function(x) {
    sums <- t(rowsum(t(cbind(x, 0)), c(pools$pool, 0), reorder = TRUE))
    sums[, "0"] <- 0
    inside <- pools$pool == pools$against & pools$pool > 0
    sums[, as.character(pools$against), drop = FALSE] - x * rep(inside, each = nrow(x))
  }
  others <- reference(seen + 0)
  others[, pools$against == 0] <- 1
  change <- means - reference(means) / others
  t <- change / sqrt(error + reference(error) / others^2 + spread * pooled)
  # Where some conditions are much noisier, the pooled variance rests mostly on those
  # (Satterthwaite).
  within <- colSums(pmax(n - 1, 0))
  relative <- statistics$relative
  evenness <- sum(within * relative)^2 / sum(within * relative^2) / sum(within)
  p <- 2 * stats::pt(-abs(t), statistics$moderated$df * evenness)
  replace(p, !seen | others == 0 | !screen$comparable, NA)
}

# Each feature's variance in each condition: the pooled one, raised in a noisy condition. One wild
# value moves a mean, yet hardly shows in a variance pooled over a whole plate. So replicates that
# scatter `wild` times more than expected, as 5% of triplicates do by chance, speak for themselves.
replicate_variances <- function(statistics, wild = 3) {
  expected <- outer(statistics$moderated$variance, pmax(statistics$relative, 1))
  own <- statistics$squares / pmax(statistics$n - 1, 1)
  replace(expected, own > wild * expected, own[own > wild * expected])
}

# The number of features that change at the false discovery rate `alpha`, and Simes's (1986) p-value
# that none does. It leaves out the first ranks, so that it takes `min_changed` features: a single
# one is too often a wrongly linked peak.
count_changes <- function(p, alpha, min_changed = 3) {
  p <- sort(p)
  adjusted <- p * length(p) / seq_along(p)
  c(
    n_changed = if (length(p) > 0) max(0, which(adjusted < alpha)) else NA,
    p_value = min(1, adjusted[seq_along(p) >= min_changed])
  )
}

# For each treatment, `n_changed` and `p_value`; and the `overall` p-value that treatments differ.
treatment_changes <- function(statistics, screen, study, settings, threads) {
  n <- length(study$treatments)
  if (!statistics$has_noise) {
    return(list(n_changed = rep(NA_integer_, n), p_value = rep(1, n), overall = 1))
  }
  counts <- function(pools) {
    p <- feature_p_values(statistics, screen, pools, threads)
    columns <- match(study$treatments, colnames(statistics$n))
    vapply(columns, function(j) count_changes(p[, j], settings$alpha), numeric(2))
  }
  own <- counts(reference_pools(study, settings$scale))
  among <- if (settings$method == "whitened") counts(reference_pools(study, settings$scale, TRUE))
  list(
    n_changed = as.integer(own["n_changed", ]), p_value = own["p_value", ],
    overall = min(1, n * among["p_value", ])
  )
}
