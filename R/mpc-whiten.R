# How alike treatments are, once noise and what they all share are taken out. Every product is
# between samples or treatments, so no features x features matrix is made.

# With fewer treatments, their median is partly a treatment itself, and their noise is known from
# too few replicates to be whitened.
MANY_TREATMENTS <- 10L

# The result has the treatments' `correlation`, with the errors that redraw_correlations() needs,
# and their `profiles` in units of noise. `baseline` is what each treatment was centred on, in log2.
# `shared_error` is the most error that a correction gave two treatments, over a treatment's own.
# Treatments come in the order of their names, so that the order of the design changes nothing.
treatment_likeness <- function(statistics, screen, study, settings) {
  rows <- screen$usable
  replicated <- statistics$has_noise && max(statistics$df) >= 2
  sd <- if (replicated) steady_deviations(statistics) else rep(1, nrow(statistics$n))
  size <- colSums(indicator_matrix(study$design$condition))
  error <- pmax(statistics$relative, 1 / MAX_NOISE_RATIO) / size
  noise <- if (replicated) error * mean((statistics$variance / sd^2)[rows], na.rm = TRUE)
  centre <- treatment_baselines(statistics$means / sd, rows, noise, study, settings$scale)
  treatments <- colnames(centre$baseline)
  profiles <- statistics$means[, treatments, drop = FALSE] / sd - centre$baseline
  # The mean of fewer values is noisier. Where a treatment has none, it shows no change.
  profiles <- profiles * sqrt(rowSums(statistics$n) / drop((statistics$n > 0) %*% size))
  profiles[is.na(profiles)] <- 0
  profiles[-rows, ] <- 0
  centred <- centre_columns(profiles[rows, , drop = FALSE])

  products <- list(signal = crossprod(centred), against_noise = matrix(0, length(treatments), 1))
  covariance <- diag(error[treatments], length(treatments))
  between <- 0
  if (replicated) {
    products <- whitened_products(centred, residual_contrasts(statistics, sd, rows, study))
    shared <- correction_covariance(screen$layout, centre$weights)
    between <- shared - diag(diag(shared))
    products$signal <- products$signal - products$energy * between
    covariance <- covariance + shared
  }
  likeness <- damped_correlation(products, covariance)
  c(likeness, correlation_errors(likeness$correlation, centred, replicated), list(
    profiles = profiles, baseline = replace(centre$baseline, is.na(centre$baseline), 0) * sd,
    replicated = replicated, shared_error = max(between) / stats::median(error[treatments])
  ))
}

# A condition whose replicates agree this many times better than usual is taken to be lucky.
MAX_NOISE_RATIO <- 2

centre_columns <- function(x) {
  x - rep(colMeans(x), each = nrow(x))
}

# Each feature's standard deviation, with `share` of the weight, and at least `min_df` degrees of
# freedom, on the median variance. That is more than a test would shrink: a feature that is quiet by
# luck must not rule a correlation.
steady_deviations <- function(statistics, share = 0.25, min_df = 4) {
  variance <- statistics$variance
  df <- statistics$df
  prior_df <- max(min_df, max(df) * share / (1 - share))
  typical <- stats::median(variance[which(variance > 0)])
  sqrt((ifelse(df > 0, df * variance, 0) + prior_df * typical) / (df + prior_df))
}

# The treatments of each plate, or of each set of plates with the same layout, as lists of names.
# Those that are in most batches, such as a positive control, join no plates. They go together with
# the sets of under `fewest`, which cannot be centred on themselves.
treatments_by_plate <- function(study, fewest = 3) {
  treatments <- sort_text(study$treatments)
  key <- integer(length(treatments))
  if (study$remove_batch) {
    runs <- study$experiment$runs
    batch <- number_by(runs, "batch")
    n_batches <- stats::ave(batch, runs$condition, FUN = function(x) length(unique(x)))
    local <- runs$condition %in% treatments & n_batches <= max(batch) / 2
    if (any(local)) {
      joined <- joined_batches(runs$condition[local], batch[local])
      key <- first_known(joined[match(treatments, runs$condition[local])], key)
    }
  }
  key[stats::ave(seq_along(key), key, FUN = length) < fewest] <- 0L
  plate <- study$plate[match(treatments, study$design$condition)]
  lapply(split_rows(list(key, plate)), function(i) treatments[i])
}

# Each treatment's `baseline` (features x treatments). `weights` (conditions x treatments) gives the
# centred means from the conditions' means, with a mean standing in for any median.
treatment_baselines <- function(means, rows, noise, study, scale) {
  treatments <- sort_text(study$treatments)
  baseline <- matrix(0, nrow(means), length(treatments), dimnames = list(NULL, treatments))
  weights <- outer(colnames(means), treatments, "==") + 0
  dimnames(weights) <- list(colnames(means), treatments)
  plates <- treatments_by_plate(study)
  ratios <- is.null(study$control) && scale != "intensity" && length(plates) == 1
  for (own in plates) {
    own_noise <- noise_on_plate(noise, own, study)
    found <- plate_baseline(means, rows, own, study$control, ratios, own_noise)
    baseline[, own] <- found$level
    weights[names(found$weights), own] <- weights[names(found$weights), own] - found$weights
  }
  list(baseline = baseline, weights = weights)
}

# The treatments `own` are tied to the control only through its runs in their batches.
noise_on_plate <- function(noise, own, study) {
  runs <- study$experiment$runs
  if (!is.null(noise) && !is.null(study$control) && study$remove_batch) {
    near <- runs$batch[runs$condition == study$control] %in% runs$batch[runs$condition %in% own]
    noise[study$control] <- noise[study$control] * length(near) / max(1, sum(near))
  }
  noise
}

# The control's own error, and whatever all treatments share, would make every pair alike. So a
# plate is centred on its median treatment. Where that is itself an effect, because treatments are
# few or most do the same, the control and the treatments are averaged instead, each weighed by the
# inverse of its mean squared error as an estimate of no change. Ratios bring their own baseline for
# that.
plate_baseline <- function(means, rows, own, control, ratios, noise) {
  values <- means[, own, drop = FALSE]
  middle <- median_by(as.vector(values), as.vector(row(values)), nrow(values))
  anchor <- if (ratios) 0 else if (is.null(control)) middle else means[, control]
  far_from <- function(level) {
    squares <- colMeans((values - level)[rows, , drop = FALSE]^2, na.rm = TRUE)
    replace(squares, is.na(squares), 1)
  }
  size <- far_from(anchor)
  # Treatments that lie far nearer to the control than to the median lack what the median has.
  spared <- sum(size < far_from(middle) / 2) >= max(2, length(own) / 10)
  if (length(own) >= MANY_TREATMENTS && !spared) {
    return(list(level = middle, weights = stats::setNames(rep(1 / length(own), length(own)), own)))
  }
  if (ratios) {
    return(list(level = 0, weights = numeric()))
  }
  # Without replicates, the quietest treatment and the control are taken to differ by noise alone.
  noise <- noise %||% stats::setNames(rep(min(size) / 2, ncol(means)), colnames(means))
  weights <- 1 / pmax(c(noise[control], pmax(size - sum(noise[control]), noise[own])), 1e-12)
  names(weights) <- c(control, own)
  values <- means[, names(weights), drop = FALSE]
  level <- replace(values, is.na(values), 0) %*% weights / ((!is.na(values)) %*% weights)
  list(level = finite_or_na(drop(level)), weights = weights / sum(weights))
}

# Independent contrasts between replicates, as columns, each as noisy as one sample.
residual_contrasts <- function(statistics, sd, rows, study) {
  sorted <- order_text(study$design$label)
  fit <- qr(cbind(
    indicator_matrix(study$design$condition[sorted]), study$blocks[sorted, , drop = FALSE]
  ))
  basis <- qr.Q(fit, complete = TRUE)[, -seq_len(fit$rank), drop = FALSE]
  df <- statistics$df
  scale <- ifelse(df > 0, sqrt(ncol(basis) / df), 0) / sd
  centre_columns((statistics$residuals * scale)[rows, sorted, drop = FALSE]) %*% basis
}

# Products under the inverse of (I + EE' / df), equal parts of the identity and the replicates'
# covariance, by Woodbury's identity. `signal` has those of the profiles. `against_noise` has those
# of profiles with contrasts, and `energy` is a contrast's own. Whitening all but erases the
# contrasts that it was learnt from, so each is measured as if it had been left out
# (Sherman-Morrison).
whitened_products <- function(profiles, contrasts) {
  df <- ncol(contrasts)
  inverse <- chol2inv(chol(diag(df) + crossprod(contrasts) / df))
  mixed <- crossprod(profiles, contrasts)
  solved <- mixed %*% inverse
  list(
    signal = crossprod(profiles) - tcrossprod(solved, mixed) / df,
    against_noise = solved / rep(diag(inverse), each = nrow(solved)),
    energy = df * mean(1 / diag(inverse) - 1)
  )
}

# The covariance of the centred means that comes from the error of correcting drift and batches. It
# would make treatments alike that were injected close together, or that share a plate's controls.
correction_covariance <- function(layout, weights) {
  if (ncol(layout$covariates) == 0) {
    return(matrix(0, ncol(weights), ncol(weights)))
  }
  covariance <- function(used) {
    model <- screen_model(layout$groups, layout$covariates[, used, drop = FALSE])
    crossprod(model$means[, rownames(weights), drop = FALSE] %*% weights)
  }
  covariance(TRUE) - covariance(FALSE)
}

# Applies `fun` to the eigenvalues of a symmetric matrix, taking negative ones as 0.
on_spectrum <- function(x, fun) {
  spectrum <- eigen(x, symmetric = TRUE)
  spectrum$vectors %*% (fun(pmax(spectrum$values, 0)) * t(spectrum$vectors))
}

# A response that many treatments share, such as stress, says little about the mechanism of any. So
# each eigenvalue v of the correlations becomes v / (1 + av), as if the treatments were whitened a
# little by their own covariance. `damping` is a, for up to a plate's worth of treatments; beyond
# that it falls, so that a pattern is damped by its share of the screen. `left` and `right` carry
# the profiles' errors, whose `covariance` is given, through the derivative of that step.
damped_correlation <- function(products, covariance, damping = 1 / 3, plate = 32) {
  n <- nrow(covariance)
  a <- damping * min(1, plate / n)
  unit <- function(x) ifelse(diag(x) > 1e-18, 1 / sqrt(abs(diag(x))), 0)
  before <- unit(products$signal)
  correlation <- products$signal * tcrossprod(before)
  damped <- on_spectrum(correlation, function(v) v / (1 + a * v))
  after <- unit(damped) * (before > 0)
  carry <- after * on_spectrum(correlation, function(v) 1 / (1 + a * v)) * rep(before, each = n)
  left <- carry %*% products$against_noise
  correlation[] <- pmin(pmax((damped + t(damped)) / 2 * tcrossprod(after), -1), 1)
  diag(correlation) <- 1
  list(
    correlation = correlation, left = on_spectrum(tcrossprod(left) / ncol(left), sqrt),
    right = on_spectrum(covariance, sqrt) %*% t(carry)
  )
}

# Other features would give other correlations. `spread` is that error for independent features,
# with `least` added since they are not. Without replicates, the scatter of the correlations
# themselves stands for noise, counted twice as the replicates' is, and their median for no
# likeness.
correlation_errors <- function(correlation, profiles, replicated, least = 0.05) {
  squares <- profiles^2 / rep(pmax(colSums(profiles^2), 1e-300), each = nrow(profiles))
  variance <- crossprod(squares) + least^2
  pairs <- correlation[lower.tri(correlation)]
  if (!replicated) {
    variance <- variance + 2 * stats::mad(pairs)^2
  }
  list(
    spread = sqrt(variance) * (1 - correlation^2),
    background = if (replicated) 0 else max(0, stats::median(pairs))
  )
}

# What each feature is divided by before it enters a module, so that none is over `most` times as
# noisy as the median one.
noise_caps <- function(statistics, most = 2) {
  if (!statistics$has_noise) {
    return(1)
  }
  sd <- sqrt(statistics$variance)
  pmax(sd / stats::median(sd[which(sd > 0)]) / most, 1, na.rm = TRUE)
}
