# Workbooks as their owner sees them. readxl and readODS give the cells; here a sheet becomes
# tab-separated text, so that it gets every check that a text file gets.

# A zip archive (.xlsx, .ods) and the older .xls.
WORKBOOK_SIGNATURES <- c("504b0304", "d0cf11e0")
# What a library and R need for each cell of a sheet's rectangle, filled or not.
BYTES_PER_CELL <- 100

# Calls `read(file)` on the chosen sheet, or else on the first visible one that holds a table.
read_workbook <- function(path, file, sheet, read) {
  book <- open_workbook(path, file$source)
  candidates <- if (is.null(sheet)) {
    setdiff(book$sheets, book$hidden)
  } else if (is.numeric(sheet)) {
    book$sheets[check_count(sheet, max = length(book$sheets))]
  } else {
    check_choice(sheet, book$sheets)
  }
  refusal <- NULL
  for (name in candidates) {
    result <- try_sheet(read(sheet_as_file(book$cells(book, name), file)), length(candidates) > 1)
    if (!inherits(result, "condition")) {
      if (is.null(sheet)) report_sheet(name, book$sheets, file$source)
      return(result[[1]])
    }
    refusal <- refusal %||% result
  }
  if (is.null(sheet) && length(book$sheets) != 1) {
    ps_abort(c(
      "No visible sheet of {file$source} holds such a table: {some_of(book$sheets)}.",
      i = "Name one with {.arg sheet} to learn why."
    ), parent = refusal)
  }
  stop(refusal)
}

# The `reading` in a list, or else why the sheet holds no table. Among `several`, a sheet without
# values is passed over too, and what was said of a sheet is heard only if it is taken.
try_sheet <- function(reading, several) {
  if (!several) {
    return(tryCatch(list(reading), proteoshift_no_table = identity))
  }
  said <- list()
  hold <- function(condition) {
    said[[length(said) + 1]] <<- condition
    rlang::cnd_muffle(condition)
  }
  result <- withCallingHandlers(
    tryCatch(list(reading), proteoshift_no_table = identity, proteoshift_no_values = identity),
    message = hold, warning = hold
  )
  for (condition in if (!inherits(result, "condition")) said) {
    say <- if (inherits(condition, "warning")) rlang::warn else rlang::inform
    say(conditionMessage(condition), grep("^proteoshift", class(condition), value = TRUE))
  }
  result
}

report_sheet <- function(name, sheets, source) {
  if (length(sheets) > 1) {
    ps_inform(c(
      "{source}: read {some_of(name)}, the first sheet of {some_of(sheets)} with such a table.",
      i = "Choose another with {.arg sheet}."
    ))
  }
}

# A list of `sheets`, those that are `hidden`, and `cells(book, sheet)`, which gives a sheet's
# columns as text, and as `numbers` those cells that were stored as numbers.
open_workbook <- function(path, source) {
  book <- list(path = normalizePath(path), source = source, kind = "an Excel workbook")
  if (has_signature(first_bytes(path), "504b")) {
    book$parts <- or_damaged(utils::unzip(book$path, list = TRUE), source, book$kind)
    check_memory(
      4 * sum(book$parts$Length), paste("Unpacking", source), "Save the one sheet as text."
    )
    if ("content.xml" %in% book$parts$Name) {
      return(open_ods(book))
    }
    if (!"[Content_Types].xml" %in% book$parts$Name) {
      ps_abort("{source} is a zip archive, not a workbook. Unpack it, and open the file inside.")
    }
  }
  check_installed("readxl", "to read Excel workbooks")
  book$sheets <- or_damaged(readxl::excel_sheets(book$path), source, book$kind)
  tags <- all_captured(zipped_text(book, "xl/workbook.xml"), "(<(?:\\w+:)?sheet\\s[^>]*>)")
  if (length(tags) == length(book$sheets)) {
    hidden <- grepl("state=\"(veryH|h)idden\"", tags, useBytes = TRUE)
    book$hidden <- if (!all(hidden)) book$sheets[hidden]
    book$sheet_tags <- stats::setNames(tags, book$sheets)
  }
  c(book, cells = excel_cells)
}

zipped_text <- function(book, name) {
  size <- book$parts$Length[match(name, book$parts$Name)]
  if (length(size) == 0 || is.na(size)) {
    return("")
  }
  connection <- unz(book$path, name)
  on.exit(close(connection))
  read <- function() {
    open(connection, "rb")
    `Encoding<-`(rawToChar(readBin(connection, "raw", size)), "bytes")
  }
  or_damaged(read(), book$source, book$kind)
}

# The first group of each match in one long text.
all_captured <- function(text, pattern) {
  found <- gregexpr(pattern, text, perl = TRUE, useBytes = TRUE)[[1]]
  start <- attr(found, "capture.start")[, 1]
  substring(text, start, start + attr(found, "capture.length")[, 1] - 1)[found > 0]
}

excel_cells <- function(book, sheet) {
  read <- if (is.null(book$parts)) readxl::read_xls else readxl::read_xlsx
  range <- excel_range(book, sheet)
  # readxl warns of cells that it cannot type, and gives them as gaps.
  cells <- or_damaged(
    suppressWarnings(read(
      book$path, sheet, range,
      col_names = FALSE, col_types = "list", progress = FALSE, .name_repair = "minimal"
    )),
    book$source, book$kind
  )
  columns <- lapply(unname(as.list(cells)), shown_cells)
  list(text = lapply(columns, `[[`, "text"), numbers = unlist(lapply(columns, `[[`, "numbers")))
}

# readxl builds the rectangle around all cells, so one cell far away would cost gigabytes. Such a
# sheet is read only as far as its rows and columns hold two cells. NULL stands for all of it.
excel_range <- function(book, sheet) {
  link <- all_captured(c(book$sheet_tags[sheet], "")[1], ":id=\"([^\"]+)\"")
  links <- all_captured(zipped_text(book, "xl/_rels/workbook.xml.rels"), "(<[^>]*Target=[^>]*>)")
  link <- links[grepl(sprintf("Id=\"%s\"", link[1]), links, fixed = TRUE, useBytes = TRUE)]
  part <- paste0("xl/", all_captured(c(link, "")[1], "Target=\"(?:/xl/)?([^\"]+)\"")[1])
  places <- all_captured(
    zipped_text(book, part), "<(?:\\w+:)?c\\s[^>]*?\\br=\"([A-Z]{1,3}[0-9]{1,7})\"[^>]*(?<!/)>"
  )
  if (length(places) == 0) {
    return(NULL)
  }
  row <- as.double(sub("[A-Z]+", "", places, perl = TRUE))
  letters <- sub("[0-9]+", "", places, perl = TRUE)
  column <- match(letters, COLUMN_LETTERS, nomatch = length(COLUMN_LETTERS))
  last <- c(max(row), max(column))
  # Small or well filled rectangles are read whole.
  sparse <- prod(last) > max(1e5, 20 * length(places))
  if (sparse) {
    last <- c(last_of_block(row), last_of_block(column))
    report_strays(sum(row > last[1] | column > last[2]), book$source)
  }
  check_sheet_size(prod(last), book$source)
  if (sparse) sprintf("A1:%s%d", COLUMN_LETTERS[last[2]], as.integer(last[1]))
}

COLUMN_LETTERS <- local({
  two <- paste0(rep(LETTERS, each = 26), LETTERS)
  c(LETTERS, two, paste0(rep(two, each = 26), LETTERS))
})

# The last row or column with two cells, and any that follow it without a gap.
last_of_block <- function(at) {
  counts <- c(tabulate(at), 0)
  last <- max(which(counts > 1), min(at))
  last + match(0, counts[-seq_len(last)]) - 1
}

check_sheet_size <- function(n_cells, source) {
  check_memory(
    BYTES_PER_CELL * n_cells, paste("The", big_number(n_cells), "cells of", source),
    "Delete any stray cells far from the table, or save the sheet as text."
  )
}

report_strays <- function(n, source) {
  if (n > 0) {
    ps_inform("{source}: left out {n} stray cell{?s} outside the table.")
  }
}

# A spreadsheet shows 15 digits of a number, so 1.1 is not 1.1000000000000001.
shown_cells <- function(cells) {
  text <- character(length(cells))
  is_date <- vapply(cells, is.object, NA)
  is_number <- !is_date & vapply(cells, is.double, NA)
  is_word <- !is_date & !is_number
  text[is_number] <- sprintf("%.15g", as.double(unlist(cells[is_number])))
  text[is_word] <- as.character(unlist(cells[is_word]))
  text[is_date] <- shown_dates(as.double(unlist(cells[is_date])))
  list(text = replace(text, is.na(text), ""), numbers = text[is_number])
}

# A clock time or a duration is stored as a moment in the first weeks of the workbook's calendar,
# which starts in 1900 or 1904. `seconds` count from 1970.
shown_dates <- function(seconds) {
  seconds <- round(seconds)
  starts <- 86400 * as.double(as.Date(c("1899-12-31", "1904-01-01")))
  elapsed <- seconds - starts[1 + (seconds >= starts[2])]
  clock <- sprintf("%.0f:%02.0f:%02.0f", elapsed %/% 3600, elapsed %/% 60 %% 60, elapsed %% 60)
  date <- format(.POSIXct(seconds, "UTC"), "%Y-%m-%d %H:%M:%S")
  shown <- ifelse(elapsed < 86400 * 59, clock, sub(" 00:00:00$", "", date))
  as.character(sub("(:[0-9]{2}):00$", "\\1", shown))
}

open_ods <- function(book) {
  check_installed("readODS", "to read OpenDocument (.ods) workbooks")
  book$kind <- "an OpenDocument (.ods) workbook"
  book$sheets <- or_damaged(readODS::list_ods_sheets(book$path), book$source, book$kind)
  c(book, cells = ods_cells)
}

# readODS gives numbers in full, with a point, and dates as the sheet shows them.
ods_cells <- function(book, sheet) {
  tables <- strsplit(zipped_text(book, "content.xml"), "<table:table\\s", useBytes = TRUE)[[1]]
  xml <- `Encoding<-`(c(tables[-1][match(sheet, book$sheets)], "")[1], "bytes")
  last <- ods_extent(xml)
  sparse <- prod(last$all) > max(1e5, 20 * last$n_cells)
  check_sheet_size(prod(if (sparse) last$block else last$all), book$source)
  if (sparse) report_strays(last$n_strays, book$source)
  range <- if (sparse) sprintf("A1:%s%.0f", COLUMN_LETTERS[last$block[2]], last$block[1])
  cells <- or_damaged(
    suppressWarnings(readODS::read_ods(
      book$path, sheet,
      col_names = FALSE, col_types = NA, range = range, .name_repair = "minimal"
    )),
    book$source, book$kind
  )
  stored <- unique(all_captured(xml, "office:value=\"([^\"]*)\""))
  shown <- sprintf("%.15g", suppressWarnings(as.double(stored)))
  text <- lapply(unname(as.list(cells)), function(x) {
    first_known(shown[match(x, stored)], as.character(x), character(length(x)))
  })
  list(text = text, numbers = shown)
}

# The last row and column of `all` filled cells, and of the table's `block`. The file gives a run of
# equal rows or cells once, with a count.
ods_extent <- function(xml) {
  tags <- all_captured(xml, "<table:((?:covered-)?table-(?:row|cell)(?:\\s[^>]*)?/?)>")
  is_row <- startsWith(tags, "table-row")
  count <- sub(".*-repeated=\"([0-9]{1,9})\".*|.*", "\\1", tags, perl = TRUE, useBytes = TRUE)
  count <- first_known(as.double(count), rep(1, length(tags)))
  filled <- !is_row & grepl("value-type=", tags, fixed = TRUE, useBytes = TRUE)
  cells <- cumsum(count * !is_row)
  column <- (cells - cummax(cells * is_row))[filled]
  row <- cumsum(count * is_row)[filled]
  # No spreadsheet has more rows or columns than this, and counting them must stay cheap.
  if (!any(filled) || max(row, column) > 2^24) {
    all <- c(max(0, row), max(0, column))
    return(list(all = all, block = all, n_cells = sum(filled), n_strays = 0))
  }
  twice <- c(seq_along(row), which(count[filled] > 1))
  block <- c(last_of_block(row[twice]), last_of_block(column))
  list(
    all = c(max(row), max(column)), block = block, n_cells = sum(count[filled]),
    n_strays = sum(row > block[1] | column > block[2])
  )
}

# The numbers of a workbook have no decimal mark to guess. Only numbers that were typed as text
# have, and then the `stored_numbers` are exempt.
sheet_as_file <- function(cells, file) {
  columns <- lapply(without_notes(cells$text, file$source), function(x) {
    x <- gsub("[\t\r\n]+", " ", enc2utf8(x), perl = TRUE)
    quoted <- grep("\"", x, fixed = TRUE)
    replace(x, quoted, paste0("\"", gsub("\"", "\"\"", x[quoted], fixed = TRUE), "\""))
  })
  marked <- grep("^ *[-+]?[0-9][0-9 ']*[.,][0-9.,]+ *$", unlist(columns), perl = TRUE, value = TRUE)
  if (all(marked %in% cells$numbers)) {
    file$decimal <- "."
  } else {
    file$stored_numbers <- unique(cells$numbers)
  }
  lines <- if (length(columns) > 0) do.call(paste, c(columns, sep = "\t")) else character()
  file$path <- write_scratch_lines(tempfile("sheet", file$scratch), lines, file$source)
  file$known_sep <- if (length(columns) > 1) "\t"
  c(file, is_recoded = TRUE)
}

# Notes stand beyond an empty column or below an empty row, and hold few cells.
without_notes <- function(columns, source) {
  if (length(columns) < 2) {
    return(columns)
  }
  filled <- do.call(cbind, lapply(columns, nzchar))
  outside <- function(counts, few) {
    after_table <- seq_along(counts) > max(0, which(counts > few))
    after_table & cumsum(after_table & counts == 0) > 0 & any(counts > few)
  }
  stray_columns <- outside(colSums(filled), max(1, max(colSums(filled)) / 5))
  stray_rows <- outside(rowSums(filled[, !stray_columns, drop = FALSE]), 1)
  report_strays(sum(filled) - sum(filled[!stray_rows, !stray_columns]), source)
  lapply(columns[!stray_columns], `[`, !stray_rows)
}
