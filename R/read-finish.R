# From a format's reading (see read-wide.R) to a checked quant table, with an account of it.

finish_reading <- function(reading, request, source) {
  reading <- with_chosen_samples(reading, request, source)
  describe_reading(reading, request, source)
  annotation <- identified(reading, request$row)
  flags <- reading$flags
  flags$empty <- is_empty_row(annotation[[request$row]], reading$samples)
  if (!isFALSE(reading$may_have_total)) {
    flags$total <- is_total_row(reading$samples)
  }
  if (!is.null(annotation[["group"]])) {
    flags$member <- duplicated(annotation$group, incomparables = NA)
    annotation <- with_group_members(annotation)
  }
  reasons <- removal_reasons(annotation, flags, request)
  report_removals(reasons, source)
  kept <- function(columns) {
    if (all(is.na(reasons))) columns else lapply(columns, `[`, which(is.na(reasons)))
  }
  samples <- linear_samples(reading, kept, request$scale, source)
  annotation <- finish_annotation(kept(annotation), reading, request, source)
  warn_if_uninformative(annotation, samples, source)
  roles <- reading$roles[names(reading$roles) %in% names(annotation)]
  list(table = new_quant_table(annotation, samples), record = list(
    source = source, format = format_title(reading$format),
    samples = reading$columns %||% names(samples),
    annotation = roles, quantity = reading$quantity, set_aside = reading$set_aside,
    filters = rbind(reading$filtered, filter_counts(c(table(reasons)))),
    recognised = !isTRUE(reading$guessed) && reading$format$name != "plain"
  ))
}

with_chosen_samples <- function(reading, request, source) {
  if (length(reading$annotation[[1]]) == 0) {
    abort_no_rows(source)
  }
  if (length(reading$samples) == 0) {
    abort_no_samples(reading, source)
  }
  check_sample_labels(names(reading$samples), source)
  if (isTRUE(reading$all_samples) && !is.null(request$samples)) {
    sheet <- list(source = source, header = names(reading$samples))
    chosen <- named_columns(sheet, request$samples, "samples")
    reading$samples <- reading$samples[chosen]
    reading$columns <- reading$columns[chosen]
  }
  reading
}

# The annotation, with an identifier for each row.
identified <- function(reading, row) {
  annotation <- reading$annotation
  is_ions <- "peptides" %in% reading$format$rows && !is.null(reading$format[["quantities"]])
  annotation[[row]] <- if (is.null(annotation[[row]])) {
    first_known(annotation[[reading$format[["id_from"]] %||% row]], coordinate_ids(annotation))
  } else {
    ion_ids(annotation, row, if (is_ions) reading$roles[row] else NA)
  }
  annotation
}

# Where each member of a group has a row, the first stands for the group and names the others.
with_group_members <- function(annotation) {
  first <- match(annotation$group, annotation$group, incomparables = NA)
  ids <- annotation$protein_id
  other <- which(ids != ids[first])
  if (length(other) > 0) {
    annotation$other_members <- join_by_row(ids[other], first[other], length(ids))
  }
  annotation[names(annotation) != "group"]
}

finish_annotation <- function(annotation, reading, request, source) {
  report_q_values(annotation[["meta_q_value"]], source)
  named <- c(if (request$row == "protein_id") "protein_id", "gene")
  warn_if_dates(unique(unlist(annotation[named], use.names = FALSE)), source)
  annotation <- complete_annotation(annotation, request$row)
  annotation$species <- one_spelling(annotation[["species"]], source)
  if (!is.null(annotation[["mass_kda"]])) {
    annotation$mass_kda <- mass_in_kda(annotation$mass_kda, reading$roles["mass_kda"], source)
  }
  if (!is.null(annotation[["rt"]])) {
    annotation$rt <- rt_in_minutes(annotation$rt, reading, request$rt_unit, source)
  }
  if (reading$format$name == "plain") {
    warn_if_long(annotation[[request$row]], source)
    if (isTRUE(reading$guessed)) {
      warn_if_transposed(annotation[[request$row]], names(reading$samples), source)
    }
  }
  annotation[[request$row]] <- unique_ids(annotation[[request$row]], source)
  derived <- "peptides" %in% reading$format$rows
  if (derived && identical(annotation[["meta_peptide"]], annotation[[request$row]])) {
    annotation$meta_peptide <- NULL
  }
  annotation
}

# "Ruegeria" and "ruegeria." would be two species, each normalised by itself.
one_spelling <- function(species, source) {
  names <- unique(species[!is.na(species)])
  names <- names[order(-tabulate(match(species, names)))]
  keys <- gsub("[\\s.]+", " ", paste0(fold_case(names), " "), perl = TRUE)
  if (length(names) == 0 || anyDuplicated(keys) == 0) {
    return(species)
  }
  usual <- names[match(keys, keys)]
  ps_inform("{source}: {some_of(names[names != usual])} taken as {some_of(usual[names != usual])}.")
  usual[match(species, names)]
}

# Hardly any run lasts over five hours, or under one minute.
LONGEST_RUN_MINUTES <- 300
SHORTEST_RUN_SECONDS <- 60

rt_in_minutes <- function(rt, reading, unit, source) {
  key <- column_key(reading$roles["rt"])
  stated <- c(
    if (unit != "auto") unit, "minutes"[grepl("\\bmin(utes)?$", key)],
    "seconds"[grepl("\\b(s|sec|seconds)$", key)], reading$format[["rt_unit"]], "unknown"
  )[1]
  last <- max(0, rt, na.rm = TRUE)
  limit <- c(
    minutes = Inf, seconds = 0, "usually seconds" = SHORTEST_RUN_SECONDS,
    unknown = LONGEST_RUN_MINUTES
  )
  in_seconds <- last > limit[[stated]]
  if (last > 0 && (in_seconds || stated != "minutes")) {
    is_guess <- !stated %in% c("minutes", "seconds")
    ps_inform(c(
      paste0(
        "{source}: retention times, up to {signif(last, 4)}, are ", if (is_guess) "taken to be ",
        if (in_seconds) "in seconds, and are converted to minutes." else "in minutes."
      ),
      i = if (is_guess) "The file does not say. If that is wrong, set {.arg rt_unit}."
    ))
  }
  if (in_seconds) rt / 60 else rt
}

warn_if_uninformative <- function(annotation, samples, source) {
  if (!any_measured(samples)) {
    return(ps_warn(c(
      "No value was read from {source}: every row was removed, or is empty or zero.",
      i = "Check the file, or choose another {.arg quantity}."
    ), class = "proteoshift_no_values"))
  }
  proteins <- if (!is.null(annotation[["feature_id"]])) annotation[["meta_proteins"]]
  first <- match(proteins, proteins, incomparables = NA)
  later <- which(first != seq_along(first))
  agrees <- function(x) x[later] == x[first[later]]
  differs <- Find(
    function(x) mean(agrees(x), na.rm = TRUE) < 0.9 && !all(is.na(agrees(x))), samples
  )
  if (is.null(differs) && sum(!is.na(unlist(lapply(samples, agrees)))) >= 2) {
    ps_warn(c(
      "In {source}, all rows of a protein have the same values, so these are the protein's.",
      i = "Export the precursors' own quantities, or choose them with {.arg quantity}."
    ), class = "proteoshift_protein_values")
  }
}

warn_if_long <- function(ids, source) {
  if (length(ids) >= 12 && mean(duplicated(ids, incomparables = NA)) >= 0.5) {
    ps_warn(c(
      "Most identifiers of {source} are repeated, as if it had a row for each measurement.",
      i = "If so, name the column of samples {.field sample}. Else choose another {.arg id}."
    ))
  }
}

# Accessions of UniProt and TAIR, and features named by their m/z and time.
ROW_NAME_PATTERN <- paste0(
  "^((sp|tr)\\||([OPQ][0-9][A-Z0-9]{3}|[A-NR-Z][0-9][A-Z][A-Z0-9]{2})[0-9]($|[-;.A-Z])|",
  "AT[1-5CM]G[0-9]{5}|M[0-9]{2,}T[0-9]|[0-9]+\\.[0-9]+[_/@][0-9]+\\.?[0-9]*$)"
)

warn_if_transposed <- function(ids, labels, source) {
  share <- function(names) mean(grepl(ROW_NAME_PATTERN, names, perl = TRUE))
  if (length(labels) > length(ids) && share(labels) > 0.8 && isTRUE(share(ids) < 0.2)) {
    ps_warn(c(
      "The samples of {source} are named like proteins or features: {some_of(labels, 3)}.",
      i = "If each row is a sample, transpose the table. Else confirm them with {.arg samples}."
    ), class = "proteoshift_transposed")
  }
}

abort_no_rows <- function(source) {
  ps_abort(
    "{source} has a header but no rows. Check that it was exported or copied whole.",
    class = "proteoshift_no_table"
  )
}

# These remain where a format has no filter, or the user has switched it off.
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
    x = if (length(reading$set_aside) > 0) {
      "Taken for annotation: {some_of(names(reading$set_aside))}."
    },
    i = "A sample is a named column of numbers. Choose columns with {.arg samples}."
  ), class = "proteoshift_no_table")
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
  fallback <- is.null(request$quantity) && isTRUE(reading$lacks_lfq) &&
    reading$format$name != "plain"
  ps_inform(c(
    paste0(
      "{source}: {reading$format$name} table with {length(labels)} sample{?s}",
      if (!is.null(reading$quantity)) " of {some_of(reading$quantity)}", ": {some_of(labels)}."
    ),
    i = if (fallback) "It has no LFQ intensity columns, so Intensity is used.",
    i = if (is.null(request$quantity) && length(reading$others) > 0) {
      "{.arg quantity} can also be {some_of(reading$others, Inf)}."
    },
    i = if (length(reading$set_aside) > 0) {
      "Taken for annotation: {some_of(names(reading$set_aside))}."
    },
    i = if (isTRUE(reading$guessed)) "Choose other columns with {.arg samples}."
  ))
}

# `kept(columns)` takes out the removed rows. Linear values are checked before that, so that an
# error names the row as the file has it.
linear_samples <- function(reading, kept, scale, source) {
  delayedAssign("highest", max(vapply(kept(reading$samples), cpp_column_range, numeric(2))[2, ]))
  shown <- scale == "auto" && isTRUE(reading$logged) && highest < HIGHEST_LOG2
  if (scale != "log2" && !shown) {
    return(kept(withCallingHandlers(
      checked_samples(lapply(reading$samples, cpp_blank_gaps, zeros = TRUE), source),
      proteoshift_maybe_log2 = function(w) if (scale == "linear") invokeRestart("muffleWarning")
    )))
  }
  if (highest >= HIGHEST_LOG2) {
    ps_abort(c(
      "{source} has values up to {signif(highest, 3)}, too large for log2.",
      i = "Leave {.arg scale} out if they are linear."
    ))
  }
  ps_inform(paste0(
    "{source}: converted from log2 to the linear scale",
    if (shown) ", since {reading$format$name} wrote it and all values are below 64", "."
  ))
  if (shown && highest < 13 && reading$format$name == "Perseus") {
    ps_warn(c(
      "The values of {source} are all below 13, so they may be in log10 rather than log2.",
      i = "Then raise the samples to the power {.code log2(10)}, or export them without logs."
    ))
  }
  lapply(without_log_gaps(kept(reading$samples), source), function(x) 2^x)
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
  lapply(samples, function(x) replace(x, is.na(x) | x %in% gaps, NA))
}

coordinate_ids <- function(annotation) {
  time <- if (!is.null(annotation[["rt"]])) sprintf("_%.2f", annotation$rt)
  paste0(sprintf("%.4f", annotation$mz), time)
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
