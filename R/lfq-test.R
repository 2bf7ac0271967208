#' Test for changed proteins within each species
#'
#' Use this after [lfq_ratio()] to find the proteins that each strain regulates. It fits limma's
#' moderated t-test to the log2 values of each species apart, and adjusts the p-values within each
#' species and contrast. It does not normalise.
#'
#' **Drift.** When a strain's share changes, some of its unchanged proteins do not follow: faint
#' ones are compressed, and others pick up signal from the other strain. All replicates share that
#' error, so an ordinary test takes it for regulation. The default method estimates the error from
#' the species' own proteins, and tests whether a change lies beyond it. It also lets the expected
#' noise follow a protein's intensity and peptide count. `vignette("lfq")` has the measured error
#' rates, and says when not to trust them.
#'
#' The drift comes along with the result of [lfq_ratio()], also through `[`, `subset()` and
#' [add_annotation()]. A file and `merge()` lose it. You are then warned that the test is
#' uncalibrated, and `unscaled` restores it. Values whose divisor rests on fewer than the
#' `min_proteins` of [lfq_ratio()] are left out of the calibrated test.
#'
#' **Formulas** describe two factors (`~ strain * medium`), a covariate (`~ condition + age`) or a
#' trend (`~ time`). Numeric columns are slopes. A factor's reference is its value in `control`,
#' else its first level, else the value that sorts first. A term with several coefficients gets an
#' F-test: its `logFC` is the largest of them, and it has no `t`, `B` or interval. For a slope,
#' `logFC` is the change for one unit, and `lfc` applies to the change over the whole range.
#' Batches and subjects are allowed for without being named. What varies within a `subject` is
#' tested within subjects, and what does not is tested on each subject's mean over its samples.
#'
#' **Filters** are LFQ-Analyst's. A protein needs `min_peptides` peptides, and values in more than
#' half of the replicates of at least one condition. Samples that lack the species do not count.
#'
#' **On/off calls.** A protein that is seen in one condition only may be switched off in the other,
#' or its strain may be too rare there for it to be seen. It is called only if it lies `min_margin`
#' above the species' detection limit (the 5% quantile) in the samples that lack it, and proteins of
#' its level are so seldom missing there that chance is ruled out at an FDR of `alpha`. The
#' calibrated method allows for the peptide count, and for replicates that are lost together. A
#' search engine can still lose a protein without a reason, so confirm the calls that matter.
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
#'   of conditions, in the design's order, or each against `control`. With `formula`, it may also
#'   name terms (`"strain:medium"`) and coefficients (`"strainKO"`), and `NULL` takes each
#'   coefficient.
#' @param impute `"none"` or `"perseus"`.
#' @param alpha Number: the cut on the adjusted p-value.
#' @param lfc Number: the cut on the absolute log2 fold change.
#' @param block Character vector: columns of the design to adjust for, as fixed factors. Use
#'   `"replicate"` if replicates of the same number are paired. `NULL` takes those of `batch`,
#'   `block`, `pair` and `subject` that the design has, and `FALSE` none.
#' @param method One of:
#'   * `"calibrated"` allows for the species' drift, as described below;
#'   * `"published"` is LFQ-Analyst's test, within each species. Its p-values are too small under
#'     drift, which only the cut `lfc` hides;
#'   * `"treat"` tests whether the change exceeds `lfc` ([limma::treat()]), which makes few false
#'     calls and needs large changes;
#'   * `"pooled"` tests all species as one table. With `impute = "perseus"` it is the test of Shi
#'     et al. (2024), which trusts every imputed value. Use it to reproduce that, not to discover.
#' @param formula A one-sided formula over the design's columns, or `NULL` to compare conditions.
#'   The design then needs no `condition`.
#' @param unscaled The [quant_table] that went into [lfq_ratio()], if `x` has lost its drift.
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
#'   * `gene` and `description`, if `x` has them;
#'   * `CI.L`, `CI.R`: the 95% confidence interval of `logFC`. The calibrated one includes the
#'     drift's error, so it is wider on one side. `logFC` itself is never adjusted;
#'   * `drift`: the log2 change of the species' typical protein before normalising, if known.
#'
#'   `summary()` counts, for each species and contrast, the proteins (`n_proteins`), valid tests
#'   (`n_tested`) and calls (`n_up`, `n_down`, `n_on`, `n_off`), beside the `drift`. `plot()`
#'   draws volcanoes, of the `contrasts` named or else of the four with the most calls.
#' @family co-culture
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' result <- lfq_test(lfq_ratio(x), design, contrasts = "day8_vs_day0")
#' summary(result)
#' plot(result)
#'
#' # A trend over the days, in log2 for each day.
#' design$day <- as.numeric(sub("day", "", design$condition))
#' summary(lfq_test(lfq_ratio(x), design, formula = ~day))
#' @export
lfq_test <- function(x, design, contrasts = NULL, impute = "none", alpha = 0.05, lfc = 1,
                     block = NULL, method = c("calibrated", "published", "treat", "pooled"),
                     min_peptides = 2, min_values = 0, min_margin = 1, seed = 1, control = NULL,
                     formula = NULL, unscaled = NULL, assay = NULL) {
  check_installed("limma", "to test for changed proteins")
  method <- check_choice(method)
  rules <- list(
    impute = check_choice(impute, c("none", "perseus")) == "perseus",
    method = method, linked = method == "calibrated",
    alpha = check_number(alpha, 0, 1), lfc = check_number(lfc, min = 0),
    min_values = check_count(min_values, min = 0),
    min_margin = check_number(min_margin, infinite = TRUE)
  )
  check_count(min_peptides, min = 0)
  x <- with_assay(x, assay)
  given <- (if (!missing(design)) design) %||% embedded_design(x)
  input <- quant_input(x, given, needs = if (is.null(formula)) "condition" else character())
  study <- lfq_study(input$design, given, contrasts, control, formula, block, method)
  model <- study$model
  table <- resolve_species(input$table, required = FALSE)
  check_memory(
    450 * nrow(table) * nrow(model$contrasts), "The results", "Choose fewer `contrasts`."
  )
  linear <- as.matrix(table)
  if (all(is.na(linear[!is.na(table$species), study$experiment$runs$label]))) {
    ps_abort("{.arg x} has no measured value in any row that has a species.")
  }
  report_drift(log2(linear), study$experiment, study$pairs)
  linear <- linear[, study$experiment$runs$label, drop = FALSE]
  scaling <- resolve_scaling(embedded_scaling(x), table, linear, unscaled)
  scaling$thin <- scaling$thin & method == "calibrated"
  if (method == "calibrated" && !scaling$known) {
    warn_uncalibrated()
  }
  linear <- without_thin_divisors(linear, table$species, scaling$thin)
  values <- observation_values(linear, study$experiment)
  reason <- rep(NA_character_, nrow(table))
  reason[which(table[["n_peptides"]] < min_peptides)] <- "too few peptides"
  reason[is.na(table$species)] <- "no species"
  usable <- which(is.na(reason))
  rows <- split(usable, factor(table$species[usable], species_levels(table$species[usable])))
  species <- describe_species(table, rows, scaling, study)
  tests <- with_seed(check_seed(seed), if (method == "pooled") {
    test_pooled(values, model, rules, rows, species)
  } else {
    Map(function(i, one) test_species(values[i, , drop = FALSE], model, rules, one), rows, species)
  })
  result <- lfq_result(table, values, model, reason, rows, tests)
  inform_untested(result, model)
  inform_if_shifted(result, scaling)
  result
}

# The `experiment`, its `model`, and the `pairs` of conditions whose order of injection matters.
lfq_study <- function(design, given, contrasts, control, formula, block, method) {
  if (is.null(formula)) {
    experiment <- resolve_experiment(design, control, apart = block)
    pairs <- contrast_pairs(contrasts, experiment$conditions, experiment$control)
    model <- comparison_model(experiment, pairs, block)
    return(list(experiment = experiment, model = model, pairs = pairs))
  }
  experiment <- formula_experiment(design, check_formula(formula), control, block)
  model <- formula_model(experiment, formula, contrasts, block, given)
  if (method == "treat" && any(lengths(model$parts) > 1)) {
    ps_abort(c(
      "{.code method = \"treat\"} tests one coefficient, not a term that has several.",
      i = "Name coefficients in {.arg contrasts}, or leave it out to test each."
    ))
  }
  pairs <- model$contrasts
  if (anyNA(pairs)) {
    several <- length(experiment$conditions) > 1
    pairs <- if (several) contrast_pairs(NULL, experiment$conditions) else pairs[0, , drop = FALSE]
  }
  list(experiment = experiment, model = model, pairs = pairs)
}

# What test_species() needs to know of each species beside its values.
describe_species <- function(table, rows, scaling, study) {
  drift <- divisor_changes(scaling, study$experiment, study$model)
  Map(function(rows, name) {
    list(
      n_peptides = table[["n_peptides"]][rows], drift = drift[name, ], known = scaling$known,
      relative = scaling$relative,
      thin = c(rowsum(scaling$thin[name, ] + 0, study$experiment$observation)) > 0
    )
  }, rows, names(rows))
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
    as.list(table)[intersect(c("gene", "description"), names(table))],
    list(CI.L = none, CI.R = none, drift = none)
  )
  parts <- lapply(seq_len(nrow(model$contrasts)), function(k) {
    part <- blank
    for (s in seq_along(rows)) {
      for (name in names(tests[[s]][[k]])) part[[name]][rows[[s]]] <- tests[[s]][[k]][[name]]
    }
    part$contrast <- rep(rownames(model$contrasts)[k], nrow(table))
    part$n_a <- as.integer(n_values[, model$contrasts[k, 1]])
    part$n_b <- as.integer(n_values[, model$contrasts[k, 2]])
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
inform_if_shifted <- function(result, scaling, max_shift_log2 = 0.5, min_proteins = 20) {
  shifts <- tapply(result$logFC, result[c("species", "contrast")], function(log_fc) {
    if (sum(!is.na(log_fc)) >= min_proteins) abs(stats::median(log_fc, na.rm = TRUE)) else 0
  })
  shifted <- shifts > max_shift_log2
  if (any(shifted)) {
    ps_inform(c(
      "{if (is_unnamed_species(shifted)) 'Most proteins' else 'Whole species'} shift by up to
       {signif(max(shifts), 2)} log2: {species_in_samples(shifted)}.",
      i = if (!scaling$normalised) {
        "Its calls may show its share rather than regulation. Was {.fn lfq_ratio} applied?"
      } else if (scaling$relative) {
        "The divisor does not follow the typical protein there, so unchanged proteins may look
         changed. If it was the sum, try {.code method = \"robust\"} in {.fn lfq_ratio}."
      } else {
        "Either its protein per cell changed, or its cell numbers do not match its signal."
      }
    ), class = "proteoshift_shifted_species")
  }
}
