# Runs OpenMS's programs, each step once.

# The programs' paths, by name.
openms_programs <- function(names) {
  paths <- Sys.which(names)
  if (!all(nzchar(paths))) {
    ps_abort(c(
      "OpenMS is needed, but {some_of(names[!nzchar(paths)])} cannot be found on the PATH.",
      i = "On Debian or Ubuntu, install it with {.code sudo apt install topp}.",
      i = paste(
        "On Windows or macOS, use the installer from openms.de. Add its {.file bin} folder to the",
        "PATH, and start R again."
      )
    ), class = "proteoshift_no_openms")
  }
  paths
}

# What a step's result depends on. Times are to the microsecond, since a step that is done again
# may give a file of the same size.
step_record <- function(program, inputs, options) {
  files <- file.info(c(program, inputs), extra_cols = FALSE)
  states <- sprintf("%s %.0f %.6f", c(program, inputs), files$size, as.double(files$mtime))
  as_utf8(c(states, options))
}

# Makes `outputs` from `inputs`, unless the record beside the log shows that this very step has
# made them. They take their names only when the program has succeeded, so an interruption leaves
# nothing that could pass for a result. `check()` is called before the program. Returns whether that
# ran.
openms_step <- function(program, inputs, outputs, options, log, threads, check = NULL) {
  record <- step_record(program, inputs, options)
  done <- sub("log$", "done", log)
  has_record <- file.exists(done)
  with_outputs <- function() c(record, sprintf("%.0f", file.size(outputs)))
  if (has_record && identical(readLines(done, encoding = "UTF-8", warn = FALSE), with_outputs())) {
    return(FALSE)
  }
  if (!has_record && any(file.exists(outputs))) {
    ps_abort(c(
      "{.file {outputs[file.exists(outputs)][1]}} is in the way, and was not made here.",
      i = "Move it, or give another {.arg dir}."
    ))
  }
  if (!is.null(check)) check()
  note <- function(lines) write_whole(done, function(draft) write_text(lines, draft), TRUE)
  note("started")
  write_whole(outputs, function(drafts) {
    arguments <- c("-in", inputs, "-out", drafts, options, "-threads", threads, "-no_progress")
    run_program(program, arguments, log)
    if (!all(file.size(drafts) > 0 & file.exists(drafts))) {
      abort_program(program, "wrote no result", log)
    }
  }, overwrite = TRUE)
  note(with_outputs())
  TRUE
}

# system2() would pass the arguments through a shell; processx does not, and it ends the program on
# an interrupt. Without the variable, each program asks OpenMS's server for updates.
run_program <- function(program, arguments, log) {
  result <- processx::run(
    program, arguments,
    error_on_status = FALSE, stdout = log, stderr_to_stdout = TRUE,
    env = c("current", OPENMS_DISABLE_UPDATE_CHECK = "ON"), windows_hide_window = TRUE
  )
  if (!identical(result$status, 0L)) {
    abort_program(program, paste("failed with status", result$status), log)
  }
}

abort_program <- function(program, what, log) {
  lines <- if (file.exists(log)) repair_utf8(readLines(log, warn = FALSE, skipNul = TRUE))
  lines <- shorten(utils::tail(cli::ansi_strip(lines[nzchar(trimws(lines))]), 8), 300)
  quoted <- stats::setNames(sprintf("{lines[%d]}", seq_along(lines)), rep(" ", length(lines)))
  ps_abort(c(
    "OpenMS's {basename(program)} {what}.", x = if (length(lines) > 0) "Its log ends:", quoted,
    i = "The whole log is {.file {log}}. The steps before it are kept for the next call."
  ), class = "proteoshift_openms_failed")
}
