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
rate_reason <- function(fit, min_turnover, max_divergence, max_rmse = 1 / 3) {
  lost_by <- function(time) -expm1(-fit$kd * time)
  unbounded <- !is.na(fit$kd_low) & is.na(fit$kd_high)
  first_reason(
    "too fast for the times sampled" = fit$n_points == 0 |
      lost_by(fit$first_time) > 1 - min_turnover | unbounded & lost_by(fit$first_time) > 0.8,
    "poor fit" = fit$rmse > max_rmse,
    "negative rate" = fit$kd_high < 0 & lost_by(fit$last_time) < -min_turnover,
    "too slow for the times sampled" = lost_by(fit$last_time) < min_turnover |
      fit$kd_low <= 0 & lost_by(fit$last_time) < 0.3,
    "too few measurements for an interval" = is.na(fit$kd_se),
    "the two regressions disagree" = abs(fit$kd / fit$kd_origin - 1) > max_divergence,
    "too noisy" = fit$kd_high > 100 * fit$kd_low | fit$kd_low <= 0 | unbounded
  )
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
    )]
  ), class = "kd_ks")
}

#' Rates of protein degradation and synthesis
#'
#' Fits each protein's degradation rate Kd and its synthesis rate Ks/A, in each condition, in steady
#' or growing tissue. Old protein decays as `FCP * (1 - LPF) = exp(-Kd * t)`, where LPF is the
#' labelled fraction and FCP the fold change in the protein's amount since time 0.
#'
#' `method = "joint"` fits that curve to all peptides and times together, on the scale of LPF.
#' Precise envelopes and consistent peptides weigh more, and outlying points and peptides little.
#' The interval adds to the noise whatever further scatter there is between peptides and between
#' samples, each steadied by what the other proteins show, and the error of a measured FCP. It does
#' not include an error in the enrichment or in `growth`, which all proteins share. Ks/A is taken as
#' constant over time.
#'
#' `method = "published"` follows Bienvenut et al. (2022). It averages the peptides in each sample.
#' A protein whose FCP stays within `steady_log2` at all times is taken as steady: FCP is set to 1,
#' Kd is the slope of `-log(1 - LPF)` on time, Ks/A equals Kd, and the slope must agree with that
#' through the origin. Any other protein gets the mean of its rates from [protein_labelling()].
#' Its intervals are those of a plain regression. The noise of the logarithm grows with time, so
#' they are too narrow.
#'
#' @param x The result of [labelled_fraction()], or any data.frame with `protein_id`, `time` and
#'   `lpf`. These are used if present: `condition`, `sample`, `peptide`, `valid`, `lpf_se`,
#'   `intensity` and `fcp`.
#' @param fcp The fold change in protein. `"steady"` is 1. `"measured"` is the median over a
#'   protein's ions of `intensity` against time 0. A data.frame gives your own values, in
#'   `protein_id`, `time`, optionally `condition`, and either `abundance` (with time 0) or `fcp`.
#'   `NULL` takes the `fcp` column of `x` if there is one, else `"steady"`. A row without its own
#'   FCP takes the geometric mean of its time, else a value between the times around it.
#' @param min_peptides Whole number: the distinct peptides that a protein needs, in each sample with
#'   `"published"`. Charge states count once. It does not apply if `x` has no `peptide` column.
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
#' @param max_divergence Number: the largest relative difference between the two slopes of
#'   `"published"`. The poster gives none.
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
#'   slope through the origin.
#' @inherit labelled_fraction references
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
#' @export
kd_ks <- function(x, fcp = NULL, min_peptides = 2, method = c("joint", "published"), growth = NULL,
                  normalise = TRUE, min_turnover = 0.02, peptide_sd = 0.05, steady_log2 = 0.449,
                  max_divergence = 0.2, threads = NULL) {
  method <- check_choice(method)
  fit_rates(
    x, fcp, min_peptides, method, growth, normalise, min_turnover, peptide_sd, steady_log2,
    max_divergence, threads
  )$rates
}

fit_rates <- function(x, fcp, min_peptides, method, growth, normalise, min_turnover, peptide_sd,
                      steady_log2, max_divergence, threads) {
  min_peptides <- check_count(min_peptides)
  min_turnover <- check_number(min_turnover, 0, 0.5)
  peptide_sd <- check_number(peptide_sd, 0, 10)
  steady_log2 <- check_number(steady_log2, min = 0, infinite = TRUE)
  max_divergence <- check_number(max_divergence, min = 0, infinite = TRUE)
  threads <- check_threads(threads)
  data <- add_fcp(index_fractions(x), fcp, growth, normalise)
  if (!data$has_peptides) min_peptides <- 1L
  fit <- if (method == "joint") {
    fit_joint(data, min_peptides, peptide_sd, threads)
  } else {
    fit_published(data, min_peptides, steady_log2)
  }
  rates <- rate_table(fit, data, min_turnover, max_divergence)
  if (!all(rates$valid)) {
    ps_inform(paste(
      "{big_number(sum(!rates$valid))} of {big_number(nrow(rates))} fits are not valid:",
      "{count_reasons(rates$reason)}."
    ))
  }
  list(rates = rates, pairing = fit$pairing)
}
