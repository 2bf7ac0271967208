#' Settings of the MS1 screen
#'
#' The defaults suit most screens. Use this to change a single step of [mpc_ms1()], such as the
#' filter, or to repeat the published analysis. The scripts of MetaProClust-MS1, which made its
#' figures, differ from its paper in several steps. `reading` chooses whose defaults apply, and each
#' can be overridden by name. A setting that the method cannot use is named in a message.
#'
#' @section QC runs, blanks and drift:
#' These apply to `method = "whitened"`.
#' * `max_qc_cv` (number or `Inf`, 0.3): a feature whose coefficient of variation in the pooled QC
#'   runs of a batch is larger, after drift is corrected, is left out. One that those runs do not
#'   measure is kept.
#' * `min_blank_ratio` (number, 3): a feature is left out unless its mean in some condition is this
#'   many times its median in the blanks. 0 keeps all.
#' * `correct_drift` (`TRUE`): whether drift over the design's `run_order` is corrected.
#'
#' @section Filter, normalisation and imputation:
#' * `quantile` (number, 0 to 1): for the filter, values below this quantile of all intensities
#'   count as missing. `NULL` is 0 for `"whitened"`, which weighs features by their noise. For the
#'   other methods it is 0.25, but 0 for peptides (identifiers that are sequences) and for a table
#'   with `protein_id`. 0.5 and 0.75 give the paper's censored sets. Ratios have no threshold.
#' * `censor` (`TRUE` or `FALSE`): whether values below the quantile are removed too. `NULL`, as in
#'   the scripts, removes them when `quantile` is above 0.25. Paper: `FALSE`.
#' * `min_present` (number, 0.5): the share of a group's samples in which a feature must be present.
#' * `present_in` (`"any"` or `"each"`): in how many groups. Scripts: `"any"`. Paper: `"each"`.
#' * `group_by` (text, `"condition"`): the design's column with those groups. The scripts pool the
#'   doses of a drug.
#' * `normalise` (`TRUE`): whether samples are scaled by DESeq2's median of ratios. That uses the
#'   complete features; where they are under 200, the next most complete join them, except in
#'   `"published"`.
#' * `impute_first`: whether imputation comes before that. Scripts: `FALSE`. Paper: `TRUE`.
#'   `"whitened"` always imputes last.
#' * `n_neighbours` (whole number, 10): the features that a gap is filled from.
#' * `max_feature_missing` (number, 0.5): a feature with a larger share of gaps gets each sample's
#'   mean instead, or in `"whitened"` its own mean.
#' * `max_sample_missing` (number, 0.95): a sample with a larger share of gaps is refused.
#' * `fill_absent` (`FALSE`): whether the features counted in a treatment's `n_off` and `n_on` are
#'   set to the detection limit (a sample's lowest percentile) in each condition that lacks them.
#'   Otherwise they are imputed like any gap, and so show no change.
#' * `pseudocount` (number): added to intensities before log2. `NULL` is the scripts' 1 for
#'   `method = "published"`, and otherwise 0. Paper: 0.
#' * `reverse_sign` (`FALSE`): `TRUE` gives `"published"` the fold changes of the scripts, which are
#'   control over sample. The default is the paper's sign.
#'
#' @section Components and modules:
#' * `variance` (number, 0.99): ICA gets the fewest principal components that explain more than
#'   this share, unless `n_components` (whole number or `NULL`) says how many.
#' * `n_starts` (whole number): the random starts of ICA. `NULL` is 20 for `"whitened"`, and
#'   otherwise the paper's 100.
#' * `tolerance` (number): a start has converged when FastICA's next step would change no component
#'   by more. Scripts: 1e-8. Paper: 1e-6.
#' * `max_iterations` (whole number, 1000): the passes over the data after which a start is stopped
#'   and counted as not converged. Its components still enter the merge.
#' * `max_ica_features` (whole number or `Inf`): from a larger table, ICA learns its components on a
#'   random subset of this size, and all features are projected on them. `NULL` is `Inf` for
#'   `method = "published"`, and otherwise 50,000.
#' * `merge_distance` (number, 0.1) and `min_recurrence` (number, 0.5): a component is robust when
#'   more than this share of the starts find it within this distance, 1 - |r|.
#' * `n_modules` (whole numbers): the numbers of modules to try. `NULL` is 10, 12, ... 50, but
#'   for `method = "published"` it is 2 to `max_modules` (scripts: 49, paper: 50).
#' * `n_medoid_starts` (whole number): the k-medoids starts whose modules the consensus pools at
#'   each number. `NULL` is 40,000 over the table's rows, or 20,000 for `"whitened"`, but from 3
#'   to 10. `"published"` has one.
#' * `n_reruns` (whole number, 10): further k-medoids starts that measure each module's stability.
#'
#' @section Associations and support:
#' * `eigenfeatures_of` (`"fold_change"` or `"intensity"`): what `method = "published"` summarises.
#'   Scripts: fold changes. Paper: intensities.
#' * `association` (`"spearman"` or `"pearson"`): scripts: Spearman. Paper: Pearson.
#' * `n_boot` (whole number, 1000): the bootstrap trees at each of ten scales; 0 skips them.
#' * `min_au` (number, 0.9): a node is supported when its AU value is above this, and a neighbour
#'   when its support is.
#'
#' @param reading Text: `"scripts"` or `"paper"`.
#' @param ... Settings to override, by name.
#' @return A named list for the `settings` of [mpc_ms1()].
#' @family MS1 screens
#' @examples
#' str(mpc_settings("paper", quantile = 0.5))
#' @export
mpc_settings <- function(reading = c("scripts", "paper"), ...) {
  reading <- check_choice(reading)
  changes <- list(...)
  given <- rlang::names2(changes)
  wrong <- given[!given %in% names(MPC_SCRIPTS) | duplicated(given)]
  if (length(wrong) > 0) {
    ps_abort(c(
      "Unknown, unnamed or repeated settings: {some_of(wrong)}.",
      i = "The settings are {some_of(names(MPC_SCRIPTS), Inf)}."
    ))
  }
  settings <- MPC_SCRIPTS
  if (reading == "paper") {
    settings[names(MPC_PAPER)] <- MPC_PAPER
  }
  settings[given] <- changes
  check_mpc_values(settings)
  settings
}

MPC_SCRIPTS <- list(
  quantile = NULL, censor = NULL, min_present = 0.5, present_in = "any", group_by = "condition",
  normalise = TRUE, impute_first = FALSE, n_neighbours = 10, max_feature_missing = 0.5,
  max_sample_missing = 0.95, fill_absent = FALSE, pseudocount = NULL,
  variance = 0.99, n_components = NULL, n_starts = NULL, tolerance = 1e-8, max_iterations = 1000,
  max_ica_features = NULL, merge_distance = 0.1, min_recurrence = 0.5,
  n_modules = NULL, max_modules = 49, n_medoid_starts = NULL, n_reruns = 10,
  eigenfeatures_of = "fold_change", association = "spearman", n_boot = 1000, min_au = 0.9,
  reverse_sign = FALSE, max_qc_cv = 0.3, min_blank_ratio = 3, correct_drift = TRUE
)

MPC_PAPER <- list(
  censor = FALSE, present_in = "each", impute_first = TRUE, pseudocount = 0, tolerance = 1e-6,
  max_modules = 50, eigenfeatures_of = "intensity", association = "pearson"
)

# Beyond this, the Monte Carlo error is far below that of the method.
MAX_BOOT <- 1e6

check_mpc_values <- function(settings) {
  each <- function(names, check, ...) {
    for (name in names) {
      may_be_null <- is.null(MPC_SCRIPTS[[name]]) && is.null(settings[[name]])
      if (!may_be_null) check(settings[[name]], ..., arg = name)
    }
  }
  each(c("quantile", "min_present", "max_feature_missing", "variance"), check_number, 0, 1)
  each(c("max_sample_missing", "min_recurrence", "min_au"), check_number, 0, 1)
  each(c("censor", "normalise", "impute_first", "fill_absent"), check_flag)
  each(c("reverse_sign", "correct_drift"), check_flag)
  each("max_qc_cv", check_number, min = 0, infinite = TRUE)
  each(c("n_neighbours", "n_starts", "max_iterations"), check_count)
  each(c("n_components", "max_modules"), check_count, min = MIN_MODULES)
  each(c("n_medoid_starts", "n_reruns"), check_count, max = 1000)
  each("n_boot", check_count, min = 0, max = MAX_BOOT)
  each(c("pseudocount", "min_blank_ratio"), check_number, min = 0)
  each("tolerance", check_positive)
  each("max_ica_features", check_number, min = 100, infinite = TRUE)
  each("merge_distance", check_number, 1e-4, 0.25)
  each("group_by", check_string)
  each("present_in", check_choice, c("any", "each"))
  each("eigenfeatures_of", check_choice, c("fold_change", "intensity"))
  each("association", check_choice, c("spearman", "pearson"))
  each("n_modules", function(x, arg) {
    if (!rlang::is_integerish(x, finite = TRUE) || any(x < 2) || !any(x >= MIN_MODULES)) {
      abort_argument(x, arg, "whole numbers of at least 2, with one of at least 3")
    }
  })
}

# The settings that a run really uses: checked, with each NULL decided but `n_components`.
resolve_mpc_settings <- function(settings, method, scale, table) {
  if (!is.list(settings)) {
    abort_argument(settings, "settings", "a list from mpc_settings()")
  }
  settings <- do.call(mpc_settings, c(list(reading = "scripts"), settings))
  defaults <- method_defaults(method, settings$max_modules, nrow(table))
  fixed <- c(
    if (method == "published") {
      list(n_medoid_starts = 1)
    } else {
      list(eigenfeatures_of = "fold_change", reverse_sign = FALSE)
    },
    if (method == "whitened") {
      list(impute_first = FALSE)
    } else {
      list(max_qc_cv = Inf, min_blank_ratio = 0, correct_drift = FALSE)
    },
    if (scale != "intensity") list(quantile = 0, censor = FALSE, pseudocount = 0)
  )
  report_unused_settings(settings, fixed, method, scale)
  settings[names(defaults)] <- Map(`%||%`, settings[names(defaults)], defaults)
  settings[names(fixed)] <- fixed
  settings$quantile <- settings$quantile %||% if (is_identified(table)) 0 else 0.25
  settings$censor <- settings$censor %||% (settings$quantile > 0.25)
  settings$n_modules <- sort(unique(settings$n_modules))
  settings
}

# A small table's modules vary more from start to start, and cost less, so it gets more starts. In
# "whitened", 20 starts of ICA give as steady a tree as 100, and noise is weighed, not filtered.
method_defaults <- function(method, max_modules, n_features) {
  pooled <- list(pseudocount = 0, max_ica_features = 5e4, n_modules = seq(10, 50, 2))
  starts <- function(budget) min(10, max(3, round(budget / n_features)))
  switch(method,
    published = list(
      pseudocount = 1, max_ica_features = Inf, n_modules = 2:max_modules, n_starts = 100
    ),
    consensus = c(pooled, n_starts = 100, n_medoid_starts = starts(4e4)),
    whitened = c(pooled, n_starts = 20, n_medoid_starts = starts(2e4), quantile = 0)
  )
}

report_unused_settings <- function(settings, fixed, method, scale) {
  is_overruled <- function(name) {
    given <- settings[[name]]
    !identical(given, MPC_SCRIPTS[[name]]) && given != fixed[[name]]
  }
  unused <- Filter(is_overruled, names(fixed))
  if (length(unused) > 0) {
    ps_inform(
      "With {.code method = \"{method}\"} and {.code scale = \"{scale}\"}, these settings have no
       effect: {.field {unused}}."
    )
  }
}

# Peptides and proteins passed a search engine, so their low intensities are not taken for noise.
is_identified <- function(table) {
  ids <- quant_ids(table)[round(seq(1, nrow(table), length.out = min(nrow(table), 1000)))]
  residues <- unique(gsub("[^A-Z]", "", ids))
  # Counting distinct ones tells sequences from numbered labels such as "FEATKEY_12".
  sequences <- sum(grepl("^[ACDEFGHIKLMNPQRSTVWY]{6,}$", residues))
  id_column(table) == "protein_id" || sequences > length(ids) / 4
}
