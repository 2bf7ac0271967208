# A screen's design: its control, its treatments and its batches.

# The control as the design spells it.
check_control <- function(control, design) {
  if (is.null(control)) {
    return(NULL)
  }
  conditions <- unique(design$condition)
  given <- is.atomic(control) && length(control) == 1
  found <- if (given) match(tolower(trimws(as_text(control))), tolower(conditions)) else NA
  if (is.na(found)) {
    abort_argument(control, "control", paste("NULL or one of the conditions", some_of(conditions)))
  }
  conditions[found]
}

check_treatments <- function(design, control) {
  treatments <- setdiff(design$condition, control)
  if (length(treatments) < 2) {
    ps_abort(c(
      "A screen compares at least two treatments besides the control, not {length(treatments)}.",
      x = "The design's conditions are {some_of(unique(design$condition))}.",
      i = "Name each sample's treatment in the design's {.field condition} column."
    ))
  }
  n_treated <- sum(design$condition %in% treatments)
  if (n_treated < MIN_MODULES) {
    ps_abort("Modules need {MIN_MODULES} treated samples, not {n_treated}; add replicates.")
  }
  if (length(treatments) == 2) {
    ps_inform("Two treatments have only one possible tree; read their effects and modules instead.")
  }
}

# Least squares of condition, and of batch if asked. Times a feature's values, `means` gives its
# level in each condition, `batch` each sample's batch effect, and `residual` what is left.
screen_model <- function(design, remove_batch) {
  conditions <- indicator_matrix(design$condition)
  batches <- indicator_matrix(if (remove_batch) design$batch else rep(1, nrow(design)))
  # Batch effects sum to zero, so that a condition's level is that of an average batch.
  batches <- batches[, -1, drop = FALSE] - batches[, 1]
  model <- cbind(conditions, batches)
  fit <- qr(model)
  if (fit$rank < ncol(model)) {
    ps_abort(c(
      "Batch cannot be told apart from condition: some batches share no condition with the rest.",
      i = "Set {.code remove_batch = FALSE}, or give a control that is in every batch."
    ))
  }
  weights <- t(qr.coef(fit, diag(nrow(design))))
  own <- seq_len(ncol(conditions))
  list(
    conditions = conditions,
    means = weights[, own, drop = FALSE],
    batch = weights[, -own, drop = FALSE] %*% t(batches),
    residual = qr.resid(fit, diag(nrow(design)))
  )
}

without_batch <- function(log_values, design) {
  log_values - log_values %*% screen_model(design, remove_batch = TRUE)$batch
}
