# Where the table lies in a text file: its separator, its header and its first row.

# A few long rows show a table's layout as well as many short ones.
PREVIEW_BYTES <- 2^21

# A sheet is a file with `sep`, `header`, its `keys`, `skip` (the lines above the data), `notes`
# (Perseus's "#!{...}" rows), the rows `above` the header, and `preview` (the first rows' cells).
# A line that has one of the `expected` keys is the header; without one, it is found by its shape.
as_sheet <- function(file, expected = character()) {
  if (!is.null(file$columns)) {
    return(with_header(file, names(file$columns)))
  }
  lines <- file_lines(file, PREVIEW_LINES)
  filled <- which(has_content(lines))
  filled <- filled[seq_along(filled) <= 3 | cumsum(nchar(lines[filled], "bytes")) < PREVIEW_BYTES]
  if (length(filled) == 0) {
    ps_abort(
      "{file$source} is empty. Check that it was exported or copied whole.",
      class = "proteoshift_no_table"
    )
  }
  check_line_width(lines[filled[1]], file$source)
  file$sep <- file$known_sep %||% find_separator(lines[filled])
  rows <- split_cells(lines[filled], file$sep)
  check_width(max(lengths(rows)), file$source)
  rows <- lapply(rows, tidy_text)
  at <- find_header(rows, expected)
  file$above <- rows[seq_len(at - 1)]
  below <- rows[-seq_len(at)]
  n_notes <- sum(cumprod(vapply(below, function(row) startsWith(row[1], "#!{"), logical(1))))
  file$notes <- below[seq_len(n_notes)]
  file$preview <- below[seq_along(below) > n_notes]
  file$skip <- filled[at + n_notes]
  file$preview_lines <- filled[seq_along(filled) > at + n_notes]
  file$filled_lines <- file$filled_lines - sum(nzchar(lines[seq_len(file$skip)]))
  with_header(file, c(if (lacks_corner(rows[[at]], file$preview)) "", rows[[at]]))
}

# One of the tables in a file that holds several: the `header` line and the `rows` of `lines`.
part_as_sheet <- function(file, lines, header, rows) {
  file$is_closed <- !length(lines) %in% rows || ends_with_line_feed(file$path)
  part <- tempfile("part", file$scratch)
  file$path <- write_scratch_lines(part, lines[c(header, rows)], file$source)
  file$line_numbers <- c(header, rows)
  file$skip <- 1
  file$filled_lines <- length(rows)
  first <- lines[c(header, utils::head(rows, PREVIEW_LINES))]
  first <- lapply(split_cells(first, file$sep), tidy_text)
  file$preview <- first[-1]
  with_header(file, first[[1]])
}

# The sheet with its header as the first row of data, under these `names`.
headerless_sheet <- function(sheet, names) {
  if (length(names) != length(sheet$header) || is.null(sheet$path)) {
    ps_abort(c(
      "{.arg columns} has {length(names)} name{?s} for the columns of {sheet$source}.",
      i = "Its first row is {some_of(sheet$header)}; give a name for each cell."
    ))
  }
  sheet$preview <- c(list(sheet$header), sheet$preview)
  sheet$skip <- sheet$skip - 1
  sheet$filled_lines <- sheet$filled_lines + 1
  with_header(sheet, names)
}

# The first cell of a row that describes the samples, in place of a protein or feature.
CLASS_KEYS <- c(
  "label", "class", "group", "condition", "treatment", "factor", "factors", "type", "category"
)

# Moves such rows from under the header to `class_rows`.
without_class_rows <- function(sheet) {
  is_class <- function(row) column_key(row[1]) %in% CLASS_KEYS
  n <- sum(cumprod(vapply(utils::head(sheet$preview, 3), is_class, logical(1))))
  if (n == 0) {
    return(sheet)
  }
  sheet$class_rows <- sheet$preview[seq_len(n)]
  sheet$preview <- sheet$preview[-seq_len(n)]
  sheet$skip <- sheet$preview_lines[n]
  sheet$filled_lines <- sheet$filled_lines - n
  sheet
}

with_header <- function(sheet, header) {
  sheet$header <- header
  sheet$folded <- fold_case(header)
  sheet$keys <- column_key(header)
  sheet$squeezed <- gsub(" ", "", sheet$keys, fixed = TRUE)
  sheet
}

# A column's name without case and punctuation, so that "Mol. weight [kDa]" is also found after R
# has made "Mol..weight..kDa." of it.
column_key <- function(names) {
  gsub("^ | $", "", gsub("[^\\p{L}\\p{N}]+", " ", fold_case(names), perl = TRUE), perl = TRUE)
}

find_columns <- function(sheet, keys) {
  match(gsub(" ", "", keys, fixed = TRUE), gsub(" ", "", sheet$keys, fixed = TRUE))
}

# The position of the first of `keys` that the sheet has, else NA.
find_column <- function(sheet, keys) {
  found <- find_columns(sheet, keys)
  found[!is.na(found)][1]
}

# A table that was copied from Markdown has a fence above and below.
has_content <- function(lines) {
  grepl("[^\\h,;\"]", lines, perl = TRUE) & !startsWith(lines, "```")
}

tidy_text <- function(x) {
  # Matching bytes spares the slower search in UTF-8 for nearly all cells.
  odd <- grep("^\\s|\\s$|[^[:ascii:]]", x, perl = TRUE, useBytes = TRUE)
  x[odd] <- trimws(gsub("\u00a0", " ", x[odd], fixed = TRUE), whitespace = "[\\h\\v\u200b]")
  if (length(odd) > 0) x[odd] <- usual_characters(x[odd])
  x
}

# East Asian keyboards have wide digits, and macOS writes an accent in a file's name as a character
# of its own. Both look like the usual characters, and would not match them.
usual_characters <- function(x) {
  wide <- grep("^[\uff0b-\uff0e\uff10-\uff19]+$", x, perl = TRUE)
  if (length(wide) > 0) {
    x[wide] <- vapply(x[wide], function(cell) intToUtf8(utf8ToInt(cell) - 0xfee0), "")
  }
  apart <- grep("[\u0300-\u036f\u1161-\u11c2\u3099\u309a]", x, perl = TRUE)
  if (length(apart) > 0 && requireNamespace("stringi", quietly = TRUE)) {
    x[apart] <- stringi::stri_trans_nfc(x[apart])
  }
  x
}

most_common <- function(x) {
  x[which.max(tabulate(match(x, x)))]
}

# Tabs do not come about by chance. Semicolons also join protein groups and commas also mark
# decimals, so the one that cuts most lines into equally many cells wins.
find_separator <- function(lines) {
  lines <- c(lines[!startsWith(lines, "#")], utils::tail(lines, 1))
  if (mean(grepl("[^\t]\t|\t[^\t]", lines, perl = TRUE)) >= 0.5) {
    return("\t")
  }
  # The start of a very long line must do, so that a file that is no table is soon refused.
  lines <- substr(lines, 1, PREVIEW_BYTES / 16)
  agreement <- vapply(c(";", ",", "|", " "), function(sep) {
    widths <- lengths(split_cells(lines, sep))
    if (mean(widths > 1) < 0.5) 0 else mean(widths == most_common(widths[widths > 1]))
  }, numeric(1))
  if (any(agreement[1:2] > 0)) {
    return(names(which.max(agreement[1:2])))
  }
  spaced <- agreement[[" "]] > 0.6
  if (agreement[["|"]] == 1) "|" else if (spaced) " " else "\t"
}

# A quote counts only where it encloses a whole cell, so a lone one is text.
split_cells <- function(lines, sep) {
  lines <- paste0(lines, rep(sep, length(lines)))
  rows <- strsplit(lines, sep, fixed = TRUE)
  quoted <- grep("\"", lines, fixed = TRUE)
  if (length(quoted) > 0) {
    pad <- if (sep == " ") "" else " *"
    cell <- sprintf("(?:%2$s\"(?:\"\"|\\\\\"(?![%1$s])|[^\"])*+\"%2$s|[^%1$s]*)", sep, pad)
    cut <- gsub(sprintf("(%s)[%s]", cell, sep), "\\1\037", lines[quoted], perl = TRUE)
    rows[quoted] <- lapply(strsplit(cut, "\037", fixed = TRUE), unquote)
  }
  rows
}

unquote <- function(cells) {
  quoted <- grepl("(?s)^ *\".*\" *$", cells, perl = TRUE)
  cells[quoted] <- unescape_quotes(sub("(?s)^ *\"(.*)\" *$", "\\1", cells[quoted], perl = TRUE))
  cells
}

unescape_quotes <- function(cells) {
  gsub("[\"\\\\]\"", "\"", cells, perl = TRUE)
}

# Titles and comments fill few cells. Of the rows before the numbers start, the header has more
# words than a row of group names above it.
find_header <- function(rows, expected) {
  filled <- vapply(rows, function(row) sum(nzchar(row)), integer(1))
  wide <- which(filled >= min(2, max(filled)) & filled > stats::median(filled) / 2)
  is_named <- function(i) {
    filled[i] >= stats::median(filled) - 1 && any(column_key(rows[[i]]) %in% expected)
  }
  # Rows that describe the samples leave the cells over the annotation empty.
  first <- utils::head(wide, 10)
  indented <- vapply(rows[first], function(row) !any(nzchar(row[1:2])), NA)
  named <- Find(is_named, first[order(indented)])
  if (!is.null(named)) {
    return(named)
  }
  is_data <- function(i) filled[i] >= stats::median(filled) && any(looks_numeric(rows[[i]]))
  above <- wide[seq_len(Position(is_data, wide, nomatch = 1) - 1)]
  words <- vapply(rows[above], function(row) sum(!is_missing_cell(row)), integer(1))
  c(above[which.max(words)], wide, 1)[1]
}

# write.table() gives the row names no header cell.
lacks_corner <- function(header, rows) {
  longer <- lengths(rows) == length(header) + 1
  last <- vapply(rows, function(row) row[length(row)], character(1))
  length(rows) > 0 && all(longer) && any(nzchar(last))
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

ends_with_line_feed <- function(path) {
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, -1, "end")
  readBin(connection, "raw") == 10
}

transpose_rows <- function(rows, columns) {
  cells <- as.character(unlist(lapply(rows, `[`, columns), use.names = FALSE))
  dim(cells) <- c(length(columns), length(rows))
  lapply(seq_along(columns), function(j) cells[j, ])
}
