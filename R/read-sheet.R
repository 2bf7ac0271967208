#' Read any table
#'
#' Opens a table that is not a quant table, such as known complexes, size standards or an
#' annotation, with the same care for encodings, separators, titles and number formats as
#' [read_proteins()].
#'
#' @param path Text: the path of a file. It may be tab-, comma- or semicolon-separated text in
#'   UTF-8, UTF-16 or Windows-1252, compressed or not, an Excel workbook, or a parquet file.
#' @param decimal `"."` or `","`: the decimal mark. `NULL` finds it from the cells, and stops if
#'   they leave it open (as when every number looks like `1,234`).
#' @param sheet Text or whole number: the sheet of a workbook. `NULL` takes the first.
#' @param encoding Text: the code page of a file that is in none of the usual encodings, such as
#'   `"CP1251"` or `"GBK"`. With `NULL`, what is not Unicode is read as Windows-1252.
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
  with_file(path, function(file) typed_table(as_sheet(file)), options)
}

# The whole sheet as a data.frame. The columns at the positions `text` are never numbers.
typed_table <- function(sheet, text = NULL) {
  columns <- read_columns(sheet, text = seq_along(sheet$header))
  is_numeric <- function(cells) {
    numeric_share(cells) == 1 && !any(grepl(DIGIT_CODE, cells)) &&
      all(is_number_cell(cells[looks_numeric(cells)]))
  }
  # MapMan's bins 1.1 and 1.10 are different terms.
  text <- c(text, grep("\\b(bin|bincode|code|term|mapman)s?$", sheet$keys))
  is_flag <- function(cells) all(cells %in% c("TRUE", "FALSE", NA)) && !all(is.na(cells))
  flags <- setdiff(which(vapply(columns, is_flag, logical(1))), text)
  numeric <- setdiff(which(vapply(columns, is_numeric, logical(1))), text)
  columns[flags] <- lapply(columns[flags], as.logical)
  columns[numeric] <- parse_numbers(columns[numeric], sheet, numeric, logical(length(numeric)))
  unnamed <- !nzchar(sheet$header)
  names <- ifelse(unnamed, paste0("column_", seq_along(columns)), sheet$header)
  names(columns) <- make.unique(names)
  new_table(columns[!unnamed | !vapply(columns, function(x) all(is.na(x)), logical(1))])
}

# Lists and codes such as "1,2,3" and "2.7.11.1" are made of the same characters as numbers.
is_number_cell <- function(cells) {
  grepl(number_pattern("."), cells, perl = TRUE) | grepl(number_pattern(","), cells, perl = TRUE) |
    grepl("inf", cells, ignore.case = TRUE)
}
