#' Test for changed proteins within each species
#'
#' Fits limma's moderated t-test to the log2 values of each species apart, and adjusts the p-values
#' within each species and contrast. It does not normalise: call [lfq_ratio()] first.
#'
#' **Filters** are LFQ-Analyst's. A protein needs `min_peptides` peptides, and values in more than
#' half of the replicates of at least one condition. Samples that lack the species do not count.
#'
#' **On/off calls.** A protein that is seen in one condition only may be switched off in the other,
#' or its strain may be too rare there for it to be seen. It is called only if it lies `min_margin`
#' above the species' detection limit (the 5% quantile) in the samples that lack it, and proteins of
#' its level are so seldom missing there that chance is ruled out at an FDR of `alpha`. A search
#' engine can also lose a protein in all replicates at once, so confirm the calls that matter.
#'
#' **Imputation** draws from a normal distribution 1.8 standard deviations below the mean and 0.3
#' wide, as Perseus does, but for each species in each sample. A protein with fewer than two
#' measured values in a condition gets its statistics, but is `valid` only if it lies `min_margin`
#' above the detection limit there: otherwise its fold change is an artefact of the draws.
#'
#' @inheritParams lfq_ratio
#' @param design A data.frame with `label` and `condition`; see [quant_table]. It may be left out
#'   for a `SummarizedExperiment`.
#' @param contrasts Character vector such as `"A_vs_B"`, which is A minus B. `NULL` takes all pairs
#'   of conditions, in the design's order.
#' @param impute `"none"` or `"perseus"`.
#' @param alpha Number: the cut on the adjusted p-value.
#' @param lfc Number: the cut on the absolute log2 fold change.
#' @param block Character vector: columns of the design to adjust for, as fixed factors. Use
#'   `"replicate"` if replicates of the same number are paired. `NULL` takes those of `batch`,
#'   `block`, `pair` and `subject` that the design has, and `FALSE` none.
#' @param method `"published"` tests against no change, then applies `lfc` to the estimate.
#'   `"treat"` tests whether the change exceeds `lfc` ([limma::treat()]), which makes fewer false
#'   calls and needs larger changes.
#' @param min_peptides Whole number: the peptides that a protein needs, if `x` has `n_peptides`.
#' @param min_values Whole number: the measured values that each condition of a contrast needs for
#'   a `valid` result. 0 adds nothing to LFQ-Analyst's filter.
#' @param min_margin Number, in log2: see the details. `-Inf` trusts every imputed value.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A data.frame with a row for each contrast and each row of `x`, in that order:
#'   * `protein_id`, `species`, `contrast`;
#'   * `logFC`, `AveExpr`, `t`, `P.Value`, `adj.P.Val`, `B`, as in [limma::topTable()], or `NA`.
#'     Without replicates there are only fold changes, and `"treat"` gives no `B`;
#'   * `significant`: `valid`, with `adj.P.Val <= alpha` and `abs(logFC) >= lfc`;
#'   * `on_off`: for `"A_vs_B"`, `"on"` if the protein is in A and absent from B, `"off"` for the
#'     reverse, else `NA`. It has no bearing on `significant`;
#'   * `n_a`, `n_b`: the measured values in A and B;
#'   * `n_missing`, `imputed`: the missing values in all samples, and whether any were imputed;
#'   * `valid`, `reason`: whether the test can be used, and if not, why;
#'   * `gene` and `description`, if `x` has them.
#'
#'   `summary()` counts, for each species and contrast, the proteins (`n_proteins`), valid tests
#'   (`n_tested`) and calls (`n_up`, `n_down`, `n_on`, `n_off`). `plot()` draws volcanoes, of the
#'   `contrasts` named or else of the four with the most calls.
#' @family co-culture
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' result <- lfq_test(lfq_ratio(x), design, contrasts = "day8_vs_day0")
#' summary(result)
#' plot(result)
#' @export
lfq_test <- function(x, design, contrasts = NULL, impute = "none", alpha = 0.05, lfc = 1,
                     block = NULL, method = c("published", "treat"), min_peptides = 2,
                     min_values = 0, min_margin = 1, seed = 1, control = NULL, assay = NULL) {
  check_installed("limma", "to test for changed proteins")
  rules <- list(
    impute = check_choice(impute, c("none", "perseus")) == "perseus",
    treat = check_choice(method) == "treat",
    alpha = check_number(alpha, 0, 1), lfc = check_number(lfc, min = 0),
    min_values = check_count(min_values, min = 0),
    min_margin = check_number(min_margin, infinite = TRUE)
  )
  check_count(min_peptides, min = 0)
  input <- quant_input(with_assay(x, assay), design, needs = "condition")
  experiment <- resolve_experiment(input$design, control, apart = block)
  pairs <- contrast_pairs(contrasts, experiment$conditions, experiment$control)
  model <- comparison_model(experiment, pairs, block)
  table <- resolve_species(input$table, required = FALSE)
  check_memory(
    400 * nrow(table) * nrow(model$contrasts), "The results", "Choose fewer `contrasts`."
  )
  linear <- as.matrix(table)
  values <- observation_values(linear, experiment)
  report_drift(log2(linear), experiment, pairs)
  if (all(is.na(values[!is.na(table$species), ]))) {
    ps_abort("{.arg x} has no measured value in any row that has a species.")
  }
  reason <- rep(NA_character_, nrow(table))
  reason[which(table[["n_peptides"]] < min_peptides)] <- "too few peptides"
  reason[is.na(table$species)] <- "no species"
  usable <- which(is.na(reason))
  rows <- split(usable, factor(table$species[usable], species_levels(table$species[usable])))
  tests <- with_seed(check_seed(seed), lapply(rows, function(rows) {
    test_species(values[rows, , drop = FALSE], model, rules)
  }))
  result <- lfq_result(table, values, model, reason, rows, tests)
  inform_untested(result, model)
  inform_if_shifted(result)
  result
}

# One list of columns for each contrast.
test_species <- function(values, model, rules) {
  present <- colSums(!is.na(values)) > 0
  n_samples <- tabulate(model$condition[present], nlevels(model$condition))
  n_values <- values_by_condition(values, model$condition)
  kept <- rowSums(sweep(n_values, 2, n_samples / 2, ">")) > 0
  filled <- values[kept, , drop = FALSE]
  if (rules$impute) {
    filled <- impute_perseus(filled)
  }
  fit_contrast <- contrast_fitter(filled, model)
  imputed <- replace(kept, kept, rowSums(is.na(values[kept, , drop = FALSE]) & !is.na(filled)) > 0)
  values_in <- function(i) values[, present & as.integer(model$condition) == i, drop = FALSE]
  lapply(seq_len(nrow(model$contrasts)), function(k) {
    pair <- model$contrasts[k, ]
    test <- moderated_test(fit_contrast(k), if (rules$treat) rules$lfc)[LIMMA_COLUMNS]
    test <- lapply(test, function(column) replace(rep(NA_real_, length(kept)), kept, column))
    absence <- judge_absences(values_in(pair[1]), values_in(pair[2]), rules)
    fewest <- pmin(n_values[, pair[1]], n_values[, pair[2]])
    test$reason <- first_reason(
      `species absent from a condition` = rep(any(n_samples[pair] == 0), length(kept)),
      `too few values` = !kept,
      `no value in a condition` = is.na(test$logFC) & fewest == 0,
      `confounded with the block` = is.na(test$logFC),
      `no replicates that vary` = is.na(test$P.Value),
      `too few values` = fewest < rules$min_values,
      `imputed near the detection limit` = imputed & absence$near_limit
    )
    test$significant <- is.na(test$reason) & test$adj.P.Val <= rules$alpha &
      abs(test$logFC) >= rules$lfc
    c(test, list(on_off = absence$on_off, imputed = imputed))
  })
}

values_by_condition <- function(values, condition) {
  unname(t(rowsum(t(!is.na(values)) + 0L, condition)))
}

lfq_result <- function(table, values, model, reason, rows, tests) {
  n_values <- values_by_condition(values, model$condition)
  none <- rep(NA_real_, nrow(table))
  blank <- c(
    list(protein_id = quant_ids(table), species = table$species, contrast = NA),
    sapply(LIMMA_COLUMNS, function(name) none, simplify = FALSE),
    list(
      significant = logical(nrow(table)), on_off = as.character(none), n_a = NA, n_b = NA,
      n_missing = as.integer(rowSums(is.na(values))), imputed = logical(nrow(table)), valid = NA,
      reason = reason
    ),
    as.list(table)[intersect(c("gene", "description"), names(table))]
  )
  parts <- lapply(seq_len(nrow(model$contrasts)), function(k) {
    part <- blank
    for (s in seq_along(rows)) {
      for (name in names(tests[[s]][[k]])) part[[name]][rows[[s]]] <- tests[[s]][[k]][[name]]
    }
    part$contrast <- rep(rownames(model$contrasts)[k], nrow(table))
    part$n_a <- n_values[, model$contrasts[k, 1]]
    part$n_b <- n_values[, model$contrasts[k, 2]]
    part$valid <- is.na(part$reason)
    part
  })
  new_result(data.table::rbindlist(parts), "lfq_test")
}

inform_untested <- function(result, model) {
  if (!model$replicated) {
    ps_warn(c(
      "There are no replicates, so there are fold changes but no p-values.",
      i = "A test needs a condition with two samples or more, to estimate the noise."
    ), class = "proteoshift_no_replicates")
  } else if (!any(result$valid)) {
    ps_warn("No protein could be tested; the column {.field reason} says why.")
  }
  if (!all(result$valid)) {
    ps_inform(paste(
      "{big_number(sum(!result$valid))} of {big_number(nrow(result))} rows have no valid test:",
      "{count_reasons(result$reason)}."
    ))
  }
}

# The mark of a table that was not normalised, or normalised badly.
inform_if_shifted <- function(result, max_shift_log2 = 0.5, min_proteins = 20) {
  shifts <- tapply(result$logFC, result[c("species", "contrast")], function(log_fc) {
    if (sum(!is.na(log_fc)) >= min_proteins) abs(stats::median(log_fc, na.rm = TRUE)) else 0
  })
  shifted <- shifts > max_shift_log2
  if (any(shifted)) {
    ps_inform(c(
      "Whole species shift by up to {signif(max(shifts), 2)} log2: {species_in_samples(shifted)}.",
      i = "Its calls may show its share rather than regulation. Was {.fn lfq_ratio} applied?"
    ), class = "proteoshift_shifted_species")
  }
}
