# Text that is not UTF-8: which code page it is in, and its conversion.

# UTF-16 shows in its byte-order mark or, without one, in a zero beside each ASCII character.
marked_encoding <- function(start) {
  marks <- c("UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff", "UTF-16LE" = "fffe",
             "UTF-16BE" = "feff")
  zeros <- rowMeans(matrix(start[seq_len(min(2048, length(start) %/% 2) * 2)] == as.raw(0), 2))
  found <- c(
    vapply(marks, has_signature, logical(1), bytes = start),
    "UTF-16LE" = zeros[1] == 0 && zeros[2] > 0.8, "UTF-16BE" = zeros[2] == 0 && zeros[1] > 0.8
  )
  if (any(found, na.rm = TRUE)) names(which(found))[1]
}

# The words of `text` that are not UTF-8. Separators are no part of a character in any code page.
legacy_words <- function(text) {
  words <- unlist(strsplit(text[!validUTF8(text)], "[\t\r\n,;\" ]+", useBytes = TRUE))
  utils::head(unique(words[!validUTF8(as.character(words))]), 200)
}

# In Windows-1252 an accented letter stands among plain ones, alone or with one other, and symbols
# such as the micro sign stand alone. Other scripts give runs of high bytes in any mixture.
is_western <- function(words) {
  symbol <- "[\\x80\\x85\\x89\\x91-\\x97\\x99\\xa7\\xa9-\\xab\\xae\\xb0-\\xb7\\xb9-\\xbf\\xd7]"
  letter <- "[\\x8a\\x8c\\x8e\\x9a\\x9c\\x9e\\xc0-\\xff]|[\\xdf-\\xff]{2}|\\xc7[\\xc3\\xd5]"
  usual <- sprintf(
    paste0(
      "(?<![\\x80-\\xff])(%1$s|(?<=[A-Za-z])(%2$s)%1$s?|[\\x91\\x93\\xab]?(%2$s)(?=[A-Za-z])|",
      "^[\\xd8\\xe0\\xe8\\xe9]$)(?![\\x80-\\xff])"
    ),
    symbol, letter
  )
  strip <- function(pattern, x, by = "") gsub(pattern, by, x, perl = TRUE, useBytes = TRUE)
  rest <- strip(usual, strip("[\\xc2\\xc3][\\x80-\\xbf](?![\\x80-\\xff])|\\xa0", words, " "))
  sum(grepl("[\\x80-\\xff]", rest, perl = TRUE, useBytes = TRUE)) <= 0.1 * length(words)
}

# Where each code page keeps the characters of everyday text: kana and the first level of kanji,
# Hangul, the first level of Chinese characters, and Russian words. Of equals, the first is taken.
COMMON_BYTES <- c(
  CP932 = "[\\x82\\x83\\x88-\\x98][\\x40-\\xfc]|\\x81\\x5b",
  CP949 = "[\\xb0-\\xc8][\\xa1-\\xfe]",
  GBK = "[\\xa1\\xa3\\xa6\\xb0-\\xd7][\\xa1-\\xfe]",
  CP1251 = "[\\xa8\\xb8\\xb9\\xc0-\\xff]"
)

# The code pages in which `words` are text, the likeliest first.
likely_code_pages <- function(words) {
  text <- paste(words, collapse = " ")
  high <- function(x) sum(charToRaw(x) > 127)
  unusual <- vapply(names(COMMON_BYTES), function(page) {
    if (is.na(tryCatch(iconv(text, page, "UTF-8"), error = function(error) NA))) {
      return(NA_real_)
    }
    other <- if (page != "CP1251") "|[\\x81-\\xfe].(*SKIP)(*F)"
    high(gsub(paste0(COMMON_BYTES[[page]], other), "", text, perl = TRUE, useBytes = TRUE))
  }, numeric(1))
  names(sort(unusual))
}

# The code page of a file that starts with these bytes, or NULL for UTF-8 and Windows-1252.
guess_code_page <- function(start, source) {
  if (any(start == as.raw(0)) || !any(start > as.raw(127))) {
    return(NULL)
  }
  # The last character may be cut in two.
  whole <- seq_len(max(0, which(start %in% as.raw(c(9, 10, 13, 32, 44, 59)))))
  words <- legacy_words(rawToChar(if (length(start) < 2^16) start else start[whole]))
  if (length(words) == 0 || is_western(words)) {
    return(NULL)
  }
  page <- likely_code_pages(words)[1]
  if (!is.na(page)) {
    warn_code_page(words, page, source)
    page
  }
}

warn_code_page <- function(words, page, source) {
  as_page <- function(page) some_of(shorten(iconv(words, page, "UTF-8", sub = "?")), 2)
  others <- setdiff(likely_code_pages(words), page)
  ps_warn(c(
    "{source} is not UTF-8, and does not say what it is. It is read as {page}: {as_page(page)}.",
    i = if (length(others) > 0) "It could also be {paste(others, vapply(others, as_page, ''))}.",
    i = "Name its {.arg encoding} (\"GBK\", \"CP932\" for Shift-JIS, \"CP949\", \"CP1251\",
         \"CP1252\"), or save it as UTF-8."
  ), class = "proteoshift_encoding")
}

# `text` is what repair_utf8() took for Windows-1252.
report_legacy_text <- function(text, source) {
  words <- legacy_words(text)
  if (!is_western(words)) {
    return(warn_code_page(words, "CP1252", source))
  }
  ps_inform(c(
    "{source} is not UTF-8, and was read as Windows-1252: {some_of(repair_utf8(words), 3)}.",
    i = "If that looks wrong, name its {.arg encoding}, or save it as UTF-8."
  ))
}

has_bare_returns <- function(start) {
  counts <- tabulate(as.integer(start), 13)
  counts[13] > counts[10] + 1 || (counts[13] > 0 && counts[10] == 0)
}

recode_text <- function(path, target, encoding, source) {
  if (file.size(path) >= 2^31) {
    ps_abort("{source} is over 2 GB and would have to be converted. Save it as UTF-8.")
  }
  check_memory(4 * file.size(path), paste("Converting", source), "Save it as UTF-8.")
  bytes <- readBin(path, "raw", file.size(path))
  is_wide <- grepl("^(utf|ucs)-?(16|32|2|4)", fold_case(encoding %||% ""))
  if (!is_wide && length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    abort_binary(source)
  }
  text <- if (is.null(encoding)) {
    rawToChar(bytes)
  } else {
    or_damaged(iconv(list(bytes), encoding, "UTF-8"), source, encoding)
  }
  if (is.na(text)) {
    ps_abort(c(
      "{source} is damaged, or is not in the encoding {encoding}.",
      i = "Name its {.arg encoding}, or save it as UTF-8."
    ))
  }
  bytes <- charToRaw(gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE))
  write_scratch(target, function(connection) {
    suppressWarnings(writeBin(bytes, connection))
    length(bytes)
  }, source)
}

# Bytes that are not UTF-8 are taken as Windows-1252, whose five gaps Latin-1 fills.
repair_utf8 <- function(x) {
  legacy <- which(!validUTF8(x))
  if (length(legacy) > 0) {
    text <- x[legacy]
    rlang::signal("", "proteoshift_legacy_text", text = utils::head(text, 200))
    Encoding(text) <- "bytes"
    whole <- "[\\xc2-\\xdf][\\x80-\\xbf]|[\\xe1-\\xec\\xef][\\x80-\\xbf]{2}"
    pattern <- sprintf("(%s)(*SKIP)(*F)|[\\x80-\\xff]", whole)
    stray <- gregexpr(pattern, text, perl = TRUE, useBytes = TRUE)
    high <- as.list(as.raw(128:255))
    recoded <- first_known(iconv(high, "CP1252", "UTF-8"), iconv(high, "latin1", "UTF-8"))
    Encoding(recoded) <- "bytes"
    regmatches(text, stray) <- lapply(regmatches(text, stray), function(bytes) {
      recoded[as.integer(charToRaw(paste(bytes, collapse = ""))) - 127]
    })
    Encoding(text) <- "UTF-8"
    x[legacy] <- text
  }
  Encoding(x) <- "UTF-8"
  x
}
