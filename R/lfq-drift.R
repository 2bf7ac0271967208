# How far each species drifted. lfq_ratio() takes that out of the values, and leaves a record:
# * `divisors`: a species x sample matrix;
# * `thin`: which of them rest on too few proteins;
# * `relative`: whether they measure the species' own signal, so that its typical protein is
#   expected not to change. Cell numbers do not.

# As `min_proteins` of lfq_ratio(), for divisors that come without its record.
MIN_DIVISOR_PROTEINS <- 10

# Normalising twice divides by both.
scaling_record <- function(divisors, thin, relative, earlier = NULL) {
  earlier <- scaling_for(earlier, rownames(divisors), colnames(divisors))
  list(
    divisors = divisors * (earlier$divisors %||% 1), thin = thin | (earlier$thin %||% FALSE),
    relative = relative
  )
}

# The record for these species and samples, in their order, or NULL if it lacks any.
scaling_for <- function(record, species, samples) {
  rows <- match(species, rownames(record$divisors))
  columns <- match(samples, colnames(record$divisors))
  if (is.null(record) || anyNA(c(rows, columns))) {
    return(NULL)
  }
  record[c("divisors", "thin")] <- lapply(record[c("divisors", "thin")], function(x) {
    x[rows, columns, drop = FALSE]
  })
  record
}

# The record behind `table`, whose matrix is `values`. A table that was never normalised has
# divisors of 1, since its drift is still in its values. `known` is FALSE if the drift is lost.
resolve_scaling <- function(record, table, values, unscaled = NULL) {
  named <- !is.na(table$species)
  species <- factor(table$species[named], species_levels(table$species))
  values <- values[named, , drop = FALSE]
  found <- if (is.null(unscaled)) {
    scaling_for(record, levels(species), colnames(values))
  } else {
    scaling_from_unscaled(values, species, unscaled)
  }
  if (!is.null(found)) {
    return(c(found, known = TRUE, normalised = TRUE))
  }
  normalised <- !is.null(record) || looks_normalised(values, species)
  counts <- rowsum(1 - is.na(values), species)
  list(
    divisors = replace(counts, TRUE, 1), thin = normalised & is_thin(counts), relative = normalised,
    known = !normalised, normalised = normalised
  )
}

# What the values still hold of the drift. A handful of proteins do not show it.
typical_change <- function(log_fc) {
  if (sum(!is.na(log_fc)) >= MIN_DIVISOR_PROTEINS) stats::median(log_fc, na.rm = TRUE) else 0
}

is_thin <- function(counts, min_proteins = MIN_DIVISOR_PROTEINS) {
  counts > 0 & counts < min_proteins
}

# After lfq_ratio() each species adds up to about 1, or to less once rows are filtered. Shares of
# the whole sample are as small, but add up to 1 over all species, and still hold the drift.
# A table that has lost its species adds up to more, but still has no value above 1.
# In percent or parts per million each species adds up to the same power of ten. Measured totals all
# come as close as that with a chance of about `max_chance`.
looks_normalised <- function(values, species, max_total = 1.5, max_chance = 1e-6) {
  totals <- rowsum(values, species, na.rm = TRUE)
  typical <- stats::na.omit(apply(totals, 1, function(x) stats::median(x[x > 0])))
  whole_sample <- nrow(totals) > 1 && all(abs(colSums(totals) - 1) < 0.01)
  small <- all(typical < max_total) || !any(values > 1, na.rm = TRUE)
  unit <- 10^round(log10(typical[1]))
  !whole_sample && (small || all(abs(typical / unit - 1) < max_chance^(1 / length(typical))))
}

# Each value of `unscaled` is its normalised value times the divisor. `max_spread`, in log2, allows
# for a file that kept few digits.
scaling_from_unscaled <- function(values, species, unscaled, max_spread = 0.05) {
  raw <- as.matrix(as_quant_table(unscaled, arg = "unscaled"))
  rows <- match(rownames(values), rownames(raw))
  columns <- match_labels(colnames(values), colnames(raw))
  if (anyNA(c(rows, columns))) {
    lacking <- c(colnames(values)[is.na(columns)], rownames(values)[is.na(rows)])
    ps_abort(c(
      "{.arg unscaled} lacks samples or proteins of {.arg x}: {some_of(lacking, 4)}.",
      i = "Give the table that went into {.fn lfq_ratio}."
    ))
  }
  raw <- raw[rows, columns, drop = FALSE]
  ratios <- log2(raw / values)
  counts <- rowsum(1 - is.na(ratios), species)
  medians <- counts
  medians[] <- apply(ratios, 2, median_by, as.integer(species), nlevels(species))
  spread <- stats::median(abs(ratios - medians[as.integer(species), , drop = FALSE]), na.rm = TRUE)
  if (!isTRUE(spread <= max_spread) || looks_normalised(raw, species)) {
    ps_abort(c(
      "{.arg x} is not {.arg unscaled} divided by one number for each species and sample.",
      i = "Give the table that went into {.fn lfq_ratio} as {.arg unscaled}."
    ))
  }
  dimnames(medians) <- dimnames(counts) <- list(levels(species), colnames(values))
  relative <- looks_normalised(values, species)
  list(divisors = 2^medians, thin = relative & is_thin(counts), relative = relative)
}

warn_uncalibrated <- function() {
  ps_warn(c(
    "The test is uncalibrated: {.arg x} is normalised, but no longer says how far its species
     drifted, so the p-values may be too small.",
    i = "Give the table from before {.fn lfq_ratio} as {.arg unscaled}, or test the result of
         {.fn lfq_ratio} itself. A file, {.fn merge} and new names lose the drift."
  ), class = "proteoshift_uncalibrated")
}

# `values` without those whose divisor rests on a handful of proteins.
without_thin_divisors <- function(values, species, thin) {
  if (any(thin)) {
    ps_inform(
      "Left out of the test, as the divisor rests on too few proteins: {species_in_samples(thin)}.",
      class = "proteoshift_thin_divisor"
    )
    values[which(thin[match(species, rownames(thin)), , drop = FALSE])] <- NA
  }
  values
}

# A species x coefficient matrix: the model of the proteins, fitted to the log2 divisors.
divisor_changes <- function(scaling, experiment, model) {
  divisors <- replace(scaling$divisors, scaling$thin, NA)
  fit <- contrast_fitter(observation_values(divisors, experiment), model)
  changes <- lapply(unlist(model_parts(model)), function(k) as.double(fit(k)$coefficients))
  structure(do.call(cbind, changes), dimnames = list(rownames(divisors), NULL))
}
