# Where in a study with repeated subjects a coefficient is tested. As in a split-plot analysis of
# variance, it is tested among the smallest units between which it varies: among samples, each
# subject being its own control, or else among the means of whole subjects.

# `columns` are the design's for the formula's variables in `data`. The result has:
# * `levels`: numberings of the observations, from each alone to the largest units;
# * `assumed`: whether those units were only inferred from replicates' numbers that recur over time;
# * `blocks`: the factors to adjust for beside the formula;
# * `factors`: those, and the formula's factors and time, which must not shift a unit's mean;
# * `covariate`: for each column of the model, whether it is a numeric variable by itself.
formula_strata <- function(observations, columns, model, data, block) {
  blocks <- block_factors(observations, block)
  levels <- list(seq_len(nrow(data)), observations$unit, blocks[["subject"]])
  levels <- lapply(Filter(length, levels), function(x) match(x, unique(x)))
  blocks <- blocks[setdiff(names(blocks), c("subject", columns))]
  if (varies_within(observations, "time")) {
    check_filled(observations, "time", "design")
    time <- number_by(observations, "time")
    modelled <- vapply(data, is_constant_within, NA, time)
    if (!any(modelled)) blocks$time <- time
  }
  is_factor <- vapply(data, is.factor, NA) | columns == "time"
  numeric <- vapply(model$variables, function(x) length(x) == 1 && !any(is_factor[x]), NA)
  list(
    levels = unique(levels), assumed = identical(subject_column(observations), "replicate"),
    blocks = blocks, factors = c(blocks, as.list(data)[is_factor]),
    covariate = c(FALSE, numeric)[attr(model$x, "assign") + 1]
  )
}

is_constant_within <- function(x, group) {
  # poly() gives equal times values that differ in the last digits.
  if (is.numeric(x)) {
    all(abs(x - x[match(group, group)]) <= 1e-9 * max(abs(x)))
  } else {
    all(x == x[match(group, group)])
  }
}

# A design whose last coefficient has the `weights` on the columns of `x`, with the `unit` and
# `nuisance` that unit_values() needs, or NULL if none can estimate it.
formula_design <- function(weights, x, strata) {
  blocks <- do.call(cbind, lapply(strata$blocks, indicator_matrix))
  if (all(weights == 0) || is.null(contrast_design(x, weights, blocks))) {
    return(NULL)
  }
  for (i in seq_along(strata$levels)) {
    design <- stratum_design(weights, x, blocks, strata, i)
    if (!is.null(design)) {
      unit <- strata$levels[[i]]
      return(list(
        x = design, rows = seq_len(nrow(design)), unit = unit,
        nuisance = Filter(function(x) !is_constant_within(x, unit), strata$factors),
        span = if (sum(weights != 0) == 1) diff(range(x[, weights != 0])) else 1
      ))
    }
  }
  NULL
}

stratum_design <- function(weights, x, blocks, strata, i) {
  unit <- strata$levels[[i]]
  constant <- apply(x, 2, is_constant_within, unit)
  if (all(weights[constant] == 0)) {
    return(NULL)
  }
  design <- function(above) {
    others <- cbind(1, blocks, x[, strata$covariate & !constant, drop = FALSE], above)
    contrast_design(
      group_row_means(x[, constant, drop = FALSE], unit), weights[constant],
      group_row_means(others, unit)
    )
  }
  within <- design(if (i < length(strata$levels)) indicator_matrix(strata$levels[[i + 1]]))
  # Leaving out a subject that was only assumed can cost power within it, but makes no false call.
  if (!is.null(within) && strata$assumed) design(NULL) else within
}
