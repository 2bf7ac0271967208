# The tests of one species, for each contrast of a model.

# One list of columns for each contrast. `values` are in log2, with a column for each observation.
# `species` has the rows' `n_peptides`, the `drift` of the divisor for each coefficient, whether
# that is `known` and `relative`, and for each observation whether its divisor was too `thin`.
test_species <- function(values, model, rules, species) {
  present <- colSums(!is.na(values)) > 0
  n_samples <- tabulate(model$condition[present], nlevels(model$condition))
  n_values <- values_by_condition(values, model$condition)
  kept <- rowSums(sweep(n_values, 2, n_samples / 2, ">")) > 0
  filled <- values[kept, , drop = FALSE]
  if (rules$impute) {
    filled <- impute_perseus(filled)
  }
  fit <- contrast_fitter(filled, model)
  imputed <- replace(kept, kept, rowSums(is.na(values[kept, , drop = FALSE]) & !is.na(filled)) > 0)
  n_filled <- values_by_condition(filled, model$condition)
  lapply(seq_len(nrow(model$contrasts)), function(k) {
    pair <- model$contrasts[k, ]
    compared <- if (anyNA(pair)) seq_along(n_samples) else pair
    traits <- list(n_peptides = species$n_peptides[kept], imbalance = imbalance(n_filled, pair))
    test <- contrast_statistics(fit, k, model, rules, species, traits)
    test <- lapply(test, function(column) replace(rep(NA_real_, length(kept)), kept, column))
    absence <- contrast_absences(values[, present, drop = FALSE], model$condition[present], pair,
      rules, species$n_peptides
    )
    fewest <- do.call(pmin, asplit(n_values[, compared, drop = FALSE], 2))
    absent <- compared[n_samples[compared] == 0]
    lacking <- is.na(test$logFC) & length(absent) > 0
    test$reason <- first_reason(
      `too few proteins in the divisor` = lacking &
        any(species$thin[as.integer(model$condition) %in% absent]),
      `species absent from a condition` = lacking,
      `too few values` = !kept,
      `no value in a condition` = is.na(test$logFC) & fewest == 0,
      `confounded with the block` = is.na(test$logFC),
      `no replicates that vary` = is.na(test$P.Value),
      `too few values` = fewest < rules$min_values,
      `imputed near the detection limit` = imputed & absence$near_limit & rules$method != "pooled"
    )
    test$significant <- is.na(test$reason) & test$adj.P.Val <= rules$alpha &
      abs(test$logFC) * test$span >= rules$lfc
    c(test[names(test) != "span"], list(on_off = absence$on_off, imputed = imputed))
  })
}

values_by_condition <- function(values, condition) {
  unname((!is.na(values)) %*% outer(as.integer(condition), seq_len(nlevels(condition)), "=="))
}

# Values go missing at the low end, so the condition with fewer of them has too high a mean.
imbalance <- function(n_values, pair) {
  if (!anyNA(pair)) 1 / pmax(1, n_values[, pair[1]]) - 1 / pmax(1, n_values[, pair[2]])
}

# LIMMA_COLUMNS, the interval, the `drift`, and the `span` that `logFC` is a slope over.
contrast_statistics <- function(fit, k, model, rules, species, traits) {
  tests <- lapply(model_parts(model)[[k]], function(part) {
    span <- model$designs[[part]]$span %||% 1
    drift <- species$drift[part]
    test <- if (rules$method == "calibrated" && !is.na(drift)) {
      calibrated_test(fit(part), drift, traits, species$relative, span)
    } else {
      moderated_test(fit(part), if (rules$method == "treat") rules$lfc / span)
    }
    drift <- if (species$known) drift + typical_change(test$logFC) else NA_real_
    c(test, lapply(list(drift = drift, span = span), rep, length(test$logFC)))
  })
  test <- if (length(tests) == 1) tests[[1]] else joint_test(tests, model$correlations[[k]])
  test[c(LIMMA_COLUMNS, "CI.L", "CI.R", "drift", "span")]
}

# The paper's test: one filter, one imputation, one prior and one adjustment for all species.
# Only what is no part of it, the drift and the on/off calls, is still judged within each.
test_pooled <- function(values, model, rules, rows, species) {
  all <- sort(unlist(rows, use.names = FALSE))
  unknown <- list(drift = NA_real_, known = FALSE, thin = FALSE)
  pooled <- test_species(values[all, , drop = FALSE], model, rules, unknown)
  rules$impute <- FALSE
  Map(function(rows, species) {
    own <- test_species(values[rows, , drop = FALSE], model, rules, species)
    Map(function(pooled, own) {
      utils::modifyList(lapply(pooled, `[`, match(rows, all)), own[c("drift", "on_off")])
    }, pooled, own)
  }, rows, species)
}
