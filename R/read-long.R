# Long tables, with a row for each measurement: the reports of DIA-NN and Spectronaut, and plain
# ones. They are spread into one column for each sample.

LONG_SAMPLE_KEYS <- c(
  "sample", "sample name", "sample id", "run", "r filename", "file name", "raw file", "rawfile",
  "filename", "label", "experiment", "originalrun"
)
# Without a column of samples, these name a sample together.
LONG_PART_KEYS <- c("condition", "group", "time", "replicate", "fraction", "fraction number")
PLAIN_VALUE_KEYS <- c(
  "intensity", "lfq intensity", "abundance", "quantity", "value", "area", "areanorm", "lfq", "ibaq"
)

# For each kind of row, `values` are the quantities in order of preference.
LONG_FORMATS <- list(
  list(
    name = "DIA-NN", sign = c("run", "protein group"), runs = TRUE,
    values = list(
      protein_id = c("pg maxlfq", "pg normalised", "pg quantity", "pg topn"),
      feature_id = c("precursor normalised", "precursor quantity", "ms1 area")
    ),
    keys = list(
      description = "first protein description", entry_names = "protein names",
      meta_q_value = c("global pg q value", "lib pg q value")
    )
  ),
  list(
    name = "Spectronaut", sign = "r filename", runs = TRUE,
    values = list(
      protein_id = c("pg quantity", "pg ms2quantity", "pg ms1quantity"),
      feature_id = c("fg quantity", "eg totalquantity settings", "fg ms2quantity")
    ),
    keys = list(meta_q_value = "pg qvalue")
  )
)
PLAIN_LONG_FORMAT <- list(
  name = "plain", values = list(protein_id = PLAIN_VALUE_KEYS, feature_id = PLAIN_VALUE_KEYS)
)

# NULL for a wide table. A sample may well be called "Sample", but its cells are then numbers.
long_format <- function(sheet, request) {
  known <- Find(function(format) all(format$sign %in% sheet$keys), LONG_FORMATS)
  sample <- find_column(sheet, LONG_SAMPLE_KEYS)
  if (!is.null(known) || wide_format(sheet$keys)$name != "plain") {
    return(known)
  }
  if (is.na(sample)) {
    return(format_by_parts(sheet, request))
  }
  cells <- preview_cells(sheet, sample)[[1]]
  has_value <- any(c(PLAIN_VALUE_KEYS, column_key(request$quantity)) %in% sheet$keys)
  named_as_id <- identical(column_key(request$id), sheet$keys[sample])
  if (!named_as_id && is.null(request$samples) && numeric_share(cells) < 0.5 || has_value) {
    PLAIN_LONG_FORMAT
  }
}

# Beside the parts and the value there must be nothing that could be a sample.
format_by_parts <- function(sheet, request) {
  usual <- c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, "id", unlist(ANNOTATION_KEYS), LONG_PART_KEYS)
  others <- which(!sheet$keys %in% c(usual, PLAIN_VALUE_KEYS))
  has_parts <- any(LONG_PART_KEYS %in% sheet$keys) && any(PLAIN_VALUE_KEYS %in% sheet$keys)
  if (has_parts && is.null(request$samples) && count_numeric_columns(sheet, others) == 0) {
    PLAIN_LONG_FORMAT
  }
}

long_sample_columns <- function(sheet) {
  sample <- find_column(sheet, LONG_SAMPLE_KEYS)
  if (is.na(sample)) c(stats::na.omit(match(LONG_PART_KEYS, sheet$keys))) else sample
}

read_long <- function(sheet, format, request) {
  offered <- stats::na.omit(find_columns(sheet, format$values[[request$row]]))
  value <- long_value_column(sheet, offered, request$quantity)
  parts <- long_sample_columns(sheet)
  channel <- find_column(sheet, "channel")
  at <- c(parts, channel)
  roles <- annotation_roles(sheet, format, request)
  roles <- roles[!roles %in% c(value, at)]
  if (!request$row %in% names(roles)) {
    abort_no_id(sheet)
  }
  flags <- flag_columns(sheet)
  numeric <- names(roles) %in% c(NUMERIC_ANNOTATION, NUMERIC_META)
  columns <- read_columns(
    sheet,
    text = c(at, roles[!numeric], unlist(flags)), numbers = value, lenient = roles[numeric]
  )
  columns <- rows_with_id(columns, roles[[request$row]], sheet)
  annotation <- stats::setNames(columns[roles], names(roles))
  flags <- flagged_rows(columns, flags)
  for (part in parts) check_cells_filled(columns[[part]], sheet, part)
  ids <- ion_ids(annotation, request$row, sheet$keys[roles[request$row]])
  # A decoy precursor carries its target's name, and must not share a row with it.
  row <- first_of_groups(list(ids, rep_len(flags$decoy, length(ids))))
  runs <- Reduce(function(a, b) paste(a, b, sep = "_"), columns[parts])
  labels <- long_labels(runs, if (!is.na(channel)) columns[[channel]], format)
  samples <- spread(columns[[value]], row, labels, ids, sheet$source)
  annotation[[request$row]] <- ids
  first <- unique(row)
  list(
    format = paste("long", format$name), quantity = sheet$header[value],
    others = sheet$header[setdiff(offered, value)],
    annotation = lapply(annotation, `[`, first), samples = samples,
    flags = lapply(flags, function(flag) rep_len(flag, length(ids))[first]),
    mass_column = sheet$header[roles["mass_kda"]], all_samples = TRUE
  )
}

long_value_column <- function(sheet, offered, quantity) {
  if (is.null(quantity)) {
    if (length(offered) == 0) {
      ps_abort(c(
        "{sheet$source} names its samples in rows, but has no usual column of quantities.",
        x = "Its columns are {some_of(sheet$header, 12)}.",
        i = "Name it with {.arg quantity}. If each column is a protein, transpose the table."
      ))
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

# A sequence alone does not tell a peptide's ions apart.
ion_ids <- function(annotation, row, key) {
  charge <- annotation[["charge"]]
  by_sequence <- grepl("sequence|peptide|proforma", key) && !is.null(charge)
  if (by_sequence) paste0(annotation[[row]], "/", charge, recycle0 = TRUE) else annotation[[row]]
}

long_labels <- function(runs, channels, format) {
  if (isTRUE(format$runs)) {
    distinct <- unique(runs)
    runs <- run_labels(distinct)[match(runs, distinct)]
  }
  if (length(unique(channels)) > 1) paste(runs, channels, sep = "_") else runs
}

# For each row, the first row that agrees with it in all `keys`.
first_of_groups <- function(keys) {
  group <- data.table::frankv(lapply(unname(keys), function(x) match(x, x)), ties.method = "dense")
  match(group, group)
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
