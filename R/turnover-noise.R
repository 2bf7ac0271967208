# The fit of a table of envelopes, with the noise and the distortions that it learns from them.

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

# Above this enrichment, old and new protein have envelopes of their own.
RESOLVED_ENRICHMENT <- 0.2

# No distortion of a natural envelope explains a typical fraction this high, or this far above
# that of the last time. Such a series starts labelled.
LABELLED_START <- c(level = 0.15, fall = 0.02)

starts_labelled <- function(data, pilot, model, threads) {
  table <- pilot$typical
  settings <- fraction_settings(table, model$label$enrichment, 0, noise = model$noise)
  fit <- run_kernel(cpp_labelled_fractions(table, settings, FALSE, kernel_context(threads)))
  time <- data$samples$time[table$sample]
  typical <- function(at) stats::median(fit$lpf[fit$valid & time == at])
  start <- typical(0)
  isTRUE(start > LABELLED_START[["level"]]) ||
    isTRUE(start - typical(max(0, time)) > LABELLED_START[["fall"]])
}

# `model` has each sample's `label` and the `noise`, and `options` the user's settings. An ion with
# a reason in `aside` is fitted, but is not valid.
fit_envelopes <- function(data, model, options, context, aside = NULL) {
  settings <- rlang::exec(
    fraction_settings, data$table, model$label$enrichment, model$label$spread[1],
    noise = model$noise, !!!options
  )
  settings$non_negative <- max(settings$enrichment, na.rm = TRUE) > RESOLVED_ENRICHMENT
  if (model$time_zero && !settings$non_negative) {
    settings$offset <- time_zero_offsets(data, settings, context$threads)
  }
  settings$offset[!is.na(aside)] <- NA_real_
  run_kernel(cpp_labelled_fractions(data$table, settings, FALSE, context))
}

# Each ion's mean log residual, to compare guesses at its chemistry. No channel is set aside, since
# that would hide a wrong guess. Residuals below `least` are rounding, and all alike.
ion_misfits <- function(data, enrichment, threads, least = 1e-4) {
  settings <- fraction_settings(data$table, as.double(enrichment), 0)
  fit <- run_kernel(cpp_labelled_fractions(data$table, settings, FALSE, kernel_context(threads)))
  mean_by(log(pmax(least, fit$residual)), data$table$ion, length(data$peptides))
}

# Ten ions that all agree are the fewest that chance gives less than once in a thousand.
MIN_COMPARED_IONS <- 10

# The name of the best of the `guesses` under which three quarters of the ions, and far more than
# chance allows, fit better than they `usually` do. NULL if there is none.
clearly_better <- function(guesses, usually) {
  gains <- vapply(guesses, function(misfits) {
    gain <- stats::na.omit(usually - misfits)
    chance <- stats::pbinom(sum(gain > 0) - 1, length(gain), 0.5, lower.tail = FALSE)
    if (chance < 1e-3 && mean(gain > 0) > 0.75) mean(gain) else NA_real_
  }, numeric(1))
  if (!all(is.na(gains))) names(guesses)[which.max(gains)]
}
