# Files of spectra: their names, the checks before any is read, and what the reader finds wrong.

VENDOR_EXTENSION <- "\\.(raw|d|wiff2?|wiff\\.scan|tdf|tdf_bin|baf|lcd|yep)[/\\\\]?$"
# Thermo's raw files, Sciex's and Shimadzu's compound documents, and Bruker's SQLite.
VENDOR_SIGNATURES <- c("01a146006900", "d0cf11e0", "53514c697465")

# A run goes by its file's name, without the folder and the extensions.
spectra_names <- function(paths) {
  distinct <- unique(paths[!is.na(paths)])
  stems <- sub("(?i)\\.(mgf|ms2)$", "", distinct, perl = TRUE)
  names <- vapply(stems, run_labels, character(1))
  as_utf8(unname(names))[match(paths, distinct)]
}

# The files' full paths, named by sample. A folder stands for the mzML files in it.
check_spectra <- function(spectra) {
  check_paths(spectra, "spectra")
  paths <- unlist(lapply(spectra, function(path) {
    path <- check_file(path, "spectra")
    is_vendors <- grepl(VENDOR_EXTENSION, path, ignore.case = TRUE, perl = TRUE)
    if (dir.exists(path) && !is_vendors) mzml_files_in(path) else path
  }), use.names = FALSE)
  for (path in paths) check_mzml(path)
  samples <- spectra_names(paths)
  if (anyDuplicated(samples) > 0) {
    ps_abort(c(
      "Several files of {.arg spectra} are named {some_of(unique(samples[duplicated(samples)]))}.",
      i = "A sample is its file's name, so give each run once and under a name of its own."
    ))
  }
  stats::setNames(normalizePath(paths), samples)
}

mzml_files_in <- function(folder) {
  paths <- list.files(folder, "\\.mzml(\\.gz)?$", full.names = TRUE, ignore.case = TRUE)
  if (length(paths) == 0) {
    ps_abort("The folder {.file {folder}} has no mzML files. Give their paths in {.arg spectra}.")
  }
  sort_text(paths)
}

check_mzml <- function(path) {
  source <- some_of(basename(path))
  if (!dir.exists(path) && file.access(path, 4) != 0) {
    ps_abort("{source} may not be read. Check its permissions.")
  }
  start <- if (!dir.exists(path)) first_bytes(path)
  named_so <- grepl(VENDOR_EXTENSION, path, ignore.case = TRUE, perl = TRUE)
  if (named_so || has_signature(start, VENDOR_SIGNATURES)) {
    ps_abort(c(
      "{source} is a vendor's raw file, not mzML.",
      i = "Convert it with ProteoWizard: {.code msconvert --mzML --filter \"peakPicking vendor\"}."
    ))
  }
  root <- naming_faults(cpp_xml_root(enc2native(path)), path, "mzML")
  if (!root %in% c("mzML", "indexedmzML")) {
    ps_abort(c(
      "{source} is XML of the kind {some_of(repair_utf8(root))}, not mzML.",
      i = "Convert the run with ProteoWizard: {.code msconvert --mzML}."
    ))
  }
  # A copy that broke off must not wait for its turn behind dozens of sound runs.
  is_gzip <- has_signature(start, "1f8b")
  if (!is_gzip && !ends_as_mzml(path)) check_whole_run(path)
}

ends_as_mzml <- function(path, tail_bytes = 1000) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(0, file.size(path) - tail_bytes))
  length(grepRaw("mzML>[[:space:]]*$", readBin(connection, "raw", tail_bytes))) > 0
}

# Reads and decodes a run to its end. Gives the counts of its positive MS1 `scans` and its
# `negative_scans`, and whether it has `several_voltages` of FAIMS.
check_whole_run <- function(path, context = kernel_context(1)) {
  run <- open_run(path)
  on.exit(cpp_close_run(run))
  naming_faults(cpp_check_run(run, context), path)
}

# Evaluates a kernel that reads `path`, and puts the file's name to what it finds wrong.
naming_faults <- function(call, path, kind = "mzML") {
  outcome <- run_kernel(tryCatch(list(call), `proteoshift::BadFile` = identity))
  if (inherits(outcome, "condition")) {
    ps_abort(c(
      "{some_of(basename(path))} cannot be read as {kind}.",
      x = "{conditionMessage(outcome)}"
    ), class = "proteoshift_bad_file")
  }
  outcome[[1]]
}

# As ps_inform(), for finished text. cli's formatting takes as long as reading a small run.
inform_plainly <- function(text) {
  text <- paste(strwrap(text, cli::console_width()), collapse = "\n")
  (if (is_quiet()) rlang::signal else rlang::inform)(text, "proteoshift_message")
}

# A run whose peaks fit in `keep_bytes` stays in memory between its passes.
open_run <- function(path, keep_bytes = 0) {
  # A much larger file will not fit, and the attempt would only raise the peak of memory.
  size <- file.size(path)
  cpp_open_run(enc2native(path), size, if (size < 4 * keep_bytes) keep_bytes else 0)
}

# The `time`, `mz` and `intensity` of each point of the first MS1 spectra, and whether any of them
# is a `profile`.
read_ms1 <- function(path, most = .Machine$integer.max) {
  naming_faults(cpp_read_ms1(enc2native(path), most, kernel_context(1)), path)
}

# Calls `work(run, i, context)` for each of `tasks`, with one progress bar for them all.
over_runs <- function(tasks, data, context, work) {
  lapply(seq_along(tasks), function(done) {
    i <- data$which[tasks[done]]
    own <- context
    if (!is.null(context$progress)) {
      own$progress <- function(part, whole) context$progress(done - 1 + part / whole, length(tasks))
    }
    run <- data$open[[i]]
    if (is.null(run)) {
      check_file(data$paths[[i]], "spectra")
      run <- open_run(data$paths[[i]])
      on.exit(cpp_close_run(run))
    }
    naming_faults(work(run, i, own), data$paths[[i]])
  })
}

# What `fun` gives for the runs numbered `which`, here or on BiocParallel's workers.
for_each_run <- function(job, which, fun, data, stage) {
  data <- c(job[c("paths", "open", "index", "label")], list(which = which), data)
  do.call(c, run_tasks(length(which), fun, data, job$threads, job$param, stage))
}
