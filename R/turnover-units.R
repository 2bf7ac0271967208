# Comparisons in a study with specimens, subjects, pairs or batches: a rate for each unit of
# replication, and the shared linear model on their logarithms.

# The scatter between units in log2 Kd, beyond their noise, that gives the highest restricted
# likelihood. Each curve has a scale of its own, as it will in the moderated test.
between_units <- function(log_kd, variance, curve, n) {
  candidates <- c(0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1)^2
  df <- tabulate(curve, n) - 1
  deviance <- vapply(candidates, function(between) {
    weight <- 1 / (variance + between)
    total <- sum_by(weight, curve, n)
    residual <- log_kd - (sum_by(weight * log_kd, curve, n) / total)[curve]
    squares <- sum_by(weight * residual^2, curve, n)
    sum((df * log(squares) - sum_by(log(weight), curve, n) + log(total))[df > 0 & squares > 0])
  }, numeric(1))
  candidates[which.min(deviance)]
}

# Proteins x units matrices of log2 Kd and of its `weights`.
unit_rates <- function(fit, unit) {
  points <- fit$pairing$points
  curves <- fit$data$curves
  cells <- number_rows(points$curve, unit[points$sample])
  curve <- points$curve[cells$first]
  at <- cbind(curves$protein[curve], unit[points$sample[cells$first]])
  points$curve <- cells$id
  model <- replace(fit$pairing$model, "estimated", FALSE)
  own <- fit_curves(points, curves$group[curve], model, kernel_context(fit$threads))$curves
  by_curve <- function(x) sum_by(x, curve, nrow(curves))
  noise <- finite_or_na(by_curve(own$noise * own$noise_df) / by_curve(own$noise_df))
  noise <- first_known(noise, fit$pairing$noise)
  variance <- noise[curve] * own$unit_variance / (fit$rates$kd[curve] * log(2))^2
  used <- which(own$kd > 0 & is.finite(variance) & fit$rates$valid[curve])
  log_kd <- log2(own$kd[used])
  between <- between_units(log_kd, variance[used], curve[used], nrow(curves))
  values <- weights <- matrix(NA_real_, max(curves$protein), max(unit))
  values[at[used, , drop = FALSE]] <- log_kd
  weights[at[used, , drop = FALSE]] <- 1 / (variance[used] + between)
  list(values = values, weights = replace(weights, is.na(weights), 1))
}

# Each protein's mean fraction in each observation, under the label of its first run.
observed_fractions <- function(data) {
  points <- data$points
  cells <- number_rows(points$curve, points$sample)
  labels <- data$experiment$observations$label
  values <- matrix(
    NA_real_, max(data$curves$protein), length(labels), dimnames = list(NULL, labels)
  )
  at <- cbind(data$curves$protein[points$curve[cells$first]], points$sample[cells$first])
  values[at] <- mean_by(points$lpf, cells$id, cells$n)
  values
}

warn_unadjusted <- function(blocks) {
  if (length(blocks) > 0) {
    ps_warn(c(
      "This test cannot take the design's {blocks[1]} into account.",
      i = "Give {.fn kd_test} the labelled fractions, with {.code method = \"joint\"}."
    ), class = "proteoshift_ignored_column")
  }
}

# For each of the `pairs` of `conditions`, moderated_test() of every protein. NULL if the design
# names no specimen, subject or batch: its runs are then independent, as the rates' errors assume.
unit_tests <- function(fit, pairs, conditions) {
  experiment <- fit$data$experiment
  if (!is.null(experiment)) {
    pairs[] <- match(conditions[pairs], experiment$conditions)
    report_drift(observed_fractions(fit$data), experiment, pairs, "in labelled fraction")
  }
  if (is.null(experiment) || is.null(fit$pairing)) {
    # The poster's method has already warned of subjects.
    warn_unadjusted(setdiff(fit$rates[["blocks"]], if (!is.null(experiment)) "subject"))
    return(NULL)
  }
  observations <- experiment$observations
  repeated <- anyDuplicated(observations$unit) > 0
  merged <- !is.null(observations[["specimen"]]) || anyDuplicated(experiment$observation) > 0
  if (!repeated && !merged && length(study_blocks(observations)) == 0) {
    return(NULL)
  }
  # A rate already spans the times, so they are no part of this model.
  experiment$observations$time <- NULL
  model <- comparison_model(experiment, pairs)
  designs <- model$designs %||% lapply(seq_len(nrow(pairs)), function(k) {
    list(x = contrast_design(model$cells, model$weights[, k]), rows = seq_len(nrow(model$cells)))
  })
  if (!model$replicated) {
    ps_warn(c(
      "Each condition has only one {if (repeated) 'subject' else 'specimen'}, so the test compares
       individuals.",
      i = "Its p-values leave out how those differ, and say nothing of the conditions."
    ))
    return(NULL)
  }
  check_installed("limma", "for a design with specimens, subjects or batches")
  rates <- unit_rates(fit, observations$unit)
  lapply(designs, function(design) {
    own <- lapply(rates, function(x) x[, design$rows, drop = FALSE])
    # limma warns of coefficients that missing values leave open; those become NA.
    linear <- suppressWarnings(limma::lmFit(own$values, design$x, weights = own$weights))
    moderated_test(linear[, ncol(design$x)])
  })
}
