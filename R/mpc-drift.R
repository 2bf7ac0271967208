# Drift over the order of injection. Each feature gets a polynomial in that order, fitted beside the
# conditions from the pooled QC runs and the replicates together. A correction has an error of its
# own, which neighbouring runs share; as part of the model, it enters every test.

# The `order` of the samples' runs and then of the QC runs, and the `sequence` of each: the stretch
# of injections over which drift is smooth. NULL if the design gives no usable order.
injection_order <- function(study) {
  runs <- rbind(study$experiment$runs, study$qc)
  if (length(unique(runs[["run_order"]])) < 2) {
    return(NULL)
  }
  order <- suppressWarnings(as.double(as_text(runs$run_order)))
  if (!all(is.finite(order)) || varies_within(study$experiment$runs, "fraction")) {
    ps_warn(c(
      "The design's {.field run_order} cannot be used, so drift is neither measured nor corrected.",
      i = "It needs a number for every sample and QC run, and samples that were not fractionated."
    ), class = "proteoshift_ignored_column")
    return(NULL)
  }
  list(order = order, sequence = injection_sequences(order, as_text(runs[["batch"]])))
}

# Batches that were injected one after another, or that each count from 1, drift on their own.
# Batches whose runs alternate, as donors may, share one sequence.
injection_sequences <- function(order, batch) {
  known <- which(!batch %in% c(NA, ""))
  if (length(known) == 0) {
    return(rep(1L, length(order)))
  }
  known <- known[order_text(order[known], batch[known])]
  if (!anyDuplicated(order[known]) && anyDuplicated(rle(batch[known])$values) > 0) {
    return(rep(1L, length(order)))
  }
  for (j in setdiff(seq_along(order), known)) {
    batch[j] <- batch[known[which.min(abs(order[known] - order[j]))]]
  }
  match(batch, sort_text(unique(batch)))
}

# Whether the conditions' runs lie together in the order, or those of the control lie to one side,
# beyond what a random order gives once in 1 / `max_p` times.
is_order_confounded <- function(study, injections, max_p = 0.01) {
  runs <- seq_along(study$sample_of_run)
  sequence <- injections$sequence[runs]
  place <- stats::ave(injections$order[runs], sequence, FUN = function(order) {
    (rank(order) - 0.5) / length(order)
  })
  place <- mean_by(place, study$sample_of_run, nrow(study$design))
  condition <- study$design$condition
  df <- c(length(unique(condition)) - 1, length(condition) - length(unique(condition)))
  total <- sum((place - mean(place))^2)
  if (df[2] == 0 || total < 1e-12) {
    return(FALSE)
  }
  left <- sum((place - stats::ave(place, condition))^2) / total
  p <- stats::pf((1 - left) / df[1] / (left / df[2]), df[1], df[2], lower.tail = FALSE)
  # So few runs cannot be told from chance, but they are confounded all the same.
  together <- 1 - left * sum(df) / df[2] >= CONFOUNDED_ORDER^2 && (p < max_p || left < 0.1)
  own <- condition %in% study$control
  # The chance that all the control's runs fall as near to one end.
  aside <- sum(own) > 1 && 2 * min(max(place[own]), 1 - min(place[own]))^sum(own) < max_p
  together || aside
}

# Above this degree a polynomial swings more than an instrument does. Replicates alone can show a
# bend, but seldom more; further degrees take a QC run each.
MAX_DRIFT_DEGREE <- c(replicates = 3, qc = 6)

# The candidate covariates, each a matrix for the samples and QC runs, in the order in which they
# are tried. The first has the slopes of the sequences with two QC runs or more. They are always
# fitted, since a slope too small to prove can still pass for an effect.
drift_terms <- function(study, injections, runs_per_degree = 4) {
  n_runs <- length(study$sample_of_run)
  column <- c(study$sample_of_run, nrow(study$design) + seq_len(nrow(study$qc)))
  terms <- rep(list(matrix(0, max(column), 0)), MAX_DRIFT_DEGREE[["qc"]] + 1)
  for (rows in split(seq_along(column), injections$sequence)) {
    order <- injections$order[rows]
    own <- rows <= n_runs
    if (!any(own) || length(unique(order)) < runs_per_degree) next
    degrees <- min(
      max(MAX_DRIFT_DEGREE[["replicates"]], sum(!own) - 2), MAX_DRIFT_DEGREE[["qc"]],
      length(unique(order)) %/% runs_per_degree
    )
    angle <- acos(2 * (order - min(order)) / diff(range(order)) - 1)
    for (degree in seq_len(degrees)) {
      # Chebyshev's polynomials, centred so that removing them leaves the samples' level alone.
      wave <- cos(degree * angle)
      covariate <- replace(numeric(length(column)), rows, wave - mean(wave[own]))
      step <- if (degree == 1 && sum(!own) >= 2) 1 else degree + 1
      terms[[step]] <- cbind(terms[[step]], unname(group_row_means(covariate, column)))
    }
  }
  terms
}

# The layout with as many of the terms as the features show together. `log_values` has the samples
# and then the QC runs, which are in `qc_groups`.
drift_layout <- function(log_values, study, injections, qc_groups, n_features = 2000) {
  terms <- drift_terms(study, injections)
  layout_to <- function(step, weight = 1) {
    screen_layout(study, do.call(cbind, terms[seq_len(step)]), qc_groups, weight)
  }
  residual_of <- function(layout) screen_model(layout$groups, layout$covariates)$residual
  df <- vapply(seq_along(terms), function(step) sum(diag(residual_of(layout_to(step)))), 0)
  # A third of the degrees of freedom must stay, to measure the noise that the terms are judged by.
  last <- max(1, which(df >= max(2, df[1] / 3) - 1e-6))
  rows <- fullest_rows(rowSums(is.na(log_values)), n_features / 10)
  rows <- rows[evenly_spaced(length(rows), n_features)]
  scatter <- group_summaries(log_values[rows, , drop = FALSE], layout_to(1)$groups)$residuals
  weight <- qc_weight(scatter, residual_of(layout_to(last)), layout_to(1)$is_sample)
  residuals <- lapply(seq_len(last), function(step) residual_of(layout_to(step, weight)))
  scatter <- scatter * rep(layout_to(1, weight)$weight, each = nrow(scatter))
  layout_to(last_evident_step(scatter %*% residuals[[1]], residuals), weight)
}

# How much more precise the QC runs are than the samples. Their drift is never quite the samples',
# so one counts for `most`^2 samples at most.
qc_weight <- function(scatter, residual, is_sample, most = 3) {
  squares <- (scatter %*% residual)^2
  df <- c(sum(diag(residual)[is_sample]), sum(diag(residual)[!is_sample]))
  if (min(df) < 0.5) {
    return(1)
  }
  ratio <- sum(squares[, is_sample]) / df[1] / (sum(squares[, !is_sample]) / df[2])
  if (is.finite(ratio)) min(max(sqrt(ratio), 1), most) else 1
}

# Each step's mean square is tested against the noise that the last leaves, with the features
# counted by their effective number (Box 1954). The search ends after two steps that explain
# nothing.
last_evident_step <- function(scatter, residuals, max_p = 0.01) {
  size <- sqrt(rowSums(scatter^2))
  varied <- size > 1e-9
  last <- length(residuals)
  if (last == 1 || !any(varied)) {
    return(1)
  }
  products <- crossprod(scatter[varied, , drop = FALSE] / size[varied])
  df <- vapply(residuals, function(residual) round(sum(diag(residual))), 0)
  squares <- vapply(residuals, function(residual) sum(residual * products), 0)
  noise <- max(squares[last] / df[last], 1e-12)
  left <- residuals[[last]] %*% products %*% residuals[[last]]
  unevenness <- (sum(left^2) - squares[last]^2 / df[last]) / ((df[last] - 1) * (df[last] + 2))
  n_effective <- min(max(noise^2 / max(unevenness, 1e-300), 1), sum(varied))
  steps <- which(diff(df) < 0) + 1
  spent <- df[steps - 1] - df[steps]
  ratio <- (squares[steps - 1] - squares[steps]) / spent / noise
  p <- stats::pf(ratio, spent * n_effective, df[last] * n_effective, lower.tail = FALSE)
  evident <- p < max_p
  ended <- cumsum(!evident & !c(TRUE, evident)[seq_along(evident)]) > 0
  max(1, steps[evident & !ended])
}

# The root mean square `log2` of the correction, and where each run lies along its main pattern
# `before` and `after`. `residuals` are those of the corrected values about their groups' means.
drift_course <- function(fit, layout, residuals, rows) {
  if (!any(layout$is_drift)) {
    return(list(log2 = NA_real_, before = NA_real_, after = NA_real_))
  }
  drift <- fitted_nuisance(fit, layout, layout$is_drift)[rows, , drop = FALSE]
  pattern <- drop(drift %*% eigen(crossprod(drift), symmetric = TRUE)$vectors[, 1])
  pattern <- pattern * sign(pattern[which.max(abs(pattern))]) / sqrt(max(mean(pattern^2), 1e-300))
  after <- colMeans(residuals[rows, , drop = FALSE] * pattern)
  list(
    log2 = sqrt(mean(drift[, layout$is_sample]^2)), before = after + colMeans(drift * pattern),
    after = after
  )
}

# A sentence or two from a result's overview, or NULL.
drift_finding <- function(overview) {
  from <- overview[["drift_from"]] %||% NA
  sentences <- c(
    if (!is.na(from)) {
      sprintf(
        "Drift over the run order was corrected from %s, by %.2f log2 in a typical value.",
        if (from == "qc") "the pooled QC runs" else "the replicates", overview$drift_log2
      )
    },
    if (isTRUE(overview[["order_confounded"]])) {
      paste0(
        "The run order is confounded with the treatments: replicates were injected together, ",
        if (is.na(from)) {
          "so drift can pass for an effect."
        } else {
          "so the correction costs power, and a sudden step can still pass for an effect."
        }
      )
    }
  )
  if (length(sentences) > 0) paste(sentences, collapse = " ")
}

report_screen_drift <- function(overview) {
  finding <- drift_finding(overview)
  if (overview$order_confounded && !overview$drift_from %in% "qc") {
    ps_warn(c(
      "{finding}",
      i = "Confirm the effects that matter in runs of mixed order, with pooled QC runs among them."
    ), class = "proteoshift_confounded_drift")
  } else if (!is.null(finding)) {
    ps_inform("{finding}", class = "proteoshift_drift")
  }
}
