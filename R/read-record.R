#' See how a file was read
#'
#' Use this to check a reader's choices, or to copy them into your methods section. It tells you
#' which format the reader saw, which columns it took and which filters it applied.
#'
#' The table itself carries no trace of its file, so that two files with the same content give
#' identical tables. Instead, the R session remembers its last 50 readings. Ask before you change
#' the table, and keep the answer if you need it later.
#'
#' @param x A table as one of the readers returned it, such as [read_proteins()] or [read_design()].
#' @param ... Not used.
#' @return A list that prints as a few sentences, or `NULL` if `x` is not a table that was read in
#'   this session. `format()` gives the sentences as text.
#' * `file`, `format` and `quantity` say what was read. `recognised` is `FALSE` where the format is
#'   unknown and the columns were chosen by their names and values.
#' * `samples` and `annotation` hold the file's columns, under the names that they have in `x`.
#' * `set_aside` gives the reason for each column that might have been a sample and was not taken.
#' * `filters` is a data.frame with a row for each filter that was applied: `filter`, and how many
#'   rows or values (`unit`) it `removed`.
#' @family readers
#' @examples
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' how_read(x)
#' how_read(x)$filters
#' @export
how_read <- function(x) {
  if (!is.data.frame(x)) {
    abort_argument(x, "x", "a table from one of the readers")
  }
  mark <- table_mark(x)
  Find(function(entry) identical(entry$mark, mark), READINGS$entries)$record
}

READINGS <- new.env(parent = emptyenv())
MAX_READINGS <- 50

# Enough of a table to know it again: its size, its names, and a few rows from all over it.
table_mark <- function(x, n_rows = 20) {
  rows <- unique(round(seq(1, max(1, nrow(x)), length.out = n_rows)))
  list(nrow(x), lapply(as.list(x), `[`, rows))
}

# Remembers how `x` was read, and returns it. `source` is the file as messages name it.
with_record <- function(x, source, format, samples = NULL, annotation = NULL, filters = NULL,
                        quantity = NULL, set_aside = NULL, recognised = TRUE) {
  record <- list(
    file = gsub("\"", "", source, fixed = TRUE), format = format, recognised = recognised,
    quantity = quantity, samples = samples %||% character(),
    annotation = annotation %||% character(), set_aside = set_aside %||% character(),
    filters = filters %||% filter_counts()
  )
  entry <- list(mark = table_mark(x), record = structure(record, class = "reading_record"))
  READINGS$entries <- utils::head(c(list(entry), READINGS$entries), MAX_READINGS)
  x
}

# `removed` is named by filter.
filter_counts <- function(removed = integer(), unit = "rows") {
  new_table(list(
    filter = as.character(names(removed)), removed = as.double(removed),
    unit = rep_len(unit, length(removed))
  ))
}

#' @rdname how_read
#' @export
format.reading_record <- function(x, ...) {
  listed <- function(title, items, most = 12) {
    more <- if (length(items) > most) paste(" and", length(items) - most, "more")
    if (length(items) > 0) paste0(title, ": ", toString(utils::head(items, most)), more, ".")
  }
  quoted <- function(text) paste0("\"", text, "\"", recycle0 = TRUE)
  origins <- function(columns) {
    names <- names(columns) %||% columns
    paste0(names, ifelse(names == columns, "", paste(" from", quoted(columns))), recycle0 = TRUE)
  }
  counts <- paste0(
    x$filters$filter, " (", big_number(x$filters$removed), " ",
    ifelse(x$filters$removed == 1, sub("s$", "", x$filters$unit), x$filters$unit), ")",
    recycle0 = TRUE
  )
  c(
    paste0(
      x$file, " was read as ", if (x$recognised) "the format " else "a table of no known format (",
      x$format, if (!x$recognised) ")", "."
    ),
    listed("Quantity", x$quantity), listed("Samples", origins(x$samples)),
    listed("Other columns", origins(x$annotation)),
    listed(
      "Not taken as samples",
      paste0(quoted(names(x$set_aside)), " (", x$set_aside, ")", recycle0 = TRUE)
    ),
    listed("Filters, and what each removed", counts, Inf) %||% "No filter was applied."
  )
}

#' @rdname how_read
#' @export
print.reading_record <- function(x, ...) {
  writeLines(strwrap(format(x), exdent = 2))
  invisible(x)
}
