# How each module's eigenfeature goes with each treatment.

# Modules x treatments. An eigenfeature without spread goes with nothing.
indicator_correlations <- function(eigenfeatures, conditions, method) {
  correlations <- suppressWarnings(
    stats::cor(eigenfeatures, indicator_matrix(conditions), method = method)
  )
  correlations[is.na(correlations)] <- 0
  correlations
}

# Modules are found without the treatments' labels, so these tests are not circular.
# `lost_df` counts the batch effects that were fitted.
association_p_values <- function(correlations, eigenfeatures, conditions, method, lost_df) {
  n <- length(conditions)
  df <- n - 2 - lost_df
  if (df < 1) {
    return(correlations * NA_real_)
  }
  p <- 2 * stats::pt(-abs(correlations) * sqrt(df / pmax(1 - correlations^2, 0)), df)
  if (method != "spearman" || lost_df > 0) {
    return(p)
  }
  # Against a 0/1 indicator Spearman's test is Wilcoxon's, which is exact for few replicates.
  untied <- apply(eigenfeatures, 2, anyDuplicated) == 0
  rank_sums <- rowsum(apply(eigenfeatures, 2, rank), conditions, reorder = FALSE)
  sizes <- colSums(indicator_matrix(conditions))
  max_exact <- 5000
  for (j in which(sizes * (n - sizes) <= max_exact)) {
    u <- rank_sums[j, untied] - sizes[j] * (sizes[j] + 1) / 2
    tail <- pmin(u, sizes[j] * (n - sizes[j]) - u)
    p[untied, j] <- pmin(1, 2 * stats::pwilcox(tail, sizes[j], n - sizes[j]))
  }
  p
}

# One row for each module and treatment of a modules x treatments matrix.
profile_table <- function(profiles) {
  modules <- rownames(profiles) %||% seq_len(nrow(profiles))
  data.frame(
    module = rep(modules, ncol(profiles)),
    condition = rep(colnames(profiles), each = nrow(profiles)),
    score = as.vector(profiles)
  )
}

# The samples of a plate, or of a stretch of the run, share the error of its correction, and modules
# gather along that error. Partial correlations, given the `fit` of the covariates, are free of it.
partial_p_values <- function(eigenfeatures, conditions, fit) {
  unit_residuals <- function(x) {
    left <- qr.resid(fit, x)
    size <- sqrt(colSums(left^2))
    left / rep(ifelse(size > 1e-8 * sqrt(colSums(x^2)), size, NA), each = nrow(x))
  }
  partial <- crossprod(unit_residuals(eigenfeatures), unit_residuals(indicator_matrix(conditions)))
  association_p_values(partial, eigenfeatures, conditions, "pearson", fit$rank - 1)
}

# `covariates` are those of the treated samples' batches and drift.
association_table <- function(profiles, eigenfeatures, module_means, conditions, covariates,
                              settings) {
  method <- settings$association
  correlations <- indicator_correlations(eigenfeatures, conditions, method)
  fit <- qr(cbind(1, covariates))
  p <- as.vector(if (settings$method == "whitened" && fit$rank > 1) {
    partial_p_values(eigenfeatures, conditions, fit)
  } else {
    association_p_values(correlations, eigenfeatures, conditions, method, fit$rank - 1)
  })
  cbind(profile_table(profiles), data.frame(
    log2_change = as.vector(t(group_row_means(t(module_means), conditions))),
    correlation = as.vector(correlations), p_value = p, fdr = stats::p.adjust(p, "BH")
  ))
}
