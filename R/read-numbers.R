# Numbers as people write them. One table has one decimal mark, which its cells must show.

PLAIN_NUMBER <- "^[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?$"
# Digits that a double would change: "007", or more than it can hold.
DIGIT_CODE <- "^(0[0-9]+|-?[0-9]{16,})$"
SPREADSHEET_GAPS <- c(
  "-", "nd", "n.a.", "n. def.", "#nv", "#div/0!", "#num!", "#value!", "#ref!", "#name?", "#null!"
)

is_missing_cell <- function(cells) {
  is_missing_text(cells) | tolower(cells) %in% SPREADSHEET_GAPS
}

looks_numeric <- function(cells) {
  number <- "^ *[-+\u2212]?([.,]?[0-9][0-9.,'\u2019\\h]*(e[-+]?[0-9]+)?|inf(inity)?)$"
  # Most cells are settled without the slower search in UTF-8.
  found <- grepl("^[0-9][0-9.,]*$", cells, perl = TRUE, useBytes = TRUE)
  open <- which(!found & !is.na(cells) & nzchar(cells))
  if (length(open) > 0) {
    found[open] <- grepl(number, cells[open], perl = TRUE, ignore.case = TRUE)
  }
  found
}

# Among the cells that hold something. An empty column may well be a sample.
numeric_share <- function(cells) {
  numeric <- looks_numeric(cells)
  rest <- cells[!numeric & !is.na(cells) & nzchar(cells)]
  words <- if (length(rest) > 0) sum(!is_missing_cell(rest)) else 0
  if (words == 0) 1 else sum(numeric) / (sum(numeric) + words)
}

# A number with this decimal mark, and with its thousands set apart or not.
number_pattern <- function(decimal) {
  group <- sprintf("[%s'\u2019\\h]", setdiff(c(".", ","), decimal))
  whole <- sprintf("[0-9]+|[1-9][0-9]{0,2}(%1$s[0-9]{2,3})*%1$s[0-9]{3}", group)
  sprintf("^[-+\u2212]?((%s)([%s][0-9]*)?|[%2$s][0-9]+)([eE][-+]?[0-9]+)?$", whole, decimal)
}

# `columns` are at the positions `at` of the sheet. Those that are still text become doubles.
parse_numbers <- function(columns, sheet, at, lenient) {
  text <- which(vapply(columns, is.character, logical(1)))
  # A group may list a mass for each member.
  listed <- intersect(text, which(lenient))
  columns[listed] <- lapply(columns[listed], sub, pattern = " *;.*", replacement = "")
  decimal <- sheet$decimal %||% find_decimal(columns[text], sheet, at[text])
  for (j in text) {
    columns[[j]] <- parse_column(columns[[j]], decimal, sheet, at[j], lenient[j])
  }
  columns[lenient] <- lapply(columns[lenient], function(x) replace(x, is.infinite(x), NA))
  lapply(columns, function(x) if (anyNA(x)) replace(x, is.nan(x), NA) else x)
}

find_decimal <- function(columns, sheet, at) {
  marked <- lapply(columns, function(cells) cells[grepl("[.,]", cells, perl = TRUE)])
  cells <- as.character(unlist(marked, use.names = FALSE))
  # The usual table with decimal commas needs no closer look.
  sure <- grepl("^[0-9]+,([0-9]{1,2}|[0-9]{4,})$", cells, perl = TRUE, useBytes = TRUE)
  if (sum(sure) > length(cells) / 2) {
    return(",")
  }
  point <- grepl(number_pattern("."), cells, perl = TRUE)
  comma <- grepl(number_pattern(","), cells, perl = TRUE)
  if (any(point != comma)) {
    return(if (sum(comma & !point) > sum(point & !comma)) "," else ".")
  }
  doubtful <- which(point & grepl(if (identical(sheet$sep, ";")) "[.,]" else ",", cells))
  if (length(doubtful) == 0) {
    warn_if_grouped(cells[point], columns, sheet)
    return(".")
  }
  column <- sheet$header[rep(at, lengths(marked))[doubtful[1]]]
  sheet$doubtful_decimal %||% ps_abort(c(
    "{sheet$source} does not show whether its numbers have decimals or thousands.",
    x = "Column {some_of(column)} has {some_of(cells[doubtful[1]])}.",
    i = "Name the decimal mark: {.code decimal = \",\"} or {.code decimal = \".\"}."
  ))
}

# Three digits after every point, beside whole numbers below 1000, is how thousands look too.
warn_if_grouped <- function(pointed, columns, sheet) {
  if (length(pointed) < 6) {
    return(invisible())
  }
  whole <- grep("^[1-9][0-9]*$", unlist(columns, use.names = FALSE), value = TRUE)
  if (length(whole) > 0 && all(nchar(whole) <= 3)) {
    ps_warn(c(
      "In {sheet$source}, numbers such as {some_of(pointed[1])} are taken to have a decimal point.",
      i = "If the point marks thousands, set {.code decimal = \",\"}."
    ))
  }
}

parse_column <- function(cells, decimal, sheet, column, lenient) {
  plain <- grepl(gsub(".", decimal, PLAIN_NUMBER, fixed = TRUE), cells, perl = TRUE)
  values <- rep(NA_real_, length(cells))
  values[plain] <- as.double(sub(",", ".", cells[plain], fixed = TRUE))
  rest <- which(!plain & !is.na(cells))
  rest <- rest[!is_missing_cell(cells[rest])]
  valid <- grepl(number_pattern(decimal), cells[rest], perl = TRUE)
  digits <- gsub(sprintf("[^-+0-9eE%s]", decimal), "", sub("^\u2212", "-", cells[rest[valid]]))
  values[rest[valid]] <- as.double(chartr(",", ".", digits))
  infinite <- grepl("^[-+]?inf(inity)?$", cells[rest], ignore.case = TRUE)
  values[rest[infinite]] <- as.double(cells[rest[infinite]])
  report_bad_numbers(cells, rest[!valid & !infinite], decimal, sheet, column, lenient)
  values
}

report_bad_numbers <- function(cells, bad, decimal, sheet, column, lenient) {
  if (length(bad) == 0) {
    return(invisible())
  }
  where <- paste(
    "Column {some_of(sheet$header[column])} of {sheet$source} has",
    "{some_of(shorten(cells[bad[1]]))} in row {bad[1]}, which is not a number."
  )
  if (lenient) {
    return(ps_warn(c(where, i = "{length(bad)} such cell{?s} {?is/are} taken as missing.")))
  }
  ps_abort(c(
    where,
    i = if (looks_numeric(cells[bad[1]])) "The table's decimal mark is {some_of(decimal)}.",
    i = "Correct that cell, or empty it if nothing was measured."
  ))
}
