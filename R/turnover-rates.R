# Rates of degradation and synthesis: the front of both methods.

# Errors of a rate are relative, except near 0, so the interval is even in log(kd + shift). Where
# little old protein is left even at the first time, it is even in what is left at `time`, the time
# that fixes the rate; it then has no upper end (NA) if the data allow that none is left.
kd_interval <- function(fit, margin) {
  low <- fit$kd - margin
  high <- fit$kd + margin
  if (!is.null(fit[["time"]])) {
    shifted <- pmax(0, fit$kd) + 0.1 / fit$last_time
    reach <- margin * fit$time
    low <- fit$kd + pmax(shifted * expm1(-margin / shifted), -log1p(reach) / fit$time)
    high <- fit$kd + shifted * expm1(margin / shifted)
    fast <- which(fit$kd * fit$first_time > log(5))
    high[fast] <- (fit$kd - log1p(-pmin(1, reach)) / fit$time)[fast]
  }
  list(kd_low = finite_or_na(low), kd_high = finite_or_na(high))
}

# The first that applies, of the reasons why a fitted rate should not be used.
rate_reason <- function(fit, min_turnover, max_divergence, max_rmse = 1 / 3, max_shared = 1 / 3) {
  lost_by <- function(time) -expm1(-fit$kd * time)
  unbounded <- !is.na(fit$kd_low) & is.na(fit$kd_high)
  first_reason(
    "the labelling runs the other way" = fit$backwards,
    "too fast for the times sampled" = fit$n_points == 0 |
      lost_by(fit$first_time) > 1 - min_turnover | unbounded & lost_by(fit$first_time) > 0.8,
    "poor fit" = fit$rmse > max_rmse,
    "negative rate" = fit$kd_high < 0 & lost_by(fit$last_time) < -min_turnover,
    "plateau or lag not determined" = fit$shared_se > max_shared * abs(fit$kd) &
      lost_by(fit$last_time) >= min_turnover,
    "too slow for the times sampled" = lost_by(fit$last_time) < min_turnover |
      fit$kd_low <= 0 & lost_by(fit$last_time) < 0.3,
    "too few measurements for an interval" = is.na(fit$kd_se),
    "the two regressions disagree" = abs(fit$kd / fit$kd_origin - 1) > max_divergence,
    "too noisy" = fit$kd_high > 100 * fit$kd_low | fit$kd_low <= 0 | unbounded
  )
}

# What kd_test() must know of the design if it is given only the rates: the control, and whether
# there were batches or pairs.
condition_notes <- function(data) {
  experiment <- data$experiment
  condition <- data$curves$condition
  blocks <- if (!is.null(experiment)) study_blocks(experiment$observations)
  Filter(length, list(
    role = if (!is.null(experiment$control)) {
      ifelse(condition == experiment$control, "control", "sample")
    },
    blocks = if (length(blocks) > 0) rep(paste(blocks, collapse = " and "), length(condition))
  ))
}

rate_table <- function(fit, data, min_turnover, max_divergence) {
  fit$df <- ifelse(fit$df > 0 & !is.na(fit$kd_se), fit$df, NA_real_) + 0
  quantile <- stats::qt(0.975, fit$df)
  fit <- c(fit, kd_interval(fit, quantile * fit$kd_se))
  reason <- data.table::fcoalesce(
    missing_data_reason(data, fit[["fitted"]] %||% (fit$n_points > 0)),
    rate_reason(fit, min_turnover, max_divergence)
  )
  if (!data$has_peptides) fit$n_peptides[] <- NA_integer_
  half_life <- function(kd) log(2) / replace(kd, which(kd * fit$last_time < 1e-9), NA_real_)
  new_table(c(
    data$curves[c("protein_id", "condition")], fit[c("kd", "kd_low", "kd_high", "ks")],
    list(
      half_life = half_life(fit$kd), valid = is.na(reason), reason = reason,
      ks_low = fit$ks - quantile * fit$ks_se, ks_high = fit$ks + quantile * fit$ks_se,
      half_life_low = half_life(fit$kd_high), half_life_high = half_life(fit$kd_low)
    ),
    fit[intersect(
      c("kd_se", "df", "n_peptides", "n_times", "n_points", "rmse", "steady", "kd_origin"),
      names(fit)
    )],
    fit$kinetics, fit[intersect("steady_log2", names(fit))], condition_notes(data),
    data$curves[intersect("gene", names(data$curves))]
  ), class = "kd_ks")
}

#' Rates of protein degradation and synthesis
#'
#' Use this after [labelled_fraction()] to learn how fast each protein is degraded (Kd) and made
#' (Ks/A) in each condition, in steady or growing tissue. Read `kd` with its interval, in the rows
#' that are `valid`. If a warning says that the kinetic model does not fit, follow its advice before
#' you use any rate. `vignette("turnover")` shows which arguments fit which experiment.
#'
#' In the simplest experiment, old protein decays as `FCP * (1 - LPF) = exp(-Kd * t)`, where LPF is
#' the labelled fraction and FCP the fold change in the protein's amount since time 0.
#'
#' `method = "joint"` fits the curve to all peptides and times together, on the scale of LPF.
#' Precise envelopes and consistent peptides weigh more, and outlying points and peptides little.
#' The interval adds to the noise whatever further scatter there is between peptides and between
#' samples, each steadied by what the other proteins show. It also holds the error of a measured FCP
#' and of an estimated plateau or lag. It does not include an error in the enrichment or in
#' `growth`, or in the choice of model. Ks/A is taken as constant over time.
#'
#' `method = "published"` follows Bienvenut et al. (2022). It averages the peptides in each sample.
#' A protein whose FCP stays within `steady_log2` at all times is taken as steady: FCP is set to 1,
#' Kd is the slope of `-log(1 - LPF)` on time, Ks/A equals Kd, and the slope must agree with that
#' through the origin. Any other protein gets the mean of its rates from [protein_labelling()].
#' Its intervals are those of a plain regression. The noise of the logarithm grows with time, so
#' they are too narrow. This method knows only a pulse that arrives at once and in full.
#'
#' @section The kinetics:
#' At steady state, with the plateau P, the labelled fraction at time t is:
#' * `P * (1 - exp(-Kd * t))` in a pulse, if the label arrives at once;
#' * `P * (1 - (p * exp(-Kd * t) - Kd * exp(-p * t)) / (p - Kd))` if the pool of precursors takes it
#'   up at the rate p (Guan et al. 2012);
#' * a weighted mean of those two with `precursor = "reused"`, where the weight of the second is the
#'   share of the pool that comes from old protein;
#' * P minus any of these in a chase.
#'
#' With growth, the precursor's label is integrated over the synthesis that FCP implies. P and p
#' belong to a condition, and are estimated from up to 600 of its proteins, from slow to fast. In a
#' chase, time 0 measures P directly. A warning says when the data do not determine one of them.
#'
#' Envelopes under a lag should be fitted with an enrichment for each time. With a lag in the model,
#' such fractions are scaled to the highest enrichment of their condition. That is itself a mean
#' over the series, so estimate the plateau too; it may then lie above 1.
#'
#' Every fit pools the proteins' residuals at each time, and tries a free plateau and lag. It warns
#' if that would clearly move the typical rate by over 10%, or by over 3% and out of its interval.
#' With five or more proteins, it also warns if they lie off their curves by a tenth of the plateau
#' at one time, or by 4% of it at over a third of the times. Smaller faults get a message. A single
#' time after 0 fits any model, so it cannot be tested.
#'
#' @section The design:
#' Runs with one `specimen` and time are one sample. Their fractions are averaged, and their
#' intensities are averaged over injections and summed over the design's `fraction`. Samples of one
#' `subject` count as one unit of replication. Without that column every sample is independent, even
#' if the numbers in `replicate` recur over time. Runs with the `role` qc or blank are left out.
#'
#' @param x The result of [labelled_fraction()], or any data.frame with `protein_id`, `time` and
#'   `lpf`. These are used if present: `condition`, `sample`, `peptide`, `valid`, `lpf_se`,
#'   `intensity`, `fcp`, and the design's columns that [labelled_fraction()] passes on.
#' @param fcp The fold change in protein. `"steady"` is 1. `"measured"` is the median over a
#'   protein's ions of `intensity` against time 0. A data.frame gives your own values, in
#'   `protein_id`, `time`, optionally `condition`, and either `abundance` (with time 0) or `fcp`.
#'   `NULL` takes the `fcp` column of `x` if there is one, else `"steady"`; but
#'   `"published"` measures it if it can, to check its band. A row without its own FCP takes the
#'   geometric mean of its time, else a value between the times around it.
#' @param min_peptides Whole number: the distinct peptides that a protein needs, in each sample with
#'   `"published"`. Charge states and modified forms of a sequence count once. It does not apply if
#'   `x` has no `peptide` column.
#' @param method Text: `"joint"` or `"published"`.
#' @param growth The tissue's size, which multiplies FCP: a function of time, or a data.frame with
#'   `time`, `growth` and optionally `condition`. It is taken relative to time 0 (1 if not given).
#' @param normalise Flag: with `fcp = "measured"`, take out each run's median ratio to time 0? That
#'   also takes out growth that all proteins share, which `growth` must then put back.
#' @param min_turnover Number: a protein is too slow if less than this share of it is degraded by
#'   the last time, and too fast if less than this share is left at the first.
#' @param peptide_sd Number: the relative difference in rate expected between a protein's peptides
#'   beyond their noise. It limits the weight of any one peptide in `"joint"`.
#' @param steady_log2 Number: the half-width of the steady-state band of `"published"`, in log2 FCP.
#'   The default is the poster's. `"estimate"` derives it from your data, as the band in which
#'   noise alone leaves 95% of steady proteins at all times.
#' @param max_divergence Number: the largest relative difference between the two slopes of
#'   `"published"`. The poster gives none.
#' @param labelling Text: `"pulse"` if the label is given from time 0, and `"chase"` if it is taken
#'   away then.
#' @param precursor How the label reaches the pool from which protein is made. `"instant"` is at
#'   once. `"lagging"` estimates the rate at which it does, and a number gives that rate, per unit
#'   of `time`. `"reused"` is for an animal in which part of the pool follows the food at once and
#'   the rest slowly; it estimates that share and its rate.
#' @param plateau The labelled share of new protein: a number above 0 and up to 1, or `"estimate"`.
#'   Like `precursor`, it may have one number for each condition, by name.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `kd_ks` with one row for each protein in each condition, and
#'   `summary()` and [plot()][turnover_plots] methods. Rates are per unit of `time`.
#' * `protein_id`, `condition`.
#' * `kd`, `kd_low`, `kd_high`: the degradation rate and its 95% interval. An end that the data do
#'   not fix is `NA`, and the row is then not valid.
#' * `ks`, `ks_low`, `ks_high`: Ks/A, the synthesis rate as a share of the amount at time 0.
#' * `half_life`, `half_life_low`, `half_life_high`: `log(2) / kd`; `NA` unless that is positive.
#' * `valid`, `reason`: whether to use the row, and if not, why. Rows that are not valid keep what
#'   estimates they have.
#' * `kd_se`, `df`: the standard error of `kd` and its degrees of freedom.
#' * `n_peptides`, `n_times`, `n_points`: the peptides, and the times and values after time 0.
#' * `rmse` (`"joint"`): the weighted root mean square residual of LPF. Above 1/3 the fit is poor.
#' * `steady`, `kd_origin` (`"published"`): whether the protein stayed in the band, and if so its
#'   slope through the origin. `steady_log2` is the band.
#' * `labelling`, `plateau`, `precursor_rate`, `reused_share`: the condition's kinetics. The rate is
#'   `NA` if there is no lag. Estimates have the 95% intervals `plateau_low` to `plateau_high` and
#'   `precursor_low` to `precursor_high`; the last is `NA` if the data allow that there is no lag.
#' * `misfit`: the condition's largest pooled residual at any time, in LPF.
#' * `role`, `blocks`: for [kd_test()], if the design has a control, or batches or pairs.
#' * `gene`: as in `x`, if it has one.
#' @references Bienvenut, Le Goffic, Langella, Balliau and Blein-Nicolas (2022). Sub optimal 15N
#'   metabolic labelling in plant. Analytics 2022, Nantes. hal-03773594.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' design <- read_design(proteoshift_example("turnover_design.tsv"))
#' rates <- kd_ks(labelled_fraction(x, design))
#' rates
#' summary(rates)
#'
#' # A pool that doubles in 8 days and is degraded at 0.1 a day
#' pool <- data.frame(protein_id = "A", time = c(0, 2, 4, 8))
#' pool$fcp <- 2^(pool$time / 8)
#' pool$lpf <- 1 - exp(-0.1 * pool$time) / pool$fcp
#' kd_ks(pool)$kd
#'
#' # A chase of a label that had reached 60%
#' chase <- expand.grid(protein_id = 1:5, time = c(0, 1, 2, 4, 8))
#' chase$lpf <- 0.6 * exp(-0.1 * chase$protein_id * chase$time)
#' kd_ks(chase, labelling = "chase", plateau = "estimate")
#' @export
kd_ks <- function(x, fcp = NULL, min_peptides = 2, method = c("joint", "published"), growth = NULL,
                  normalise = TRUE, min_turnover = 0.02, peptide_sd = 0.05, steady_log2 = 0.449,
                  max_divergence = 0.2, threads = NULL, labelling = c("pulse", "chase"),
                  precursor = "instant", plateau = 1) {
  fit_rates(x, mget(names(formals())[-1]))$rates
}

checked_rate_settings <- function(settings) {
  for (name in c("method", "labelling")) {
    settings[[name]] <- check_choice(settings[[name]], eval(formals(kd_ks)[[name]]), name)
  }
  highest <- c(min_turnover = 0.5, peptide_sd = 10, max_divergence = Inf)
  if (!identical(settings$steady_log2, "estimate")) highest[["steady_log2"]] <- Inf
  for (name in names(highest)) {
    check_number(settings[[name]], 0, highest[[name]], infinite = TRUE, arg = name)
  }
  settings$min_peptides <- check_count(settings$min_peptides, arg = "min_peptides")
  settings$threads <- check_threads(settings$threads)
  if (settings$method == "published") {
    check_unused("method = \"published\"", c(
      labelling = settings$labelling != "pulse",
      precursor = !identical(settings$precursor, "instant"),
      plateau = !isTRUE(all.equal(settings$plateau, 1))
    ))
  } else {
    check_unused("method = \"joint\"", c(steady_log2 = is.character(settings$steady_log2)))
  }
  settings
}

# `settings` holds the other arguments of kd_ks().
fit_rates <- function(x, settings, control = NULL) {
  settings <- checked_rate_settings(settings)
  joint <- settings$method == "joint"
  data <- index_fractions(x, control, setdiff(STUDY_COLUMNS, if (!joint) "subject"))
  fcp <- if (joint) settings[["fcp"]] else fcp_for_band(settings[["fcp"]], data)
  data <- add_fcp(data, fcp, settings$growth, settings$normalise)
  min_peptides <- if (data$has_peptides) settings$min_peptides else 1L
  model <- kinetic_model(
    settings$labelling, settings$precursor, settings$plateau,
    data$curves$condition[match(seq_len(max(0, data$curves$group)), data$curves$group)],
    settings$peptide_sd * data$has_peptides
  )
  fit <- if (joint) {
    fit_joint(data, min_peptides, model, settings$threads)
  } else {
    checked_published(data, min_peptides, model, settings)
  }
  rates <- rate_table(fit, data, settings$min_turnover, settings$max_divergence)
  if (!all(rates$valid)) {
    ps_inform(paste(
      "{big_number(sum(!rates$valid))} of {big_number(nrow(rates))} fits are not valid:",
      "{count_reasons(rates$reason)}."
    ))
  }
  list(rates = rates, pairing = fit$pairing, data = data, threads = settings$threads)
}

# The poster's rates, with the same test of the kinetics as the joint fit gets.
checked_published <- function(data, min_peptides, model, settings) {
  points <- usable_points(data)
  kinetics <- fit_kinetics(curve_points(data, points, min_peptides), data, model, settings$threads)
  group <- data$curves$group
  c(
    fit_published(data, points, min_peptides, settings$steady_log2),
    list(backwards = kinetics$backwards[group], kinetics = take_rows(kinetics$table, group))
  )
}
