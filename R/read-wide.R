# Identifier-by-sample tables: which columns are the identifier, the annotation and the samples.
#
# Every format gives a "reading", which finish_reading() turns into a quant table: a list of
# `format`, `quantity`, `annotation` (with the identifier), `samples` and `flags`, and maybe
# `others` (quantities not taken), `set_aside` (numeric columns not taken) and `logged`.
# With `all_samples`, the user's choice of samples has yet to be applied.

# `request` has `row` ("protein_id" or "feature_id") and the user's `quantity`, `samples` and `id`.
read_wide <- function(sheet, request) {
  sheet <- without_perseus_tags(sheet)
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
    set_aside = sheet$header[choice$set_aside],
    annotation = c(
      stats::setNames(columns[roles], names(roles)),
      meta_columns(columns[extra], sheet$header[extra], names(roles))
    ),
    samples = stats::setNames(
      columns[choice$columns[taken]], if (isTRUE(format$runs)) run_labels(labels) else labels
    ),
    flags = flagged_rows(columns, flags),
    mass_column = sheet$header[roles["mass_kda"]],
    logged = length(sheet$notes) > 0 && isTRUE(choice$quantity %in% c("lfq", "intensity", "ibaq"))
  )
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
  is_set <- function(cells) tolower(cells) %in% c("+", "'+", "true", "1", "yes", "x", "wahr", "vrai")
  lapply(flags, function(at) Reduce(`|`, lapply(columns[at], is_set), FALSE))
}

# Column positions, named by what they become.
annotation_roles <- function(sheet, format, request) {
  keys <- utils::modifyList(ANNOTATION_KEYS[[request$row]], as.list(format$keys))
  roles <- vapply(keys[names(keys) != "protein_id"], find_column, integer(1), sheet = sheet)
  roles <- roles[!is.na(roles)]
  id <- find_id_column(sheet, format, roles, request)
  c(stats::setNames(id, request$row)[!is.na(id)], roles)
}

find_id_column <- function(sheet, format, roles, request) {
  if (!is.null(request$id)) {
    return(named_columns(sheet, request$id, "id"))
  }
  usual <- if (request$row == "protein_id") PROTEIN_ID_KEYS else FEATURE_ID_KEYS
  named <- find_column(sheet, c(format$keys[[request$row]], usual, "id", "name"))
  if (!is.na(named)) {
    return(named)
  }
  cells <- preview_cells(sheet, seq_along(sheet$header))
  text <- which(vapply(cells, numeric_share, numeric(1)) < 0.5)
  found <- c(setdiff(text, roles), intersect(roles[c("gene", "meta_proteins")], text), text)[1]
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

# The columns of one quantity, named by their labels.
quantity_columns <- function(quantity, sheet) {
  gap <- "[^\\p{L}\\p{N}]"
  words <- gsub(" ", paste0(gap, "*"), column_key(quantity$words), fixed = TRUE)
  pattern <- if (quantity$after) {
    paste0("^(.+?)[\\h._:]+", words, "$")
  } else {
    paste0("^", words, "\\)?[\\h._:]+(.+)$")
  }
  at <- grep(pattern, sheet$header, ignore.case = TRUE, perl = TRUE)
  labels <- sub(pattern, "\\1", sheet$header[at], ignore.case = TRUE, perl = TRUE)
  foreign <- grepl(quantity$unless %||% "^$", column_key(labels))
  stats::setNames(at, labels)[!foreign]
}

# A list of `columns` named by label. With `open`, only those that prove numeric are samples.
choose_samples <- function(sheet, format, free, request) {
  quantities <- format$quantities(sheet$keys)
  offered <- Filter(length, lapply(quantities, quantity_columns, sheet))
  plain <- plain_samples(sheet, free)
  name <- if (is.null(request$quantity)) {
    default_quantity(offered, quantities, format, plain, sheet)
  } else {
    match_quantity(request$quantity, quantities)
  }
  if (is.na(name)) {
    choice <- plain
  } else {
    columns <- offered[[name]] %||% requested_columns(request$quantity, sheet, names(offered))
    choice <- list(columns = columns, quantity = name, others = setdiff(names(offered), name))
    choice$open <- FALSE
  }
  if (is.null(request$samples)) choice else chosen_samples(choice, sheet, request$samples)
}

# In a table of unknown make, one "Intensity sum" does not outweigh several other numeric columns.
default_quantity <- function(offered, quantities, format, plain, sheet) {
  name <- Find(function(name) quantities[[name]]$default, names(offered))
  others <- setdiff(plain$columns, unlist(offered))
  shares <- vapply(preview_cells(sheet, others), numeric_share, numeric(1))
  n_others <- sum(shares > 0.5 & nzchar(sheet$header[others]))
  if (is.null(name) && length(offered) > 0 && n_others == 0) {
    ps_abort(c(
      "{sheet$source} has no intensities.",
      i = "Choose what to read with {.arg quantity}: {some_of(names(offered))}."
    ))
  }
  outweighed <- format$name == "plain" && n_others > length(unlist(offered[name]))
  if (is.null(name) || outweighed) NA else name
}

# A quantity goes by our name or by the file's words, in any case and punctuation.
match_quantity <- function(quantity, quantities) {
  squeeze <- function(x) sub("s$", "", gsub(" ", "", column_key(x)))
  synonyms <- c(
    lfqintensity = "lfq", maxlfq = "lfq", msm = "msms_count", psm = "msms_count",
    spectralcount = "msms_count", msmscount = "msms_count"
  )
  words <- vapply(quantities, `[[`, character(1), "words")
  known <- c(names(quantities), names(quantities), synonyms)
  found <- match(squeeze(quantity), c(squeeze(c(names(quantities), words)), names(synonyms)))
  if (is.na(found)) quantity else unname(known[found])
}

# Any other words before or after the labels serve as a quantity too.
requested_columns <- function(quantity, sheet, offered) {
  known <- quantity_named(quantity, unless = "^(peptides|normalized|count|variability)$")
  columns <- quantity_columns(known, sheet)
  if (length(columns) == 0) {
    columns <- quantity_columns(quantity_named(quantity, after = TRUE), sheet)
  }
  if (length(columns) == 0) {
    abort_no_quantity(quantity, sheet$source, offered)
  }
  columns
}

abort_no_quantity <- function(quantity, source, offered) {
  ps_abort(c(
    "{source} has no quantity {some_of(quantity)} for its samples.",
    i = if (length(offered) > 0) {
      "Set {.arg quantity} to one of {some_of(offered, Inf)}."
    } else {
      "Leave {.arg quantity} out, or choose columns with {.arg samples}."
    }
  ))
}

plain_samples <- function(sheet, free) {
  # The first column has no name where it holds R's row numbers.
  free <- setdiff(free, which(!nzchar(sheet$header[1])))
  types <- Find(function(row) startsWith(row[1], "#!{Type}"), sheet$notes)
  if (is.null(types)) {
    usual <- c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, unlist(ANNOTATION_KEYS))
    candidates <- free[!sheet$keys[free] %in% usual]
    for (i in seq_along(NOT_SAMPLE_PATTERNS)) {
      rest <- candidates[!grepl(NOT_SAMPLE_PATTERNS[i], sheet$keys[candidates])]
      numeric <- vapply(preview_cells(sheet, rest), numeric_share, numeric(1)) > 0.5
      if (i == 1 || any(numeric & nzchar(sheet$header[rest]))) candidates <- rest
    }
  } else {
    candidates <- intersect(free, which(sub("#!{Type}", "", types, fixed = TRUE) == "E"))
  }
  extra <- setdiff(free, candidates)
  numeric <- vapply(preview_cells(sheet, extra), function(x) any(looks_numeric(x)), logical(1))
  list(
    columns = stats::setNames(candidates, sheet$header[candidates]), open = TRUE,
    extra = extra, set_aside = extra[numeric]
  )
}

# The user's `samples` are labels of the chosen quantity, or else whole column names.
chosen_samples <- function(choice, sheet, samples) {
  labels <- names(choice$columns)
  columns <- choice$columns[match_labels(samples, labels)]
  whole <- is.na(columns) | samples %in% sheet$header
  columns[whole] <- named_columns(sheet, samples[whole], "samples")
  label <- labels[match(columns, choice$columns)]
  names(columns) <- ifelse(is.na(label), sheet$header[columns], label)
  repeated <- labels[duplicated(labels)]
  check_unique_samples(labels[labels %in% intersect(repeated, names(columns))], sheet$source)
  list(
    columns = columns, quantity = if (!anyNA(label)) choice$quantity, open = FALSE,
    extra = setdiff(choice$extra, columns)
  )
}

# The names of raw files without folder and extension, where that keeps them apart.
run_labels <- function(paths) {
  stems <- sub("^\\[[0-9]+\\] *", "", sub(".*[/\\\\](.)", "\\1", paths))
  extension <- "(\\.(raw|d|mzml|mzxml|wiff2?|dia|htrms|featurexml|gz))+[/\\\\]?$"
  stems <- sub(extension, "", stems, ignore.case = TRUE)
  if (anyDuplicated(stems) > 0 || !all(nzchar(stems))) paths else stems
}

# Columns that are neither samples nor known annotation stay, as meta_<name>.
meta_columns <- function(columns, header, taken) {
  names <- paste0("meta_", gsub(" ", "_", column_key(header)), recycle0 = TRUE)
  names <- ifelse(startsWith(header, "meta_"), header, names)
  names(columns) <- make.unique(c(taken, names), sep = "_")[-seq_along(taken)]
  lapply(columns[nzchar(header)], function(x) {
    plain <- all(is.na(x) | grepl(PLAIN_NUMBER, x, perl = TRUE)) && !any(grepl("^0[0-9]", x))
    if (plain && !all(is.na(x))) as.double(x) else x
  })
}
