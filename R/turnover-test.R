# Does a protein's Kd differ between conditions?

# The variance of log(kd[a] / kd[b]) for rows `a` and `b` of `rates`. A peptide that reads fast in
# both conditions cancels, so with `pairing` only the scatter of the peptides' differences counts.
log_ratio_variance <- function(rates, pairing, a, b) {
  relative <- function(variance, rows) variance[rows] / rates$kd[rows]^2
  variance <- rates$kd_se^2 - (pairing$excess %||% 0)
  parts <- cbind(relative(variance, a), relative(variance, b))
  uncertainty <- rowSums(parts^2 / cbind(rates$df[a], rates$df[b]))
  total <- rowSums(parts)
  between_peptides <- 0
  if (!is.null(pairing)) {
    pair <- rep(seq_along(a), 2)[match(pairing$curve, c(a, b))]
    used <- which(!is.na(pair))
    curve <- pairing$curve[used]
    error <- ifelse(curve %in% a, 1, -1) * pairing$error[used] / rates$kd[curve]
    peptides <- number_rows(pair[used], pairing$peptide[used])
    difference <- sum_by(error, peptides$id, peptides$n)
    df <- pmin(pairing$df[a], pairing$df[b])
    observed <- sum_by(difference^2, pair[used][peptides$first], length(a)) * (df + 1) / df
    expected <- relative(pairing$expected, a) + relative(pairing$expected, b)
    excess <- excess_scatter(observed, expected, df)
    between_peptides <- excess$variance
    total <- total + excess$variance
    uncertainty <- uncertainty + excess$variance * excess$total / excess$df
  }
  list(value = total, df = total^2 / uncertainty, between_peptides = between_peptides)
}

# Smyth's log odds of a difference, if 1% of the proteins differ as much as the top 1% do.
log_odds <- function(t, df, proportion = 0.01) {
  top <- utils::head(sort(t^2, decreasing = TRUE), ceiling(proportion * length(t)))
  ratio <- max(1.01, stats::median(top), na.rm = TRUE)
  stats::qlogis(proportion) - log(ratio) / 2 + (df + 1) / 2 * log((t^2 + df) / (t^2 / ratio + df))
}

# `logFC`, `se` and `df` for rows `a` and `b` of the rates. `by_unit` is the linear model's test of
# each protein, if there is one. Errors that all its units share are added to it.
rate_difference <- function(fit, a, b, by_unit) {
  rates <- fit$rates
  variance <- log_ratio_variance(rates, fit$pairing, a, b)
  if (is.null(by_unit)) {
    se <- sqrt(variance$value) / log(2)
    return(list(logFC = log2(rates$kd[a] / rates$kd[b]), se = se, df = variance$df))
  }
  test <- take_rows(by_unit[c("logFC", "se", "df")], fit$data$curves$protein[a])
  shared <- fit$pairing$shared / rates$kd^2
  test$se <- sqrt(test$se^2 + (shared[a] + shared[b] + variance$between_peptides) / log(2)^2)
  test
}

test_contrast <- function(fit, conditions, alpha, by_unit) {
  rates <- fit$rates
  ids <- unique(rates$protein_id[rates$condition %in% conditions])
  rows <- lapply(conditions, function(condition) {
    own <- which(rates$condition == condition)
    own[match(ids, rates$protein_id[own])]
  })
  usable <- (rates$valid & rates$kd > 0 & rates$kd_se > 0 & rates$df > 0) %in% TRUE
  problem <- lapply(1:2, function(i) {
    ifelse(usable[rows[[i]]] %in% TRUE, NA_character_, paste("no valid Kd in", conditions[i]))
  })
  reason <- data.table::fcoalesce(problem)
  tested <- which(is.na(reason))
  a <- rows[[1]][tested]
  b <- rows[[2]][tested]
  test <- rate_difference(fit, a, b, by_unit)
  reason[tested[is.na(test$se)]] <- "too few subjects or batches with a rate"
  log_fc <- test$logFC
  se <- test$se
  margin <- stats::qt(0.975, test$df) * se
  p <- 2 * stats::pt(-abs(log_fc / se), test$df)
  statistics <- take_rows(list(
    logFC = log_fc, AveExpr = log2(rates$kd[a] * rates$kd[b]) / 2, t = log_fc / se, P.Value = p,
    adj.P.Val = stats::p.adjust(p, "BH"), B = log_odds(log_fc / se, test$df),
    CI.L = log_fc - margin, CI.R = log_fc + margin
  ), match(seq_along(ids), tested))
  result <- new_table(c(
    list(protein_id = ids, contrast = rep(paste(conditions, collapse = "_vs_"), length(ids))),
    statistics,
    list(
      significant = (statistics$adj.P.Val <= alpha) %in% TRUE,
      kd_a = rates$kd[rows[[1]]], kd_b = rates$kd[rows[[2]]], valid = is.na(reason), reason = reason
    )
  ))
  result$gene <- rates[["gene"]][match(ids, rates$protein_id)]
  result[order(result$P.Value, order(order_text(ids))), ]
}

as_fitted_rates <- function(x) {
  x <- check_table(x, c("protein_id", "condition", "kd", "kd_se", "df", "valid"))
  x[c("protein_id", "condition")] <- lapply(c("protein_id", "condition"), key_column, x = x)
  for (name in c("kd", "kd_se", "df")) {
    x[[name]] <- as_numbers(x[[name]], name, "x")
  }
  x$valid <- valid_column(x)
  repeated <- duplicated(number_rows(x$protein_id, x$condition)$id)
  abort_cell(x$protein_id, repeated, "repeated protein_id", "x", "Keep one row for each condition.")
  x
}

#' Compare degradation rates between conditions
#'
#' Use this to find the proteins that are degraded faster or slower in one condition than in
#' another. A positive `logFC` means faster in the condition named first. Each protein's log ratio
#' of Kd gets a t statistic, whose standard error is that of [kd_ks()]: it covers noise, the scatter
#' between peptides and between samples, and the error of an estimated plateau or lag.
#'
#' Given the labelled fractions, the test pairs each peptide with itself, so that a peptide which
#' reads fast in both conditions adds no error. That finds more on real data. Given the rates, it
#' takes the conditions as independent, which errs on the safe side. Either way it assumes that the
#' enrichment is right in each condition: an error there shifts all proteins alike.
#'
#' @section Subjects, pairs and batches:
#' If the design names a `specimen`, `subject` or `batch`, each subject or else each sample gets a
#' rate of its own. Their logarithms go into limma's moderated test, weighted by their precision and
#' adjusted for batches and for subjects that occur in both conditions. A
#' batch that is confounded with the comparison is an error. This needs the labelled fractions, not
#' the rates, and the package limma. A `run_order` that is confounded with the comparison gets a
#' warning. Variances are steadied across all proteins and conditions, so a condition that is not
#' compared has a small effect on the p-values.
#'
#' @inheritSection kd_ks The design
#' @param x The result of [labelled_fraction()] or of [kd_ks()], with two or more conditions.
#' @param contrasts Text such as `"treated_vs_control"`, which is treated over control. `NULL` takes
#'   each condition against the control, or without one all pairs, in the order in which the
#'   conditions appear.
#' @param alpha Number: the false discovery rate at which a protein is `significant`.
#' @param ... Named arguments of [kd_ks()], if `x` holds labelled fractions.
#' @param control Text: the condition to compare the others with. `NULL` takes the one whose `role`
#'   is control in the design, if any.
#' @return A data.frame of class `kd_test`, with `summary()` and [plot()][turnover_plots] methods.
#'   It has one row for each protein in each contrast, by rising p-value, in limma's columns:
#' * `protein_id`, `contrast`.
#' * `logFC`, `CI.L`, `CI.R`: log2 of the ratio of Kd, with its 95% interval.
#' * `AveExpr`: the mean log2 Kd.
#' * `t`, `P.Value`, `adj.P.Val`: the statistic, its p-value, and Benjamini and Hochberg's
#'   adjustment within the contrast.
#' * `B`: the log odds of a difference, if 1% of the proteins differ.
#' * `significant`: whether `adj.P.Val` is at most `alpha`.
#' * `kd_a`, `kd_b`: the two rates.
#' * `valid`, `reason`: a protein is tested only if both its rates are valid.
#' * `gene`: as in `x`, if it has one.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' design <- read_design(proteoshift_example("turnover_design.tsv"))
#' kd_test(labelled_fraction(x, design), "heat_vs_control")
#' @export
kd_test <- function(x, contrasts = NULL, alpha = 0.05, ..., control = NULL) {
  alpha <- check_number(alpha, 0, 1)
  settings <- list(...)
  defaults <- lapply(formals(kd_ks)[-1], eval)
  has_fractions <- "lpf" %in% names(x)
  if (!all(rlang::names2(settings) %in% names(defaults)[has_fractions])) {
    ps_abort("{.arg ...} takes named arguments of {.fn kd_ks}, and only with labelled fractions.")
  }
  fit <- if (has_fractions) {
    defaults[names(settings)] <- settings
    fit_rates(x, defaults, control)
  } else {
    list(rates = as_fitted_rates(x))
  }
  conditions <- intersect(condition_column(x), fit$rates$condition)
  if (length(conditions) < 2) {
    ps_abort(c(
      "A test needs two conditions, and {.arg x} has {length(conditions)}.",
      i = "Give the design a {.field condition} column."
    ))
  }
  if (is.null(control) && !is.null(fit$rates[["role"]])) {
    control <- reference_condition(NULL, fit$rates$condition, run_roles(fit$rates))
  }
  pairs <- contrast_pairs(contrasts, conditions, control)
  by_unit <- unit_tests(fit, pairs, conditions)
  result <- do.call(rbind, lapply(seq_len(nrow(pairs)), function(i) {
    test_contrast(fit, conditions[pairs[i, ]], alpha, by_unit[[i]])
  }))
  if (!all(result$valid)) {
    ps_inform("Not tested: {count_reasons(result$reason)}.")
  }
  new_result(result, "kd_test")
}
