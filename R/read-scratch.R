# What every step from bytes to text needs: a look at a file's start, a temporary file that is
# whole, and the refusals that they share.

first_bytes <- function(path, n = 2^16) {
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", n)
}

has_signature <- function(bytes, signatures) {
  any(startsWith(paste(utils::head(bytes, 10), collapse = ""), signatures))
}

abort_binary <- function(source) {
  ps_abort(c(
    "{source} is a binary or damaged file, not text.",
    i = "Export it as tab-separated text, CSV or {.file .xlsx}."
  ))
}

# Evaluates a library's call, and turns its complaint into ours.
or_damaged <- function(call, source, kind) {
  result <- tryCatch(list(call), error = identity, warning = identity)
  if (!inherits(result, "condition")) {
    return(result[[1]])
  }
  ps_abort(c(
    "{source} cannot be read as {kind}: it is damaged, cut short or something else.",
    x = "{shorten(iconv(conditionMessage(result), 'UTF-8', 'UTF-8', sub = '?'), 300)}",
    i = "Copy or export the file again."
  ))
}

# `write(connection)` fills `target` and gives the bytes that it meant to write. R reports a full
# disk in several ways, or not at all, so the file's size decides.
write_scratch <- function(target, write, source) {
  connection <- tryCatch(suppressWarnings(file(target, "wb")), error = function(error) NULL)
  bytes <- if (!is.null(connection)) {
    tryCatch(write(connection), finally = suppressWarnings(close(connection)))
  }
  if (!isTRUE(file.size(target) == bytes)) {
    ps_abort(c(
      "There is no room to unpack {source} in the temporary folder {.file {tempdir()}}.",
      i = "The file itself may be sound. Make room on that disk, or restart R with the environment
           variable {.envvar TMPDIR} set to a larger one."
    ), class = "proteoshift_no_room")
  }
  target
}

write_scratch_lines <- function(target, lines, source) {
  write_scratch(target, function(connection) {
    suppressWarnings(try(writeLines(lines, connection, useBytes = TRUE), silent = TRUE))
    sum(nchar(lines, "bytes") + 1)
  }, source)
}

# MaxQuant writes about ten columns a sample, so this leaves room for 5,000 samples.
MAX_COLUMNS <- 50000

check_width <- function(n_cells, source) {
  if (n_cells > MAX_COLUMNS) {
    ps_abort(c(
      "{source} has a row of {big_number(n_cells)} cells.",
      i = "The limit is {big_number(MAX_COLUMNS)}. Proteins and features belong in rows."
    ))
  }
}

# Counting a line's separators is quick, and cutting long lines into cells is not.
check_line_width <- function(line, source) {
  bytes <- tabulate(as.integer(charToRaw(line)), 127)
  check_width(max(bytes[utf8ToInt("\t,;")]) + 1, source)
}
