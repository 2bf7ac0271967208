# Which columns of an identifier-by-sample table are its samples, and what they are called.

format_quantities <- function(format, keys) {
  quantities <- format[["quantities"]]
  if (is.function(quantities)) quantities(keys) else quantities
}

# A list of `columns` named by label. With `open`, only those that prove numeric are samples, and
# `extra` are the columns that their names rule out. `guessed` says that no format's rule chose
# them. `fallback` is the quantity to try if this one is empty.
choose_samples <- function(sheet, format, free, request) {
  quantities <- format_quantities(format, sheet$keys)
  offer <- function(quantity) quantity$find(sheet, free)
  offered <- Filter(length, lapply(quantities, offer))
  # MaxQuant writes no labels for a search without experiments.
  if (length(offered) == 0 && "peptide counts all" %in% sheet$keys) {
    offered <- Filter(length, lapply(quantities, function(x) offer(quantity_column(x$words))))
  }
  # Looking at every column takes time, and most files name their quantity.
  delayedAssign("plain", plain_samples(sheet, free))
  name <- if (is.null(request$quantity)) {
    default_quantity(offered, quantities, format, plain, sheet)
  } else {
    match_quantity(request$quantity, quantities)
  }
  choice <- if (is.na(name)) {
    plain
  } else {
    quantity_choice(name, offered, quantities, format, sheet, request)
  }
  if (is.null(request$samples)) choice else chosen_samples(choice, sheet, format, request$samples)
}

quantity_choice <- function(name, offered, quantities, format, sheet, request) {
  if (is.null(offered[[name]]) && name %in% names(quantities) && format$name != "plain") {
    abort_no_quantity(request$quantity, sheet$source, names(offered))
  }
  columns <- offered[[name]] %||% requested_columns(request$quantity, sheet, names(offered))
  choice <- if (isTRUE(quantities[[name]]$open)) named_like_samples(sheet, columns)
  others <- setdiff(names(offered), name)
  later <- names(offered)[seq_along(offered) > match(name, names(offered), length(offered))]
  list(
    columns = choice$columns %||% columns, extra = choice$extra, open = !is.null(choice),
    quantity = name, others = others, guessed = format$name == "plain" && is.null(request$quantity),
    fallback = Find(function(name) quantities[[name]]$default, later),
    lacks_lfq = name == "intensity" && "lfq" %in% setdiff(names(quantities), others)
  )
}

# In a table of unknown make, one "Intensity sum" does not outweigh several other numeric columns.
# In a Perseus export, the main columns decide.
default_quantity <- function(offered, quantities, format, plain, sheet) {
  if (length(offered) == 0) {
    return(NA)
  }
  name <- Find(function(name) quantities[[name]]$default, names(offered))
  if (!is.null(name) && format$name != "plain" && length(sheet$notes) == 0) {
    return(name)
  }
  n_others <- count_numeric_columns(sheet, setdiff(plain$columns, unlist(offered)))
  if (is.null(name) && n_others == 0) {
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
  columns <- quantity_named(quantity, unless = not_labels)$find(sheet)
  if (length(columns) == 0) {
    columns <- quantity_named(quantity, TRUE, not_labels)$find(sheet)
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
  free <- setdiff(free, which(sheet$header[1] %in% c("", "X", "V1", "...1", "Unnamed: 0")))
  types <- Find(function(row) startsWith(row[1], "#!{Type}"), sheet$notes)
  if (is.null(types)) {
    return(c(named_like_samples(sheet, free), open = TRUE, guessed = TRUE))
  }
  main <- intersect(free, which(sub("#!{Type}", "", types, fixed = TRUE) == "E"))
  list(
    columns = stats::setNames(main, sheet$header[main]), extra = setdiff(free, main), open = TRUE,
    guessed = FALSE
  )
}

# Splits `at` into `columns` and `extra`, by their names. A raw file's name may hold any word.
named_like_samples <- function(sheet, at) {
  at <- unname(at)
  header <- sheet$header[at]
  keys <- sheet$keys[at]
  is_file <- is_run_file(header)
  aside <- keys %in% c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, unlist(ANNOTATION_KEYS)) |
    has_words(header, NOT_SAMPLE_NAME) | (has_words(header, NOT_SAMPLE_WORD) & !is_file)
  summary <- grepl(SUMMARY_PATTERN, keys, perl = TRUE) & !is_file
  if (any(summary) && count_numeric_columns(sheet, at[!aside & !summary]) > 0) {
    aside <- aside | summary
  }
  list(columns = stats::setNames(at, header)[!aside], extra = at[aside])
}

# "NumberPSM" is two words.
has_words <- function(names, pattern) {
  words <- gsub("([a-z])([A-Z])", "\\1 \\2", names, perl = TRUE)
  grepl(pattern, column_key(names), perl = TRUE) | grepl(pattern, column_key(words), perl = TRUE)
}

# The user's `samples` are labels of the chosen quantity, or else whole column names.
chosen_samples <- function(choice, sheet, format, samples) {
  labels <- column_labels(choice$columns, format)
  columns <- choice$columns[match_labels(samples, labels)]
  whole <- is.na(columns) | (samples %in% sheet$header & !samples %in% names(choice$columns))
  columns[whole] <- named_columns(sheet, samples[whole], "samples")
  label <- labels[match(columns, choice$columns)]
  names(columns) <- ifelse(is.na(label), sheet$header[columns], label)
  repeated <- labels[duplicated(labels)]
  check_unique_samples(labels[labels %in% intersect(repeated, names(columns))], sheet$source)
  list(
    columns = columns, quantity = if (!anyNA(label)) choice$quantity, open = FALSE, guessed = FALSE,
    extra = setdiff(choice$extra, columns)
  )
}

column_labels <- function(columns, format) {
  if (isTRUE(format[["runs"]])) run_labels(names(columns)) else names(columns)
}
