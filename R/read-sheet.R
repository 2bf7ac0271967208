#' Read any table
#'
#' Use this for a table that is neither quantities nor a design, such as size standards, cell counts
#' or terms. It takes the same care with encodings, separators, titles and number formats as
#' [read_proteins()]. A first row that looks like data is read as data, with a warning. A last row
#' of sums is left out, with a message.
#'
#' @param path Text: the path of a file. It may be tab-, comma- or semicolon-separated text,
#'   compressed or not, a workbook (`.xlsx`, `.xls`, `.ods`), or a parquet file.
#' @param decimal `"."` or `","`: the decimal mark. `NULL` finds it from the cells, and stops if
#'   they leave it open (as when every number looks like `1,234`). In a workbook it applies only to
#'   numbers that are stored as text.
#' @param sheet Text or whole number: the sheet of a workbook. `NULL` takes the first visible one
#'   that holds such a table.
#' @param encoding Text: the code page of a file that is not Unicode, such as `"CP1251"` or `"GBK"`.
#'   With `NULL`, Western text is read as Windows-1252 with a message. Other text is read in the
#'   likeliest code page, with a warning.
#' @return A data.frame with the file's column names. A column whose cells are all numbers or
#'   missing is numeric, with zeros kept, and one of `TRUE` and `FALSE` is logical. Any other is
#'   text, and so are codes such as `007` and columns named as a bin, code or term.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Size standards", "mass_kda;fraction", "669;12,5", "158;19"), path)
#' read_sheet(path)
#' @export
read_sheet <- function(path, decimal = NULL, sheet = NULL, encoding = NULL) {
  options <- file_options(decimal, sheet, encoding)
  with_file(path, sheet_table, options)
}

sheet_table <- function(file) {
  sheet <- as_sheet(file)
  if (lacks_header(sheet)) {
    ps_warn(c(
      "{sheet$source} seems to have no header: its first row is {some_of(sheet$header, 4)}.",
      i = "That row is read as data, and the columns are numbered. Add a header to name them."
    ))
    sheet <- headerless_sheet(sheet, paste0("column_", seq_along(sheet$header)))
  }
  x <- typed_table(sheet)
  x <- without_total(x, sheet$source, by_name = length(Filter(is.numeric, x)) < 2)
  with_record(x, sheet$source, "plain", annotation = names(x), recognised = FALSE)
}

# Every column of numbers starts with a number. Three or more in rising order are rather the
# numbers of fractions, times or doses.
lacks_header <- function(sheet) {
  cells <- preview_cells(sheet, seq_along(sheet$header))
  numeric <- vapply(cells, function(x) any(looks_numeric(x)) && numeric_share(x) == 1, NA)
  first <- suppressWarnings(as.double(chartr(",", ".", sheet$header[numeric])))
  named <- any(sheet$keys %in% c("", "id", "name", "protein", "protein id", "sample", "species"))
  !is.null(sheet$path) && any(numeric) && !anyNA(first) && !named &&
    (length(first) < 3 || is.unsorted(first, strictly = TRUE))
}

# A rule of dashes under the header is no row.
text_columns <- function(sheet) {
  columns <- read_columns(sheet, text = seq_along(sheet$header))
  first <- vapply(columns, `[`, "", 1)
  is_rule <- grepl("^-+$", first[!is.na(first)])
  if (length(first) > 1 && any(is_rule) && all(is_rule)) lapply(columns, `[`, -1) else columns
}

# `x` without a last row of sums. A few numbers add up by chance, and "Total" is also what a lysate
# is called. So the numbers must add up, and with `by_name` the row must also say so.
without_total <- function(x, source, by_name) {
  numbers <- Filter(is.numeric, x)
  adds_up <- length(numbers) > 0 && isTRUE(is_total_row(numbers)[nrow(x)])
  if (!adds_up || (by_name && !ends_in_total(x))) {
    return(new_table(without_total_line(x, names(x) == "label", source)))
  }
  ps_inform("{source}: left out the last row, which holds the sums of the others.")
  new_table(lapply(x, `[`, -nrow(x)))
}

# The whole sheet as a data.frame. The columns at the positions `text` are never numbers.
typed_table <- function(sheet, text = NULL) {
  columns <- text_columns(sheet)
  is_numeric <- function(cells) {
    numeric_share(cells) == 1 && !any(grepl(DIGIT_CODE, cells)) &&
      has_one_decimal_mark(setdiff(cells[looks_numeric(cells)], sheet$stored_numbers))
  }
  # MapMan's bins 1.1 and 1.10 are different terms.
  text <- c(text, grep("\\b(bin|bincode|code|term|mapman)s?$", sheet$keys))
  is_flag <- function(cells) all(cells %in% c("TRUE", "FALSE", NA)) && !all(is.na(cells))
  flags <- setdiff(which(vapply(columns, is_flag, logical(1))), text)
  numeric <- setdiff(which(vapply(columns, is_numeric, logical(1))), text)
  warn_if_dates(
    unlist(columns[grep("^(genes?|gene (names?|symbol)|symbol)$", sheet$keys)]), sheet$source
  )
  columns[flags] <- lapply(columns[flags], as.logical)
  columns[numeric] <- parse_by_column(columns[numeric], sheet, numeric)
  unnamed <- !nzchar(sheet$header)
  names <- ifelse(unnamed, paste0("column_", seq_along(columns)), sheet$header)
  names(columns) <- make.unique(names)
  new_table(columns[!unnamed | !vapply(columns, function(x) all(is.na(x)), logical(1))])
}

# Lists and codes such as "1,2,3" and "2.7.11.1" are made of the same characters as numbers. A
# column that mixes decimal marks stays text too, and is refused only by a step that needs its
# numbers.
has_one_decimal_mark <- function(cells) {
  cells <- cells[grepl("[0-9]", cells)]
  any(vapply(c(".", ","), function(x) all(grepl(number_pattern(x), cells, perl = TRUE)), NA))
}

# A sheet that was typed by hand may have points in one column and commas in the next.
parse_by_column <- function(columns, sheet, at) {
  parse <- function(j) parse_numbers(columns[j], sheet, at[j], logical(length(j)))
  marked <- grep("[.,]", unlist(columns), value = TRUE)
  if (!is.null(sheet$decimal) || has_one_decimal_mark(marked)) {
    return(parse(seq_along(at)))
  }
  lapply(seq_along(at), function(j) parse(j)[[1]])
}
