# The joint fit of all times, and its standard errors.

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
  list(variance = expected * pmax(0, ratio$value - 1), total = expected * ratio$value, df = ratio$df)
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
  uncertainty <- function(part) ifelse(part$variance > 0, part$total^2 / part$df, 0)
  df <- total^2 / pmax(base^2 / noise$df, uncertainty(peptides) + uncertainty(samples))
  list(
    total = total, peptides = peptides$variance, peptide_df = peptides$df,
    df = ifelse(is.finite(df), pmax(1, df), noise$df)
  )
}

fit_joint <- function(data, min_peptides, peptide_sd, threads) {
  n <- nrow(data$curves)
  points <- usable_points(data)
  later <- points$time > 0
  n_peptides <- distinct_by(points$peptide[later], points$curve[later], n)
  points <- take_rows(points, which(later & (n_peptides >= min_peptides)[points$curve]))
  fit <- run_kernel(cpp_fit_curves(
    points$curve, points$peptide, points$sample, points$time, points$lpf, exp(points$log_fcp),
    point_weights(points), n, peptide_sd, kernel_context(threads, "Fitting rates")
  ))
  curves <- c(fit$curves, list(has_peptides = data$has_peptides))
  n_points <- tabulate(points$curve, n)
  variance <- rate_variance(curves, n_points, distinct_by(points$sample, points$curve, n))
  between_samples <- variance$total - variance$peptides
  ks_ratio <- ifelse(curves$by_sample > 0, curves$ks_by_sample / curves$by_sample, 1)
  ks_variance <- curves$ks_per_kd^2 * variance$peptides + ks_ratio * between_samples
  rates <- c(curves[c("kd", "ks", "time", "first_time", "last_time", "rmse")], list(
    kd_se = sqrt(variance$total + shared_fcp_variance(fit$kd_per_fcp, points, data$curves)),
    ks_se = sqrt(ks_variance + shared_fcp_variance(fit$ks_per_fcp, points, data$curves)),
    df = variance$df, n_peptides = n_peptides, n_points = n_points,
    n_times = distinct_by(points$time, points$curve, n)
  ))
  list(rates = rates, points = points, errors = fit$kd_error, variance = variance)
}

point_weights <- function(points) {
  se <- points$lpf_se
  if (all(is.na(se))) {
    return(rep(1, length(points$time)))
  }
  se[is.na(se)] <- stats::median(se, na.rm = TRUE)
  1 / pmax(se, 1e-6)^2
}
