# The joint fit of all times, and its standard errors.

# No rate is claimed to be more exact than this, relatively, even from noise-free data.
ROUNDING <- 1e-6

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
  # Fractions below the detection limit agree exactly, which must not pass for precision.
  base <- pmax(noise$value, fit$censored) * fit$unit_variance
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

# Curves in a condition's pilot: enough that the shared parameters add little to a rate's error,
# and fewer where they only need checking.
PILOT_CURVES <- c(estimate = 600, check = 150)

# Under a lag, an envelope holds molecules of every enrichment that the pool has passed through. A
# fit with one enrichment counts the barely labelled ones as old, but still finds the amount of
# label: its fraction times its enrichment. That amount is what the model of a lag describes.
# A rise of the enrichment by less than `min_rise` is not worth advice.
on_one_enrichment <- function(points, model, min_rise = 1.1) {
  rises <- min(1, points$label_share[points$time > 0]) < 1 / min_rise
  if (has_lag(model)) {
    scaled <- intersect(c("lpf", "lpf_se", "offset"), names(points))
    points[scaled] <- lapply(points[scaled], `*`, points$label_share)
    if (rises) ps_inform("The fractions and the plateau refer to the highest enrichment.")
  } else if (rises) {
    inform_of_rise(points$time[points$time > 0], points$label_share[points$time > 0], 1 / min_rise)
  }
  points
}

# A label that has `nearly` arrived at the first time, within the `early` part of the series, and is
# `full` from then on, delays few proteins. Body water behaves so after a priming dose.
inform_of_rise <- function(time, share, full, nearly = 0.75, early = 0.1) {
  last_low <- max(time[share < full])
  lowest <- paste0(round(100 * min(share)), "%")
  if (last_low == min(time) && last_low <= early * max(time) && min(share) >= nearly) {
    ps_inform(
      "The enrichment is low only at time {last_low}, at {lowest} of its highest. That matters
       mainly for proteins with a half-life near that time or below, whose rates may be too low."
    )
  } else {
    ps_inform(c(
      "The enrichment changes between samples, and is as low as {lowest} of its highest.",
      i = "If the label arrives slowly, protein that was made early passes for old, and the rates
           may be too low.",
      i = "Compare with {.code precursor = \"lagging\"} and {.code plateau = \"estimate\"}."
    ), class = "proteoshift_doubt")
  }
}

# A peptide with several labelled residues and only its two extreme forms measured follows the
# others' curve only if no new molecule is partly labelled.
points_for_model <- function(data, model) {
  points <- usable_points(data)
  if (!is.null(points$all_or_none) && !is_ideal_label(model)) {
    ps_inform("Left out {big_number(sum(points$all_or_none))} fractions of peptides with several
               labelled residues, whose partly labelled forms were not measured.")
    points <- take_rows(points, which(!points$all_or_none))
  }
  if (!is.null(points$label_share)) points <- on_one_enrichment(points, model)
  if (model$chase && !is.null(points[["offset"]])) {
    points$lpf <- points$lpf + points$offset
    points$offset <- NULL
  }
  points
}

# Three peptides can outvote one that has another ion under it, which would hide a lag.
well_measured <- function(curves, n_peptides, min_curves = 50) {
  several <- curves[n_peptides[curves] >= 3]
  if (length(several) >= min_curves) several else curves
}

# Estimates and checks the kinetics of each condition. Gives the `model`, and for each condition
# the `covariances` of its shared parameters, whether it runs `backwards`, and its row of `table`.
fit_kinetics <- function(curves, data, model, threads) {
  group <- data$curves$group
  conditions <- data$curves$condition[match(seq_len(nrow(model$shared)), group)]
  level <- mean_by(curves$points$lpf, curves$points$curve, length(group))
  pilots <- lapply(seq_along(conditions), function(i) {
    own <- well_measured(which(group == i & !is.na(level)), curves$n_peptides)
    most <- PILOT_CURVES[[if (model$estimated) "estimate" else "check"]]
    pilot <- if (length(own) > 0) pilot_curves(curves$points, own, level, most)
    c(pilot, list(start = curves$start[pilot$curves]))
  })
  has_curves <- lengths(pilots) > 1
  backwards <- has_curves
  backwards[has_curves] <- vapply(pilots[has_curves], runs_backwards, NA, model$chase)
  lapply(conditions[backwards], warn_backwards, chase = model$chase)
  open <- which(has_curves & !backwards)
  covariances <- rep(list(matrix(NA_real_, 3, 3)), length(conditions))
  # The ions' effects and the best FCP show only once the kinetics are about right.
  for (i in open[model$estimated]) {
    fit <- estimate_shared(pilots[[i]], model$shared[i, ], model$free, model, threads)
    model$shared[i, ] <- fit$values
  }
  model <- learn_ion_effects(curves$points, group, level, model, threads)
  for (i in open) {
    pilots[[i]] <- with_best_fcp(pilots[[i]], model$shared[i, ], model, threads)
    if (model$estimated) {
      fit <- estimate_shared(
        pilots[[i]], model$shared[i, ], model$free, model, threads, warm = TRUE
      )
      model$shared[i, ] <- fit$values
      covariances[[i]] <- fit$covariance
    }
  }
  table <- c(kinetics_table(model, covariances), list(misfit = rep(NA_real_, length(conditions))))
  own_share <- table$misfit
  for (i in open) {
    report_shared(take_rows(table, i), model$free, conditions[i])
    pilot <- pilots[[i]]
    table$misfit[i] <- check_kinetics(pilot, model$shared[i, ], model, conditions[i], threads)
    if (model$shared[i, "delay"] > 0) own_share[i] <- pilot$own_share %||% NA
  }
  list(
    model = model, covariances = covariances, backwards = backwards, table = table,
    path = fcp_course(curves$points, group, level, own_share)
  )
}

# What the error of the estimated plateau and lag adds to the variance of each rate.
kinetics_variance <- function(kd_per, covariances, group) {
  variance <- numeric(length(group))
  for (i in which(!vapply(covariances, anyNA, NA))) {
    own <- kd_per[group == i, , drop = FALSE]
    variance[group == i] <- rowSums((own %*% covariances[[i]]) * own)
  }
  variance
}

# Each curve's share of weight on fractions below the detection limit.
censored_share <- function(points, n) {
  if (is.null(points$censored) || all(is.na(points[["lpf_se"]]))) {
    return(0)
  }
  sum_by(points$weight * points$censored, points$curve, n) / sum_by(points$weight, points$curve, n)
}

fit_joint <- function(data, min_peptides, model, threads) {
  n <- nrow(data$curves)
  group <- data$curves$group
  input <- curve_points(data, points_for_model(data, model), min_peptides)
  points <- input$points
  kinetics <- fit_kinetics(input, data, model, threads)
  points$path <- kinetics$path
  fit <- fit_curves(points, group, kinetics$model, kernel_context(threads, "Fitting rates"))
  curves <- c(
    fit$curves, list(has_peptides = data$has_peptides, censored = censored_share(points, n))
  )
  n_points <- tabulate(points$curve, n)
  variance <- rate_variance(curves, n_points, distinct_by(points$unit, points$curve, n))
  variance$total <- variance$total + (ROUNDING * (abs(curves$kd) + 0.01 / curves$last_time))^2
  between_samples <- variance$total - variance$peptides
  ks_ratio <- ifelse(curves$by_sample > 0, curves$ks_by_sample / curves$by_sample, 1)
  shared <- kinetics_variance(fit$kd_per, kinetics$covariances, group)
  ks_variance <- curves$ks_per_kd^2 * (variance$peptides + shared) + ks_ratio * between_samples
  kd_variance <- variance$total + shared
  rates <- c(curves[c("kd", "ks", "time", "first_time", "last_time", "rmse")], list(
    kd_se = sqrt(kd_variance + shared_fcp_variance(fit$kd_per_fcp, points, data$curves)),
    ks_se = sqrt(ks_variance + shared_fcp_variance(fit$ks_per_fcp, points, data$curves)),
    df = variance$df, n_peptides = input$n_peptides, n_points = n_points,
    n_times = distinct_by(points$time, points$curve, n), shared_se = sqrt(shared),
    backwards = kinetics$backwards[group], kinetics = take_rows(kinetics$table, group)
  ))
  # What a test needs to pair the peptides of two conditions, or to fit each subject alone.
  pairing <- list(
    curve = points$curve, peptide = points$peptide, error = fit$kd_error,
    excess = variance$peptides, expected = variance$own, df = curves$peptide_df,
    points = points, model = kinetics$model, noise = curves$noise, shared = shared
  )
  c(rates, list(pairing = pairing))
}
