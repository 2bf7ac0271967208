# Which columns of an identifier-by-sample table are its samples, and what they are called.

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

# MaxQuant writes no labels for a search without experiments.
single_run_column <- function(quantity, sheet) {
  at <- which(sheet$keys == column_key(quantity$words))
  stats::setNames(at, sheet$header[at])
}

# A list of `columns` named by label. With `open`, only those that prove numeric are samples.
choose_samples <- function(sheet, format, free, request) {
  quantities <- format$quantities(sheet$keys)
  offered <- Filter(length, lapply(quantities, quantity_columns, sheet))
  if (length(offered) == 0 && "peptide counts all" %in% sheet$keys) {
    offered <- Filter(length, lapply(quantities, single_run_column, sheet))
  }
  # Looking at every column takes time, and most files name their quantity.
  delayedAssign("plain", plain_samples(sheet, free))
  name <- if (is.null(request$quantity)) {
    default_quantity(offered, quantities, format, plain, sheet)
  } else {
    match_quantity(request$quantity, quantities)
  }
  if (is.na(name)) {
    choice <- plain
  } else {
    if (is.null(offered[[name]]) && name %in% names(quantities) && format$name != "plain") {
      abort_no_quantity(request$quantity, sheet$source, names(offered))
    }
    columns <- offered[[name]] %||% requested_columns(request$quantity, sheet, names(offered))
    choice <- list(columns = columns, quantity = name, others = setdiff(names(offered), name))
    choice$open <- FALSE
  }
  if (is.null(request$samples)) choice else chosen_samples(choice, sheet, request$samples)
}

# In a table of unknown make, one "Intensity sum" does not outweigh several other numeric columns.
# In a Perseus export, the main columns decide.
default_quantity <- function(offered, quantities, format, plain, sheet) {
  name <- Find(function(name) quantities[[name]]$default, names(offered))
  if (!is.null(name) && format$name != "plain" && length(sheet$notes) == 0) {
    return(name)
  }
  n_others <- count_numeric_columns(sheet, setdiff(plain$columns, unlist(offered)))
  if (is.null(name) && length(offered) > 0 && n_others == 0) {
    ps_abort(c(
      "{sheet$source} has no intensities.",
      i = "Choose what to read with {.arg quantity}: {some_of(names(offered))}."
    ))
  }
  outweighed <- if (length(sheet$notes) > 0) {
    length(plain$columns) > 0 && !any(unlist(offered[name]) %in% plain$columns)
  } else {
    n_others > length(unlist(offered[name]))
  }
  if (is.null(name) || outweighed) NA else name
}

count_numeric_columns <- function(sheet, columns) {
  shares <- vapply(preview_cells(sheet, columns), numeric_share, numeric(1))
  sum(shares > 0.5 & nzchar(sheet$header[columns]))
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
  not_labels <- "^(peptides|normalized|count|variability|razor|unique|combined|number of)$"
  columns <- quantity_columns(quantity_named(quantity, unless = not_labels), sheet)
  if (length(columns) == 0) {
    columns <- quantity_columns(quantity_named(quantity, TRUE, not_labels), sheet)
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
  ), class = "proteoshift_no_quantity")
}

plain_samples <- function(sheet, free) {
  # R's row numbers come first, without a name or with one that R made up.
  free <- setdiff(free, which(sheet$header[1] %in% c("", "X", "V1", "...1")))
  types <- Find(function(row) startsWith(row[1], "#!{Type}"), sheet$notes)
  if (is.null(types)) {
    usual <- c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, unlist(ANNOTATION_KEYS))
    words <- column_key(gsub("([a-z])([A-Z])", "\\1 \\2", sheet$header))
    aside <- sheet$keys %in% usual | grepl(NOT_SAMPLE_PATTERN, sheet$keys, perl = TRUE) |
      grepl(NOT_SAMPLE_PATTERN, words, perl = TRUE)
    candidates <- free[!aside[free]]
    single <- candidates[!grepl(SUMMARY_PATTERN, sheet$keys[candidates], perl = TRUE)]
    if (count_numeric_columns(sheet, single) > 0) {
      candidates <- single
    }
  } else {
    candidates <- intersect(free, which(sub("#!{Type}", "", types, fixed = TRUE) == "E"))
  }
  list(
    columns = stats::setNames(candidates, sheet$header[candidates]), open = TRUE,
    extra = setdiff(free, candidates)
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
