# Numbers as people write them. One table has one decimal mark, which its cells must show.

PLAIN_NUMBER <- "^[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?$"
# Digits that a double would change: "007", or more than it can hold.
DIGIT_CODE <- "^(0[0-9]+|-?[0-9]{16,})$"
# "Not determined", "not available" and "none" as tables abbreviate them in English, German, French,
# Spanish, Russian, Chinese, Japanese and Korean.
GAP_WORDS <- c(
  "nd", "n.d", "n/d", "n.a.", "n.a", "n. def.", "n/f", "not detected", "missing", "<na>", "k.a.",
  "n.b.", "n.n.", "n.v.", "s/d", "s.o.", "\u043d/\u0434", "\u043d.\u0434.", "\u043d.\u043e.",
  "\u65e0", "\u672a\u68c0\u51fa", "\u7f3a\u5931", "\u306a\u3057", "\u672a\u691c\u51fa",
  "\u6b20\u6e2c", "\uc5c6\uc74c", "\ubd88\uac80\ucd9c"
)
# Dashes of any length, and a spreadsheet's errors, which start with "#" in every language.
GAP_PATTERN <- paste0(
  "^([\\p{Pd}\u2212]+|err:[0-9]+|",
  "#[\u00a1\u00bf]?\\p{L}[\\p{L}\\p{M}/._ ]{0,24}(/0)?[!?\uff01\uff1f]?)$"
)

is_missing_cell <- function(cells) {
  distinct <- unique(cells)
  folded <- fold_case(distinct)
  gap <- is_missing_text(distinct) | folded %in% GAP_WORDS | grepl(GAP_PATTERN, folded, perl = TRUE)
  gap[match(cells, distinct)]
}

# As a workbook's dates are read, and as spreadsheets write "MARCH1" and "SEPT2" once they have
# taken them for dates.
is_date_text <- function(cells) {
  month <- "(Jan|Feb|Mar|M\u00e4r|Mrz|Apr|Ma[yi]|Jun|Jul|Aug|Sept?|O[ck]t|Nov|De[cz]|mars|sept)"
  date <- paste0(
    "^([0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}( [0-9:]+)?|",
    "[0-9]{1,2}[./][0-9]{1,2}[./](19|20)[0-9]{2}|",
    "[0-9]{1,2}(-|\\. ?)", month,
    "(-[0-9]{2,4})?|(Mar|Sep|Dec)-[0-9]{2}|[0-9]+:[0-9]{2}(:[0-9]{2})?|",
    "[0-9]{1,2}\u6708[0-9]{1,2}\u65e5)$"
  )
  possible <- grep("^[0-9]|^...-[0-9]", cells, perl = TRUE, useBytes = TRUE)
  seq_along(cells) %in% possible[grepl(date, cells[possible], perl = TRUE)]
}

looks_numeric <- function(cells) {
  number <- "^ *[-+\u2212]?([.,]?[0-9][0-9.,'\u2019\\h]*(e[-+]?[0-9]+)?|inf(inity)?)$"
  # Most cells are settled without the slower search in UTF-8.
  found <- grepl("^[0-9][0-9.,]*$", cells, perl = TRUE, useBytes = TRUE)
  open <- which(!found & !is.na(cells) & nzchar(cells))
  if (length(open) > 0) {
    found[open] <- grepl(number, fold_case(cells[open]), perl = TRUE)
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
  # A group may list a mass for each member, and Scaffold writes "50 kDa".
  listed <- intersect(text, which(lenient))
  cut <- if (isTRUE(sheet$has_lists)) text else listed
  columns[cut] <- lapply(columns[cut], sub, pattern = " *;.*", replacement = "", perl = TRUE)
  columns[listed] <- lapply(columns[listed], sub, pattern = " *kDa$", replacement = "", perl = TRUE)
  strict <- setdiff(text, listed)
  columns[strict] <- without_gap_word(columns[strict], sheet$source)
  stored <- lapply(columns[text], function(x) which(x %in% sheet$stored_numbers))
  typed <- Map(
    function(x, rows) if (length(rows)) replace(x, rows, NA) else x, columns[text], stored
  )
  decimal <- sheet$decimal %||% find_decimal(typed, sheet, at[text])
  columns[text] <- Map(function(cells, rows, j) {
    mark <- if (lenient[j]) annotation_decimal(cells, decimal, sheet) else decimal
    values <- parse_column(cells, mark, sheet, at[j], lenient[j])
    replace(values, rows, as.double(columns[[j]][rows]))
  }, typed, stored, text)
  columns[lenient] <- lapply(columns[lenient], function(x) replace(x, is.infinite(x), NA))
  columns
}

# A spreadsheet may have rewritten some columns only. A time of "106,869" then has no thousands,
# even where the samples have decimal points: its own column shows that, or a "0,25" in any other.
annotation_decimal <- function(cells, decimal, sheet) {
  other <- chartr(".,", ",.", decimal)
  marked <- unique(grep(other, cells, fixed = TRUE, value = TRUE))
  fits <- function(mark) all(grepl(number_pattern(mark), marked, perl = TRUE))
  if (length(marked) == 0 || !is.null(sheet$decimal) || any(grepl(decimal, cells, fixed = TRUE))) {
    return(decimal)
  }
  fraction <- sprintf("^0[%s][0-9]{2,}$", other)
  is_shown <- !fits(decimal) || any(grepl(fraction, unlist(sheet$preview)))
  if (is_shown && fits(other)) other else decimal
}

# No list has every language's word for a gap. It shows as the only word in several samples.
without_gap_word <- function(columns, source) {
  words <- lapply(columns, function(cells) {
    words <- unique(cells[!grepl("[0-9]", cells, perl = TRUE, useBytes = TRUE)])
    words[!is_missing_cell(words)]
  })
  word <- unique(unlist(words))
  is_value <- grepl("[<>]|^[-+]?inf|^(true|false)$", fold_case(word))
  if (length(word) != 1 || is_value || sum(lengths(words)) < 2) {
    return(columns)
  }
  ps_warn(c(
    "{source} has the word {some_of(word)} among its numbers. It is taken as not measured.",
    i = "Empty those cells to confirm that."
  ))
  lapply(columns, function(cells) replace(cells, cells %in% word, NA))
}

find_decimal <- function(columns, sheet, at) {
  # A large table nearly always shows its mark in the first rows.
  if (any(lengths(columns) > 1000)) {
    first <- as.character(unlist(lapply(columns, utils::head, 200), use.names = FALSE))
    fits <- lapply(c(".", ","), function(mark) grepl(number_pattern(mark), first, perl = TRUE))
    only <- c(sum(fits[[1]] & !fits[[2]]), sum(fits[[2]] & !fits[[1]]))
    if (min(only) == 0 && max(only) >= 20) {
      return(c(".", ",")[which.max(only)])
    }
  }
  marked <- lapply(columns, function(cells) cells[grepl("[.,]", cells, perl = TRUE)])
  cells <- as.character(unlist(marked, use.names = FALSE))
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
  # An annotation's cell that can only have the other mark is not lost over it.
  if (lenient) {
    other <- !valid & grepl(PLAIN_NUMBER, chartr(",", ".", cells[rest]), perl = TRUE)
    values[rest[other]] <- as.double(chartr(",", ".", cells[rest[other]]))
    valid <- valid | other
  }
  infinite <- grepl("^[-+]?[iI][nN][fF](inity|INITY)?$", cells[rest])
  values[rest[infinite]] <- ifelse(startsWith(cells[rest[infinite]], "-"), -Inf, Inf)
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
    i = if (is_date_text(cells[bad[1]])) "A spreadsheet may have turned a number into this date.",
    i = "Correct that cell, or empty it if nothing was measured."
  ))
}

# `names` are genes or identifiers. A date's serial number lies between 36,500 and 55,000 for the
# years 2000 to 2050, and stands out where nearly all other names have letters.
warn_if_dates <- function(names, source) {
  digits <- grep("^[0-9]+$", names, perl = TRUE, useBytes = TRUE, value = TRUE)
  is_serial <- as.double(digits) > 36500 & as.double(digits) < 55000
  serial <- if (all(is_serial) && length(digits) < length(names) / 4) digits
  dates <- c(names[is_date_text(names)], serial)
  if (length(dates) > 0) {
    ps_warn(c(
      "{source} has dates where genes or identifiers should be: {some_of(dates, 4)}.",
      i = "Spreadsheets do this to genes such as SEPT2 and MARCH1. Restore the names from the
           program's own output."
    ), class = "proteoshift_dates_as_names")
  }
}
