# The comparison of whole profiles; ?elution_change describes it. Square roots of shares make the
# distance Hellinger's, in which a new minor peak counts and a major peak's noise does not swamp it.

# The ridge of the regression that removes a run's own effect, as a share of the mean eigenvalue.
RUN_RIDGE <- 0.01

# Differences are blurred over this share of the run. Noise differs between neighbouring fractions,
# while a real move carries signal far. Chosen on planted moves in the runs of Gorka et al. (2019).
MOVE_BLUR <- 0.05

# Fewer proteins cannot show how the noise depends on a profile's height or width.
FEWEST_FOR_TREND <- 50

# A list of `moves` (the columns `moved_share` to `to_fraction`), the `p_value`s, the
# `sensitivity`, the `reference` run whose fractions these are, what typical_agreement() gives, and
# the `excess`: the typical protein's squared change over what its replicates lead one to expect.
# Two runs allow no test, and give only the moves. `common` is common_profiles() of the `runs`.
profile_comparison <- function(runs, ids, common, experiment, model, settings, reference = NULL) {
  apexes <- run_apexes(runs)
  reference <- reference %||% reference_run(apexes, NULL)
  offsets <- apex_offsets(apexes, reference, FEWEST_TYPICAL)
  if (settings$recentre && any(round(offsets) != 0, na.rm = TRUE)) {
    common <- common_profiles(Map(shifted_run, runs, offsets), ids)
  }
  roots <- root_profiles(common$values, settings$censored)
  mean_root <- mean_of_runs(roots)
  condition <- run_field(runs, "condition")
  if (length(runs) == 2) {
    if (settings$recentre) roots <- without_run_effects(roots, mean_root)
    return(list(
      moves = profile_moves(roots, NULL, condition, model, common$fraction), reference = reference,
      noise = NA_real_, agreement = NA_real_
    ))
  }
  fit_of <- function(roots) {
    stacked <- column_means_by(do.call(cbind, lapply(unname(roots), c)), experiment$observation)
    fit_profiles(unit_values(stacked, model), model, length(ids), length(common$fraction))
  }
  fit <- fit_of(roots)
  tested <- which(fit$df > 0 & !is.na(fit$unscaled))
  # Judged before the correction, which makes unlike runs look alike by blurring them.
  agreement <- typical_agreement(fit, mean_root, tested)
  if (settings$recentre) {
    roots <- without_run_effects(roots, mean_root)
    fit <- fit_of(roots)
  }
  test <- if (needs_profile_test(agreement, settings)) {
    values <- lapply(common$values, function(x) x[tested, , drop = FALSE])
    weights <- cell_precisions(
      fit$scatter[tested, , drop = FALSE], mean_root[tested, , drop = FALSE], values
    )
    profile_test(fit, tested, weights, noise_covariates(values), settings$recentre)
  }
  p_value <- rep(NA_real_, length(ids))
  c(agreement, list(
    moves = profile_moves(roots, fit, condition, model, common$fraction), reference = reference,
    excess = typical_of(rowSums(fit$change^2) / fit$unscaled / rowSums(fit$scatter), tested),
    p_value = if (is.null(test)) p_value else replace(p_value, tested, test(fit$change[tested, ])),
    sensitivity = trial_sensitivity(test, mean_root[tested, , drop = FALSE])
  ))
}

mean_of_runs <- function(profiles) {
  n_runs <- Reduce(`+`, lapply(profiles, function(values) !is.na(values[, 1])))
  finite_or_na(Reduce(`+`, lapply(profiles, zero_filled)) / n_runs)
}

# Where `censored`, a value that is missing in one run takes the others' mean height, as far as that
# lies below the lowest value at which the protein was ever seen.
root_profiles <- function(values, censored) {
  tops <- lapply(values, row_maxima)
  heights <- Map(`/`, values, tops)
  if (censored) {
    lowest <- lapply(values, lowest_observed)
    # Runs may be on different scales, and their detection limits with them.
    level <- vapply(lowest, stats::median, numeric(1), na.rm = TRUE)
    limit <- do.call(pmin, c(unname(Map(`/`, lowest, level)), na.rm = TRUE))
    total <- Reduce(`+`, lapply(heights, zero_filled))
    others <- total / pmax(1, Reduce(`+`, lapply(lowest, Negate(is.na))) - 1)
    heights <- Map(function(height, top, level) {
      missing <- which(height == 0)
      row <- (missing - 1L) %% nrow(height) + 1L
      replace(height, missing, pmin(others[missing], (level * limit / top)[row]))
    }, heights, tops, level)
  }
  lapply(heights, function(height) {
    smooth <- smoothed_profiles(height)
    sqrt(smooth / rowSums(smooth))
  })
}

# A run's deviations from the mean profiles are regressed on those. Proteins that stay far from
# their mean count less, and each is corrected by a fit without it, so that a change of its own is
# not taken for the column's.
without_run_effects <- function(roots, mean_root, n_rounds = 3) {
  n_runs <- Reduce(`+`, lapply(roots, function(values) !is.na(values[, 1])))
  used <- n_runs > 1
  if (sum(used) < FEWEST_TYPICAL) {
    return(roots)
  }
  x <- mean_root[used, , drop = FALSE]
  n_runs <- n_runs[used]
  deviations <- residuals <- lapply(roots, function(root) root[used, , drop = FALSE] - x)
  # Deviations sum to 0. If all runs have the same proteins, then so do the residuals.
  complete <- all(n_runs == length(roots))
  for (round in seq_len(n_rounds)) {
    scatter <- Reduce(`+`, lapply(residuals, function(x) rowSums(x^2, na.rm = TRUE))) / (n_runs - 1)
    weight <- 1 / (scatter + stats::median(scatter) + LEAST_NOISE)
    if (complete) {
      residuals <- lapply(deviations[-1], ridge_residuals, x, weight)
      residuals <- c(list(-Reduce(`+`, residuals)), residuals)
    } else {
      residuals <- lapply(deviations, function(y) {
        rows <- which(!is.na(y[, 1]))
        y[rows, ] <- ridge_residuals(y[rows, , drop = FALSE], x[rows, , drop = FALSE], weight[rows])
        y
      })
    }
  }
  Map(function(root, residual) {
    root[used, ] <- x + residual
    root
  }, roots, residuals)
}

# Leave-one-out residuals of a weighted ridge regression: the plain ones over 1 minus the leverage.
# The products are arranged so that a plain BLAS runs along columns, which is faster.
ridge_residuals <- function(y, x, weight) {
  if (nrow(x) == 0) {
    return(y)
  }
  weighted <- t(x * sqrt(weight))
  gram <- tcrossprod(weighted)
  factor <- chol(gram + diag(RUN_RIDGE * mean(diag(gram)), ncol(x)))
  leverage <- colSums(forwardsolve(t(factor), weighted)^2)
  coefficients <- chol2inv(factor) %*% (weighted %*% (y * sqrt(weight)))
  (y - x %*% coefficients) / (1 - leverage)
}

# The model, fitted to each fraction of `n` proteins. `units` has a row for each protein and
# fraction. Gives the contrast as `change` and the residual variance as `scatter` (both proteins x
# fractions), a matrix of `residuals` for each unit,
# and each protein's `df` and `unscaled` variance of the change. A protein lacks all fractions
# of a unit or none, so one decomposition serves all that lack the same units.
fit_profiles <- function(units, model, n, n_fractions) {
  design <- model$designs[[1]] %||%
    list(x = contrast_design(model$cells, model$weights[, 1]), rows = seq_len(ncol(units)))
  units <- units[, design$rows, drop = FALSE]
  seen <- !is.na(units[seq_len(n), , drop = FALSE])
  change <- rep(NA_real_, nrow(units))
  residuals <- matrix(0, nrow(units), ncol(units))
  df <- unscaled <- rep(NA_real_, n)
  for (proteins in split_rows(as.data.frame(seen + 0L))) {
    columns <- which(seen[proteins[1], ])
    if (length(columns) < 2) next
    decomposed <- qr(design$x[columns, , drop = FALSE])
    weights <- qr.coef(decomposed, diag(length(columns)))[ncol(design$x), ]
    cells <- c(outer(proteins, n * (seq_len(n_fractions) - 1), "+"))
    values <- units[cells, columns, drop = FALSE]
    change[cells] <- values %*% weights
    residuals[cells, columns] <- values %*% qr.resid(decomposed, diag(length(columns)))
    df[proteins] <- length(columns) - decomposed$rank
    unscaled[proteins] <- sum(weights^2)
  }
  list(
    change = matrix(change, n, n_fractions), df = df, unscaled = unscaled,
    scatter = matrix(rowSums(residuals^2), n, n_fractions) / df,
    residuals = lapply(seq_len(ncol(units)), function(j) matrix(residuals[, j], n, n_fractions))
  )
}

profile_moves <- function(roots, fit, condition, model, fraction) {
  sides <- levels(model$condition)[model$contrasts[1, ]]
  means <- lapply(sides, function(side) mean_of_runs(roots[condition == side]))
  change <- first_known(fit$change, means[[1]] - means[[2]])
  middle <- (means[[1]] + means[[2]]) / 2
  shares <- lapply(c(1, -1), function(sign) {
    share <- pmax(middle + sign * change / 2, 0)^2
    share / rowSums(share)
  })
  gain <- shares[[1]] - shares[[2]]
  moved <- rowSums(abs(gain)) / 2
  place <- function(x) replace(fraction[max.col(x, "first")], which(moved < LEAST_NOISE), NA)
  list(moved_share = moved, from_fraction = place(-gain), to_fraction = place(gain))
}

# What tells how noisy a profile is: its amount, and how high its detection limit reaches.
noise_covariates <- function(values) {
  amounts <- do.call(cbind, lapply(values, function(x) log(rowSums(x))))
  amounts <- sweep(amounts, 2, apply(amounts, 2, stats::median, na.rm = TRUE))
  heights <- lapply(values, function(x) x / row_maxima(x))
  cbind(1, observed_means(amounts), sqrt(common_floor(heights)))
}

# Proteins x fractions: 1 over the usual noise of a value of that height, in a fraction that all,
# some or none of the runs saw. A value that comes and goes between runs is two or three times as
# variable as a steady one. `least`, a share of the mean variance, keeps the weights of empty
# stretches finite.
cell_precisions <- function(scatter, mean_root, values, n_heights = 10, least = 0.2) {
  if (nrow(scatter) < FEWEST_FOR_TREND) {
    return(1)
  }
  level <- rowMeans(scatter)
  relative <- scatter / (level + stats::median(level))
  missing <- mean_of_runs(lapply(values, function(x) (x == 0) + 0))
  # Rounded, so that the last bit cannot decide a class.
  height <- round(mean_root, 8)
  height <- findInterval(height, stats::quantile(height, seq_len(n_heights - 1) / n_heights))
  class <- number_rows(height, c((missing > 0) + (missing == 1)))
  variance <- mean_by(c(relative), class$id, class$n)[class$id]
  array(1 / sqrt(variance / mean(variance) + least), dim(scatter))
}

# An F-test of the squared change against the squared residuals, with limma's moderation. It is
# a function from changes of the `tested` proteins to their p-values.
profile_test <- function(fit, tested, weights, covariates, calibrate) {
  check_installed("limma", "to test changes in elution")
  steps <- seq_len(ncol(fit$change))
  blur <- stats::dnorm(outer(steps, steps, "-"), sd = MOVE_BLUR * length(steps))
  weighed <- function(x) (x * weights) %*% blur
  change <- weighed(fit$change[tested, , drop = FALSE])
  residuals <- lapply(fit$residuals, function(x) weighed(x[tested, , drop = FALSE]))
  squares <- lapply(residuals, function(x) rowSums(x^2))
  variance <- pmax(Reduce(`+`, squares) / fit$df[tested], LEAST_NOISE^2)
  # Two independent errors that vary in k directions have a mean squared cosine of 1 / k.
  cosines <- unlist(Map(function(x, square) {
    (rowSums(x * change)^2 / square / rowSums(change^2))[square > LEAST_NOISE^2]
  }, residuals, squares))
  k <- min(1 / mean(cosines, na.rm = TRUE), length(steps), 1 / MOVE_BLUR, na.rm = TRUE)
  many <- length(tested) >= FEWEST_FOR_TREND
  trend <- if (many) stats::lm.fit(covariates, log(variance))$fitted.values
  moderated <- limma::squeezeVar(variance, k * fit$df[tested], covariate = trend)
  z_of <- function(change) {
    log_p <- stats::pf(
      rowSums(weighed(change)^2) / fit$unscaled[tested] / moderated$var.post,
      k, k * fit$df[tested] + moderated$df.prior,
      lower.tail = FALSE, log.p = TRUE
    )
    stats::qnorm(log_p, lower.tail = FALSE, log.p = TRUE)
  }
  # An empirical null (Efron 2004, JASA 99:96) from the median and the upper quartile. It may only
  # make the test stricter.
  bulk <- stats::quantile(z_of(fit$change[tested, ]), c(0.5, 0.75), names = FALSE)
  null <- c(0, 1)
  if (calibrate && many && all(is.finite(bulk))) {
    null <- pmax(null, c(bulk[1], diff(bulk) / stats::qnorm(0.75)))
  }
  function(change) stats::pnorm(z_of(change), null[1], null[2], lower.tail = FALSE)
}
