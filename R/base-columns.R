# Columns and data.frames without surprises.

# A data.frame from a named list, without copying its columns or touching their names.
new_table <- function(columns, rows = max(0L, lengths(columns)), class = NULL) {
  structure(
    c(columns, list()),
    names = names(columns) %||% character(),
    row.names = .set_row_names(as.integer(rows)), class = c(class, "data.frame")
  )
}

# A result is a data.frame with a class in front. Its methods must cope with the rows and
# columns that subsetting leaves, so nothing that they need lives in an attribute.
new_result <- function(x, class) {
  new_table(as.list(x)[seq_along(x)], nrow(x), class)
}

plain_column <- function(x) {
  if (inherits(x, "integer64")) cpp_decode_integer64(x) else if (is.character(x)) as_utf8(x) else x
}

# A table's columns as a list. A data.table can be sorted or edited in place, which would change
# every result that shares a column with it, so its columns are copied.
own_columns <- function(x) {
  if (data.table::is.data.table(x)) {
    x <- data.table::copy(x)
  }
  columns <- lapply(as.list(x), plain_column)
  stats::setNames(columns, as_utf8(as.character(names(columns))))
}

# order() and sort() by code point, which is the same in every locale.
order_text <- function(..., decreasing = FALSE, na_last = TRUE) {
  keys <- lapply(unname(list(...)), plain_column)
  do.call(order, c(keys, list(decreasing = decreasing, na.last = na_last, method = "radix")))
}

sort_text <- function(x) {
  plain_column(x)[order_text(x, na_last = NA)]
}

# Whole numbers are spelled out, so that the label 100000 does not become "1e+05".
as_text <- function(x) {
  if (is.double(x) && !is.object(x)) {
    ifelse(is.na(x), NA_character_, sprintf("%.15g", x))
  } else {
    as_utf8(as.character(x))
  }
}

MISSING_WORDS <- c("", "na", "nan", "#n/a", "n/a", "filtered", "n.d.", "null")

is_missing_text <- function(x) {
  is.na(x) | fold_case(trimws(x)) %in% MISSING_WORDS
}

# A column as doubles, or an error that names the first cell that is no number.
as_numbers <- function(x, column, arg) {
  x <- plain_column(x)
  if (is.numeric(x) || (is.logical(x) && all(is.na(x)))) {
    return(as.double(x))
  }
  text <- as.character(x)
  values <- suppressWarnings(as.double(text))
  bad <- which(is.na(values) & !is_missing_text(text))
  if (length(bad) > 0) {
    ps_abort(c(
      "Column {some_of(column)} of {.arg {arg}} must hold numbers.",
      x = "Row {bad[1]} has {some_of(text[bad[1]])}.",
      i = "Correct that cell, or set it to NA."
    ))
  }
  values[is.nan(values)] <- NA_real_
  values
}

# Prints a result's heading and its first rows.
print_table <- function(x, heading, n = 10, columns = 14) {
  cat(heading, "\n", sep = "")
  shown <- as.data.frame(x)[seq_len(min(n, nrow(x))), seq_len(min(columns, ncol(x))), drop = FALSE]
  text <- vapply(shown, is.character, logical(1))
  shown[text] <- lapply(shown[text], shorten)
  print(shown, digits = 4, row.names = FALSE)
  more <- c(
    if (nrow(x) > n) paste(big_number(nrow(x) - n), "more rows"),
    if (ncol(x) > columns) paste(big_number(ncol(x) - columns), "more columns")
  )
  if (length(more) > 0) {
    cat("... and ", paste(more, collapse = " and "), "; as.data.frame() shows all\n", sep = "")
  }
  invisible(x)
}

shorten <- function(x, width = 28) {
  long <- which(nchar(x, allowNA = TRUE) > width)
  x[long] <- paste0(substr(x[long], 1, width - 3), "...")
  x
}

with_counts <- function(heading, labels) {
  counts <- table(labels)
  if (length(counts) == 0) {
    return(heading)
  }
  paste0(heading, " (", toString(paste(big_number(c(counts)), names(counts))), ")")
}

first_known <- function(...) {
  Reduce(function(x, y) replace(x, is.na(x), y[is.na(x)]), Filter(Negate(is.null), list(...)))
}

finite_or_na <- function(x) {
  x[!is.finite(x)] <- NA_real_
  x
}

# NA where nothing is known.
share_true <- function(x) {
  if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
}

is_text <- function(x) {
  is.character(x) || is.factor(x)
}
