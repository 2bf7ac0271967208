# From a format's reading (see read-wide.R) to a checked quant table, with an account of it.

REMOVAL_NAMES <- c(
  decoy = "decoy", contaminant = "contaminant", site_only = "only identified by site",
  not_master = "not a master protein", total = "a summary or heading",
  empty = "no identifier and no value"
)

finish_reading <- function(reading, request, source) {
  if (length(reading$annotation[[1]]) == 0) {
    abort_no_rows(source)
  }
  if (length(reading$samples) == 0) {
    abort_no_samples(reading, source)
  }
  check_sample_labels(names(reading$samples), source)
  if (isTRUE(reading$all_samples) && !is.null(request$samples)) {
    sheet <- list(source = source, header = names(reading$samples))
    reading$samples <- reading$samples[named_columns(sheet, request$samples, "samples")]
  }
  describe_reading(reading, request, source)
  samples <- linear_samples(reading, request$scale, source)
  annotation <- reading$annotation
  annotation[[request$row]] <- annotation[[request$row]] %||% coordinate_ids(annotation)
  flags <- c(reading$flags, list(empty = is_empty_row(annotation[[request$row]], samples)))
  removed <- removed_rows(annotation, flags, request, source)
  if (length(removed) > 0) {
    annotation <- lapply(annotation, `[`, -removed)
    samples <- lapply(samples, `[`, -removed)
  }
  report_q_values(annotation[["meta_q_value"]], source)
  annotation <- complete_annotation(annotation, request$row)
  if (!is.null(annotation[["mass_kda"]])) {
    annotation$mass_kda <- mass_in_kda(annotation$mass_kda, reading$mass_column, source)
  }
  warn_if_long(annotation[[request$row]], source)
  annotation[[request$row]] <- unique_ids(annotation[[request$row]], source)
  new_quant_table(annotation, samples)
}

warn_if_long <- function(ids, source) {
  if (length(ids) >= 12 && mean(duplicated(ids, incomparables = NA)) >= 0.5) {
    ps_warn(c(
      "Most identifiers of {source} are repeated, as if it had a row for each measurement.",
      i = "If so, name the column of samples {.field sample}. Else choose another {.arg id}."
    ))
  }
}

abort_no_rows <- function(source) {
  ps_abort("{source} has a header but no rows. Check that it was exported or copied whole.")
}

# Search engines leave the filter on proteins to the user, and so do we.
report_q_values <- function(q_values, source) {
  doubtful <- sum(q_values > 0.01, na.rm = TRUE)
  if (doubtful > 0) {
    ps_inform(c(
      "{source}: {doubtful} row{?s} with a protein q-value above 0.01 {?is/are} kept.",
      i = "To leave them out, use {.code subset(x, meta_q_value <= 0.01)}."
    ))
  }
}

abort_no_samples <- function(reading, source) {
  ps_abort(c(
    "{source} has no sample columns.",
    x = if (length(reading$set_aside) > 0) "Taken for annotation: {some_of(reading$set_aside)}.",
    i = "A sample is a named column of numbers. Choose columns with {.arg samples}."
  ))
}

check_sample_labels <- function(labels, source) {
  check_unique_samples(labels, source)
  reserved <- labels[is_annotation(labels)]
  if (length(reserved) > 0) {
    ps_abort("{source} has samples named like annotation: {some_of(reserved)}. Rename them.")
  }
}

describe_reading <- function(reading, request, source) {
  labels <- names(reading$samples)
  fallback <- is.null(request$quantity) && identical(reading$quantity, "intensity") &&
    reading$format != "plain"
  ps_inform(c(
    paste0(
      "{source}: {reading$format} table with {length(labels)} sample{?s}",
      if (!is.null(reading$quantity)) " of {some_of(reading$quantity)}", ": {some_of(labels)}."
    ),
    i = if (fallback) "It has no LFQ intensity columns, so Intensity is used.",
    i = if (is.null(request$quantity) && length(reading$others) > 0) {
      "{.arg quantity} can also be {some_of(reading$others, Inf)}."
    },
    i = if (length(reading$set_aside) > 0) "Taken for annotation: {some_of(reading$set_aside)}.",
    i = if (isTRUE(reading$guessed)) "Choose other columns with {.arg samples}."
  ))
}

linear_samples <- function(reading, scale, source) {
  samples <- reading$samples
  ranges <- vapply(samples, cpp_column_range, numeric(2))
  highest <- max(ranges[2, ])
  shown <- scale == "auto" && isTRUE(reading$logged) && highest < 64
  if (scale != "log2" && !shown) {
    return(withCallingHandlers(
      checked_samples(samples, source),
      proteoshift_maybe_log2 = function(w) if (scale == "linear") invokeRestart("muffleWarning")
    ))
  }
  if (highest >= 64) {
    ps_abort(c(
      "{source} has values up to {signif(highest, 3)}, too large for log2.",
      i = "Leave {.arg scale} out if they are linear."
    ))
  }
  ps_inform(paste0(
    "{source}: converted from log2 to the linear scale",
    if (shown) ", since it is a Perseus export whose intensities are all below 64", "."
  ))
  if (shown && highest < 13) {
    ps_warn(c(
      "The values of {source} are all below 13, so they may be in log10 rather than log2.",
      i = "Then raise the samples to the power {.code log2(10)}, or export them without logs."
    ))
  }
  lapply(without_log_gaps(samples, source), function(x) 2^x)
}

# Minus infinity is the log of "not measured". Zero is a log ratio like any other, but far below
# log intensities that are all above 5 it can only stand for a gap.
without_log_gaps <- function(samples, source) {
  values <- unlist(samples, use.names = FALSE)
  values <- values[is.finite(values)]
  zeros <- sum(values == 0)
  gaps <- -Inf
  if (zeros > 0 && zeros < length(values) && min(values[values != 0]) > 5) {
    ps_inform("{source}: {zeros} zero{?s} among log2 intensities {?is/are} taken as not measured.")
    gaps <- c(gaps, 0)
  }
  lapply(samples, function(x) replace(x, x %in% gaps, NA))
}

is_empty_row <- function(ids, samples) {
  blank <- which(is.na(ids))
  seq_along(ids) %in% Reduce(function(rows, x) rows[is.na(x[rows])], samples, blank)
}

coordinate_ids <- function(annotation) {
  time <- if (!is.null(annotation[["rt"]])) sprintf("_%.2f", annotation$rt)
  paste0(sprintf("%.4f", annotation$mz), time)
}

# Spreadsheets describe the samples in their first rows, and sum them up in their last.
is_margin_row <- function(ids) {
  at <- seq_along(ids)
  margin <- which(at <= 3 | at > length(ids) - 5)
  words <- c("total", "grand total", "sum", "mean", "average", "median", DESIGN_COLUMNS)
  at %in% margin[tolower(ids[margin]) %in% words]
}

# Each row is counted under its first reason. A group is judged by its leading protein.
removed_rows <- function(annotation, flags, request, source) {
  ids <- annotation[[request$row]]
  leading <- annotation[["marked"]] %||% annotation[["meta_proteins"]] %||% ids
  master <- column_key(annotation[["master"]])
  found <- list(
    decoy = grepl(DECOY_PREFIX, leading, perl = TRUE),
    contaminant = grepl(CONTAMINANT_PREFIX, leading, perl = TRUE),
    not_master = grepl("candidate|none|rejected|protein details", master),
    total = is_margin_row(ids)
  )
  reason <- rep(NA_character_, length(ids))
  for (name in setdiff(names(REMOVAL_NAMES), if (request$keep_contaminants) "contaminant")) {
    hit <- Reduce(`|`, Filter(length, list(found[[name]], flags[[name]])), FALSE)
    reason[hit & is.na(reason)] <- REMOVAL_NAMES[[name]]
  }
  removed <- which(!is.na(reason))
  if (length(removed) > 0) {
    counts <- table(factor(reason, intersect(REMOVAL_NAMES, reason)))
    ps_inform(paste(
      "{source}: removed {big_number(length(removed))} of {big_number(length(ids))} rows",
      "({paste(names(counts), counts, sep = ': ', collapse = ', ')})."
    ))
  }
  removed
}

mass_in_kda <- function(mass, column, source) {
  mass[!is.finite(mass) | mass <= 0] <- NA
  unit <- captured(sub("\\bk da", "kda", column_key(column)), "\\b(k?da)\\b")
  if (!is_in_daltons(mass, unit)) {
    return(mass)
  }
  ps_inform("{source}: the masses in {some_of(column)} are in Da, and are converted to kDa.")
  mass / 1000
}
