# Output files are written whole or not at all, and replace nothing unless asked.

check_replaceable <- function(paths, overwrite) {
  check_flag(overwrite)
  folders <- paths[dir.exists(paths)]
  if (length(folders) > 0) {
    ps_abort("{.file {folders[1]}} is a folder; give the name of a file.")
  }
  existing <- paths[file.exists(paths)]
  if (length(existing) > 0 && !overwrite) {
    ps_abort(c(
      "{.file {existing}} already exist{?s/}.",
      i = "Write elsewhere, or set {.code overwrite = TRUE}."
    ))
  }
}

# `write(drafts)` fills one temporary file for each path. They take their names only once all
# are complete.
write_whole <- function(paths, write, overwrite) {
  check_replaceable(paths, overwrite)
  for (folder in unique(dirname(paths))) {
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    if (!dir.exists(folder) || file.access(folder, 2) != 0) {
      ps_abort("Cannot write in {.file {folder}}; choose a folder that you may write to.")
    }
  }
  drafts <- tempfile(".draft", dirname(paths), paste0(".", tools::file_ext(paths)))
  on.exit(unlink(drafts))
  write(drafts)
  renamed <- suppressWarnings(file.rename(drafts, paths))
  if (!all(renamed)) {
    ps_abort("Cannot write {.file {paths[!renamed]}}; close any program that has it open.")
  }
  invisible(paths)
}

# A spreadsheet runs a cell that starts with = + - or @ as a formula, unless an apostrophe
# comes first. A lone sign, such as MaxQuant's "+", is no formula.
as_inert_text <- function(x) {
  sub("^([ \t\r\n]*[-=+@].)", "'\\1", x)
}

# Writes comma-separated text to a ".csv" and tab-separated text to anything else, in UTF-8.
write_delimited <- function(x, path, quote = "auto") {
  x <- new_table(lapply(x, function(column) {
    if (is_text(column)) as_inert_text(enc2utf8(as.character(column))) else column
  }), nrow(x))
  separator <- if (tolower(tools::file_ext(path)) == "csv") "," else "\t"
  data.table::fwrite(x, path, sep = separator, quote = quote, showProgress = FALSE)
}
