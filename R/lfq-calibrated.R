# The moderated t-test, widened by what a species' drift does to its unchanged proteins.
#
# Replicates share their species' drift, so its effects are in no residual variance. With D the
# drift in log2, an unchanged protein's fold change has three further errors:
# * a bias, since faint proteins are compressed towards the detection limit;
# * scatter, in proportion to the protein's own noise, and a small part common to all;
# * now and then a lag behind its species, where signal of another species is counted with it.
# The first two are estimated from the species' own proteins. Their bounds keep widespread
# regulation from passing for error. inst/benchmarks/lfq-drift-accuracy.R measures the result.

# A protein that ignores the drift errs by D. The bias may reach half of that, and the standard
# deviation of the scatter a third, since three of those then span the whole of D.
MAX_BIAS <- 1 / 2
MAX_SCATTER <- 1 / 3

# Lagging proteins are too few to estimate apart from regulated ones. This standard deviation, as a
# share of D, is taken from mixes of known composition.
LAG_SD <- 0.1

# The scatter may double a standard error, so add three times its variance.
MAX_INFLATION <- 3

# Even without drift, mixes made apart differ by about 0.05 log2 more than their replicates say.
# Twice that is 7%, which is less than a label-free study can claim as a change.
MAX_COMMON_SD <- 0.1

# Each trend has up to six coefficients, and needs about ten proteins for each.
MIN_TREND_PROTEINS <- 50

# This many proteins give a standard deviation to within a tenth, even if half are regulated.
MIN_SIDE_PROTEINS <- 100

# `fit` is limma's, of one coefficient; `span` is the range of its variable. `drift` is the change
# of the divisor, to which the typical protein's change is added. `traits` has, for each protein,
# `n_peptides` (or NULL) and `imbalance`, the difference between the conditions in missing values.
# With `relative`, a shift of the whole species counts as bias. Gives moderated_test()'s columns.
calibrated_test <- function(fit, drift, traits, relative, span = 1) {
  log_fc <- as.double(fit$coefficients)
  if (all(is.na(log_fc)) || !any(fit$sigma > LEAST_NOISE, na.rm = TRUE)) {
    return(moderated_test(fit))
  }
  predictors <- abundance_predictors(fit$Amean, traits$n_peptides)
  trend <- expected_log_variance(fit, predictors)
  prior <- suppressWarnings(limma::squeezeVar(fit$sigma^2, fit$df.residual, covariate = trend))
  noise <- sqrt(prior$var.post) * as.double(fit$stdev.unscaled)
  centre <- typical_change(log_fc)
  errors <- drift_errors(
    span * (log_fc - centre), span * noise, fit$df.residual + prior$df.prior,
    span * (drift + centre), cbind(predictors, traits$imbalance), span * centre * relative
  )
  errors <- lapply(errors, `/`, span)
  # The bias may or may not hit a given protein, so all from none to the whole of it is the null.
  # Subtracting it outright would make a change of a protein that was spared.
  low <- pmin(errors$bias, 0)
  high <- pmax(errors$bias, 0)
  excess <- log_fc - pmax(low, pmin(high, log_fc))
  fit$coefficients[] <- excess
  fit$stdev.unscaled[] <- fit$stdev.unscaled * ifelse(excess > 0, errors$up, errors$down) / noise
  test <- moderated_test(fit, trend = trend)
  critical <- per_distinct(test$df, function(df) stats::qt(0.975, df))
  test$logFC <- log_fc
  test$CI.L <- log_fc - high - critical * errors$up
  test$CI.R <- log_fc - low + critical * errors$down
  test
}

# A cubic in the mean intensity, held level beyond the outer 1% so that no single protein bends it,
# and the log of the peptide count, as in DEqMS (Zhu et al. 2020, Mol Cell Proteomics 19:1047).
abundance_predictors <- function(level, n_peptides) {
  fill <- function(x) replace(x, !is.finite(x), stats::median(x[is.finite(x)]))
  level <- fill(as.double(level))
  ends <- stats::quantile(level, c(0.01, 0.99), names = FALSE)
  level <- pmax(ends[1], pmin(ends[2], level)) - mean(ends)
  cbind(1, level, level^2, level^3, if (any(n_peptides > 0, na.rm = TRUE)) fill(log(n_peptides)))
}

# One number for each protein for limma's prior to follow, or NULL if there are too few. The mean
# and variance of a log sample variance are those of Smyth (2004), section 6.2.
expected_log_variance <- function(fit, predictors) {
  df <- fit$df.residual
  usable <- which(df > 0 & fit$sigma > LEAST_NOISE)
  if (length(usable) < MIN_TREND_PROTEINS) {
    return(NULL)
  }
  predictors <- cbind(predictors, df < max(df))
  half <- df[usable] / 2
  log_variance <- 2 * log(fit$sigma[usable]) - per_distinct(half, digamma) + log(half)
  weights <- 1 / per_distinct(half, trigamma)
  trend <- weighted_fit(predictors, log_variance, weights, usable)
  # limma's spline needs values that differ by more than rounding.
  if (length(unique(round(trend[usable], 6))) >= MIN_TREND_PROTEINS / 2) trend
}

# The least-squares fit to `y`, which belongs to the `rows` of `x`, for all rows.
weighted_fit <- function(x, y, weights, rows) {
  root <- sqrt(weights)
  coefficients <- qr.coef(qr(x[rows, , drop = FALSE] * root), y * root)
  drop(x %*% replace(coefficients, is.na(coefficients), 0))
}

# For each protein, the `bias` and the standard deviations of errors `up` and `down`. `change` is
# centred on the typical protein, and `shift` is the part of that centre that is error.
drift_errors <- function(change, noise, df, drift, predictors, shift) {
  bounded <- function(x) sign(x) * pmin(abs(x), MAX_BIAS * abs(drift))
  bound <- MAX_SCATTER * abs(drift)
  lag <- (LAG_SD * drift)^2
  rows <- which(is.finite(change + noise) & noise > 0 & df > 0)
  if (length(rows) < MIN_TREND_PROTEINS) {
    # With nothing to estimate from, the lag's allowance serves both ways, and the inflation is
    # what larger species show in known mixes: about 1 for each log2 of drift.
    sd <- sqrt(null_variance(c(min(abs(drift), MAX_INFLATION), 0), noise^2, bound) + lag)
    return(list(bias = bounded(shift), up = sd, down = sd))
  }
  trend <- robust_trend(change[rows], noise[rows]^2 + lag + (MAX_COMMON_SD / 2)^2, predictors, rows)
  residual <- change - bounded(trend)
  # The errors are lopsided, so each side has its own scatter where there are proteins enough.
  sd_towards <- function(side) {
    own <- rows[side * residual[rows] > 0]
    own <- if (length(own) >= MIN_SIDE_PROTEINS) own else rows
    scatter <- null_scatter(residual[own], noise[own]^2, df[own], bound)
    sqrt(null_variance(scatter, noise^2, bound) + lag * (side * drift < 0))
  }
  list(bias = bounded(trend + shift), up = sd_towards(1), down = sd_towards(-1))
}

# Reweighted least squares with Geman and McClure's weights, which fall to a quarter at two
# standard deviations, so that regulated proteins do not pull the trend.
robust_trend <- function(change, variance, predictors, rows, n_rounds = 5) {
  trend <- numeric(nrow(predictors))
  for (round in seq_len(n_rounds)) {
    weights <- 1 / (variance * (1 + (change - trend[rows])^2 / (4 * variance))^2)
    trend <- weighted_fit(predictors, change, weights, rows)
  }
  trend
}

null_variance <- function(scatter, noise_variance, bound) {
  noise_variance + pmin(scatter[1] * noise_variance, bound^2) + scatter[2]
}

# The inflation and the common variance of null_variance(), by maximum likelihood in a two-groups
# model (Efron 2004, J Am Stat Assoc 99:96): unchanged proteins follow Student's t with that
# variance, and up to half are regulated, by a normal amount with a standard deviation of 2-fold.
null_scatter <- function(change, noise_variance, df, bound, max_proteins = 2000) {
  rows <- order(noise_variance, abs(change))[evenly_spaced(length(change), max_proteins)]
  squared <- change[rows]^2
  noise_variance <- noise_variance[rows]
  # An infinite prior makes t normal, which a large number does as well.
  df <- pmin(df[rows], 1e4)
  peak <- per_distinct(df, function(df) stats::dt(0, df))
  regulated <- stats::dnorm(change[rows], 0, sqrt(1 + noise_variance)) + 1e-12
  last <- list()
  at <- function(p) {
    if (!identical(p, last$p)) {
      variance <- null_variance(p, noise_variance, bound)
      z <- squared / (variance * df)
      null <- peak * exp(-(df + 1) / 2 * log1p(z)) / sqrt(variance)
      density <- (1 - p[3]) * null + p[3] * regulated
      slope <- (1 - p[3]) * null / density * ((df + 1) * z / (1 + z) - 1) / (2 * variance)
      free <- p[1] * noise_variance < bound^2
      last <<- list(p = p, loss = -sum(log(density)), gradient = -c(
        sum((slope * noise_variance)[free]), sum(slope), sum((regulated - null) / density)
      ))
    }
    last
  }
  upper <- c(MAX_INFLATION, MAX_COMMON_SD^2, 0.5)
  stats::optim(
    upper / 5, function(p) at(p)$loss, function(p) at(p)$gradient,
    method = "L-BFGS-B", lower = c(0, 0, 0.001), upper = upper, control = list(parscale = upper)
  )$par[1:2]
}
