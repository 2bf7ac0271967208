# The linear model behind lfq_test(): contrasts, blocks, and the calls to limma.

LIMMA_COLUMNS <- c("logFC", "AveExpr", "t", "P.Value", "adj.P.Val", "B")
BLOCK_COLUMNS <- c("batch", "block", "pair", "subject")

# `contrasts` has a named row for each contrast, with the numbers of its two conditions.
lfq_model <- function(design, contrasts, block) {
  condition <- factor(design$condition, unique(design$condition))
  if (nlevels(condition) < 2) {
    ps_abort(c(
      "A test needs two conditions, but the samples have only {some_of(levels(condition))}.",
      i = "Check the design's {.field condition} and {.field label} columns."
    ))
  }
  model <- list(
    condition = condition, contrasts = contrast_pairs(contrasts, levels(condition)),
    blocks = block_indicators(design, block)
  )
  if (!is.null(model$blocks)) {
    check_not_confounded(model)
  }
  model
}

block_indicators <- function(design, block) {
  block <- block %||% names(design)[tolower(names(design)) %in% BLOCK_COLUMNS]
  if (isFALSE(block) || length(block) == 0) {
    return(NULL)
  }
  if (!is.character(block)) {
    abort_argument(block, "block", "the names of columns of the design, or FALSE")
  }
  check_table(design, block)
  for (name in block) {
    check_filled(design, name, "design")
  }
  ps_inform("The test adjusts for the design's {some_of(block)}.")
  do.call(cbind, lapply(design[block], function(x) indicator_matrix(as_text(x))))
}

# With B as the baseline and A last, the last coefficient is A minus B. It is also the one that a
# fit gives up when a protein's values cannot tell the conditions from the blocks.
blocked_design <- function(model, pair) {
  conditions <- indicator_matrix(as.integer(model$condition))
  columns <- cbind(model$blocks, conditions[, -pair], conditions[, pair[1]])
  decomposed <- qr(columns)
  independent <- sort(decomposed$pivot[seq_len(decomposed$rank)])
  if (ncol(columns) %in% independent) columns[, independent, drop = FALSE]
}

check_not_confounded <- function(model) {
  confounded <- apply(model$contrasts, 1, function(pair) is.null(blocked_design(model, pair)))
  if (any(confounded)) {
    ps_abort(c(
      "The blocks are confounded with {some_of(rownames(model$contrasts)[confounded])}.",
      i = "No batch or pair links these conditions, so their effects cannot be told apart.",
      i = "Choose other {.arg contrasts}, or ignore the blocks with {.code block = FALSE}."
    ))
  }
}

# A function from a pair of conditions to limma's fit of that contrast. With blocks each contrast
# is fitted anew, since contrasts.fit() is only approximate for them when values are missing.
contrast_fitter <- function(values, model) {
  if (nrow(values) == 0) {
    return(function(pair) NULL)
  }
  # limma warns of coefficients that missing values leave open; `reason` reports those.
  fit <- function(design) suppressWarnings(limma::lmFit(values, design))
  if (!is.null(model$blocks)) {
    return(function(pair) {
      design <- blocked_design(model, pair)
      fit(design)[, ncol(design)]
    })
  }
  means <- fit(indicator_matrix(as.integer(model$condition)))
  function(pair) limma::contrasts.fit(means[, pair], c(1, -1))
}

moderated_test <- function(fit, rules) {
  if (is.null(fit)) {
    return(sapply(LIMMA_COLUMNS, function(name) numeric(), simplify = FALSE))
  }
  log_fc <- fit$coefficients[, 1]
  none <- rep(NA_real_, length(log_fc))
  test <- list(logFC = log_fc, AveExpr = fit$Amean, t = none, P.Value = none, B = none)
  # Copies of one sample leave only rounding error, which is no estimate of the noise.
  if (any(!is.na(log_fc)) && any(fit$sigma > 1e-10, na.rm = TRUE)) {
    if (rules$treat) {
      # treat() stops at a missing coefficient, but the protein's variance still informs the prior.
      fit$coefficients[is.na(log_fc)] <- 0
      fit$stdev.unscaled[is.na(log_fc)] <- 1
    }
    fit <- if (rules$treat) limma::treat(fit, lfc = rules$lfc) else limma::eBayes(fit)
    test[c("t", "P.Value", "B")] <- lapply(
      list(fit$t, fit$p.value, fit$lods %||% none), replace, is.na(log_fc), NA
    )
  }
  test$adj.P.Val <- stats::p.adjust(test$P.Value, "BH")
  lapply(test[LIMMA_COLUMNS], finite_or_na)
}
