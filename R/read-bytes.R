# From bytes to text. Whatever is compressed, in UTF-16 or a workbook becomes a temporary text file
# with line feeds; an ordinary text file is read where it lies.

BLOCK_BYTES <- 2^22

# Calls `read(file)`. A file is a list: `path` of the text, `source` for messages, `filled_lines`,
# a `scratch` folder and the user's `decimal`. A parquet file has `columns` in place of text.
with_file <- function(path, read, options = list(), arg = "path") {
  path <- check_file(path, arg)
  scratch <- tempfile("proteoshift")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  file <- c(open_file(path, scratch, options), scratch = scratch, decimal = options$decimal)
  legacy <- NULL
  result <- withCallingHandlers(read(file), proteoshift_legacy_text = function(condition) {
    legacy <<- condition$text
  })
  if (!is.null(legacy)) {
    ps_inform(c(
      "{file$source} is not UTF-8, and was read as Windows-1252: {some_of(shorten(legacy, 60))}.",
      i = "If that looks wrong, name its {.arg encoding}, or save it as UTF-8."
    ))
  }
  result
}

file_options <- function(decimal, sheet, encoding) {
  if (!is.null(decimal)) {
    check_choice(decimal, c(".", ","))
  }
  if (!is.null(encoding)) {
    check_string(encoding)
    tryCatch(iconv("", encoding, "UTF-8"), error = function(error) {
      abort_argument(encoding, "encoding", "one of iconvlist(), such as \"CP1251\"")
    })
  }
  list(decimal = decimal, sheet = sheet, encoding = encoding)
}

open_file <- function(path, scratch, options) {
  source <- some_of(basename(path))
  if (dir.exists(path) || file.access(path, 4) != 0) {
    ps_abort("{source} is a folder, or may not be read. Give the path of a readable file.")
  }
  if (is_compressed(first_bytes(path))) {
    path <- decompress(path, file.path(scratch, "expanded"), source)
  }
  start <- first_bytes(path)
  if (has_signature(start, "50415231") && any(start == 0)) {
    return(list(source = source, columns = parquet_columns(path, source)))
  }
  encoding <- marked_encoding(start) %||% options$encoding
  if (has_signature(start, c("504b0304", "d0cf11e0"))) {
    path <- workbook_as_text(path, file.path(scratch, "sheet"), options$sheet, source)
  } else if (!is.null(options$sheet)) {
    ps_abort("{.arg sheet} is for Excel workbooks, and {source} is not one. Leave it out.")
  } else if (!is.null(encoding) || has_bare_returns(start)) {
    path <- recode_text(path, file.path(scratch, "recoded"), encoding, source)
  }
  scan <- run_kernel(cpp_scan_lines(enc2native(path), kernel_context(1)))
  if (scan$has_nul || mean(c(32L, as.integer(first_bytes(path))) %in% c(1:8, 14:25)) > 0.02) {
    abort_binary(source)
  }
  list(
    source = source, path = path, filled_lines = scan$filled_lines, is_recoded = !is.null(encoding)
  )
}

check_paths <- function(path, arg = rlang::caller_arg(path)) {
  if (!is.character(path) || length(path) == 0 || anyNA(path)) {
    abort_argument(path, arg, "the paths of one or more files")
  }
}

abort_binary <- function(source) {
  ps_abort(c(
    "{source} is a binary or damaged file, not text.",
    i = "Export it as tab-separated text, CSV or {.file .xlsx}."
  ))
}

first_bytes <- function(path) {
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", 2^16)
}

has_signature <- function(bytes, signatures) {
  any(startsWith(paste(utils::head(bytes, 10), collapse = ""), signatures))
}

# gzip, bzip2 (with any block size) and xz.
is_compressed <- function(start) {
  has_signature(start, c("1f8b", paste0("425a683", 1:9, "3141"), "fd377a585a00"))
}

# Evaluates a library's call, and turns its complaint into ours.
or_damaged <- function(call, source, kind) {
  refuse <- function(condition) {
    ps_abort(c(
      "{source} cannot be read as {kind}: it is damaged, cut short or something else.",
      x = "{repair_utf8(conditionMessage(condition))}",
      i = "Copy or export the file again."
    ))
  }
  result <- tryCatch(list(call), error = identity, warning = identity)
  if (inherits(result, "condition")) refuse(result) else result[[1]]
}

decompress <- function(path, target, source) {
  input <- gzfile(path, "rb")
  on.exit(close(input))
  output <- file(target, "wb")
  on.exit(close(output), add = TRUE)
  bytes <- 0
  repeat {
    block <- or_damaged(readBin(input, "raw", BLOCK_BYTES), source, "a compressed file")
    if (length(block) == 0) break
    or_damaged(writeBin(block, output), source, "a compressed file")
    bytes <- bytes + length(block)
  }
  if (has_signature(first_bytes(path), "1f8b") && !gzip_is_whole(path, bytes)) {
    ps_abort("{source} is a gzip file that was cut short. Copy or download it again.")
  }
  target
}

# R reads a gzip file that was cut short without a word. A whole one ends with the size of its
# content, or of its last part where several were joined.
gzip_is_whole <- function(path, bytes) {
  packed <- readBin(path, "raw", file.size(path))
  stated <- sum(as.integer(utils::tail(packed, 4)) * 256^(0:3))
  if (stated == bytes %% 2^32) {
    return(TRUE)
  }
  stated < bytes && length(grepRaw(as.raw(c(0x1f, 0x8b, 0x08)), packed, 2, fixed = TRUE)) > 0
}

# UTF-16 shows in its byte-order mark or, without one, in a zero beside each ASCII character.
marked_encoding <- function(start) {
  marks <- c("UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff", "UTF-16LE" = "fffe",
             "UTF-16BE" = "feff")
  zeros <- rowMeans(matrix(start[seq_len(length(start) %/% 2 * 2)] == 0, 2))
  found <- c(
    vapply(marks, has_signature, logical(1), bytes = start),
    "UTF-16LE" = zeros[1] == 0 && zeros[2] > 0.8, "UTF-16BE" = zeros[2] == 0 && zeros[1] > 0.8
  )
  if (any(found, na.rm = TRUE)) names(which(found))[1]
}

has_bare_returns <- function(start) {
  sum(start == 13) > sum(start == 10) + 1 || (any(start == 13) && !any(start == 10))
}

recode_text <- function(path, target, encoding, source) {
  if (file.size(path) >= 2^31) {
    ps_abort("{source} is over 2 GB and would have to be converted. Save it as UTF-8.")
  }
  bytes <- readBin(path, "raw", file.size(path))
  if (any(bytes == 0) && !grepl("^UTF-?(16|32)", encoding %||% "")) {
    abort_binary(source)
  }
  text <- if (is.null(encoding)) {
    rawToChar(bytes)
  } else {
    or_damaged(iconv(list(bytes), encoding, "UTF-8"), source, encoding)
  }
  if (is.na(text)) {
    ps_abort("{source} is damaged, or is not in the encoding {encoding}. Save it as UTF-8.")
  }
  writeBin(charToRaw(gsub("\r+\n|\r", "\n", text, useBytes = TRUE)), target)
  target
}

workbook_as_text <- function(path, target, sheet, source) {
  check_installed("readxl", "to read Excel workbooks")
  read <- if (has_signature(first_bytes(path), "504b")) readxl::read_xlsx else readxl::read_xls
  workbook <- paste0(target, if (identical(read, readxl::read_xlsx)) ".xlsx" else ".xls")
  file.copy(path, workbook)
  sheets <- or_damaged(readxl::excel_sheets(workbook), source, "an Excel workbook")
  sheet <- choose_sheet(sheet, sheets, source)
  cells <- or_damaged(
    read(workbook, sheet, col_names = FALSE, col_types = "text", .name_repair = "minimal"),
    source, "an Excel workbook"
  )
  cells <- lapply(unname(cells), function(x) gsub("[\t\r\n]+", " ", ifelse(is.na(x), "", x)))
  quote <- function(x) ifelse(grepl("\"", x), paste0("\"", gsub("\"", "\"\"", x), "\""), x)
  writeLines(enc2utf8(do.call(paste, c(lapply(cells, quote), sep = "\t"))), target, useBytes = TRUE)
  target
}

choose_sheet <- function(sheet, sheets, source) {
  if (is.null(sheet)) {
    if (length(sheets) > 1) {
      ps_inform(c(
        "{source}: reading the first sheet of {some_of(sheets)}.",
        i = "Choose another with {.arg sheet}."
      ))
    }
    return(sheets[1])
  }
  if (is.numeric(sheet)) {
    return(sheets[check_count(sheet, max = length(sheets))])
  }
  check_choice(sheet, sheets)
}

parquet_columns <- function(path, source) {
  check_installed("nanoparquet", "to read parquet files")
  columns <- or_damaged(nanoparquet::read_parquet(path), source, "a parquet file")
  lapply(Filter(is.atomic, as.list(columns)), plain_column)
}

# Bytes that are not UTF-8 are taken as Windows-1252, whose five gaps Latin-1 fills.
repair_utf8 <- function(x) {
  legacy <- which(!validUTF8(x))
  if (length(legacy) > 0) {
    text <- x[legacy]
    Encoding(text) <- "bytes"
    whole <- "[\\xc2-\\xdf][\\x80-\\xbf]|[\\xe1-\\xec\\xef][\\x80-\\xbf]{2}"
    pattern <- sprintf("(%s)(*SKIP)(*F)|[\\x80-\\xff]", whole)
    stray <- gregexpr(pattern, text, perl = TRUE, useBytes = TRUE)
    regmatches(text, stray) <- lapply(regmatches(text, stray), function(bytes) {
      bytes <- lapply(bytes, charToRaw)
      recoded <- first_known(iconv(bytes, "CP1252", "UTF-8"), iconv(bytes, "latin1", "UTF-8"))
      `Encoding<-`(recoded, "bytes")
    })
    Encoding(text) <- "UTF-8"
    x[legacy] <- text
    rlang::signal("", "proteoshift_legacy_text", text = text[1])
  }
  Encoding(x) <- "UTF-8"
  x
}

file_lines <- function(file, n = -1) {
  if (is.null(file$path)) {
    return(character())
  }
  connection <- file(normalizePath(file$path), "rb", raw = TRUE)
  on.exit(close(connection))
  lines <- repair_utf8(readLines(connection, n, warn = FALSE))
  marked <- startsWith(lines, "\ufeff")
  lines[marked] <- sub("^\ufeff+", "", lines[marked])
  lines[lines == "\x1a"] <- ""
  lines
}
