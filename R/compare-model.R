# The linear model of a comparison: a mean for each condition and time, and fixed blocks.

BLOCK_COLUMNS <- c("batch", "block", "pair", "subject")

# From resolve_experiment() and a matrix of contrasts. `block` names the columns to adjust for:
# NULL takes those of BLOCK_COLUMNS that the design has, and FALSE none. The result has:
# * `condition`, `unit` and `nuisance` (factors that vary within a unit), for the observations;
# * `contrasts`, as given;
# * `cells`: indicators of the means, with a row for each unit;
# * `weights`: each contrast's weights on those means, as columns;
# * `designs`: with blocks, each contrast's `rows` and `x`, whose last coefficient is the contrast;
# * `replicated`: whether any mean has two units.
comparison_model <- function(experiment, pairs, block = NULL) {
  observations <- experiment$observations
  unit <- observations$unit
  first <- !duplicated(unit)
  blocks <- block_factors(observations, block)
  timed <- varies_within(observations, "time")
  if (timed) {
    check_filled(observations, "time", "design")
  }
  time <- if (timed) as_text(observations$time) else rep("", length(unit))
  condition <- match(observations$condition, experiment$conditions)
  # A unit's samples are averaged over its times; units sampled once have a mean for each time.
  cell_time <- if (all(first)) time else rep("", length(unit))
  cell <- number_rows(condition, cell_time)
  factors <- c(blocks, list(time = time))
  model <- list(
    condition = factor(observations$condition, experiment$conditions), contrasts = pairs,
    unit = unit, nuisance = Filter(function(x) number_rows(unit, x)$n > max(unit), factors),
    cells = indicator_matrix(cell$id[first]), replicated = sum(first) > cell$n,
    weights = apply(pairs, 1, cell_weights, condition[cell$first], cell_time[cell$first])
  )
  if (length(blocks) > 0) {
    columns <- lapply(blocks, function(x) group_row_means(indicator_matrix(x), unit))
    model$designs <- lapply(seq_len(nrow(pairs)), blocked_design, model, columns, condition[first])
    check_not_confounded(model, names(blocks))
  }
  notes <- c(
    describe_experiment(experiment),
    if (timed) "Conditions are compared on their mean over time.",
    if (length(blocks) > 0) sprintf("The test adjusts for the design's %s.", some_of(names(blocks)))
  )
  if (length(notes) > 0) {
    ps_inform("{paste(notes, collapse = ' ')}", class = "proteoshift_design_note")
  }
  model
}

block_factors <- function(observations, block) {
  block <- block %||% names(observations)[fold_case(names(observations)) %in% BLOCK_COLUMNS]
  if (isFALSE(block) || length(block) == 0) {
    return(list())
  }
  if (!is.character(block)) {
    abort_argument(block, "block", "the names of columns of the design, or FALSE")
  }
  check_table(observations, block, "design")
  for (name in setdiff(block, "subject")) {
    check_filled(observations, name, "design")
  }
  factors <- sapply(block, function(name) number_by(observations, name, name), simplify = FALSE)
  # Subjects that each stay in one condition are the units, and pair nothing.
  if (identical(factors[["subject"]], observations$unit)) factors$subject <- NULL
  factors
}

# A minus B, over the times that both have, or else over the times of each.
cell_weights <- function(pair, condition, time) {
  shared <- time %in% intersect(time[condition == pair[1]], time[condition == pair[2]])
  side <- function(i) proportions((condition == pair[i] & (shared | !any(shared))) + 0)
  side(1) - side(2)
}

# Where subjects pair other conditions but not these two, the two are compared on their own.
blocked_design <- function(k, model, blocks, condition) {
  design <- function(blocks, rows) {
    x <- contrast_design(model$cells, model$weights[, k], do.call(cbind, blocks), rows)
    if (!is.null(x)) list(x = x, rows = rows)
  }
  design(blocks, seq_along(condition)) %||% if ("subject" %in% names(blocks)) {
    design(blocks[names(blocks) != "subject"], which(condition %in% model$contrasts[k, ]))
  }
}

# The model of `blocks` and `means`, with the contrast of `weights` on the means as its last
# coefficient, or NULL if the `rows` cannot estimate that. The last coefficient is also the one that
# a fit gives up when a protein's missing values leave the contrast open.
contrast_design <- function(means, weights, blocks = NULL, rows = seq_len(nrow(means))) {
  pivot <- which.max(abs(weights))
  last <- means[, pivot] / weights[pivot]
  columns <- cbind(blocks, (means - outer(last, weights))[, -pivot, drop = FALSE], last)
  columns <- unname(columns[rows, , drop = FALSE])
  decomposed <- qr(columns)
  independent <- sort(decomposed$pivot[seq_len(decomposed$rank)])
  if (ncol(columns) %in% independent) columns[, independent, drop = FALSE]
}

check_not_confounded <- function(model, blocks) {
  confounded <- vapply(model$designs, is.null, NA)
  if (any(confounded)) {
    ps_abort(c(
      "The design's {.field {blocks}} {?is/are} confounded with
       {some_of(rownames(model$contrasts)[confounded])}.",
      i = "No batch or pair links these conditions, so their effects cannot be told apart.",
      i = "Compare other conditions. To accept that a difference may be the batch's, drop the
           column from the design."
    ), class = "proteoshift_confounded")
  }
}

# A column for each unit: the mean of its observations, which is the summary that a test between
# subjects needs (Matthews et al. 1990, BMJ 300:230). The effects of time and batch are removed
# first, by backfitting, so that a missing sample does not shift its unit.
unit_values <- function(values, model, max_rounds = 50, tolerance = 1e-8) {
  means <- column_means_by(values, model$unit)
  for (round in seq_len(if (length(model$nuisance) > 0) max_rounds else 0)) {
    for (levels in model$nuisance) {
      level <- match(levels, unique(levels))
      effects <- column_means_by(values - means[, model$unit, drop = FALSE], level)
      values <- values - effects[, level, drop = FALSE]
    }
    previous <- means
    means <- column_means_by(values, model$unit)
    if (max(0, abs(means - previous), na.rm = TRUE) < tolerance) break
  }
  means
}
