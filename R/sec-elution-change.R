#' Measure each protein's change in elution between two conditions
#'
#' A protein that enters a complex elutes earlier, and one that is released elutes later. This
#' compares the centre of each profile (its mean fraction, weighted by intensity), which also moves
#' when only a part of the protein changes state. With replicates, limma's moderated t-test weighs
#' the change against the variation between them, with a prior that follows the profile's width.
#'
#' Only profiles that pass the filter of [sec_candidates()] count, over the range of fractions that
#' all runs cover, with failed fractions interpolated. A protein that moves both ways at once keeps
#' its centre: `distance` shows it, but is not tested. The test is approximate;
#' `vignette("benchmarks")` has its error rates.
#'
#' @inheritParams sec_runs
#' @inheritParams sec_abundance
#' @param calibration As in [sec_candidates()]. If given, the assembled shares of [sec_peaks()] are
#'   added; `NULL` leaves them out.
#' @param paired `TRUE` if runs with the same `replicate` belong together, such as the channels of
#'   one SILAC run.
#' @param recentre `TRUE` removes from each run the delay that its median protein shows, which is
#'   taken to be the column's. `FALSE` keeps a change that most proteins share.
#' @param alpha Number: the FDR up to which a change is significant.
#' @param min_change Number: the fractions by which a significant change must move the centre.
#' @param censored `TRUE` takes missing values to lie below a detection limit, and counts of each
#'   protein only the signal above the limit of its weakest run, so that a change in abundance does
#'   not pass for one in elution. Use `FALSE` for SILAC ratios, where that only costs power.
#' @return A data.frame of class `elution_change`, with a row for each protein:
#'   * `protein_id`.
#'   * `centre_before`, `centre_after`: the mean centre over the replicates.
#'   * `change`: after minus before, in fractions; **negative is earlier, so larger**. With
#'     `paired`, the mean over the complete pairs, if there are any.
#'   * `p_value`, `fdr`: the test, and its Benjamini-Hochberg adjustment. `NA` for a protein that
#'     has no replicate to compare with.
#'   * `significant`: by `alpha` and `min_change`; `NA` without a test.
#'   * `peak_before`, `peak_after`: the maximum of the condition's mean profile.
#'   * `distance`: the share of the mean profile that lies elsewhere afterwards, from 0 to 1. It and
#'     the peaks are not recentred; use [sec_align()] first on shifted runs.
#'   * `assembled_before`, `assembled_after`: the mean assembled share; only with `calibration`.
#'   * `n_before`, `n_after`: the runs in which it passes the filter.
#'   * `status`: `"both"`, `"before_only"`, `"after_only"` or `"neither"`.
#'   * `contrast`: `"<after>_vs_<before>"`.
#' @examplesIf rlang::is_installed("limma")
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' change <- elution_change(sec_align(x, read_design(proteoshift_example("sec_design.tsv"))))
#' subset(change, significant)
#' plot(change)
#' @family SEC-MS
#' @export
elution_change <- function(x, design = NULL, calibration = NULL, before = NULL, after = NULL,
                           paired = FALSE, recentre = TRUE, alpha = 0.05, min_change = 1,
                           censored = TRUE) {
  check_flag(paired)
  check_flag(recentre)
  alpha <- check_number(alpha, 0, 1)
  min_change <- check_number(min_change, min = 0)
  runs <- sec_runs(x, design)
  compared <- compared_conditions(run_field(runs, "condition"), before, after)
  runs <- on_common_fractions(runs[run_field(runs, "condition") %in% compared])
  is_after <- run_field(runs, "condition") == compared[["after"]]
  shapes <- elution_shapes(runs, check_flag(censored))
  centres <- if (recentre) recentred(shapes$centres) else shapes$centres
  both_sides <- function(name, values, summarise = observed_means) {
    sides <- list(values[, !is_after, drop = FALSE], values[, is_after, drop = FALSE])
    stats::setNames(lapply(sides, summarise), paste0(name, c("_before", "_after")))
  }
  means <- both_sides("centre", centres)
  pairs <- if (paired) run_field(runs, "replicate")
  test <- centre_test(centres, shapes$widths, is_after, pairs)
  new_table(c(
    list(protein_id = as.character(rownames(centres))), means, test,
    list(significant = replace(
      test$fdr <= alpha & abs(test$change) >= min_change, is.na(test$fdr), NA
    )),
    compare_mean_profiles(shapes, is_after),
    if (!is.null(calibration)) both_sides("assembled", assembled_shares(runs, calibration)),
    both_sides("n", centres, function(values) as.integer(rowSums(!is.na(values)))),
    list(
      status = presence_status(means$centre_before, means$centre_after),
      contrast = rep(paste(rev(compared), collapse = "_vs_"), nrow(centres))
    )
  ), nrow(centres), "elution_change")
}

# Each run's profiles on common fractions and rows, summing to 1 (NA where they fail the filter),
# and proteins x runs matrices of their centres and widths.
elution_shapes <- function(runs, censored) {
  ranges <- vapply(runs, function(run) range(run$fraction), numeric(2))
  fraction <- sort(unique(unlist(lapply(runs, `[[`, "fraction"), use.names = FALSE)))
  fraction <- fraction[fraction >= max(ranges[1, ]) & fraction <= min(ranges[2, ])]
  check_common_fractions(length(fraction))
  ids <- unique(unlist(run_proteins(runs), use.names = FALSE))
  profiles <- lapply(runs, function(run) {
    run <- mended_run(run)
    values <- scaled_profiles(interpolated_profiles(run$values, run$fraction, fraction))
    usable <- scan_run(run)$passes & rowSums(values) > 0
    unname(values)[match(ids, replace(run$protein_id, !usable, NA)), , drop = FALSE]
  })
  floor <- if (censored) common_floor(profiles) else 0
  profiles <- lapply(profiles, function(values) {
    values <- pmax(values - floor, 0)
    values / rowSums(values)
  })
  centres <- lapply(profiles, function(values) drop(values %*% fraction))
  # With independent relative errors in the fractions, a centre's variance is proportional to this.
  widths <- Map(function(values, centre) {
    rowSums((values * outer(centre, fraction, "-"))^2)
  }, profiles, centres)
  same_ids <- rep(list(ids), length(runs))
  list(
    fraction = fraction, profiles = profiles, centres = by_protein(centres, same_ids),
    widths = by_protein(widths, same_ids)
  )
}

# A protein that merely becomes scarcer loses its minor peaks to the detection limit, and so seems
# to move. Each of its profiles is therefore lowered by the highest limit among its runs: the
# smallest height observed in a profile that has missing values.
common_floor <- function(profiles, highest = 0.5) {
  limits <- lapply(profiles, function(values) {
    observed <- replace(values, values == 0, 1)
    lowest <- observed[cbind(seq_len(nrow(values)), max.col(-observed, "first"))]
    lowest * (rowSums(values == 0) > 0)
  })
  pmin(highest, do.call(pmax, c(unname(limits), na.rm = TRUE)))
}

recentred <- function(centres, min_shared = 20) {
  complete <- centres[stats::complete.cases(centres), , drop = FALSE]
  if (nrow(complete) < min_shared) {
    ps_inform("Fewer than {min_shared} proteins pass the filter in every run; none is recentred.")
    return(centres)
  }
  delays <- apply(complete - rowMeans(complete), 2, stats::median)
  delays <- delays - stats::median(delays)
  large <- abs(delays) >= 0.5
  if (any(large)) {
    removed <- toString(sprintf("%+.1f in %s", delays[large], colnames(centres)[large]))
    ps_inform("Delays that the median protein shows were removed, in fractions: {removed}.")
  }
  sweep(centres, 2, delays)
}

centre_test <- function(centres, widths, is_after, pairs) {
  change <- observed_means(centres[, is_after, drop = FALSE]) -
    observed_means(centres[, !is_after, drop = FALSE])
  model <- cbind(after = is_after, intercept = 1)
  values <- centres
  if (!is.null(pairs)) {
    values <- paired_differences(centres, is_after, pairs)
    model <- matrix(1, ncol(values))
    change <- ifelse(rowSums(!is.na(values)) > 0, observed_means(values), change)
  }
  tested <- !is.na(change) & rowSums(!is.na(values)) > ncol(model)
  p_value <- rep(NA_real_, length(change))
  if (any(tested)) {
    p_value[tested] <- moderated_p_values(
      values[tested, , drop = FALSE], model, observed_means(widths)[tested]
    )
  } else {
    ps_inform("No protein has replicates to compare with, so the changes have no p-values.")
  }
  list(change = unname(change), p_value = p_value, fdr = stats::p.adjust(p_value, "BH"))
}

paired_differences <- function(centres, is_after, pairs) {
  partner <- which(!is_after)[match(pairs[is_after], pairs[!is_after])]
  if (anyNA(partner) || sum(is_after) != sum(!is_after)) {
    ps_abort(c(
      "With {.code paired = TRUE}, both conditions need the same replicates.",
      x = "They have {some_of(pairs[!is_after])} and {some_of(pairs[is_after])}."
    ))
  }
  centres[, is_after, drop = FALSE] - centres[, partner, drop = FALSE]
}

# P-values of the model's first coefficient.
moderated_p_values <- function(values, model, widths, min_for_trend = 50) {
  check_installed("limma", "to test changes in elution")
  fit <- limma::lmFit(values, model)
  if (stats::median(fit$sigma) < 1e-8) {
    ps_warn("The replicates are copies of each other, so the changes have no p-values.")
    return(NA_real_)
  }
  # limma reads the covariate of its prior from here.
  fit$Amean <- log(widths + 1e-3)
  limma::eBayes(fit, trend = nrow(values) >= min_for_trend)$p.value[, 1]
}

compare_mean_profiles <- function(shapes, is_after) {
  means <- lapply(list(before = !is_after, after = is_after), function(side) {
    total <- Reduce(`+`, lapply(shapes$profiles[side], zero_filled))
    total / replace(rowSums(total), rowSums(total) == 0, NA)
  })
  list(
    peak_before = shapes$fraction[max.col(means$before, "last")],
    peak_after = shapes$fraction[max.col(means$after, "last")],
    distance = rowSums(abs(means$after - means$before)) / 2
  )
}

assembled_shares <- function(runs, calibration) {
  peaks <- lapply(runs, run_peaks, calibration)
  by_protein(lapply(peaks, `[[`, "assembled_share"), run_proteins(peaks))
}

#' @export
print.elution_change <- function(x, n = 10, ...) {
  heading <- paste("Change in elution:", big_number(nrow(x)), "proteins")
  if (!all(is.na(x[["significant"]]))) {
    heading <- paste0(heading, ", ", big_number(sum(x$significant, na.rm = TRUE)), " significant")
  }
  print_table(x, heading, n)
}
