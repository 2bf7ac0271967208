# Which treatments have an effect, and how large it is.

# `effects`, one row for each treatment, and the `p_value` that the treatments differ at all.
treatment_effects <- function(screen, statistics, study, settings, threads) {
  rows <- features_to_test(screen, settings)
  values <- cbind(screen$fold_changes[rows, , drop = FALSE], screen$qc[rows, , drop = FALSE])
  gaps <- cbind(screen$gaps[rows, , drop = FALSE], is.na(screen$qc[rows, , drop = FALSE]))
  values[is.na(values)] <- 0
  occurs <- screen$occurs[rows, , drop = FALSE]
  products_of <- function(sd) stratified_products(values / sd, gaps, occurs)
  products <- products_of(1)
  test <- function(products, patterns = NULL) {
    distance_tests(products, screen$layout, patterns, study, settings$scale, length(rows))
  }
  found <- test(products)
  changes <- treatment_changes(statistics, screen, study, settings, threads)
  if (settings$method == "whitened") {
    scaled <- products_of(total_deviations(values, gaps, study, settings))
    found <- with_whitened_tests(found, scaled, changes, test)
  }
  effects <- data.frame(
    n_samples = as.integer(colSums(indicator_matrix(study$design$condition))[study$treatments]),
    found$tests,
    row.names = NULL
  )
  effects$fdr <- stats::p.adjust(effects$p_value, "BH")
  effects$significant <- effects$fdr < settings$alpha
  report_untested(study$treatments[is.na(effects$p_value)])
  samples <- screen$layout$is_sample
  list(
    effects = effects, p_value = found$overall, products = products[samples, samples],
    n_changed = replace(changes$n_changed, is.na(effects$p_value), NA)
  )
}

# The model's errors are those of a feature without gaps. In one with gaps, batches and drift are
# known less well, and over thousands of features that would add up to an effect. So with such
# covariates "whitened" takes the complete features, or else the `wanted` fullest.
features_to_test <- function(screen, settings, wanted = 200) {
  measured <- !screen$by_mean & screen$comparable
  rows <- which(measured | sum(measured) < MIN_SCREEN_FEATURES)
  if (settings$method != "whitened" || ncol(screen$layout$covariates) == 0) {
    return(rows)
  }
  gaps <- screen$n_lacking + any(screen$layout$is_drift) * rowSums(is.na(screen$qc))
  rows[fullest_rows(gaps[rows], wanted)]
}

# Where a feature does not occur, it stands at its own mean, and shows neither change nor noise.
# Each sample is then scaled to the features that it can have. `occurs` covers the first columns.
stratified_products <- function(values, gaps, occurs) {
  if (is.null(occurs) || all(occurs)) {
    return(measured_products(values, gaps))
  }
  samples <- seq_len(ncol(occurs))
  own <- values[, samples, drop = FALSE]
  level <- rowMeans(replace(own, gaps[, samples], NA), na.rm = TRUE) * (rowSums(!occurs) > 0)
  share <- pmax(colMeans(occurs), 1 / nrow(occurs))
  values[, samples] <- (own - level) * occurs / rep(sqrt(share), each = nrow(own))
  gaps[, samples] <- gaps[, samples] & occurs
  measured_products(values, gaps)
}

# The `tests` of each treatment and the `overall` p-value, with the `model` and its `noise`.
# `patterns` are further covariates.
distance_tests <- function(products, layout, patterns, study, scale, n_features) {
  model <- screen_model(layout$groups, cbind(layout$covariates, patterns))
  noise <- replicate_noise(products, model, n_features, layout$is_sample)
  if (!is.null(patterns)) {
    # A pattern is estimated from the replicates, so it leaves more behind in a comparison than in
    # them: each is charged a share 1 / df of the noise.
    margin <- 1 + ncol(patterns) / sum(diag(model$residual))
    variances <- c("variance", "sample_variance")
    noise[variances] <- lapply(noise[variances], `*`, margin)
  }
  known <- noise$known & study$replicated
  plate <- study$plate[match(study$treatments, study$design$condition)]
  replicated <- known[study$treatments]
  tests <- vapply(seq_along(plate), function(i) {
    treatment <- study$treatments[i]
    reference <- study$control %||%
      if (scale == "intensity") other_treatments(treatment, replicated[plate == plate[i]])
    contrast <- model$means[, treatment]
    if (!is.null(reference)) {
      contrast <- contrast - rowMeans(model$means[, reference, drop = FALSE])
    }
    test_against_noise(contrast, products, noise, all(known[c(treatment, reference)]))
  }, numeric(4))
  among <- model$means[, study$treatments[replicated], drop = FALSE]
  for (own in split(seq_len(ncol(among)), plate[replicated])) {
    among[, own] <- among[, own] - rowMeans(among[, own, drop = FALSE])
  }
  overall <- test_against_noise(among, products, noise, anyDuplicated(plate[replicated]) > 0)
  list(tests = t(tests), overall = overall[["p_value"]], model = model, noise = noise)
}

# Each feature's scatter over all samples, shrunk towards the typical one by `prior_df`. It is blind
# to the treatments: dividing by the scatter of replicates would shrink noise more than differences.
total_deviations <- function(values, gaps, study, settings, prior_df = 10) {
  samples <- seq_len(nrow(study$design))
  values <- replace(values, gaps, NA)[, samples, drop = FALSE]
  if (!is.null(study$control) || settings$scale == "intensity") {
    values <- replace(group_summaries(values, study$plate)$residuals, is.na(values), NA)
  }
  n <- rowSums(!is.na(values))
  squares <- rowSums(values^2, na.rm = TRUE)
  typical <- max(stats::median(squares / n), LEAST_NOISE^2)
  sqrt((squares + prior_df * typical) / (n + prior_df))
}

# Three tests share the error rate (Bonferroni), since each sees what another can miss: the distance
# with the replicates' dominant patterns taken out, the distance with them left in, for an effect
# along such a pattern, and the count of single features, for a large change in a few.
TEST_SHARES <- c(whitened = 0.6, scaled = 0.2, features = 0.2)

with_whitened_tests <- function(found, products, changes, test) {
  scaled <- test(products)
  patterns <- dominant_patterns(products, scaled$model, scaled$noise)
  whitened <- if (is.null(patterns)) scaled else test(products, patterns)
  shares <- TEST_SHARES
  if (is.null(patterns)) {
    shares[["whitened"]] <- shares[["whitened"]] + shares[["scaled"]]
  }
  combine <- function(plain, ...) {
    p <- do.call(pmin, c(Map(`/`, list(...), shares), 1, na.rm = TRUE))
    replace(p, is.na(plain), NA)
  }
  p_of <- function(x) x$tests[, "p_value"]
  found$tests[, "f_ratio"] <- first_known(whitened$tests[, "f_ratio"], scaled$tests[, "f_ratio"])
  found$tests[, "p_value"] <- combine(p_of(found), p_of(whitened), p_of(scaled), changes$p_value)
  found$overall <- combine(found$overall, whitened$overall, scaled$overall, changes$overall)
  found
}

# Patterns that many features follow among replicates, such as a taxon's growth, as each sample's
# score on them (Gagnon-Bartsch et al. 2013, RUV-4), or NULL. Conditions are scaled alike first, so
# that a noisy one is no pattern. At most `max_share` of the degrees of freedom go to patterns.
dominant_patterns <- function(products, model, noise, max_share = 1 / 3) {
  residual <- model$residual
  scatter <- residual %*% products %*% residual
  df <- drop(crossprod(noise$groups, diag(residual)))
  variance <- drop(crossprod(noise$groups, diag(scatter))) / df
  weight <- drop(noise$groups %*% ifelse(noise$known, 1 / sqrt(abs(variance)), 0)) * noise$is_sample
  n <- floor(sum(diag(residual)[weight > 0]) + 1e-6)
  if (n * max_share < 1) {
    return(NULL)
  }
  spectrum <- eigen(scatter * tcrossprod(weight), symmetric = TRUE)
  strong <- seq_len(count_patterns(spectrum$values[seq_len(n)], n * max_share))
  if (length(strong) > 0) {
    scores <- products %*% residual %*% (weight * spectrum$vectors[, strong, drop = FALSE])
    scores / rep(sqrt(colSums(scores^2)), each = nrow(scores))
  }
}

# Cutting variances that fall smoothly would leave less noise than a new sample has. So the cut
# needs a `cliff`, or a lesser `step` down to variances that are level, within twice their median.
count_patterns <- function(variances, most, cliff = 3, step = 1.5) {
  above <- variances[-length(variances)]
  below <- variances[-1]
  level <- 2 * stats::median(variances)
  clear <- above > cliff * below | (above > step * below & above > level & below < level)
  max(0, which(clear & seq_along(clear) <= most))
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

# Significant treatments first, then by size: without noise where replicates allow it.
rank_treatments <- function(effects) {
  size <- if (anyNA(effects$effect_size)) effects$rms_log2_change else effects$effect_size
  order(order(!effects$significant %in% TRUE, -size, -effects$rms_log2_change))
}
