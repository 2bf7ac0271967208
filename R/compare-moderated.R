# Moderated t-tests, by limma (Smyth 2004, Stat Appl Genet Mol Biol 3:3).

LIMMA_COLUMNS <- c("logFC", "AveExpr", "t", "P.Value", "adj.P.Val", "B")

# Copies of one sample leave only rounding error, which is no estimate of the noise.
LEAST_NOISE <- 1e-10

# A function from a contrast's number in comparison_model() to limma's fit of it. `values` has a
# column for each observation. With blocks each contrast is fitted anew, since contrasts.fit() is
# only approximate for them when values are missing.
contrast_fitter <- function(values, model) {
  check_installed("limma", "for moderated tests")
  if (nrow(values) == 0) {
    return(function(k) NULL)
  }
  values <- unit_values(values, model)
  if (!is.null(model$designs)) {
    return(function(k) {
      design <- model$designs[[k]]
      units <- if (is.null(design$unit)) values else unit_values(values, design)
      linear_fit(units[, design$rows, drop = FALSE], design$x)[, ncol(design$x)]
    })
  }
  means <- linear_fit(values, model$cells)
  function(k) {
    used <- which(model$weights[, k] != 0)
    limma::contrasts.fit(means[, used], model$weights[used, k])
  }
}

# LIMMA_COLUMNS, the 95% interval `CI.L` to `CI.R`, and the `se` and `df` behind them, for a fit of
# one contrast. With `lfc`, the test is of a change beyond it (limma::treat()). With `trend`, one
# number for each row, the prior variance follows it.
moderated_test <- function(fit, lfc = NULL, trend = NULL) {
  log_fc <- as.double(fit$coefficients)
  none <- rep(NA_real_, length(log_fc))
  test <- list(
    logFC = log_fc, AveExpr = as.double(fit$Amean), t = none, P.Value = none, adj.P.Val = none,
    B = none, se = none, df = none
  )
  if (any(!is.na(log_fc)) && any(fit$sigma > LEAST_NOISE, na.rm = TRUE)) {
    # treat() stops at a missing coefficient, but the protein's variance still informs the prior.
    fit$coefficients[is.na(log_fc) & !is.null(lfc)] <- 0
    fit$stdev.unscaled[is.na(log_fc) & !is.null(lfc)] <- 1
    # limma reads the covariate of its prior from here.
    fit$Amean <- trend %||% fit$Amean
    fit <- if (is.null(lfc)) {
      limma::eBayes(fit, trend = !is.null(trend))
    } else {
      limma::treat(fit, lfc = lfc, trend = !is.null(trend))
    }
    se <- sqrt(fit$s2.post) * fit$stdev.unscaled
    test[c("t", "P.Value", "B", "se", "df")] <- lapply(
      list(fit$t, fit$p.value, fit$lods %||% none, se, fit$df.total),
      function(x) replace(as.double(x), is.na(log_fc), NA)
    )
  }
  test$adj.P.Val <- stats::p.adjust(test$P.Value, "BH")
  margin <- per_distinct(test$df, function(df) stats::qt(0.975, df)) * test$se
  lapply(c(test, list(CI.L = log_fc - margin, CI.R = log_fc + margin)), finite_or_na)
}

# Degrees of freedom take few values, and their quantiles are slow.
per_distinct <- function(x, fun) {
  distinct <- unique(x)
  fun(distinct)[match(x, distinct)]
}

# For each contrast, the numbers to give contrast_fitter()'s function: several for a formula's term.
model_parts <- function(model) {
  model$parts %||% as.list(seq_len(nrow(model$contrasts)))
}

# The moderated F-test that several coefficients are all zero, from their t-tests and the
# `correlation` of their estimates (Smyth 2004, section 7). The other columns are those of the
# coefficient with the largest change over its `span`; no one t, B or interval goes with the test.
joint_test <- function(tests, correlation) {
  across <- function(name) do.call(cbind, lapply(tests, `[[`, name))
  t <- across("t")
  size <- abs(across("logFC") * across("span"))
  largest <- cbind(seq_len(nrow(t)), max.col(size, "first"))
  test <- sapply(names(tests[[1]]), function(name) across(name)[largest], simplify = FALSE)
  f <- rowSums((t %*% solve(correlation)) * t) / ncol(t)
  test$P.Value <- stats::pf(f, ncol(t), test$df, lower.tail = FALSE)
  test$adj.P.Val <- stats::p.adjust(test$P.Value, "BH")
  replace(test, c("t", "B", "se", "CI.L", "CI.R"), list(rep(NA_real_, nrow(t))))
}
