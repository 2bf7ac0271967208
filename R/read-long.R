# Long tables, with a row for each measurement. They are spread into one column for each sample.

LONG_SAMPLE_KEYS <- c(
  "sample", "sample name", "sample id", "run", "r filename", "file name", "raw file", "rawfile",
  "filename", "label", "experiment", "originalrun"
)
# Without a column of samples, these name a sample together.
LONG_PART_KEYS <- c("condition", "group", "time", "replicate", "fraction", "fraction number")
PLAIN_VALUE_KEYS <- c(
  "intensity", "lfq intensity", "abundance", "quantity", "value", "area", "areanorm", "lfq", "ibaq"
)

# NULL for a wide table of unknown make. A sample may well be called "Sample", but its cells are
# then numbers; and a column of text with such a name may stand beside distinct identifiers.
plain_long_format <- function(sheet, request) {
  sample <- find_column(sheet, LONG_SAMPLE_KEYS)
  is_long <- if (is.na(sample)) {
    is_named_in_parts(sheet, request)
  } else {
    ids <- stats::na.omit(find_column(sheet, c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS)))
    cells <- preview_cells(sheet, c(sample, ids))
    named_as_id <- identical(column_key(request$id), sheet$keys[sample])
    is_wide <- named_as_id || !is.null(request$samples) || numeric_share(cells[[1]]) >= 0.5 ||
      (length(ids) > 0 && length(unique(cells[[1]])) > 1 && anyDuplicated(cells[[2]]) == 0)
    !is_wide || any(c(PLAIN_VALUE_KEYS, column_key(request$quantity)) %in% sheet$keys)
  }
  if (is_long) {
    values <- list(protein_id = PLAIN_VALUE_KEYS, feature_id = PLAIN_VALUE_KEYS)
    table_format(
      "plain", "long", c("proteins", "features"), long = long_layout(LONG_SAMPLE_KEYS, values)
    )
  }
}

# Beside the parts and the value there must be nothing that could be a sample.
is_named_in_parts <- function(sheet, request) {
  usual <- c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, "id", unlist(ANNOTATION_KEYS), LONG_PART_KEYS)
  others <- which(!sheet$keys %in% c(usual, PLAIN_VALUE_KEYS))
  has_parts <- any(LONG_PART_KEYS %in% sheet$keys) && any(PLAIN_VALUE_KEYS %in% sheet$keys)
  has_parts && is.null(request$samples) && count_numeric_columns(sheet, others) == 0
}

long_sample_columns <- function(sheet, format) {
  sample <- find_column(sheet, format$long$sample)
  if (is.na(sample)) c(stats::na.omit(match(LONG_PART_KEYS, sheet$keys))) else sample
}

read_long <- function(sheet, format, request) {
  layout <- format$long
  wanted <- layout$values[[request$row]] %||% layout$values$feature_id
  offered <- stats::na.omit(find_columns(sheet, column_key(wanted)))
  value <- long_value_column(sheet, offered, request$quantity, format)
  parts <- long_sample_columns(sheet, format)
  channel <- find_column(sheet, layout$channel)
  roles <- annotation_roles(sheet, format, request)
  roles <- roles[!roles %in% c(value, parts, channel)]
  if (!request$row %in% names(roles)) {
    abort_no_id(sheet)
  }
  filters <- active_filters(format, sheet, request)
  numeric <- is_numeric_role(names(roles))
  columns <- read_columns(
    sheet,
    text = c(parts, channel, roles[!numeric], filter_columns(filters, numeric = FALSE)),
    numbers = value, lenient = c(roles[numeric], filter_columns(filters, numeric = TRUE))
  )
  columns <- without_total_line(columns, parts, sheet$source)
  columns <- rows_with_id(columns, roles[[request$row]], sheet)
  for (part in parts) check_cells_filled(columns[[part]], sheet, part)
  runs <- Reduce(function(a, b) paste(a, b, sep = "_"), columns[parts])
  reading <- list(
    format = format, quantity = sheet$header[value], others = sheet$header[setdiff(offered, value)],
    roles = stats::setNames(sheet$header[roles], names(roles)), all_samples = TRUE,
    may_have_total = FALSE
  )
  lines <- list(
    values = columns[[value]], summed = sheet$keys[value] %in% column_key(layout$summed),
    labels = long_labels(runs, if (!is.na(channel)) columns[[channel]], format),
    ids = ion_ids(
      stats::setNames(columns[roles], names(roles)), request$row, reading$roles[request$row]
    )
  )
  spread <- spread_lines(lines, columns, filters, sheet$source)
  annotation <- role_annotation(lapply(columns, `[`, spread$first), roles, format)
  annotation[[request$row]] <- lines$ids[spread$first]
  c(reading, spread[c("samples", "flags", "filtered")], list(annotation = annotation))
}

# The `samples`, and for each of their rows its `first` line and its `flags`. A line that fails a
# quality filter loses its value, and a row goes only if all its lines fail.
spread_lines <- function(lines, columns, filters, source) {
  is_quality <- vapply(filters, `[[`, NA, "quality")
  flags <- flagged_rows(columns, filters[!is_quality])
  # A decoy precursor carries its target's name, and must not share a row with it.
  row <- first_of_groups(c(list(lines$ids), flags[names(flags) == "decoy"]))
  first <- unique(row)
  failed <- logical(length(row))
  counts <- vapply(flagged_rows(columns, filters[is_quality]), function(fails) {
    n <- sum(fails & !failed)
    failed <<- failed | fails
    n
  }, numeric(1))
  flags <- lapply(flags, `[`, first)
  if (any(failed)) {
    ps_inform(c(
      "{source}: left out {big_number(sum(failed))} of {big_number(length(failed))} values that fail
       a filter on q-values or rank ({paste(names(counts), counts, sep = ': ')[counts > 0]}).",
      i = "{.code filter = FALSE} keeps them."
    ))
    flags[["no value passes the filters"]] <- !first %in% row[!failed]
  }
  values <- replace(lines$values, failed, NA)
  if (lines$summed && length(values) > 0) {
    cell <- first_of_groups(list(row, lines$labels))
    values <- rowsum(values, cell, reorder = FALSE, na.rm = TRUE)[match(cell, unique(cell))]
  }
  list(
    samples = spread(values, row, lines$labels, lines$ids, source), first = first, flags = flags,
    filtered = filter_counts(counts, "values")
  )
}

long_value_column <- function(sheet, offered, quantity, format) {
  if (is.null(quantity)) {
    channels <- if (!is.null(format[["labelled"]])) sheet$header[has_keys(sheet, format$labelled)]
    if (length(channels) > 0) {
      ps_abort(c(
        "{sheet$source} holds several labelled samples in each run: {some_of(channels, 3)}.",
        i = "Read {.file peptides.txt} instead, or choose one column with {.arg quantity}."
      ))
    }
    if (length(offered) == 0) {
      ps_abort(c(
        "{sheet$source} names its samples in rows, but has no usual column of quantities.",
        x = "Its columns are {some_of(sheet$header, 12)}.",
        i = "Name it with {.arg quantity}. If each column is a protein, transpose the table.",
        i = if (format$name != "plain") "{.fn read_features} reads the quantities of its peptides."
      ), class = "proteoshift_no_table")
    }
    return(offered[1])
  }
  key <- column_key(quantity)
  found <- find_column(sheet, c(key, paste("pg", key), if (grepl("lfq", key)) "pg maxlfq"))
  if (is.na(found)) {
    abort_no_quantity(quantity, sheet$source, sheet$header[offered])
  }
  found
}

rows_with_id <- function(columns, id, sheet) {
  blank <- which(is.na(columns[[id]]))
  if (length(blank) == 0) {
    return(columns)
  }
  ps_inform("{sheet$source}: left out {length(blank)} row{?s} without {some_of(sheet$header[id])}.")
  lapply(columns, `[`, -blank)
}

check_cells_filled <- function(cells, sheet, column) {
  empty <- which(is.na(cells))
  if (length(empty) > 0) {
    ps_abort(c(
      "Column {some_of(sheet$header[column])} of {sheet$source} is empty in row {empty[1]}.",
      i = "Fill it in, or delete the row."
    ))
  }
}

long_labels <- function(runs, channels, format) {
  if (isTRUE(format[["runs"]])) {
    distinct <- unique(runs)
    runs <- run_labels(distinct)[match(runs, distinct)]
  }
  if (length(unique(channels)) > 1) paste(runs, channels, sep = "_") else runs
}

# For each row, the first row that agrees with it in all `keys`.
first_of_groups <- function(keys) {
  keys <- lapply(unname(keys), function(x) if (is.character(x)) enc2utf8(x) else x)
  groups <- do.call(number_rows, keys)
  groups$first[groups$id]
}

# One column for each of `labels`, and one row for each distinct `row`, both in order of
# appearance. Reports repeat a protein's quantity for each of its precursors, so equal values may
# share a cell; different ones may not.
spread <- function(values, row, labels, ids, source) {
  rows <- unique(row)
  columns <- unique(labels)
  check_memory(
    24 * length(rows) * length(columns),
    paste(big_number(length(rows)), "rows by", big_number(length(columns)), "samples"),
    paste("Check that the samples of", source, "are named in the right column.")
  )
  cell <- match(row, rows) + as.double(length(rows)) * (match(labels, columns) - 1)
  wide <- matrix(NA_real_, length(rows), length(columns))
  wide[cell[values %in% 0]] <- 0
  measured <- which(values != 0)
  wide[cell[measured]] <- values[measured]
  clash <- measured[abs(wide[cell[measured]] / values[measured] - 1) > 1e-5]
  clash <- clash[!is.na(clash)]
  if (length(clash) > 0) {
    at <- clash[1]
    ps_abort(c(
      "{source} has several values for {some_of(ids[at])} in {some_of(labels[at])}.",
      x = "They are {values[at]} and {wide[cell[at]]}.",
      i = "Keep one row for each, or give the rows different identifiers."
    ))
  }
  stats::setNames(lapply(seq_along(columns), function(j) wide[, j]), columns)
}
