# The linear model of a screen: a mean for each condition, beside batches, donors and drift.

# The columns of a fit are the samples, then any QC runs that measure drift. A layout has:
# * `groups`: each column's condition. The QC runs of each sequence are a group of their own;
# * `covariates`, of which the columns `is_drift` describe the order of injection;
# * `weight`: what each column is multiplied by, to be as noisy as a sample. `covariates` has it;
# * `is_sample`, for each column.
screen_layout <- function(study, drift = NULL, qc_groups = character(), qc_weight = 1) {
  conditions <- unique(study$design$condition)
  qc_names <- make.unique(c(conditions, unique(qc_groups)))[-seq_along(conditions)]
  groups <- c(study$design$condition, qc_names[match(qc_groups, unique(qc_groups))])
  is_sample <- seq_along(groups) <= nrow(study$design)
  blocks <- rbind(study$blocks, matrix(0, length(qc_groups), ncol(study$blocks)))
  weight <- ifelse(is_sample, 1, qc_weight)
  covariates <- cbind(blocks, drift) * weight
  list(
    groups = groups, covariates = covariates, weight = weight, is_sample = is_sample,
    is_drift = seq_len(ncol(covariates)) > ncol(blocks)
  )
}

# Least squares for a feature without gaps. Times its values, `means` gives its level in each group,
# `nuisance` the covariates' share of each value, and `residual` what is left.
screen_model <- function(groups, covariates = matrix(0, length(groups), 0)) {
  conditions <- indicator_matrix(groups)
  fit <- qr(cbind(conditions, covariates))
  weights <- t(qr.coef(fit, diag(length(groups))))
  # A covariate that others already explain, such as the batch of a subject, is left out.
  weights[is.na(weights)] <- 0
  own <- seq_len(ncol(conditions))
  list(
    conditions = conditions,
    means = weights[, own, drop = FALSE],
    nuisance = weights[, -own, drop = FALSE] %*% t(covariates),
    residual = qr.resid(fit, diag(length(groups)))
  )
}

without_blocks <- function(log_values, study) {
  if (ncol(study$blocks) == 0) {
    return(log_values)
  }
  log_values - log_values %*% screen_model(study$design$condition, study$blocks)$nuisance
}

# What each condition is compared with: the mean of the other conditions whose `pool` is its
# `against`, or no change where that is 0. `among` compares treatments with each other.
reference_pools <- function(study, scale, among = FALSE) {
  first <- !duplicated(study$design$condition)
  is_control <- study$design$condition[first] %in% study$control
  plate <- study$plate[first]
  if (among || (is.null(study$control) && scale == "intensity")) {
    list(pool = plate * !is_control, against = plate)
  } else {
    list(pool = as.integer(is_control), against = rep(as.integer(any(is_control)), length(plate)))
  }
}

# Each feature's `coefficients` of the covariates, from the values that it has; the degrees of
# freedom that they cost, as `rank`; and `spread`, the variance that they add to each condition's
# comparison, in units of a sample's variance.
fit_nuisance <- function(log_values, layout, pools, threads) {
  group <- match(layout$groups, unique(layout$groups))
  n_conditions <- length(pools$pool)
  if (ncol(layout$covariates) == 0) {
    none <- function(columns) matrix(0, nrow(log_values), columns)
    return(list(coefficients = none(0), spread = none(n_conditions), rank = 0))
  }
  qc <- integer(max(group) - n_conditions)
  fit <- run_kernel(cpp_fit_nuisance(
    log_values * rep(layout$weight, each = nrow(log_values)), layout$covariates, group,
    c(pools$pool, qc), c(pools$against, qc), kernel_context(threads, "Fitting batches and drift")
  ))
  fit$spread <- fit$spread[, seq_len(n_conditions), drop = FALSE]
  fit
}

# The share of each value that the covariates `used` explain.
fitted_nuisance <- function(fit, layout, used = seq_len(ncol(layout$covariates))) {
  tcrossprod(
    fit$coefficients[, used, drop = FALSE], layout$covariates[, used, drop = FALSE] / layout$weight
  )
}

# The `values` without the covariates, and the `fit`. Gaps can leave a feature's comparison almost
# open, as when a plate's controls all lack it. Where that adds more than `max_added` times a
# sample's variance, the condition's values say nothing and become gaps too.
without_nuisance <- function(log_values, layout, pools, threads, max_added = 2) {
  fit <- fit_nuisance(log_values, layout, pools, threads)
  if (ncol(layout$covariates) == 0) {
    return(list(values = log_values, fit = fit))
  }
  values <- log_values - fitted_nuisance(fit, layout)
  usual <- fit_nuisance(matrix(0, 1, ncol(values)), layout, pools, threads)$spread
  open <- fit$spread > rep(2 * usual + max_added, each = nrow(values))
  open[, pools$against == 0] <- FALSE
  samples <- which(layout$is_sample)
  masked <- values[, samples, drop = FALSE]
  masked[open[, match(layout$groups[samples], unique(layout$groups)), drop = FALSE]] <- NA
  left <- rowSums(!is.na(masked)) > 0
  values[left, samples] <- masked[left, ]
  list(values = values, fit = fit)
}

# For each row and each group of columns, in order of appearance: the number `n` of values that are
# there, their `means` and their sum of `squares` about that. `residuals` are 0 in the gaps.
group_summaries <- function(values, groups) {
  group <- match(groups, unique(groups))
  total <- function(x) t(rowsum(t(x), group, na.rm = TRUE))
  n <- total(1 - is.na(values))
  means <- finite_or_na(total(values) / n)
  dimnames(means) <- dimnames(n) <- list(NULL, unique(groups))
  residuals <- unname(values - means[, group, drop = FALSE])
  residuals[is.na(residuals)] <- 0
  list(n = n, means = means, residuals = residuals, squares = total(residuals^2))
}

# The degrees of freedom of the covariates that QC runs pay for, where no value is missing.
paid_by_qc <- function(layout) {
  qc <- !layout$is_sample
  if (!any(qc) || !any(layout$is_drift)) {
    return(0)
  }
  left <- diag(screen_model(layout$groups, layout$covariates)$residual)
  sum(qc) - length(unique(layout$groups[qc])) - sum(left[qc])
}

# The rows with the fewest `gaps`: all that have none, and at least `wanted` if there are so many.
fullest_rows <- function(gaps, wanted) {
  which(gaps <= sort(gaps)[min(wanted, length(gaps))])
}
