#' Find the proteins whose elution changes between conditions
#'
#' Use this to see which proteins enter, leave or change a complex. A protein that enters one moves
#' towards the end that holds the large particles, and one that is released moves away from it. The
#' result says how much of each protein moved, from where and to where. [summary.elution_change()]
#' sums the changes up by complex.
#'
#' Prefer `test = "profile"`. It also sees a part of a protein move, or a protein that moves both
#' ways at once. `test = "centre"` asks only whether the mean fraction moved. Both are approximate;
#' `vignette("sec")` has their error rates.
#'
#' A profile counts if it is well measured: in four fractions in a row, or in ten anywhere. Unlike
#' in [sec_candidates()], its peak may be sharp. Profiles are compared over the range of fractions
#' that all runs cover, with failed fractions interpolated.
#'
#' Runs that are stretched against each other, such as those cut into different numbers of
#' fractions, are first put on the fractions of one, and so are gels that are numbered from opposite
#' ends.
#'
#' @section The two tests:
#' The **centre** of a profile is its mean fraction, weighted by intensity. limma's moderated t-test
#' weighs its change against the variation between replicates, with a prior that follows the
#' profile's width.
#'
#' The **profile** is smoothed, scaled to a sum of 1, and taken as square roots. Each run's
#' deviations from the mean profiles are regressed on those profiles, which removes the shifts and
#' the broadening that the column gave to all proteins at one place. Each value is weighted by the
#' noise that values of its height have, which is larger where some runs missed it. The squared
#' distance between the conditions is then compared with a moderated variance between replicates, in
#' an F-test whose degrees of freedom follow from how the fractions' errors go together. Distant
#' moves weigh more than moves to the next fraction. The test is calibrated on the bulk of the
#' proteins, so it loses power when over a quarter of them change.
#'
#' @section When replicates cannot carry a test:
#' `agreement` is the share of its signal that the typical protein has in the same place in two
#' replicates. Below `min_agreement` there is a warning, and no p-values are given. The same holds
#' if the typical protein differs that much between the conditions, which points to the runs and not
#' to biology. Up to an agreement of 0.85, a trial decides: there is no test if a far move of 40% of
#' the signal would be missed in over 28% of the proteins. Shifts and stretches do not count against
#' either. A single run that is unlike all others is left out, with a warning. So is one that covers
#' under 80% of the column, if its condition keeps two.
#'
#' @section The design:
#' The columns of an [experiment_design] are honoured. Runs of one `specimen` are averaged, a
#' `subject` pairs runs across conditions, a `batch` is adjusted for, the samples of one subject
#' over `time` count once, and a `run_order` that is confounded with the comparison is reported.
#' Conditions that are not compared have no effect.
#'
#' @inheritParams sec_runs
#' @inheritParams sec_abundance
#' @param calibration As in [sec_candidates()]. If given, apparent masses and the assembled shares
#'   of [sec_peaks()] are added; `NULL` leaves them out.
#' @param paired `TRUE` if runs with the same `replicate` belong together, such as the channels of
#'   one SILAC run. A column `subject` in the design does the same.
#' @param recentre `TRUE` removes from each run what its proteins have in common, which is taken to
#'   be the column's doing. `FALSE` keeps a change that most proteins share.
#' @param alpha Number: the FDR up to which a change is significant.
#' @param min_change Number: the fractions by which a significant change must move the centre, or,
#'   for `test = "profile"`, the fractions between `from_fraction` and `to_fraction`.
#' @param censored `TRUE` takes missing values to lie below a detection limit, so that a change in
#'   abundance does not pass for one in elution. Use `FALSE` for SILAC ratios, where that only costs
#'   power.
#' @param test `"centre"` or `"profile"`.
#' @param min_agreement Number from 0 to 1: the least `agreement` with which to test. 0 always tests
#'   and keeps every run.
#' @return A data.frame of class `elution_change`, with a row for each protein and contrast. Both
#'   tests give the same columns.
#'   * `protein_id`.
#'   * `centre_before`, `centre_after`: the mean centre over the replicates.
#'   * `change`: after minus before, in fractions and adjusted for pairs and batches; **negative is
#'     towards the first fraction**. That means larger if `large_end` is `"first"`, as on a column.
#'   * `p_value`, `fdr`: the test, and its Benjamini-Hochberg adjustment. `NA` for a protein that
#'     has no replicate to compare with.
#'   * `significant`: by `alpha` and `min_change`; `NA` without a test.
#'   * `peak_before`, `peak_after`: the maximum of the condition's mean profile.
#'   * `distance`: the share of the mean profile that lies elsewhere afterwards, from 0 to 1. It and
#'     the peaks are not recentred; use [sec_align()] first on shifted runs.
#'   * `assembled_before`, `assembled_after`: the mean assembled share; only with `calibration`.
#'   * `n_before`, `n_after`: the runs in which it is well measured.
#'   * `status`: `"both"`, `"before_only"`, `"after_only"` or `"neither"`, by the conditions that
#'     have such a run. In place of one side only it is `"unclear"` if the other side has three
#'     values in some run: too few to compare, or in a run or in fractions that were left out.
#'   * `contrast`: `"<after>_vs_<before>"`.
#'   * `moved_share`: as `distance`, but smoothed and without what the column did. With
#'     `censored`, it counts only the signal above the detection limit.
#'   * `from_fraction`, `to_fraction`: where the profile lost most, and where it gained most.
#'   * `from_kda`, `to_kda`: the apparent masses there; only with `calibration`.
#'   * `agreement`: of the replicates, the same for all proteins; `NA` with under 20 of them.
#'   * `large_end`: whether the `"first"` or the `"last"` fractions hold the large particles, by
#'     `calibration` or else by the proteins' masses. `NA` if neither shows it.
#'   * `gene`, if `x` has it.
#' @examplesIf rlang::is_installed("limma")
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' change <- elution_change(x, design, test = "profile", control = "control")
#' subset(change, significant, c(gene, moved_share, from_fraction, to_fraction, fdr))
#' plot(change, type = "moves")
#' @family SEC-MS
#' @export
elution_change <- function(x, design = NULL, calibration = NULL, before = NULL, after = NULL,
                           paired = FALSE, recentre = TRUE, alpha = 0.05, min_change = 1,
                           censored = TRUE, test = c("centre", "profile"), control = NULL,
                           min_agreement = 0.6, assay = NULL) {
  settings <- list(
    paired = check_flag(paired), recentre = check_flag(recentre), alpha = check_number(alpha, 0, 1),
    min_change = check_number(min_change, min = 0), censored = check_flag(censored),
    test = check_choice(test), min_agreement = check_number(min_agreement, 0, 1)
  )
  runs <- sec_runs(with_assay(x, assay), design)
  design <- runs_design(runs)
  conditions <- unique(design$condition)
  control <- reference_condition(control, design$condition, run_roles(design))
  pairs <- before_after_pairs(conditions, before, after, control, several = !is.null(control))
  tables <- lapply(seq_len(nrow(pairs)), function(k) {
    compared <- conditions[pairs[k, ]]
    compare_elution(runs[design$condition %in% compared], compared, calibration, settings)
  })
  new_result(data.table::rbindlist(tables, fill = TRUE), "elution_change")
}

# The rows of one contrast. `compared` holds the condition after, and then the one before.
compare_elution <- function(runs, compared, calibration, settings) {
  if (!warn_if_runs_differ(runs)) {
    warn_if_conditions_differ(runs)
  }
  ids <- all_proteins(runs)
  seen <- lapply(rev(compared), function(side) {
    ids %in% seen_proteins(runs[run_field(runs, "condition") == side])
  })
  if (settings$paired) {
    runs <- paired_runs(runs, compared)
  }
  # Sorted, so that the order of the design decides no tie.
  given <- runs[order_text(names(runs))]
  given <- given[usable_runs(given, settings$min_agreement)]
  aligned <- rescaled_runs(smoothed_counts(given), settings$recentre)
  runs <- lapply(on_common_fractions(aligned$runs), mended_run)
  warn_if_range_is_short(runs)
  design <- runs_design(runs)
  experiment <- resolve_experiment(design[names(design) != "role"])
  pair <- before_after_pairs(experiment$conditions, compared[2], compared[1])
  model <- comparison_model(experiment, pair)
  is_after <- run_field(runs, "condition") == compared[1]
  common <- common_profiles(runs, ids)
  shapes <- elution_shapes(common, ids, settings$censored)
  centres <- if (settings$recentre) recentred(shapes$centres) else shapes$centres
  report_drift(centres, experiment, pair, unit = "fractions")
  both_sides <- function(name, values, summarise = observed_means) {
    sides <- list(values[, !is_after, drop = FALSE], values[, is_after, drop = FALSE])
    stats::setNames(lapply(sides, summarise), paste0(name, c("_before", "_after")))
  }
  observed <- column_means_by(unname(centres), experiment$observation)
  sides <- lapply(rev(compared), function(side) observed[, model$condition == side, drop = FALSE])
  means <- stats::setNames(lapply(sides, observed_means), c("centre_before", "centre_after"))
  centre <- centre_test(observed, shapes$widths, model, means$centre_after - means$centre_before)
  whole <- profile_comparison(runs, ids, common, experiment, model, settings, aligned$reference)
  lines <- if (!is.null(calibration)) run_lines(given, calibration, required = TRUE)
  if (!is.null(lines)) {
    lines[aligned$moved] <- lines[aligned$reference]
  }
  new_table(c(
    list(protein_id = ids), means, elution_calls(centre, whole, settings),
    compare_mean_profiles(shapes, is_after),
    if (!is.null(lines)) both_sides("assembled", assembled_shares(runs, lines, ids)),
    both_sides("n", centres, function(values) as.integer(rowSums(!is.na(values)))),
    list(
      status = elution_status(means, seen),
      contrast = rep(rownames(pair), length(ids))
    ),
    whole$moves,
    if (!is.null(lines)) move_masses(whole$moves, lines[[whole$reference]]),
    list(
      agreement = rep(whole$agreement, length(ids)),
      large_end = rep(large_end(runs, lines[[whole$reference]]), length(ids))
    ),
    gene_column(runs, ids)
  ), length(ids))
}

# One or two stray values do not show that a protein is there.
seen_proteins <- function(runs, min_observed = 3) {
  seen <- lapply(runs, function(run) run$protein_id[scan_run(run)$n_observed >= min_observed])
  unlist(seen, use.names = FALSE)
}

# `centres` and `seen` each hold the condition before, and then the one after.
elution_status <- function(centres, seen) {
  status <- presence_status(centres[[1]], centres[[2]])
  unclear <- (status == "after_only" & seen[[1]]) | (status == "before_only" & seen[[2]])
  replace(status, unclear, "unclear")
}

# The runs, with each pair of replicates as one subject.
paired_runs <- function(runs, compared) {
  replicates <- split(run_field(runs, "replicate"), run_field(runs, "condition"))[rev(compared)]
  if (!setequal(replicates[[1]], replicates[[2]])) {
    ps_abort(c(
      "With {.code paired = TRUE}, both conditions need the same replicates.",
      x = "They have {some_of(replicates[[1]])} and {some_of(replicates[[2]])}."
    ))
  }
  lapply(runs, function(run) {
    run$design$subject <- run$design$subject %||% run$design$replicate %||% run$replicate
    run
  })
}

# `change`, and a function for the `p_value`s, since only one test is wanted. `plain_change` stands
# in where the model cannot estimate a change, as without a complete pair.
centre_test <- function(centres, widths, model, plain_change) {
  if (!model$replicated || nrow(centres) == 0) {
    return(list(change = plain_change, p_value = function() plain_change * NA))
  }
  fit <- contrast_fitter(centres, model)(1)
  change <- as.double(fit$coefficients)
  tested <- which(!is.na(change) & fit$df.residual > 0)
  list(change = first_known(change, plain_change), p_value = function() {
    # A single fraction has no width, and the logarithm must stay finite.
    trend <- if (length(tested) >= FEWEST_FOR_TREND) log(observed_means(widths)[tested] + 1e-3)
    p_value <- if (length(tested) > 0) moderated_test(fit[tested, ], trend = trend)$P.Value
    replace(change * NA, tested, p_value)
  })
}

# The columns `change` to `significant`.
elution_calls <- function(centre, whole, settings) {
  p_value <- rep(NA_real_, length(centre$change))
  if (carries_a_test(whole, settings)) {
    p_value <- if (settings$test == "centre") centre$p_value() else whole$p_value
  }
  size <- if (settings$test == "centre") {
    centre$change
  } else {
    whole$moves$to_fraction - whole$moves$from_fraction
  }
  fdr <- stats::p.adjust(p_value, "BH")
  significant <- fdr <= settings$alpha & (abs(size) >= settings$min_change) %in% TRUE
  list(
    change = centre$change, p_value = p_value, fdr = fdr,
    significant = replace(significant, is.na(fdr), NA)
  )
}

move_masses <- function(moves, line) {
  list(
    from_kda = apparent_mass_kda(line, moves$from_fraction),
    to_kda = apparent_mass_kda(line, moves$to_fraction)
  )
}

assembled_shares <- function(runs, lines, ids) {
  do.call(cbind, Map(function(run, line) {
    peaks <- run_peaks(run, line)
    peaks$assembled_share[match(ids, peaks$protein_id)]
  }, runs, lines))
}

#' @export
print.elution_change <- function(x, n = 10, ...) {
  heading <- paste("Change in elution:", big_number(nrow(x)), "proteins")
  if (!all(is.na(x[["significant"]]))) {
    heading <- paste0(heading, ", ", big_number(sum(x$significant, na.rm = TRUE)), " significant")
  }
  print_table(x, heading, n)
}
