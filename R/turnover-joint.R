# The joint fit of all times, and its standard errors.

# No rate is claimed to be more exact than this, relatively, even from noise-free data.
ROUNDING <- 1e-6

# Draws each variance towards the common one, as far as their scatter is that of chance (Smyth's
# moment estimate of a scaled F distribution). Too few of them to learn from get `fallback`.
moderate_variances <- function(variance, df, fallback = list(value = 0, df = 0), min_count = 10) {
  df[!is.finite(variance) | is.na(df)] <- 0
  variance[df == 0] <- 0
  known <- which(df >= 0.75 & variance > 0)
  prior <- fallback
  if (length(known) >= min_count) {
    half <- df[known] / 2
    logs <- log(pmax(variance[known], 1e-5 * stats::median(variance[known])))
    logs <- logs - digamma(half) + log(half)
    excess <- max(stats::var(logs) - mean(trigamma(half)), trigamma(25))
    half <- stats::uniroot(function(x) trigamma(x) - excess, c(1e-3, 26), tol = 1e-10)$root
    prior <- list(value = exp(mean(logs) + digamma(half) - log(half)), df = 2 * half)
  }
  total <- df + prior$df
  list(value = finite_or_na((df * variance + prior$df * prior$value) / total), df = total)
}

# How far the scatter between peptides, or between samples, exceeds what noise explains.
excess_scatter <- function(observed, expected, df) {
  ratio <- moderate_variances(observed / expected, df, fallback = list(value = 1, df = 3))
  total <- expected * ratio$value
  list(variance = pmax(0, total - expected), total = total, df = ratio$df)
}

# What errors of FCP that several points share add to the variance of an estimate.
shared_fcp_variance <- function(sensitivity, points, curves) {
  if (is.null(points$shared_variance)) {
    return(0)
  }
  n <- nrow(curves)
  times <- number_rows(points$curve, points$time)
  by_time <- sum_by(sensitivity * sqrt(points$shared_variance), times$id, times$n)
  sum_by(by_time^2, points$curve[times$first], n) +
    sum_by(sensitivity, points$curve, n)^2 * curves$start_variance
}

# Noise, plus the excess between peptides, plus that between samples, with Satterthwaite's degrees
# of freedom. Where a sample has one point, its scatter is the noise and is not counted twice.
rate_variance <- function(fit, n_points, n_samples) {
  noise <- moderate_variances(fit$noise, fit$noise_df)
  base <- noise$value * fit$unit_variance
  own <- pmax(fit$noise, 1e-24) * fit$unit_variance
  peptides <- excess_scatter(fit$by_peptide, own, fit$peptide_df)
  samples <- excess_scatter(fit$by_sample, own, fit$sample_df * (n_points > n_samples))
  peptides$variance[!fit$has_peptides] <- 0
  samples$variance[n_points == n_samples] <- 0
  total <- base + peptides$variance + samples$variance
  uncertainty <- function(part) ifelse(part$variance > 0, part$variance * part$total / part$df, 0)
  df <- total^2 / pmax(base^2 / noise$df, uncertainty(peptides) + uncertainty(samples))
  list(
    total = total, peptides = peptides$variance, own = own,
    df = ifelse(is.finite(df), pmax(1, df), noise$df)
  )
}

# With `fading`, the offset of time 0 belongs to the old protein only, and goes as that is replaced.
fit_curves <- function(points, n, effects, context) {
  lpf <- if (effects$fading) points$lpf / (1 - points$offset) else points$lpf
  run_kernel(cpp_fit_curves(
    points$curve, points$ion, points$peptide, points$sample, points$time, lpf,
    exp(points$log_fcp), points$weight, n, effects, context
  ))
}

# How ions stray from their protein's curve depends on the instrument and the label, so it is chosen
# by likelihood, on curves of all speeds. Without clear evidence they do not stray.
learn_ion_effects <- function(points, n, rate_sd, threads, n_curves = 80) {
  effects <- list(fading = FALSE, distortion = 0, rate_sd = rate_sd)
  eligible <- which(distinct_by(points$ion, points$curve, n) >= 3)
  # The error of a measured FCP would pass for straying.
  if (length(eligible) < 10 || !is.null(points$shared_variance)) {
    return(effects)
  }
  ranked <- eligible[order(mean_by(points$lpf, points$curve, n)[eligible])]
  chosen <- ranked[evenly_spaced(length(ranked), n_curves)]
  pilot <- take_rows(points, cpp_rows_of(points$curve, seq_len(n) %in% chosen))
  deviance <- function(effects) {
    rescaling <- if (effects$fading) 2 * sum_by(log1p(-pilot$offset), pilot$curve, n) else 0
    (fit_curves(pilot, n, effects, kernel_context(threads))$curves$deviance + rescaling)[chosen]
  }
  best <- deviance(effects)
  steps <- list(fading = if (any(pilot$offset != 0)) TRUE, distortion = c(0.3, 1, 3))
  for (name in names(steps)) {
    for (size in steps[[name]]) {
      tried <- deviance(replace(effects, name, size))
      if (!isTRUE(mean(best - tried, trim = 0.1, na.rm = TRUE) > 0.25)) break
      effects[[name]] <- size
      best <- tried
    }
  }
  effects
}

fit_joint <- function(data, min_peptides, peptide_sd, threads) {
  n <- nrow(data$curves)
  points <- usable_points(data)
  later <- points$time > 0
  n_peptides <- distinct_by(points$peptide[later], points$curve[later], n)
  points <- take_rows(points, which(later & (n_peptides >= min_peptides)[points$curve]))
  points$ion <- number_rows(points$peptide, points$charge)$id
  points$weight <- point_weights(points) * fcp_weights(points, n)
  effects <- learn_ion_effects(points, n, if (data$has_peptides) peptide_sd else 0, threads)
  fit <- fit_curves(points, n, effects, kernel_context(threads, "Fitting rates"))
  curves <- c(fit$curves, list(has_peptides = data$has_peptides))
  n_points <- tabulate(points$curve, n)
  variance <- rate_variance(curves, n_points, distinct_by(points$sample, points$curve, n))
  variance$total <- variance$total + (ROUNDING * (abs(curves$kd) + 0.01 / curves$last_time))^2
  between_samples <- variance$total - variance$peptides
  ks_ratio <- ifelse(curves$by_sample > 0, curves$ks_by_sample / curves$by_sample, 1)
  ks_variance <- curves$ks_per_kd^2 * variance$peptides + ks_ratio * between_samples
  rates <- c(curves[c("kd", "ks", "time", "first_time", "last_time", "rmse")], list(
    kd_se = sqrt(variance$total + shared_fcp_variance(fit$kd_per_fcp, points, data$curves)),
    ks_se = sqrt(ks_variance + shared_fcp_variance(fit$ks_per_fcp, points, data$curves)),
    df = variance$df, n_peptides = n_peptides, n_points = n_points,
    n_times = distinct_by(points$time, points$curve, n)
  ))
  # What a test needs to pair the peptides of two conditions.
  pairing <- list(
    curve = points$curve, peptide = points$peptide, error = fit$kd_error,
    excess = variance$peptides, expected = variance$own, df = curves$peptide_df
  )
  c(rates, list(pairing = pairing))
}

point_weights <- function(points) {
  se <- points$lpf_se
  if (all(is.na(se))) {
    return(rep(1, length(points$time)))
  }
  se[is.na(se)] <- stats::median(se, na.rm = TRUE)
  1 / pmax(se, 1e-6)^2
}

# A measured FCP that is too low by chance both raises a point's pull and asks for a faster rate.
# To second order, this weight on its departure from the protein's trend cancels that bias.
fcp_weights <- function(points, n) {
  if (is.null(points$shared_variance)) {
    return(1)
  }
  centred <- function(x) x - mean_by(x, points$curve, n)[points$curve]
  slope <- slope_by(points$log_fcp, points$time, points$curve, n, intercept = TRUE)$slope
  slope[distinct_by(points$time, points$curve, n) < 2] <- 0
  departure <- centred(points$log_fcp) - slope[points$curve] * centred(points$time)
  exp(1.5 * pmin(0.5, pmax(-0.5, departure)))
}
