# From bytes to text. Whatever is compressed, in another encoding or a workbook becomes a temporary
# text file with line feeds; an ordinary text file is read where it lies.

BLOCK_BYTES <- 2^22
PREVIEW_LINES <- 60
# MaxQuant lists a protein's spectra in one cell, so a single row can take several MB. Rows that
# average a MB would mean some 100,000 columns.
MAX_LINE_BYTES <- 2^26
MAX_MEAN_LINE_BYTES <- 2^20

# Calls `read(file)`. A file is a list: `path` of the text, `source` for messages, `filled_lines`,
# a `scratch` folder and the `decimal` mark if it is known. A parquet file has `columns` in place of
# text. `read` throws the class "proteoshift_no_table" to have a workbook's next sheet tried.
with_file <- function(path, read, options = list(), arg = "path") {
  path <- check_file(path, arg)
  file <- list(source = some_of(basename(path)), scratch = tempfile("proteoshift"))
  file$decimal <- options$decimal
  dir.create(file$scratch, showWarnings = FALSE, recursive = TRUE)
  on.exit(unlink(file$scratch, recursive = TRUE))
  legacy <- NULL
  result <- withCallingHandlers(
    open_file(path, file, read, options),
    proteoshift_legacy_text = function(condition) {
      legacy <<- utils::head(c(legacy, condition$text), 1000)
    }
  )
  if (!is.null(legacy)) {
    report_legacy_text(legacy, file$source)
  }
  result
}

file_options <- function(decimal, sheet, encoding) {
  if (!is.null(decimal)) {
    check_choice(decimal, c(".", ","))
  }
  if (!is.null(encoding)) {
    check_string(encoding)
    # The standard's Shift-JIS turns the backslash of a path into a yen sign; Windows's does not.
    if (grepl("^s(hift)?[-_]?jis$", fold_case(encoding))) encoding <- "CP932"
    tryCatch(iconv("", encoding, "UTF-8"), error = function(error) {
      abort_argument(encoding, "encoding", "one of iconvlist(), such as \"CP1251\"")
    })
  }
  list(decimal = decimal, sheet = sheet, encoding = encoding)
}

open_file <- function(path, file, read, options) {
  source <- file$source
  if (dir.exists(path) || file.access(path, 4) != 0) {
    ps_abort("{source} is a folder, or may not be read. Give the path of a readable file.")
  }
  if (is_compressed(first_bytes(path))) {
    path <- decompress(path, file.path(file$scratch, "expanded"), source)
  }
  start <- first_bytes(path)
  if (has_signature(start, WORKBOOK_SIGNATURES)) {
    return(read_workbook(path, file, options$sheet, function(sheet) read(scanned(sheet))))
  }
  if (!is.null(options$sheet)) {
    ps_abort("{.arg sheet} is for workbooks, and {source} is not one. Leave it out.")
  }
  if (is_parquet(start)) {
    return(read(c(file, list(columns = parquet_columns(path, source)))))
  }
  if (is_binary(start)) {
    abort_binary(source)
  }
  encoding <- marked_encoding(start) %||% options$encoding %||% guess_code_page(start, source)
  if (!is.null(encoding) || has_bare_returns(start)) {
    path <- recode_text(path, file.path(file$scratch, "recoded"), encoding, source)
  }
  read(scanned(c(file, list(path = path, is_recoded = !is.null(encoding)))))
}

is_parquet <- function(start) {
  has_signature(start, "50415231") && any(start == 0)
}

# Text has no zeros, and hardly any control characters but tabs and line ends.
is_binary <- function(start) {
  packed <- has_signature(start, WORKBOOK_SIGNATURES) || is_parquet(start)
  n_controls <- sum(tabulate(as.integer(start), 25)[-(9:13)])
  !packed && (any(start == as.raw(0)) || n_controls > 0.02 * (length(start) + 1)) &&
    is.null(marked_encoding(start))
}

starts_with_text <- function(start, pattern) {
  text <- rawToChar(utils::head(start[start != 0], 200))
  grepl(paste0("^(\\xef\\xbb\\xbf)?\\s*", pattern), text, perl = TRUE, useBytes = TRUE)
}

# Refuses what cannot be a table before any of it is in memory. Adds `filled_lines`, and the `top`
# lines, which every format looks at.
scanned <- function(file) {
  start <- first_bytes(file$path)
  if (starts_with_text(start, "(\\{\\s*\"[^\"]*\"\\s*:|\\[\\s*[{[])")) {
    ps_abort("{file$source} is JSON, not a table. Export it as tab-separated text or CSV.")
  }
  longest <- if (starts_with_text(start, "[<>]")) Inf else MAX_LINE_BYTES
  scan <- run_kernel(cpp_scan_lines(enc2native(file$path), longest, kernel_context(1)))
  if (scan$has_nul || is_binary(start)) {
    abort_binary(file$source)
  }
  mean_line <- file.size(file$path) / scan$filled_lines
  too_long <- scan$filled_lines > 0 && is.finite(longest) && mean_line > MAX_MEAN_LINE_BYTES
  if (scan$has_long_line || too_long) {
    abort_long_lines(file$source)
  }
  if (is.finite(longest) && isTRUE(mean_line > MAX_COLUMNS) && scan$filled_lines > 0) {
    check_line_width(file_lines(file, 1), file$source)
  }
  file$filled_lines <- scan$filled_lines
  file$top <- list(path = file$path, lines = file_lines(file, PREVIEW_LINES))
  file
}

abort_long_lines <- function(source) {
  ps_abort(c(
    "{source} is not a table: its lines are far too long to be rows.",
    i = "Check that it is the right file, and that it has a line for each row."
  ))
}

check_paths <- function(path, arg = rlang::caller_arg(path)) {
  if (!is.character(path) || length(path) == 0 || anyNA(path)) {
    abort_argument(path, arg, "the paths of one or more files")
  }
}

# gzip, bzip2 (with any block size) and xz.
is_compressed <- function(start) {
  has_signature(start, c("1f8b", paste0("425a683", 1:9, "3141"), "fd377a585a00"))
}

decompress <- function(path, target, source) {
  input <- gzfile(path, "rb")
  on.exit(close(input))
  write_scratch(target, function(output) copy_blocks(input, output, target, source), source)
  if (has_signature(first_bytes(path), "1f8b") && !gzip_is_whole(path, file.size(target))) {
    ps_abort("{source} is a gzip file that was cut short. Copy or download it again.")
  }
  target
}

# Stops early where the content is no table or the disk is full. Gives the bytes that it read.
copy_blocks <- function(input, output, target, source) {
  bytes <- 0
  unbroken <- 0
  repeat {
    block <- or_damaged(readBin(input, "raw", BLOCK_BYTES), source, "a compressed file")
    if (length(block) == 0 || file.size(target) < bytes - BLOCK_BYTES) {
      return(bytes)
    }
    if (bytes == 0) {
      start <- utils::head(block, 2^16)
      if (is_binary(start)) abort_binary(source)
      is_xml <- starts_with_text(start, "<")
    }
    has_end <- function(byte) length(grepRaw(as.raw(byte), block, fixed = TRUE)) > 0
    unbroken <- if (is_xml || has_end(10) || has_end(13)) 0 else unbroken + length(block)
    if (unbroken > MAX_LINE_BYTES) abort_long_lines(source)
    suppressWarnings(writeBin(block, output))
    bytes <- bytes + length(block)
  }
}

# R reads a gzip file that was cut short without a word. A whole one ends with the size of its
# content, or of its last part where several were joined.
gzip_is_whole <- function(path, bytes) {
  packed <- first_bytes(path, file.size(path))
  stated <- sum(as.integer(utils::tail(packed, 4)) * 256^(0:3))
  if (stated == bytes %% 2^32) {
    return(TRUE)
  }
  stated < bytes && length(grepRaw(as.raw(c(0x1f, 0x8b, 0x08)), packed, 2, fixed = TRUE)) > 0
}

parquet_columns <- function(path, source) {
  check_installed("nanoparquet", "to read parquet files")
  columns <- or_damaged(nanoparquet::read_parquet(path), source, "a parquet file")
  lapply(Filter(is.atomic, as.list(columns)), plain_column)
}

file_lines <- function(file, n = -1) {
  if (is.null(file$path)) {
    return(character())
  }
  if (n %in% seq_len(PREVIEW_LINES) && identical(file[["top"]]$path, file$path)) {
    return(utils::head(file$top$lines, n))
  }
  lines <- repair_utf8(raw_lines(file$path, n))
  marked <- startsWith(lines, "\ufeff")
  lines[marked] <- sub("^\ufeff+", "", lines[marked])
  lines[lines == "\x1a"] <- ""
  lines
}

# Cutting the whole text is several times as fast as readLines(), which goes byte by byte.
raw_lines <- function(path, n) {
  if (n < 0 && file.size(path) < 2^30) {
    text <- rawToChar(first_bytes(path, file.size(path)))
    if (!grepl("\r", text, fixed = TRUE, useBytes = TRUE)) {
      return(strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]])
    }
  }
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  readLines(connection, n, warn = FALSE)
}
