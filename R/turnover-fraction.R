# The labelled fraction of each envelope.

# In the order of Verdict in labelled_fraction.h. The second is replaced by the row's own cause.
ENVELOPE_REASONS <- c(
  NA, "set aside", "too few channels", "label not visible in these channels", "poor fit",
  "fraction out of range", "no I1", "fails the published rule"
)

# A fraction with a larger standard error, or further outside 0 to 1, says nothing of its protein.
FRACTION_LIMITS <- list(max_se = 0.5, max_overshoot = 0.3)

# For each sample the enrichment to fit against, with the noise that goes with it.
fraction_model <- function(enrichment, given, data, pilot, threads) {
  label <- if (is.null(given)) {
    estimated_enrichment(enrichment %||% "estimate", pilot, data, threads)
  } else {
    list(enrichment = given, spread = 0)
  }
  label$enrichment[is.na(data$samples$time)] <- NA_real_
  noise <- learn_noise(pilot, label$enrichment, label$spread[1], threads)
  if (!is.null(given)) {
    warn_if_contradicted(given, pilot, noise, data, threads)
  }
  list(label = label, noise = noise)
}

envelope_reasons <- function(fit, data, ion_reason) {
  rejected <- cpp_rows_of(fit$verdict, !is.na(ENVELOPE_REASONS))
  reason <- rep(NA_character_, length(fit$verdict))
  reason[rejected] <- ENVELOPE_REASONS[fit$verdict[rejected]]
  aside <- rejected[fit$verdict[rejected] == 2L]
  reason[aside] <- first_known(
    data$samples$reason[data$table$sample[aside]], ion_reason[data$table$ion[aside]]
  )
  few <- rejected[fit$verdict[rejected] == match("too few channels", ENVELOPE_REASONS)]
  narrow <- sum(!is.na(fit$intensity[few])) > length(reason) / 10
  report_rejections(reason[rejected], length(reason), data$table$ions$unknown, narrow)
  reason
}

# MassChroQ's default keeps the channels that hold 80% of the natural envelope: often only two.
FEW_CHANNELS_ADVICE <- paste(
  "Extract more channels. In MassChroQ, raise the isotopes' minimum ratio",
  "({.code ni_min_abundance}) to 0.99. {.code min_channels = 2} accepts untested fractions."
)

report_rejections <- function(rejected, n, unknown, narrow) {
  if (length(rejected) == 0) {
    return(invisible())
  }
  ps_inform(c(
    paste(
      "{big_number(length(rejected))} of {big_number(n)} envelopes are not valid:",
      "{count_reasons(rejected)}."
    ),
    i = if (length(unknown) > 0) "Unknown modifications: {some_of(unknown)}.",
    i = if (narrow) FEW_CHANNELS_ADVICE
  ))
  misfits <- sum(rejected %in% c("poor fit", "fraction out of range"))
  if (misfits > max(10, (n - length(rejected)) / 2)) {
    ps_warn(c(
      "{big_number(misfits)} envelopes do not fit a mix of natural and labelled protein.",
      i = "Check {.arg isotope} and {.arg enrichment}, and that {.field i0} is monoisotopic."
    ))
  }
}

#' The labelled fraction of each peptide
#'
#' This is the first step of any turnover analysis. It finds the share of each peptide ion that
#' carries the label in each sample, the labelled protein fraction (LPF), which [kd_ks()] then turns
#' into rates. It takes the isotope envelopes of a 15N, 13C or heavy-water experiment, or the light
#' and heavy intensities of a labelled amino acid. Use the rows that are `valid`.
#'
#' An envelope is a mix of protein at natural abundance and protein at the label's enrichment.
#' `method = "envelope"` fits the measured channels by least squares, with a free scale. Of four or
#' more channels, one that the others contradict is set aside as overlapped by another ion. Each
#' ion's fraction at time 0, if within 0.3 of 0, is then subtracted, less the part that replicates
#' show to be noise. That step is left out if time 0 is labelled, as in a chase.
#' Fractions are not cut off at 0 and 1, which would bias their means. The exception is a negative
#' one above 20% enrichment, which only says that the labelled peaks are absent, and is set to 0.
#'
#' `method = "i1"` is the formula of Bienvenut et al. (2022): where the share of I1 lies between its
#' natural and its labelled value, counted so that time 0 gives 0. Their rule alone decides `valid`:
#' the measured shares of I1 to I5 against the predicted ones must have r above 0.99, a slope of 0.8
#' to 1.2 and an intercept within 0.2 of 0. It is unstable where the label hardly moves I1.
#'
#' @section Empty and missing channels:
#' A channel that is `NA` or absent was not looked for, and says nothing. A channel that is 0 was
#' looked for and lies below the detection limit, for which the envelope's lowest peak stands. If
#' all the labelled channels are 0, the fraction is therefore near 0, and `censored` marks it. If
#' they are `NA`, so that under a tenth of the labelled envelope is in view, there is no fraction.
#'
#' @section Labelled amino acids:
#' For pulsed SILAC or a labelled diet, LPF is `heavy / (light + heavy)`. A table with only `i0` and
#' channels from `i3` on, such as RIANA's `i0`, `i6` and `i12`, is taken as the forms with no, one
#' and two labelled residues. LPF is then the labelled share of those residues, after the natural
#' isotopes of the lighter forms are taken out. A form that is 0 beside one that was found gives a
#' `censored` fraction of 0 or 1, with a large error. Time 0 is not subtracted, and the other
#' arguments for envelopes are refused. If the channels between the forms were extracted too, name
#' the `residues`. Channels that count from a peptide written with its label give no fraction.
#'
#' @section Labelled sites in heavy water:
#' How many hydrogens of a residue take up the label depends on the organism and its food. The
#' built-in values are the mouse's. Cultured cells take most amino acids from the medium and have
#' far fewer sites, so the mouse's values make their rates much too low. `sites = "learn"` finds the
#' value of each residue from your data. The residues' ratios come from the peptides of one protein,
#' which must agree, and their scale from the shape of the envelopes at the `enrichment` that you
#' give. It needs at least 100 ions of proteins with several peptides.
#'
#' The same agreement between peptides is checked in every fit. A warning says if another isotope,
#' or other sites, would explain their differences. Where few proteins have several peptides, the
#' isotopes are compared by how well the envelopes fit, which takes ten ions or more.
#'
#' @section Shared peptides:
#' A sequence that stands under several `protein_id`s is shared, with I and L taken as one. So is
#' one under `"A;B"`, if A or B also appears without the other; if not, `"A;B"` is a protein group
#' and counts as one protein. Commas, blanks, bars and any other sign may join proteins too.
#'
#' @inheritSection isotope_envelope Peptides
#' @param x A data.frame as from [read_isotopologues()], with one row for each peptide ion in each
#'   sample: `protein_id`, `peptide`, `sample`, the intensities `i0`, `i1`, ... and, if known,
#'   `charge`. It may have `mods` in MassChroQ's notation, and for 2H the number of labelled
#'   `sites`, which otherwise comes from the residues as in [isotope_envelope()]. For a labelled
#'   amino acid, `light` and `heavy` take the place of the channels, and `peptide` is optional.
#' @param design A data.frame with `label` and `time` (any unit, 0 at the start of labelling), and
#'   optionally `condition` and `enrichment`. A time may carry its unit, as in `"24h"`. The columns
#'   `replicate`, `specimen`, `fraction`, `subject`, `batch`, `role` and `run_order` are passed on
#'   to [kd_ks()] and [kd_test()].
#' @param isotope Text: the label, `"15N"`, `"2H"` (heavy water) or `"13C"`. By default it is the
#'   one that `x` was extracted for, if it has a column `isotope`, and else 15N.
#' @param enrichment The isotope's total atom fraction at the labelled sites of new protein: one
#'   number, or one for each sample (named by label, or in the design's order). A sample at or below
#'   natural abundance is fitted against the highest enrichment of its condition. `NULL` takes the
#'   design's column, else `"estimate"`. `"pooled"` estimates one value, `"by_time"` one for each
#'   condition and time, and `"estimate"` does the latter, with a warning, if the values differ by
#'   more than 5% and their error; else it estimates one for each condition if those differ, and
#'   else one for all. See [label_enrichment()].
#' @param method Text: `"envelope"` or `"i1"`.
#' @param min_channels Whole number: the measured channels that an envelope needs. Two give a
#'   fraction but no test of it. Like the next two, it applies to `method = "envelope"`.
#' @param max_residual Number: the largest `residual` of a valid envelope. One above 0.03 also fails
#'   if it is six times as noisy as is typical of the data.
#' @param time_zero Flag: subtract each ion's fraction at time 0? This is not done above 20%
#'   enrichment, where a distorted natural envelope cannot pass for a labelled one.
#' @param keep_shared Flag: count shared peptides as valid, for each `protein_id` that has them?
#' @param cysteine Text: the search's fixed modification, for each C that is written without one,
#'   such as `"Carbamidomethyl"`, `"Methylthio"` or `"none"`. With `NULL`, a table that never shows
#'   a reagent on a C gets carbamidomethyl, and any other is taken as written. If the envelopes
#'   clearly show one of these three or Nethylmaleimide instead, that is used. A message says which.
#' @param sites Text, for 2H: `"given"` takes the `sites` column, or else the mouse's values, and
#'   `"learn"` estimates them from the data.
#' @param residues Text: the labelled amino acids, such as `"K"` or `"KR"`. `NULL` takes K, R, L or
#'   V if the peptides without it show no label, and else K and R.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `labelled_fraction` with one row for each row of `x`, in order. It
#'   has `summary()` and [plot()][turnover_plots] methods.
#' * `protein_id`, `peptide`, `charge`, `sample`, `condition`, `time`: from `x` and the design.
#' * `lpf`: the labelled fraction. Rejected envelopes keep theirs where there is one.
#' * `intensity`: the sum of the whole envelope, with the fit standing in for channels that are
#'   missing, overlapped or past the last.
#' * `valid`, `reason`: whether to use the row, and if not, why. A fraction is out of range below
#'   -0.3 and above 1.3, and the label is not visible if `lpf_se` exceeds 0.5.
#' * `lpf_se`: the standard error of `lpf` from the channels' noise; `NA` with `"i1"`.
#' * `apparent_enrichment`: the peptide's own atom fraction of the isotope, old and new together.
#' * `offset`: what was subtracted from `lpf` for time 0; `NA` with `"i1"`.
#' * `residual`: the length of the residuals of the envelope fit, over that of the channels.
#' * `overlapped`: the channel set aside (2 for `i2`), or `NA`.
#' * `passes_published`: whether the envelope passes the rule of Bienvenut et al.
#' * `censored`: whether the labelled or the unlabelled form lies below the detection limit.
#' * `isotope`, `enrichment`: what the row was fitted against. An estimated enrichment brings
#'   `enrichment_low`, `enrichment_high` and `enrichment_sd`, as in [label_enrichment()].
#' * `i0`, `i1`, ..., `fcp` and `gene`, as in `x`; the `sites` (for 2H) and `cysteine` that were
#'   used, where they apply; and the design's columns that describe the study.
#'
#' For a labelled amino acid, the columns on envelopes give way to these:
#' * `light`, `heavy`: the intensity of the unlabelled and of the labelled residues.
#' * `all_or_none`: whether the peptide has several labelled residues, and its partly labelled forms
#'   were not measured. [kd_ks()] can use it only if all new protein is fully labelled.
#' * `precursor_share`: the labelled share of the amino acid in new protein, from a peptide that has
#'   two such residues and both its labelled forms.
#' @references Bienvenut, Le Goffic, Langella, Balliau and Blein-Nicolas (2022). Sub optimal 15N
#'   metabolic labelling in plant. Analytics 2022, Nantes. hal-03773594.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' design <- read_design(proteoshift_example("turnover_design.tsv"))
#' fractions <- labelled_fraction(x, design, enrichment = 0.06075)
#' fractions
#' summary(fractions)
#' @export
labelled_fraction <- function(x, design, isotope = c("15N", "2H", "13C"), enrichment = NULL,
                              method = c("envelope", "i1"), min_channels = 3, max_residual = 0.3,
                              time_zero = TRUE, keep_shared = FALSE, threads = NULL,
                              cysteine = NULL, sites = c("given", "learn"), residues = NULL) {
  if (missing(design)) abort_no_design("time")
  isotope <- table_isotope(x, isotope)
  method <- check_choice(method)
  sites <- check_choice(sites)
  options <- c(FRACTION_LIMITS, list(
    from_i1 = method == "i1", min_channels = check_count(min_channels, min = 2),
    max_residual = check_number(max_residual, min = 0, infinite = TRUE)
  ))
  check_flag(time_zero)
  check_flag(keep_shared)
  check_memory(200 * NROW(x), "Fitting these envelopes", "Fit one condition at a time.")
  if (has_pairs(x) || !is.null(residues)) {
    check_unused("light and heavy peptides", c(
      isotope = isotope != "15N", enrichment = !is.null(enrichment), method = method != "envelope",
      min_channels = min_channels != 3, max_residual = max_residual != 0.3, sites = sites != "given"
    ))
    return(pair_fractions(x, design, residues, keep_shared, cysteine))
  }
  check_unused(paste("envelopes of", isotope), c(sites = sites == "learn" && isotope != "2H"))
  data <- index_isotopologues(x, design, isotope, cysteine)
  if (length(unique(data$design[["growth"]])) > 1 && is.null(x[["fcp"]])) {
    ps_inform("To use the design's {.field growth}, call {.code kd_ks(growth = design)}.")
  }
  given <- given_enrichment(enrichment, data)
  pilot <- pilot_tables(data)
  assumed <- data$table$ions
  if (sites == "learn") data <- with_learned_sites(data, given, pilot, threads)
  if (is.null(cysteine)) data <- with_likely_cysteine(data, given, pilot, threads)
  if (!identical(data$table$ions, assumed)) pilot <- pilot_tables(data)
  model <- fraction_model(enrichment, given, data, pilot, threads)
  model$time_zero <- time_zero && method == "envelope" &&
    !starts_labelled(data, pilot, model, threads)

  ion_reason <- data$ownership
  ion_reason[keep_shared & ion_reason %in% "shared peptide"] <- NA_character_
  ion_reason <- data.table::fcoalesce(data$table$ions$problem, ion_reason)
  context <- kernel_context(threads, "Fitting envelopes")
  fit <- fit_envelopes(data, model, options, context, ion_reason)
  fit$reason <- envelope_reasons(fit, data, ion_reason)
  if (sites == "given") warn_if_other_label(data, model, pilot, threads)
  fraction_result(fit, data, model$label, x)
}

fraction_result <- function(fit, data, label, x) {
  by_row <- function(columns) take_rows(columns, data$table$sample)
  if (!is.null(label$enrichment_low)) {
    label$enrichment_sd <- enrichment_sd(label)
  }
  label <- by_row(label[startsWith(names(label), "enrichment")])
  chemistry <- list(
    sites = data$sites[data$table$ion], cysteine = rep(data$cysteine, length(fit$lpf))
  )
  new_table(c(
    data$keys, by_row(data$samples[c("condition", "time")]),
    fit[c("lpf", "intensity", "valid", "reason", "lpf_se", "apparent_enrichment")],
    fit[c("offset", "residual", "overlapped", "passes_published")],
    list(isotope = rep(data$isotope, length(fit$lpf))), label,
    data$table$channels, Filter(length, chemistry),
    as.list(x)[intersect(c("fcp", "gene"), names(x))],
    fit["censored"], by_row(study_columns(data$samples))
  ), class = "labelled_fraction")
}
