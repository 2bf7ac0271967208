# The labelled fraction of each envelope.

# In the order of Verdict in labelled_fraction.h. The second is replaced by the row's own cause.
ENVELOPE_REASONS <- c(
  NA, "set aside", "too few channels", "label not visible in these channels", "poor fit",
  "fraction out of range", "no I1", "fails the published rule"
)
PUBLISHED_RULE <- list(min_r = 0.99, min_slope = 0.8, max_slope = 1.2, max_intercept = 0.2)

# As they stand, these settings reject nothing and set no channel aside.
fraction_settings <- function(table, enrichment, spread, ...) {
  settings <- list(
    enrichment = enrichment, spread = spread, offset = numeric(length(table$ions$sites)),
    noise = list(proportional = 0, sd = Inf), rule = PUBLISHED_RULE, from_i1 = FALSE,
    non_negative = FALSE, min_channels = 2, max_residual = Inf, max_se = Inf, max_overshoot = Inf
  )
  utils::modifyList(settings, list(...))
}

# Whether the noise of a channel is even, or grows with its height, is a property of the instrument
# and of the software, so the data choose. Envelopes are never taken as more exact than `min_sd`.
# Past `max_sd`, faint channels do not fit, and to favour them would ignore the tall ones.
learn_noise <- function(pilot, enrichment, spread, threads, min_sd = 0.001, max_sd = 0.15) {
  candidates <- c(0, 0.9, 0.99, 0.998)
  fit <- function(proportional, sd = Inf) {
    noise <- list(proportional = proportional, sd = sd)
    settings <- fraction_settings(pilot$typical, enrichment, spread, noise = noise)
    run_kernel(cpp_labelled_fractions(pilot$typical, settings, TRUE, kernel_context(threads)))
  }
  fits <- lapply(candidates, fit)
  sds <- vapply(fits, function(fit) stats::median(fit$sd, na.rm = TRUE), numeric(1))
  if (anyNA(sds) || sds[1] < min_sd / 10) {
    return(list(proportional = 0, sd = if (is.na(sds[1])) 0.02 else min_sd))
  }
  deviance <- vapply(fits, function(fit) {
    mean(fit$deviance - fits[[1]]$deviance, trim = 0.2, na.rm = TRUE)
  }, numeric(1))
  best <- which.min(replace(deviance, sds > max_sd & candidates > 0, Inf))
  # If most envelopes are overlapped, the noise shows only without their worst channels.
  trimmed <- stats::median(fit(candidates[best], sd = 0)$sd, na.rm = TRUE)
  list(proportional = candidates[best], sd = max(min_sd, min(1.1 * sds[best], 2 * trimmed)))
}

# The median of a variance with `df` degrees of freedom and a mean of 1 (Wilson and Hilferty).
median_of_variance <- function(df) {
  root <- 1 - 2 / (9 * df)
  root * root * root
}

# Each ion's apparent labelling before any label was given, as an atom fraction. Replicates show
# how much of it is the ion's own distortion and how much is noise, which must not be subtracted.
time_zero_offsets <- function(data, settings, threads) {
  table <- table_rows(data$table, cpp_rows_of(data$table$sample, data$samples$time == 0))
  fit <- run_kernel(cpp_labelled_fractions(table, settings, FALSE, kernel_context(threads)))
  valid <- which(fit$valid & abs(fit$lpf) <= settings$max_overshoot)
  ion <- table$ion[valid]
  excess <- fit$lpf[valid] * (settings$enrichment - data$natural)[table$sample[valid]]
  n_ions <- length(settings$offset)
  n <- tabulate(ion, n_ions)
  centre <- median_by(excess, ion, n_ions)
  own_share <- 1
  if (any(n > 1)) {
    middle <- function(x) median_by(x, rep(1L, length(x)), 1)
    variance <- sum_by((excess - mean_by(excess, ion, n_ions)[ion])^2, ion, n_ions) / (n - 1)
    # Medians, since an overlap at time 0 must not pass for noise.
    within <- middle((variance / median_of_variance(n - 1))[n > 1])
    noise <- within / n * (1 + 0.4 * (n > 2)) # a median is noisier than a mean
    observed <- middle(centre^2) / median_of_variance(1)
    common <- max(0, observed - middle(noise[n > 0]))
    own <- pmax(common, centre^2 - 16 * noise)
    own_share <- own / (own + noise)
  }
  offsets <- own_share * centre
  offsets[is.na(offsets)] <- 0
  offsets
}

# For each sample the enrichment to fit against, with the noise that goes with it.
fraction_model <- function(enrichment, data, threads) {
  given <- given_enrichment(enrichment, data)
  pilot <- pilot_tables(data)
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
  in_design <- !is.na(data$samples$time)[data$table$sample[aside]]
  reason[aside] <- ifelse(in_design, ion_reason[data$table$ion[aside]], "sample not in the design")
  report_rejections(reason[rejected], length(reason), data$table$ions$unknown)
  reason
}

report_rejections <- function(rejected, n, unknown) {
  if (length(rejected) == 0) {
    return(invisible())
  }
  ps_inform(c(
    paste(
      "{big_number(length(rejected))} of {big_number(n)} envelopes are not valid:",
      "{count_reasons(rejected)}."
    ),
    i = if (length(unknown) > 0) "Unknown modifications: {some_of(unknown)}."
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
#' After a pulse of label, a peptide's isotope envelope is a mix of old protein at natural abundance
#' and new protein at the label's enrichment. This finds the share that is new, the labelled protein
#' fraction (LPF), for each peptide ion in each sample.
#'
#' `method = "envelope"` fits the measured channels by least squares, with a free scale. A channel
#' that is absent, `NA` or 0 is missing. Of four or more channels, one that the others contradict is
#' set aside as overlapped by another ion. Each ion's fraction at time 0, if within 0.3 of 0, is
#' then subtracted, less the part that replicates show to be noise.
#' Fractions are not cut off at 0 and 1, which would bias their means. The exception is a negative
#' one above 20% enrichment, which only says that the labelled peaks are absent, and is set to 0.
#'
#' `method = "i1"` is the formula of Bienvenut et al. (2022): where the share of I1 lies between its
#' natural and its labelled value, counted so that time 0 gives 0. Their rule alone decides `valid`:
#' the measured shares of I1 to I5 against the predicted ones must have r above 0.99, a slope of 0.8
#' to 1.2 and an intercept within 0.2 of 0. It is unstable where the label hardly moves I1.
#'
#' @section Shared peptides:
#' A sequence that stands under several `protein_id`s is shared. So is one under `"A;B"`, if A or B
#' also appears without the other; if not, `"A;B"` is a protein group and counts as one protein.
#'
#' @inheritSection isotope_envelope Peptides
#' @param x A data.frame as from [read_isotopologues()], with one row for each peptide ion in each
#'   sample: `protein_id`, `peptide`, `sample`, the intensities `i0`, `i1`, ... and, if known,
#'   `charge`. It may have `mods` in MassChroQ's notation, and for 2H the number of labelled
#'   `sites`, which otherwise comes from the residues as in [isotope_envelope()].
#' @param design A data.frame with `label` and `time` (any unit, 0 at the start of labelling), and
#'   optionally `condition` and `enrichment`.
#' @param isotope Text: the label, `"15N"`, `"2H"` (heavy water) or `"13C"`.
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
#' * `isotope`, `enrichment`: what the row was fitted against. An estimated enrichment brings
#'   `enrichment_low`, `enrichment_high` and `enrichment_sd`, as in [label_enrichment()].
#' * `i0`, `i1`, ... and, if `x` has them, `sites` (for 2H) and `fcp`: as in `x`.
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
                              time_zero = TRUE, keep_shared = FALSE, threads = NULL) {
  if (missing(design)) abort_no_design("time")
  isotope <- check_choice(isotope)
  method <- check_choice(method)
  min_channels <- check_count(min_channels, min = 2)
  max_residual <- check_number(max_residual, min = 0, infinite = TRUE)
  check_flag(time_zero)
  check_flag(keep_shared)
  check_memory(200 * NROW(x), "Fitting these envelopes", "Fit one condition at a time.")
  data <- index_isotopologues(x, design, isotope)
  if (length(unique(data$design[["growth"]])) > 1 && is.null(x[["fcp"]])) {
    ps_inform("To use the design's {.field growth}, call {.code kd_ks(growth = design)}.")
  }
  model <- fraction_model(enrichment, data, threads)

  settings <- fraction_settings(
    data$table, model$label$enrichment, model$label$spread[1],
    noise = model$noise, from_i1 = method == "i1", min_channels = min_channels,
    max_residual = max_residual, max_se = 0.5, max_overshoot = 0.3
  )
  resolved <- max(settings$enrichment, na.rm = TRUE) > RESOLVED_ENRICHMENT
  settings$non_negative <- resolved
  if (time_zero && method == "envelope" && !resolved) {
    settings$offset <- time_zero_offsets(data, settings, threads)
  }
  ion_reason <- data$ownership
  ion_reason[keep_shared & ion_reason %in% "shared peptide"] <- NA_character_
  ion_reason <- data.table::fcoalesce(data$table$ions$problem, ion_reason)
  settings$offset[!is.na(ion_reason)] <- NA_real_
  context <- kernel_context(threads, "Fitting envelopes")
  fit <- run_kernel(cpp_labelled_fractions(data$table, settings, FALSE, context))
  fit$reason <- envelope_reasons(fit, data, ion_reason)
  fraction_result(fit, data, model$label, x)
}

fraction_result <- function(fit, data, label, x) {
  by_row <- function(columns) take_rows(columns, data$table$sample)
  if (!is.null(label$enrichment_low)) {
    label$enrichment_sd <- enrichment_sd(label)
  }
  label <- by_row(label[startsWith(names(label), "enrichment")])
  carried <- intersect(c(if (data$isotope == "2H") "sites", "fcp"), names(x))
  new_table(c(
    data$keys, by_row(data$samples[c("condition", "time")]),
    fit[c("lpf", "intensity", "valid", "reason", "lpf_se", "apparent_enrichment")],
    fit[c("offset", "residual", "overlapped", "passes_published")],
    list(isotope = rep(data$isotope, length(fit$lpf))), label,
    data$table$channels, as.list(x)[carried]
  ), class = "labelled_fraction")
}
