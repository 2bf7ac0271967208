# Identifier-by-sample tables: which columns are the identifier, the annotation and the samples.
#
# Every format gives a "reading", which finish_reading() turns into a quant table: a list of
# `format`, `quantity`, `annotation` (with the identifier), `samples` and `flags`, and maybe
# `others` (quantities not taken), `set_aside` (columns not taken) and `logged`.
# With `all_samples`, the user's choice of samples has yet to be applied.

# `request` has `row` ("protein_id" or "feature_id") and the user's `quantity`, `samples` and `id`.
read_wide <- function(sheet, request) {
  sheet <- without_perseus_tags(sheet)
  check_protein_level(sheet, request)
  format <- wide_format(sheet$keys)
  roles <- annotation_roles(sheet, format, request)
  flags <- flag_columns(sheet)
  own <- which(startsWith(sheet$header, "meta_"))
  free <- setdiff(seq_along(sheet$header), c(roles, unlist(flags), own))
  choice <- choose_samples(sheet, format, free, request)
  roles <- roles[!roles %in% choice$columns]
  numeric <- names(roles) %in% c(NUMERIC_ANNOTATION, NUMERIC_META)
  extra <- setdiff(c(own, choice$extra), roles)
  columns <- read_columns(
    sheet,
    text = c(roles[!numeric], unlist(flags), extra), lenient = roles[numeric],
    numbers = if (!choice$open) choice$columns, open = if (choice$open) choice$columns
  )
  empty <- vapply(columns[choice$columns], function(x) all(is.na(x)), logical(1))
  taken <- vapply(columns[choice$columns], is.numeric, logical(1)) &
    !(empty & !nzchar(names(choice$columns)))
  extra <- c(extra, choice$columns[!taken])
  labels <- names(choice$columns)[taken]
  list(
    format = if (length(sheet$notes) > 0) "Perseus" else format$name,
    quantity = choice$quantity, others = choice$others, guessed = choice$open,
    set_aside = if (choice$open) setdiff(sheet$header[setdiff(extra, own)], ""),
    annotation = c(
      stats::setNames(columns[roles], names(roles)),
      meta_columns(columns[extra], sheet$header[extra], names(roles), sheet$sep)
    ),
    samples = stats::setNames(
      columns[choice$columns[taken]], if (isTRUE(format$runs)) run_labels(labels) else labels
    ),
    flags = flagged_rows(columns, flags),
    mass_column = sheet$header[roles["mass_kda"]],
    logged = length(sheet$notes) > 0 && isTRUE(choice$quantity %in% c("lfq", "intensity", "ibaq"))
  )
}

check_protein_level <- function(sheet, request) {
  sign <- find_column(sheet, PEPTIDE_LEVEL_KEYS)
  if (request$row == "protein_id" && is.null(request$id) && !is.na(sign)) {
    ps_abort(c(
      "{sheet$source} has a row for each peptide, to judge by its {some_of(sheet$header[sign])}.",
      i = "Open it with {.fn read_features} or, if its rows are proteins, name their {.arg id}."
    ))
  }
}

# Perseus may write a column's type before its name: "T: Protein IDs".
without_perseus_tags <- function(sheet) {
  if (!any(startsWith(sheet$header, "T: "))) {
    return(sheet)
  }
  with_header(sheet, sub("^[TNCM]: ", "", sheet$header))
}

flag_columns <- function(sheet) {
  lapply(FLAG_KEYS, function(keys) which(sheet$keys %in% keys))
}

flagged_rows <- function(columns, flags) {
  is_set <- function(cells) tolower(cells) %in% FLAG_MARKS
  lapply(flags, function(at) Reduce(`|`, lapply(columns[at], is_set), FALSE))
}

# Column positions, named by what they become.
annotation_roles <- function(sheet, format, request) {
  keys <- utils::modifyList(ANNOTATION_KEYS[[request$row]], as.list(format$keys))
  roles <- vapply(keys[!names(keys) %in% ID_COLUMNS], find_column, integer(1), sheet = sheet)
  roles <- roles[!is.na(roles)]
  id <- find_id_column(sheet, format, roles, request)
  c(stats::setNames(id, request$row)[!is.na(id)], roles)
}

find_id_column <- function(sheet, format, roles, request) {
  if (!is.null(request$id)) {
    return(named_columns(sheet, request$id, "id"))
  }
  usual <- if (request$row == "protein_id") PROTEIN_ID_KEYS else FEATURE_ID_KEYS
  named <- find_column(sheet, c(format$keys[[request$row]], usual))
  if (!is.na(named)) {
    return(named)
  }
  cells <- preview_cells(sheet, seq_along(sheet$header))
  text <- which(vapply(cells, numeric_share, numeric(1)) < 0.5)
  plain <- stats::na.omit(find_columns(sheet, c("id", "name")))
  # Features are often just numbered, but a protein's "id" may only count the rows.
  first <- if (request$row == "protein_id") intersect(plain, text) else plain
  found <- c(first, setdiff(text, roles), intersect(roles["gene"], text), plain, text)[1]
  if (is.na(found) && !nzchar(sheet$header[1])) {
    found <- 1L
  }
  if (is.na(found) && !"mz" %in% names(roles)) {
    abort_no_id(sheet)
  }
  check_has_header(sheet, found)
  found
}

abort_no_id <- function(sheet) {
  ps_abort(c(
    "{sheet$source} has no column of identifiers among {some_of(sheet$header)}.",
    i = "Name it with {.arg id}."
  ))
}

# Without a header, the first protein would be lost and its values would name the samples.
check_has_header <- function(sheet, id) {
  others <- sheet$header[-id]
  data_like <- looks_numeric(others) | is_missing_cell(others)
  if (!is.na(id) && grepl("[0-9]", sheet$header[id]) && mean(c(data_like, TRUE)) > 0.6) {
    ps_abort(c(
      "{sheet$source} seems to have no header: its first row is {some_of(sheet$header, 4)}.",
      i = "Add a row of column names or, if this is one, name the identifiers with {.arg id}."
    ))
  }
}

named_columns <- function(sheet, names, arg) {
  found <- match_labels(names, sheet$header)
  if (anyNA(found)) {
    ps_abort(c(
      "{.arg {arg}} names columns that {sheet$source} lacks: {some_of(names[is.na(found)])}.",
      i = "It has {some_of(sheet$header, 20)}."
    ))
  }
  found
}

# Columns that are neither samples nor known annotation stay, as meta_<name>.
meta_columns <- function(columns, header, taken, sep) {
  names <- paste0("meta_", gsub(" ", "_", column_key(header)), recycle0 = TRUE)
  names <- ifelse(startsWith(header, "meta_"), header, names)
  names(columns) <- make.unique(c(taken, names), sep = "_")[-seq_along(taken)]
  lapply(columns[nzchar(header)], function(cells) {
    known <- cells[!is.na(cells)]
    # "1,234" may be a list, or have thousands. Only among semicolons is the comma surely decimal.
    pointed <- if (identical(sep, ";")) chartr(",", ".", known) else known
    numeric <- length(known) > 0 && all(grepl(PLAIN_NUMBER, pointed) & !grepl(DIGIT_CODE, known))
    if (numeric) as.double(chartr(",", ".", cells)) else cells
  })
}
