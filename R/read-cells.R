# From a sheet to columns. data.table::fread() does the work where it provably reads every line.
# It guesses at ragged rows and stray quotes, so those files are cut line by line instead.

# The sheet's columns by position, in a list with NULL for the others. `text` stays text, `numbers`
# must be numbers, `lenient` ones lose what is no number, and `open` ones are numbers if more than
# the share `min_numeric` of their cells are.
read_columns <- function(sheet, text = NULL, numbers = NULL, lenient = NULL, open = NULL,
                         min_numeric = 0.25) {
  known <- function(x) unique(as.integer(x[!is.na(x)]))
  numbers <- known(numbers)
  lenient <- setdiff(known(lenient), numbers)
  open <- setdiff(known(open), c(numbers, lenient))
  wanted <- sort(known(c(text, numbers, lenient, open)))
  is_numeric <- function(cells) is.numeric(cells) || numeric_share(cells) > min_numeric
  likely <- c(numbers, lenient, open[vapply(preview_cells(sheet, open), is_numeric, logical(1))])
  columns <- vector("list", length(sheet$header))
  columns[wanted] <- read_cells(sheet, wanted, wanted %in% likely)
  numeric <- c(numbers, lenient, open[vapply(columns[open], is_numeric, logical(1))])
  columns[numeric] <- parse_numbers(columns[numeric], sheet, numeric, numeric %in% lenient)
  columns
}

preview_cells <- function(sheet, columns) {
  if (!is.null(sheet$columns)) {
    return(lapply(unname(sheet$columns[columns]), function(x) as_text(utils::head(x, PREVIEW_LINES))))
  }
  lapply(columns, function(j) vapply(sheet$preview, `[`, character(1), j))
}

read_cells <- function(sheet, wanted, numeric) {
  cells <- NULL
  if (!is.null(sheet$columns)) {
    convert <- function(x, numeric) if (numeric && is.numeric(x)) as.double(x) else as_utf8(enc2utf8(as_text(x)))
    cells <- unname(Map(convert, sheet$columns[wanted], numeric))
  } else if (is_regular(sheet)) {
    if (any(numeric) && has_plain_numbers(sheet, wanted[numeric])) {
      cells <- fread_cells(sheet, wanted, numeric)
    }
    cells <- cells %||% fread_cells(sheet, wanted, FALSE)
  }
  cells <- cells %||% careful_cells(sheet, wanted)
  text <- vapply(cells, is.character, logical(1))
  cells[text] <- lapply(cells[text], function(x) {
    x <- tidy_text(x)
    replace(x, x %in% c("", "NA"), NA)
  })
  without_empty_rows(cells)
}

is_regular <- function(sheet) {
  width <- length(sheet$header)
  length(sheet$preview) > 0 && all(lengths(sheet$preview) == width) && width > 1 && sheet$sep != " "
}

# Among semicolons, "1.234" may be a thousand and more.
has_plain_numbers <- function(sheet, columns) {
  cells <- unlist(lapply(sheet$preview, `[`, columns))
  sheet$sep != ";" && !identical(sheet$decimal, ",") &&
    all(cells %in% c("", "NA", "NaN") | grepl(PLAIN_NUMBER, cells, perl = TRUE))
}

# NULL if fread() has any complaint, or gives fewer rows than the file has lines.
fread_cells <- function(sheet, wanted, numeric) {
  complained <- FALSE
  classes <- rep_len(ifelse(numeric, "numeric", "character"), length(wanted))
  cells <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        file = sheet$path, sep = sheet$sep, dec = ".", header = FALSE, skip = sheet$skip,
        select = split(wanted, classes), na.strings = "NA", blank.lines.skip = TRUE,
        showProgress = FALSE, verbose = FALSE, data.table = FALSE, nThread = check_threads(NULL)
      ),
      error = function(error) NULL
    ),
    warning = function(warning) {
      complained <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  if (complained || is.null(cells) || nrow(cells) != sheet$filled_lines) {
    return(NULL)
  }
  cells <- unname(as.list(cells)[paste0("V", wanted)])
  if (!identical(vapply(cells, function(x) class(x)[1], character(1)), classes)) {
    return(NULL)
  }
  lapply(cells, function(x) if (is.character(x)) unescape_quotes(as_utf8(x)) else x)
}

without_empty_rows <- function(cells) {
  empty <- seq_along(cells[[1]])
  for (column in cells) {
    empty <- empty[is.na(column[empty])]
  }
  if (length(empty) > 0) lapply(cells, `[`, -empty) else cells
}

careful_cells <- function(sheet, wanted) {
  rows <- body_rows(sheet)
  width <- max(which(nzchar(sheet$header)), wanted)
  rows <- fit_long_rows(check_short_rows(rows, sheet, width), sheet)
  cells <- matrix(as.character(unlist(lapply(rows, `[`, wanted), FALSE, FALSE)), length(wanted))
  lapply(seq_along(wanted), function(j) cells[j, ])
}

body_rows <- function(sheet) {
  check_memory(
    10 * file.size(sheet$path), paste("Mending the irregular rows of", sheet$source),
    "Export the table again, with the same number of cells in each row."
  )
  lines <- file_lines(sheet)
  rows <- stats::setNames(split_cells(lines, sheet$sep), sheet$line_numbers %||% seq_along(lines))
  keep <- seq_along(lines) > sheet$skip & has_content(lines)
  width <- length(sheet$header)
  opens_quote <- grepl(sprintf("(^|[%s])\"(\"\"|[^\"])*+$", sheet$sep), lines, perl = TRUE)
  for (i in which(opens_quote)) {
    last <- i + match(TRUE, grepl("\"", lines[i + seq_len(50)], fixed = TRUE))
    if (!keep[i] || is.na(last) || all(lengths(rows[c(i, last)]) >= width)) next
    joined <- split_cells(paste(lines[i:last], collapse = "\n"), sheet$sep)
    if (lengths(joined) == width) {
      rows[i] <- joined
      keep[(i + 1):last] <- FALSE
    }
  }
  rows[keep & !(startsWith(lines, "#") & lengths(rows) == 1 & width > 1)]
}

# Some programs leave out the empty cells at the end of a row. Then several rows are short and
# none ends in an empty cell. Any other short row has lost cells.
check_short_rows <- function(rows, sheet, width) {
  short <- which(lengths(rows) < width)
  if (length(short) == 0) {
    return(rows)
  }
  ends_filled <- vapply(rows, function(row) nzchar(row[length(row)]), logical(1))
  cut_off <- length(rows) %in% short && !(sheet$is_closed %||% ends_with_line_feed(sheet$path))
  if (length(short) > 1 && all(ends_filled) && !cut_off) {
    ps_warn(paste(
      "{sheet$source}: {length(short)} rows, the first on line {names(rows)[short[1]]}, have fewer",
      "cells than the header. Their last cells are taken as empty."
    ))
    return(rows)
  }
  at <- if (cut_off) length(rows) else short[1]
  ps_abort(c(
    "Line {names(rows)[at]} of {sheet$source} has {length(rows[[at]])} of {width} cells.",
    i = if (at == length(rows)) {
      "The file seems truncated. Copy or export it again, or delete that last line."
    } else {
      "Complete or delete that line."
    }
  ))
}

ends_with_line_feed <- function(path) {
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, -1, "end")
  readBin(connection, "raw") == 10
}

# A separator inside an unquoted description makes a row too long. The description takes the
# surplus back if that is the one repair which puts words, not numbers, into it.
fit_long_rows <- function(rows, sheet) {
  width <- length(sheet$header)
  usual <- max(width, most_common(lengths(rows)))
  prose <- grep("description|names?$|header|annotation|function|comment|notes?$", sheet$keys)
  for (i in which(lengths(rows) > width)) {
    row <- rows[[i]]
    surplus <- length(row) - usual
    fits <- Filter(function(j) is_split_text(row, j, surplus, sheet), prose[surplus > 0])
    if (length(fits) > 0) {
      parts <- fits[1] + 0:surplus
      row[fits[1]] <- paste(row[parts], collapse = if (sheet$sep == "\t") " " else sheet$sep)
      rows[[i]] <- row[-parts[-1]]
    } else if (any(has_content(row[-seq_len(width)]))) {
      ps_abort(c(
        "Line {names(rows)[i]} of {sheet$source} has {length(row)} cells; the header has {width}.",
        i = "Put quotes around a cell that holds the separator, or remove the surplus."
      ))
    }
  }
  rows
}

is_split_text <- function(row, column, surplus, sheet) {
  parts <- row[column + seq_len(surplus)]
  nzchar(row[column]) && !any(is_missing_cell(parts)) && !all(looks_numeric(parts))
}
