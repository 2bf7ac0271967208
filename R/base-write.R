# The one writer. Output files are written whole or not at all, and replace nothing unless asked.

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

# Makes the folders, and tries them: file.access() says yes to an administrator, and to a network
# share, that then cannot write.
check_writable <- function(folders) {
  for (folder in unique(folders)) {
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    trial <- tempfile(".draft", folder)
    if (!dir.exists(folder) || !file.create(trial, showWarnings = FALSE)) {
      ps_abort("Cannot write in {.file {folder}}; choose a folder that you may write to.")
    }
    unlink(trial)
  }
}

# `write(drafts)` fills one temporary file for each path. They take their names only once all
# are complete. A replaced file keeps its permissions, and a link keeps pointing to it.
write_whole <- function(paths, write, overwrite) {
  check_replaceable(paths, overwrite)
  replaced <- file.exists(paths)
  targets <- replace(paths, replaced, normalizePath(paths[replaced]))
  check_writable(dirname(targets))
  drafts <- tempfile(".draft", dirname(targets), paste0(".", tools::file_ext(paths)))
  on.exit(unlink(drafts))
  # Others must not read the draft of a private file either.
  file.create(drafts[replaced])
  Sys.chmod(drafts[replaced], "600")
  withCallingHandlers(
    {
      write(drafts)
      for (draft in drafts) check_room_after(draft)
    },
    proteoshift_short_write = function(error) {
      ps_abort(c(
        "Could not write all of {.file {paths}}, so nothing was written or replaced.",
        i = "The disk or your quota may be full. Make room, or write elsewhere."
      ), class = "proteoshift_disk_full")
    }
  )
  if (any(replaced)) {
    Sys.chmod(drafts[replaced], file.mode(targets[replaced]), use_umask = FALSE)
  }
  move_into_place(drafts, targets, replaced)
  invisible(paths)
}

# Windows cannot replace a file that a program has open. Of several files, the old ones therefore
# step aside first, and all come back if any cannot be replaced.
move_into_place <- function(drafts, targets, replaced) {
  move <- function(from, to) suppressWarnings(file.rename(from, to))
  old <- targets[replaced & length(targets) > 1]
  aside <- sprintf("%s.old", drafts[replaced & length(targets) > 1])
  cleared <- move(old, aside)
  moved <- if (all(cleared)) move(drafts, targets) else logical(length(targets))
  if (!all(moved)) {
    unlink(targets[moved])
    move(aside[cleared], old[cleared])
    stuck <- if (all(cleared)) targets[!moved] else old[!cleared]
    ps_abort("Cannot write {.file {stuck}}; close any program that has it open.")
  }
  unlink(aside)
}

abort_short_write <- function(path) {
  ps_abort(c(
    "Could not write all of {.file {path}}.",
    i = "The disk or your quota may be full. Make room, or write elsewhere."
  ), class = "proteoshift_short_write")
}

# fwrite(), graphics devices and close() can lose the end of a file without an error. A file that
# was cut short cannot grow, so one more byte is written and taken away again.
check_room_after <- function(path) {
  size <- file.size(path)
  at_end <- function(action) {
    connection <- file(path, "r+b")
    on.exit(close(connection))
    seek(connection, size, rw = "write")
    action(connection)
  }
  suppressWarnings(try(at_end(function(to) writeBin(as.raw(0), to)), silent = TRUE))
  if (!isTRUE(file.size(path) == size + 1)) {
    abort_short_write(path)
  }
  at_end(truncate)
}

# Lines of text in UTF-8, with the same line ends on every system.
write_text <- function(lines, path) {
  lines <- as_utf8(as.character(lines))
  write <- function() {
    connection <- file(path, "wb")
    on.exit(close(connection))
    writeLines(lines, connection, useBytes = TRUE)
  }
  suppressWarnings(try(write(), silent = TRUE))
  if (!isTRUE(file.size(path) == sum(nchar(lines, "bytes") + 1))) {
    abort_short_write(path)
  }
}

# A spreadsheet runs a cell that starts with = + - or @ as a formula, unless an apostrophe
# comes first. A lone sign, such as MaxQuant's "+", is no formula.
as_inert_text <- function(x) {
  formulas <- grep("(?s)^[ \t\r\n]*[-=+@].", x, perl = TRUE, useBytes = TRUE)
  replace(x, formulas, paste0("'", x[formulas]))
}

# Writes comma-separated text to a ".csv" and tab-separated text to anything else, in UTF-8.
write_delimited <- function(x, path, quote = "auto") {
  columns <- lapply(x, function(column) {
    if (is_text(column)) as_inert_text(as_text(column)) else column
  })
  names(columns) <- as_inert_text(as_text(names(x)))
  separator <- if (tolower(tools::file_ext(path)) == "csv") "," else "\t"
  withCallingHandlers(
    data.table::fwrite(
      new_table(columns, nrow(x)), path,
      sep = separator, dec = ".", quote = quote, showProgress = FALSE
    ),
    # fwrite() names the file in the errors that the system gives it.
    error = function(error) {
      if (grepl(basename(path), conditionMessage(error), fixed = TRUE)) abort_short_write(path)
    }
  )
  check_room_after(path)
}
