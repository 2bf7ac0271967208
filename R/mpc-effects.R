# Whether a treatment moves the proteome further than its replicates scatter. The statistic is the
# squared length of its mean fold change over the length that noise alone would give (Dempster
# 1958). Each condition has its own variance, and features count by their effective number, as they
# rise and fall together. All of it comes from the samples x samples mean products.

# `effects`, one row for each treatment, and the `p_value` that the treatments differ at all.
treatment_effects <- function(screen, design, settings) {
  control <- settings$control
  measured <- !screen$by_mean & screen$comparable
  measured <- measured | sum(measured) < MIN_SCREEN_FEATURES
  products <- measured_products(
    screen$fold_changes[measured, , drop = FALSE], screen$gaps[measured, , drop = FALSE]
  )
  model <- screen_model(design, settings$remove_batch)
  noise <- replicate_noise(products, model, sum(measured))
  treatments <- setdiff(design$condition, control)
  replicated <- treatments[noise$known[treatments]]
  tests <- vapply(treatments, function(treatment) {
    reference <- control %||%
      if (settings$scale == "intensity") other_treatments(treatment, noise$known)
    contrast <- model$means[, treatment]
    if (!is.null(reference)) {
      contrast <- contrast - rowMeans(model$means[, reference, drop = FALSE])
    }
    test_against_noise(contrast, products, noise, all(noise$known[c(treatment, reference)]))
  }, numeric(4))
  effects <- data.frame(
    n_samples = as.integer(colSums(model$conditions)[treatments]), t(tests), row.names = NULL
  )
  effects$fdr <- stats::p.adjust(effects$p_value, "BH")
  effects$significant <- effects$fdr < settings$alpha
  report_untested(treatments[is.na(effects$p_value)])
  among <- model$means[, replicated, drop = FALSE]
  overall <- test_against_noise(among - rowMeans(among), products, noise, length(replicated) > 1)
  list(effects = effects, p_value = overall[["p_value"]], products = products)
}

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

# Without a control, a treatment is compared with the others; with the replicated ones if any.
other_treatments <- function(treatment, replicated) {
  others <- setdiff(names(replicated), treatment)
  if (any(replicated[others])) others[replicated[others]] else others
}

report_untested <- function(treatments) {
  if (length(treatments) > 0) {
    ps_inform(paste(
      "No test for {some_of(treatments)}: it needs replicates that differ, of both the treatment",
      "and its reference."
    ))
  }
}

pseudo_inverse <- function(x) {
  parts <- svd(x)
  kept <- parts$d > 1e-9 * max(parts$d, 1e-9)
  parts$v[, kept, drop = FALSE] %*% (t(parts$u[, kept, drop = FALSE]) / parts$d[kept])
}

replicate_noise <- function(products, model, n_features) {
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
  c(
    list(
      known = known, groups = groups, residual = residual, unmixing = unmixing,
      variance = variance, sample_variance = sample_variance
    ),
    effective_features(scatter, expected, groups, df[known], n_features)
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

# Significant treatments first, then by size: without noise where replicates allow it.
rank_treatments <- function(effects) {
  size <- if (anyNA(effects$effect_size)) effects$rms_log2_change else effects$effect_size
  order(order(!effects$significant %in% TRUE, -size, -effects$rms_log2_change))
}
