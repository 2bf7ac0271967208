# The door: whatever stands for a quant table becomes one here, checked, without changing the
# caller's object or copying columns that are already right.

# A list of `table` and `design`, whose labels are the table's samples in the same order.
# `needs` names design columns that must be there. With `required = FALSE`, no design means one
# condition. With `signed = TRUE`, zero and negative values are data.
quant_input <- function(x, design, needs = character(), required = TRUE, id = "protein_id",
                        signed = FALSE, arg = "x") {
  if (missing(design)) {
    design <- NULL
  }
  design <- design %||% embedded_design(x)
  if (is.null(design) && required) {
    abort_no_design(needs)
  }
  columns <- input_columns(x, id, arg)
  if (!is.null(design)) {
    design <- match_design(as_design(design, needs), sample_candidates(columns))
  }
  table <- checked_quant_table(columns, design$label, signed, arg)
  list(table = table, design = design %||% as_design(data.frame(label = sample_names(table))))
}

as_quant_table <- function(x, id = "protein_id", signed = FALSE, arg = "x") {
  checked_quant_table(input_columns(x, id, arg), NULL, signed, arg)
}

# A named list of columns that has an identifier among them.
input_columns <- function(x, id, arg) {
  columns <- if (is_experiment(x)) {
    experiment_columns(x, id, arg)
  } else if (is.matrix(x)) {
    c(id_from_row_names(rownames(x), nrow(x), id, arg), matrix_columns(x, arg))
  } else if (is.data.frame(x)) {
    frame_columns(x, id, arg)
  } else {
    ps_abort(c(
      paste(
        "{.arg {arg}} must be a quant table, a data.frame, a matrix or a SummarizedExperiment,",
        "not {describe_value(x)}."
      ),
      i = "To open a file, use {.fn read_proteins} or {.fn read_features}."
    ))
  }
  # Beside a feature's own identifier, a protein is annotation.
  if (id == "feature_id" && all(ID_COLUMNS %in% names(columns))) {
    taken <- "meta_proteins" %in% names(columns)
    names(columns)[names(columns) == "protein_id"] <- if (taken) "meta_protein" else "meta_proteins"
  }
  columns
}

id_from_row_names <- function(names, rows, id, arg) {
  if (is.null(names) && rows > 0) {
    ps_abort(c(
      "{.arg {arg}} has no identifiers.",
      i = "Give it row names, or a column {.field {id}}."
    ))
  }
  stats::setNames(list(as.character(names)), id)
}

matrix_columns <- function(x, arg, labels = colnames(x)) {
  if (!is.numeric(x) && !all(is.na(x))) {
    ps_abort("{.arg {arg}} must be a numeric matrix, not one of type {typeof(x)}.")
  }
  if (inherits(x, "integer64")) {
    x <- matrix(plain_column(x), nrow(x), dimnames = dimnames(x))
  }
  labels <- labels %||% as.character(seq_len(ncol(x)))
  # Or x[, j] would copy the row names for each column. R drops them without copying the values.
  dimnames(x) <- NULL
  column <- function(j) as.double(x[, j])
  stats::setNames(lapply(seq_len(ncol(x)), column), as_utf8(labels))
}

experiment_columns <- function(x, id, arg) {
  values <- as.matrix(first_assay(x, arg))
  annotation <- as.list(SummarizedExperiment::rowData(x))
  annotation <- lapply(annotation[is_annotation(as.character(names(annotation)))], unname)
  if (!any(ID_COLUMNS %in% names(annotation))) {
    annotation <- c(id_from_row_names(rownames(x), nrow(x), id, arg), annotation)
  }
  c(annotation, matrix_columns(values, arg, embedded_design(x)$label))
}

frame_columns <- function(x, id, arg) {
  columns <- own_columns(x)
  names(columns) <- trimws(ifelse(is.na(names(columns)), "", names(columns)))
  nested <- !vapply(columns, function(x) is.atomic(x) && is.null(dim(x)), logical(1))
  if (any(nested)) {
    ps_abort("{.arg {arg}} has lists or matrices as columns: {some_of(names(x)[nested])}.")
  }
  if (has_row_numbers(columns)) {
    ps_inform("The first column of {.arg {arg}} holds row numbers, and is left out.")
    columns <- columns[-1]
  }
  if (any(ID_COLUMNS %in% names(columns))) {
    return(columns)
  }
  row_names <- if (is.character(attr(x, "row.names"))) rownames(x)
  first_is_text <- length(columns) > 0 && is_text(columns[[1]]) && !is_annotation(names(columns)[1])
  if (is.null(row_names) && first_is_text) {
    ps_inform(paste(
      "Column {some_of(names(columns)[1])} is taken as {.field {id}}, and these as samples:",
      "{some_of(sample_candidates(columns[-1]))}."
    ))
    names(columns)[1] <- id
    return(columns)
  }
  c(id_from_row_names(row_names, nrow(x), id, arg), columns)
}

# write.csv() puts the row numbers in a column without a name, before the identifier.
has_row_numbers <- function(columns) {
  length(columns) > 1 && names(columns)[1] %in% c("", "X", "V1", "...1") &&
    is.numeric(columns[[1]]) && names(columns)[2] %in% ID_COLUMNS
}

# Text that is mostly numbers is a sample too: it must be read or refused, not left out.
sample_candidates <- function(columns) {
  mostly_numbers <- function(x) {
    cells <- as.character(x)[!is_missing_text(as.character(x))]
    number <- "^\\s*[-+]?[0-9.][0-9., ]*([eE][-+]?[0-9]+)?\\s*$"
    length(cells) > 0 && mean(grepl(number, cells)) >= 0.5
  }
  text <- vapply(columns, is_text, logical(1)) & !is_annotation(names(columns))
  text[text] <- vapply(columns[text], mostly_numbers, logical(1))
  names(columns)[is_sample(columns) | text]
}

checked_quant_table <- function(columns, labels, signed, arg) {
  candidates <- sample_candidates(columns)
  labels <- labels %||% candidates
  if (length(labels) == 0) {
    ps_abort(c(
      "{.arg {arg}} has no sample columns.",
      i = "Samples are numeric columns beside the annotation; see {.code ?quant_table}."
    ))
  }
  check_unique_samples(candidates[candidates %in% labels], paste0("`", arg, "`"))
  annotation <- checked_annotation(columns[!names(columns) %in% candidates], arg)
  samples <- Map(as_numbers, columns[labels], labels, arg)
  new_quant_table(annotation, checked_samples(samples, paste0("`", arg, "`"), signed))
}

checked_annotation <- function(annotation, arg) {
  for (name in intersect(TEXT_ANNOTATION, names(annotation))) {
    annotation[[name]] <- as_text(annotation[[name]])
  }
  for (name in intersect(NUMERIC_ANNOTATION, names(annotation))) {
    annotation[[name]] <- as_numbers(annotation[[name]], name, arg)
  }
  id <- id_column(annotation)
  if (id == "protein_id") {
    warn_if_peptide_rows(annotation$protein_id, arg)
  }
  annotation[[id]] <- unique_ids(annotation[[id]], paste0("`", arg, "`"))
  annotation
}

# A few repeated identifiers are isoforms or slips. Where `min_share` of the rows repeat an earlier
# one, in `min_proteins` proteins or more, the rows are peptides.
warn_if_peptide_rows <- function(ids, arg, min_share = 0.25, min_proteins = 5) {
  repeated <- ids[duplicated(ids, incomparables = c(NA, ""))]
  if (length(repeated) >= min_share * length(ids) && length(unique(repeated)) >= min_proteins) {
    ps_warn(c(
      "{.arg {arg}} has several rows for {big_number(length(unique(repeated)))} proteins, so its
       rows may be peptides. Each row is taken as a protein.",
      i = "Sum the rows of each protein first, or use {.fn quantify_unshared}."
    ), class = "proteoshift_peptide_rows")
  }
}
