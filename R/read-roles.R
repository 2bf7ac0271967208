# Which columns are the identifier and the annotation, and what is made of their cells.

gives_rows <- function(format, row) {
  any((if (row == "protein_id") "proteins" else c("peptides", "features")) %in% format$rows)
}

# Proteins may stand in for features, but not the other way round.
check_protein_level <- function(sheet, format, request) {
  if (request$row != "protein_id" || !is.null(request$id)) {
    return(invisible())
  }
  sign <- find_column(sheet, PEPTIDE_LEVEL_KEYS)
  what <- if (!gives_rows(format, "protein_id")) {
    "{sheet$source} is {format$name}'s table of {format$rows[1]}, not of proteins."
  } else if (!is.na(sign) && is.null(format[["long"]]) && is.null(format[["keys"]]$group)) {
    "{sheet$source} has a row for each peptide, to judge by its {some_of(sheet$header[sign])}."
  }
  if (!is.null(what)) {
    ps_abort(c(
      what,
      i = "Open it with {.fn read_features} or, if its rows are proteins, name their {.arg id}."
    ), class = "proteoshift_no_table")
  }
}

is_numeric_role <- function(roles) {
  roles %in% c(NUMERIC_ANNOTATION, NUMERIC_META)
}

# Column positions, named by what they become.
annotation_roles <- function(sheet, format, request) {
  usual <- ANNOTATION_KEYS[[request$row]]
  declared <- as.list(format[["keys"]])
  other_row <- setdiff(names(unlist(unname(ANNOTATION_KEYS), recursive = FALSE)), names(usual))
  if (request$row == "feature_id") other_row <- c(other_row, "group", "meta_q_value")
  keys <- utils::modifyList(usual, declared[!names(declared) %in% c(other_row, ID_COLUMNS)])
  roles <- vapply(keys, find_column, integer(1), sheet = sheet)
  roles <- roles[!is.na(roles)]
  id <- find_id_column(sheet, format, roles, request)
  parts <- if (is.null(request$id)) find_columns(sheet, format[["id_parts"]])
  parts <- parts[!is.na(parts)]
  c(
    stats::setNames(id, request$row)[!is.na(id)], roles,
    stats::setNames(as.integer(parts), rep("id_part", length(parts)))
  )
}

find_id_column <- function(sheet, format, roles, request) {
  if (!is.null(request$id)) {
    return(named_columns(sheet, request$id, "id"))
  }
  usual <- if (request$row == "protein_id") PROTEIN_ID_KEYS else FEATURE_ID_KEYS
  named <- find_column(sheet, c(format[["keys"]][[request$row]], usual))
  if (!is.na(named) || isTRUE(format[["by_coordinates"]])) {
    return(named)
  }
  found <- guess_id_column(sheet, roles, request$row, identical(format$rows, "features"))
  if (is.na(found) && !"mz" %in% names(roles)) {
    abort_no_id(sheet)
  }
  check_has_header(sheet, found)
  found
}

# In a known table of features, the text columns are annotation that few rows have.
guess_id_column <- function(sheet, roles, row, is_known) {
  unnamed <- which(sheet$header[1] %in% c("", if (is_known) c("X", "V1")))
  if (is_known) {
    return(unnamed[1])
  }
  cells <- preview_cells(sheet, seq_along(sheet$header))
  text <- which(vapply(cells, numeric_share, numeric(1)) < 0.5)
  plain <- stats::na.omit(find_columns(sheet, c("id", "name")))
  # Features are often just numbered, but a protein's "id" may only count the rows.
  first <- if (row == "protein_id") intersect(plain, text) else plain
  numbered <- if (row == "feature_id") which(sheet$keys == "compound")
  c(first, setdiff(text, roles), intersect(roles["gene"], text), plain, text, numbered, unnamed)[1]
}

abort_no_id <- function(sheet) {
  ps_abort(c(
    "{sheet$source} has no column of identifiers among {some_of(sheet$header)}.",
    i = "Name it with {.arg id}."
  ), class = "proteoshift_no_table")
}

# Without a header, the first protein would be lost and its values would name the samples.
check_has_header <- function(sheet, id) {
  others <- sheet$header[-id]
  data_like <- looks_numeric(others) | is_missing_cell(others)
  if (!is.na(id) && grepl("[0-9]", sheet$header[id]) && mean(c(data_like, TRUE)) > 0.6) {
    ps_abort(c(
      "{sheet$source} seems to have no header: its first row is {some_of(sheet$header, 4)}.",
      i = "Add a row of column names or, if this is one, name the identifiers with {.arg id}."
    ), class = "proteoshift_no_table")
  }
}

# The annotation as a named list, with groups joined by ";" and a row's identifier put together.
role_annotation <- function(columns, roles, format) {
  annotation <- stats::setNames(columns[roles], names(roles))
  joined <- intersect(c("protein_id", "meta_proteins", "gene", "species"), names(annotation))
  for (name in if (!is.null(format[["members"]])) joined) {
    annotation[[name]] <- with_semicolons(annotation[[name]], format$members)
  }
  if (!is.null(annotation[["charge"]]) && "peptides" %in% format$rows) {
    annotation$charge[which(annotation$charge <= 0)] <- NA
  }
  if ("peptides" %in% format$rows && !is.null(annotation[["feature_id"]])) {
    annotation <- peptide_annotation(annotation, format)
  }
  annotation[!names(annotation) %in% c("id_part", "more_proteins")]
}

# "sp|P1|A_HUMAN" is one protein, even where "|" joins the members of a group.
with_semicolons <- function(groups, separator) {
  whole <- "\\b(sp|tr)\\|[^|;]+\\|(*SKIP)(*F)"
  gsub(sprintf("%s|[%s]", whole, separator), ";", groups, perl = TRUE)
}

peptide_annotation <- function(annotation, format) {
  # Some programs leave the modified sequence empty where there is no modification.
  ids <- first_known(annotation$feature_id, annotation[["meta_peptide"]])
  if (!isFALSE(format[["sequences"]])) {
    # Spectronaut and DIA-NN end a precursor's name with its charge.
    peptides <- annotation[["meta_peptide"]] %||%
      sub("(?<=[A-Z_)])\\.?[0-9]$", "", ids, perl = TRUE)
    annotation$meta_peptide <- bare_sequences(peptides)
  }
  for (part in annotation[names(annotation) == "id_part"]) {
    # A part that says nothing, or the same of every row, tells no rows apart.
    said <- !is.na(ids) & !part %in% c(NA, "0", "Unmodified", "light")
    ids[said] <- paste(ids[said], part[said], sep = "_")
  }
  annotation$feature_id <- ids
  more <- annotation[["more_proteins"]]
  if (!is.null(annotation[["meta_proteins"]])) {
    proteins <- annotation$meta_proteins
    has_more <- which(!is.na(more) & !is.na(proteins))
    proteins[has_more] <- paste(proteins[has_more], chartr(",", ";", more[has_more]), sep = ";")
    annotation$meta_proteins <- gsub(" *; *", ";", proteins, perl = TRUE)
  }
  annotation
}

# A sequence alone does not tell a peptide's ions apart. `column` is where the identifiers are from.
ion_ids <- function(annotation, row, column) {
  ids <- annotation[[row]]
  charge <- annotation[["charge"]]
  if (is.null(charge) || !isTRUE(grepl("sequence|peptide|proforma", column_key(column)))) {
    return(ids)
  }
  known <- !is.na(ids) & !is.na(charge)
  replace(ids, known, paste0(ids[known], "/", as_text(charge[known])))
}
