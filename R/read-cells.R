# From a sheet to columns. data.table::fread() does the work where it provably reads every line.
# It guesses at ragged rows and stray quotes, so those files are cut line by line instead.

# The sheet's columns by position, in a list with NULL for the others. `text` stays text, `numbers`
# must be numbers, `lenient` ones lose what is no number, and `open` ones are numbers if over a
# tenth of their cells are: a sample full of "<LOD" must be refused, not left out.
read_columns <- function(sheet, text = NULL, numbers = NULL, lenient = NULL, open = NULL) {
  known <- function(x) unique(as.integer(x[!is.na(x)]))
  numbers <- known(numbers)
  lenient <- setdiff(known(lenient), numbers)
  open <- setdiff(known(open), c(numbers, lenient))
  wanted <- sort(known(c(text, numbers, lenient, open)))
  is_numeric <- function(cells) is.numeric(cells) || numeric_share(cells) > 0.1
  likely <- c(numbers, lenient, open[vapply(preview_cells(sheet, open), is_numeric, logical(1))])
  columns <- vector("list", length(sheet$header))
  columns[wanted] <- read_cells(sheet, wanted, wanted %in% likely)
  numeric <- c(numbers, lenient, open[vapply(columns[open], is_numeric, logical(1))])
  columns[numeric] <- parse_numbers(columns[numeric], sheet, numeric, numeric %in% lenient)
  columns
}

preview_cells <- function(sheet, columns) {
  if (!is.null(sheet$columns)) {
    first_cells <- function(x) as_text(utils::head(x, PREVIEW_LINES))
    return(lapply(unname(sheet$columns[columns]), first_cells))
  }
  transpose_rows(sheet$preview, columns)
}

transpose_rows <- function(rows, columns) {
  cells <- as.character(unlist(lapply(rows, `[`, columns), use.names = FALSE))
  dim(cells) <- c(length(columns), length(rows))
  lapply(seq_along(columns), function(j) cells[j, ])
}

read_cells <- function(sheet, wanted, numeric) {
  cells <- NULL
  if (!is.null(sheet$columns)) {
    convert <- function(x, numeric) {
      if (numeric && is.numeric(x)) as.double(x) else repair_utf8(enc2utf8(as_text(x)))
    }
    cells <- unname(Map(convert, sheet$columns[wanted], numeric))
  } else if (is_regular(sheet)) {
    typed <- any(numeric) && has_plain_numbers(sheet, wanted[numeric])
    # Search engines write tabs without quoting, whatever quotes a description holds.
    for (quote in c("\"", if (sheet$sep == "\t") "")) {
      cells <- cells %||% if (typed) fread_cells(sheet, wanted, numeric, quote)
    }
    cells <- cells %||% fread_cells(sheet, wanted, FALSE, "\"")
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

# Whether the first rows show that a point can only be the decimal mark.
has_plain_numbers <- function(sheet, columns) {
  cells <- unlist(lapply(sheet$preview, `[`, columns))
  pointed <- cells[grepl(".", cells, fixed = TRUE)]
  doubtful <- all(grepl(number_pattern(","), pointed, perl = TRUE))
  !(doubtful && (length(pointed) > 0 || sheet$sep == ";")) && !identical(sheet$decimal, ",") &&
    all(cells %in% c("", "NA", "NaN") | grepl(PLAIN_NUMBER, cells, perl = TRUE))
}

# NULL if fread() has any complaint, or gives fewer rows than the file has lines.
fread_cells <- function(sheet, wanted, numeric, quote) {
  complained <- FALSE
  classes <- rep_len(ifelse(numeric, "numeric", "character"), length(wanted))
  cells <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        file = sheet$path, sep = sheet$sep, quote = quote, dec = ".", header = FALSE,
        skip = sheet$skip, select = split(wanted, classes), na.strings = "NA",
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
  plain_text <- if (nzchar(quote)) unescape_quotes else unquote
  cells[text] <- lapply(cells[text], function(x) plain_text(repair_utf8(x)))
  cells
}

without_empty_rows <- function(cells) {
  empty <- seq_along(cells[[1]])
  for (column in cells) {
    empty <- empty[is.na(column[empty])]
  }
  if (length(empty) > 0) lapply(cells, `[`, -empty) else cells
}
