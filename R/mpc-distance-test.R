# Whether a treatment moves the proteome further than its replicates scatter. The statistic is the
# squared length of its mean fold change over the length that noise alone would give (Dempster
# 1958). Each condition has its own variance, and features count by their effective number, as they
# rise and fall together. All of it comes from the samples x samples mean products.

# Imputed values are too high where a sample lost its faint features, and noisy where gaps are many.
# So the products are made from each pair's mean squared difference over the features that both
# samples have. Without gaps that is the plain mean product.
measured_products <- function(fold_changes, gaps, min_shared = MIN_SCREEN_FEATURES) {
  imputed <- crossprod(fold_changes) / nrow(fold_changes)
  if (!any(gaps)) {
    return(imputed)
  }
  fold_changes[gaps] <- 0
  seen <- 1 - gaps
  n_shared <- crossprod(seen)
  squares <- crossprod(fold_changes^2, seen)
  distance <- (squares + t(squares) - 2 * crossprod(fold_changes)) / n_shared
  few <- n_shared < min_shared
  distance[few] <- (outer(diag(imputed), diag(imputed), "+") - 2 * imputed)[few]
  own <- ifelse(diag(few), diag(imputed), diag(squares) / diag(n_shared))
  (outer(own, own, "+") - distance) / 2
}

pseudo_inverse <- function(x) {
  parts <- svd(x)
  kept <- parts$d > 1e-9 * max(parts$d, 1e-9)
  parts$v[, kept, drop = FALSE] %*% (t(parts$u[, kept, drop = FALSE]) / parts$d[kept])
}

# QC runs lack the samples' biology, so only columns that are `is_sample` count the features.
replicate_noise <- function(products, model, n_features, is_sample = rep(TRUE, nrow(products))) {
  residual <- model$residual
  groups <- model$conditions
  scatter <- residual %*% products %*% residual
  squares <- drop(crossprod(groups, diag(scatter)))
  # Each condition's variance, from how it shows in each condition's residuals (Rao's MINQUE).
  unmixing <- pseudo_inverse(crossprod(groups, residual^2 %*% groups))
  variance <- pmax(drop(unmixing %*% squares), 0)
  df <- drop(crossprod(groups, diag(residual)))
  known <- df > 1e-6 & squares > 1e-12 * mean(diag(products))
  sample_variance <- drop(groups %*% variance)
  expected <- residual %*% (sample_variance * residual)
  of_samples <- colSums(groups[is_sample, , drop = FALSE]) > 0
  c(
    list(
      known = known, groups = groups, residual = residual, unmixing = unmixing,
      variance = variance, sample_variance = sample_variance, is_sample = is_sample
    ),
    effective_features(
      scatter[is_sample, is_sample], expected[is_sample, is_sample],
      groups[is_sample, of_samples, drop = FALSE], df[known & of_samples], n_features
    )
  )
}

# Products of residuals from different conditions shrink with the number of independent features,
# whatever each sample's own noise. Their squares give that number, `n_effective`, from `n_pairs`
# products. Their triples give `n_leading`: noise is as skewed as that many patterns would be.
effective_features <- function(scatter, expected, groups, df, n_features) {
  n_pairs <- (sum(df)^2 - sum(df^2)) / 2
  if (n_pairs < 1e-6) {
    return(list(n_effective = 1, n_leading = 1, n_pairs = Inf))
  }
  apart <- tcrossprod(groups) == 0
  chance <- (scatter - expected) * apart
  spread <- sum((tcrossprod(diag(expected)) + expected^2)[apart])
  n_effective <- min(max(spread / sum(chance^2), 1), n_features)
  share <- crossprod(groups, diag(expected))
  triples <- sum(share)^3 - 3 * sum(share) * sum(share^2) + 2 * sum(share^3)
  skew <- if (length(df) > 2) max(0, sum(chance * (chance %*% chance)) / triples) else 0
  list(
    n_effective = n_effective, n_pairs = max(n_pairs, 1),
    n_leading = min(max(1 / (n_effective^3 * skew^2), 1), n_effective)
  )
}

# `contrasts` has weights of the samples, in one column or several.
test_against_noise <- function(contrasts, products, noise, testable) {
  contrasts <- as.matrix(contrasts)
  observed <- max(0, sum(contrasts * (products %*% contrasts)))
  result <- c(rms_log2_change = sqrt(observed), effect_size = NA, f_ratio = NA, p_value = NA)
  shares <- crossprod(noise$groups, rowSums(contrasts^2))
  expected <- sum(shares * noise$variance)
  if (!testable || expected <= 0) {
    return(result)
  }
  # Satterthwaite's degrees of freedom of both quadratic forms, for one independent feature.
  weights <- drop(noise$groups %*% noise$unmixing %*% shares)
  sd <- sqrt(noise$sample_variance)
  involved <- which(abs(weights) > 1e-12)
  part <- noise$residual[, involved, drop = FALSE] * sd
  within <- crossprod(part)^2 * tcrossprod(weights[involved])
  df <- expected^2 / c(sum(crossprod(contrasts * sd)^2), sum(within))
  f_ratio <- observed / expected
  result[-1] <- c(sqrt(max(0, observed - expected)), f_ratio, f_ratio_p_value(f_ratio, df, noise))
  result
}

# An F distribution over the leading patterns, shrunk to the spread of all the effective features.
# Its far tail errs on the safe side where a few patterns dominate the noise.
f_ratio_p_value <- function(f_ratio, df, noise) {
  stretched <- 1 + (f_ratio - 1) * sqrt(noise$n_effective / noise$n_leading)
  df <- df * noise$n_leading
  log_p <- stats::pf(stretched, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
  # The effective number is itself an estimate, which widens the tails as it does Student's t.
  stats::pt(stats::qnorm(log_p, log.p = TRUE), noise$n_pairs)
}
