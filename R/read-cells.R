# From a sheet to columns. data.table::fread() does the work where it provably reads every line.
# It guesses at ragged rows and stray quotes, so those files are cut line by line instead.

# The sheet's columns by position, in a list with NULL for the others. `text` stays text, `numbers`
# must be numbers, `lenient` ones lose what is no number, and `open` ones may prove to be either.
read_columns <- function(sheet, text = NULL, numbers = NULL, lenient = NULL, open = NULL) {
  known <- function(x) unique(as.integer(x[!is.na(x)]))
  numbers <- known(numbers)
  lenient <- setdiff(known(lenient), numbers)
  open <- setdiff(known(open), c(numbers, lenient))
  wanted <- sort(known(c(text, numbers, lenient, open)))
  is_numeric <- function(cells) is.numeric(cells) || holds_numbers(cells)
  likely <- c(numbers, lenient, open[vapply(preview_cells(sheet, open), is_numeric, logical(1))])
  columns <- vector("list", length(sheet$header))
  columns[wanted] <- read_cells(sheet, wanted, wanted %in% likely)
  numeric <- c(numbers, lenient, open[vapply(columns[open], is_numeric, logical(1))])
  columns[numeric] <- parse_numbers(columns[numeric], sheet, numeric, numeric %in% lenient)
  columns
}

# A sample full of "<LOD", or of a word for a gap that we do not know, must not be left out as text.
# Lists of numbers are annotation, and so are many different words with a few numbers among them.
holds_numbers <- function(cells) {
  share <- numeric_share(cells)
  words <- if (share > 0 && share < 1) cells[!looks_numeric(cells) & !is_missing_cell(cells)]
  n_words <- length(unique(words))
  is_list <- grepl("^[-0-9.eE]+([;|/][-0-9.eE]*)+$", words, perl = TRUE)
  is_annotation <- (sum(is_list) >= 2 && share < 0.99) ||
    (n_words >= 5 && share < 0.5 && !any(grepl("^[<>]", words)))
  (share > 0.1 || n_words == 1) && !is_annotation
}

preview_cells <- function(sheet, columns) {
  if (!is.null(sheet$columns)) {
    first_cells <- function(x) as_text(utils::head(x, PREVIEW_LINES))
    return(lapply(unname(sheet$columns[columns]), first_cells))
  }
  transpose_rows(sheet$preview, columns)
}

read_cells <- function(sheet, wanted, numeric) {
  cells <- NULL
  if (!is.null(sheet$columns)) {
    convert <- function(x, numeric) {
      if (!numeric || !is.numeric(x)) {
        return(repair_utf8(as_text(x)))
      }
      replace(as.double(x), is.na(x), NA)
    }
    cells <- unname(Map(convert, sheet$columns[wanted], numeric))
  } else if (is_regular(sheet)) {
    style <- if (any(numeric)) number_style(sheet, wanted[numeric])
    # Search engines write tabs without quoting, whatever quotes a description holds.
    for (quote in c("\"", if (sheet$sep == "\t") "")) {
      cells <- cells %||% if (!is.null(style)) fread_typed(sheet, wanted, numeric, quote, style)
    }
    cells <- cells %||% fread_cells(sheet, wanted, FALSE, "\"")
  }
  cells <- cells %||% careful_cells(sheet, wanted)
  text <- vapply(cells, is.character, logical(1))
  cells[text] <- lapply(cells[text], for_distinct_cells, function(x) {
    x <- tidy_text(x)
    replace(x, x %in% c("", "NA"), NA)
  })
  without_empty_rows(cells)
}

# `change(x)`, worked out once for each distinct cell. Long reports repeat their names many times.
for_distinct_cells <- function(x, change) {
  distinct <- unique(x)
  if (length(distinct) > length(x) / 2) change(x) else change(distinct)[match(x, distinct)]
}

is_regular <- function(sheet) {
  width <- length(sheet$header)
  length(sheet$preview) > 0 && all(lengths(sheet$preview) == width) && width > 1 && sheet$sep != " "
}

# The `decimal` mark and the words for `gaps` in the first rows, or NULL unless they show that
# fread() can be left to parse the numbers.
number_style <- function(sheet, columns) {
  cells <- unlist(lapply(sheet$preview, `[`, columns))
  # Every word counts, but some thousand numbers are enough.
  is_word <- !grepl("^[0-9]", cells, perl = TRUE, useBytes = TRUE)
  cells <- unique(c(cells[is_word], utils::head(cells[!is_word & cells != "0"], 2000)))
  pointed <- grepl(PLAIN_NUMBER, cells, perl = TRUE)
  with_comma <- grepl(chartr(".", ",", PLAIN_NUMBER), cells, perl = TRUE)
  gaps <- cells[!pointed & !with_comma]
  decimal <- if (any(with_comma & !pointed)) "," else "."
  if (!all(is_missing_cell(gaps)) || (decimal == "," && any(pointed & !with_comma))) {
    return(NULL)
  }
  marked <- cells[pointed != with_comma]
  fits_other <- function(x) all(grepl(number_pattern(chartr(".,", ",.", decimal)), x, perl = TRUE))
  doubtful <- fits_other(utils::head(marked, 50)) && fits_other(marked) &&
    (length(marked) > 0 || sheet$sep == ";")
  sure <- if (is.null(sheet$decimal)) !doubtful else sheet$decimal == decimal
  if (sure && decimal != sheet$sep) {
    list(decimal = decimal, gaps = setdiff(gaps, c("", "NA", "NaN")))
  }
}

# A word for a gap in a sample may be a name in a column of text, so those are then read apart.
fread_typed <- function(sheet, wanted, numeric, quote, style) {
  together <- length(style$gaps) == 0 | numeric
  cells <- vector("list", length(wanted))
  for (part in Filter(any, list(together, !together))) {
    gaps <- if (any(numeric[part])) style$gaps
    read <- fread_cells(sheet, wanted[part], numeric[part], quote, style$decimal, gaps)
    if (is.null(read)) {
      return(NULL)
    }
    cells[part] <- read
  }
  cells
}

# NULL if fread() has any complaint, or gives fewer rows than the file has lines. NaN becomes NA,
# except in the columns `sheet$keeps_nan`, whose caller has to go over them anyway.
fread_cells <- function(sheet, wanted, numeric, quote, decimal = ".", gaps = NULL) {
  complained <- FALSE
  classes <- rep_len(ifelse(numeric, "numeric", "character"), length(wanted))
  cells <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        file = sheet$path, sep = sheet$sep, quote = quote, dec = decimal, header = FALSE,
        skip = sheet$skip, select = split(wanted, classes), na.strings = c("NA", gaps),
        blank.lines.skip = TRUE, showProgress = FALSE, verbose = FALSE, data.table = FALSE,
        nThread = check_threads(NULL)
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
  text <- classes == "character"
  tidied <- !text & !wanted %in% sheet$keeps_nan
  cells[tidied] <- lapply(cells[tidied], cpp_blank_gaps, zeros = FALSE)
  plain_text <- if (nzchar(quote)) unescape_quotes else unquote
  cells[text] <- lapply(cells[text], for_distinct_cells, function(x) plain_text(repair_utf8(x)))
  cells
}

without_empty_rows <- function(cells) {
  empty <- seq_along(cells[[1]])
  for (column in cells) {
    empty <- empty[is.na(column[empty])]
  }
  if (length(empty) > 0) lapply(cells, `[`, -empty) else cells
}
