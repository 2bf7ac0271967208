# Whether a treatment moves the proteome further than its replicates scatter. The statistic is the
# squared length of its mean fold change over the length that noise alone would give (Dempster
# 1958). Each condition has its own variance, and features count by their effective number, as they
# rise and fall together. All of it comes from the samples x samples mean products.

# `effects`, one row for each treatment, and the `p_value` that the treatments differ at all.
treatment_effects <- function(screen, design, settings) {
  control <- settings$control
  measured <- !screen$by_mean | sum(!screen$by_mean) < MIN_SCREEN_FEATURES
  products <- crossprod(screen$fold_changes[measured, , drop = FALSE]) / sum(measured)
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
  # How each condition's variance shows in each condition's residuals (Rao's MINQUE).
  mixing <- crossprod(groups, residual^2 %*% groups)
  unmixing <- pseudo_inverse(mixing)
  variance <- pmax(drop(unmixing %*% crossprod(groups, diag(scatter))), 0)
  df <- drop(crossprod(groups, diag(residual)))
  known <- df > 1e-6 & drop(crossprod(groups, diag(scatter))) > 1e-12 * mean(diag(products))
  sample_variance <- drop(groups %*% variance)

  # Products of residuals from different conditions shrink with the number of independent
  # features, whatever each sample's own noise.
  expected <- residual %*% (sample_variance * residual)
  apart <- tcrossprod(groups) == 0
  spread <- sum((tcrossprod(diag(expected)) + expected^2)[apart])
  n_pairs <- (sum(df[known])^2 - sum(df[known]^2)) / 2
  n_effective <- if (n_pairs > 1e-6) spread / sum((scatter - expected)[apart]^2) else 1
  list(
    known = stats::setNames(known, colnames(groups)), groups = groups, unmixing = unmixing,
    variance = variance, sample_variance = sample_variance, residual = residual,
    n_effective = min(max(n_effective, 1), n_features),
    n_pairs = if (n_pairs > 1e-6) max(n_pairs, 1) else Inf
  )
}

# `contrasts` has weights of the samples, in one column or several.
test_against_noise <- function(contrasts, products, noise, testable) {
  contrasts <- as.matrix(contrasts)
  observed <- max(0, sum(contrasts * (products %*% contrasts)))
  result <- c(rms_log2_fc = sqrt(observed), effect_size = NA, f_ratio = NA, p_value = NA)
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
  df <- df * noise$n_effective
  log_p <- stats::pf(observed / expected, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
  # The effective number is itself an estimate, which widens the tails as it does Student's t.
  z <- stats::qnorm(min(log_p, -1e-300), lower.tail = FALSE, log.p = TRUE)
  result[-1] <- c(sqrt(max(0, observed - expected)), observed / expected, stats::pt(-z, noise$n_pairs))
  result
}

# Significant treatments first, then by size: without noise where replicates allow it.
rank_treatments <- function(effects) {
  size <- if (anyNA(effects$effect_size)) effects$rms_log2_fc else effects$effect_size
  order(order(!effects$significant %in% TRUE, -size, -effects$rms_log2_fc))
}
