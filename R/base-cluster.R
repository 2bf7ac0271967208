# What happens to a cluster's jobs when a call ends early, and what the user hears of a failure.

# `run()` calls BiocParallel with `param`. Left to itself, that deletes the logs of jobs that
# failed, and leaves jobs running after Ctrl-C, so the registry of jobs is opened and closed here.
run_as_jobs <- function(run, param, stage) {
  # A job's script is written with cat(), and Slurm refuses a memory of 1e+05.
  rlang::local_options(scipen = 100, OutDec = ".", batchtools.progress = FALSE)
  ours <- !BiocParallel::bpisup(param)
  if (ours) {
    tryCatch(with_seed(1, BiocParallel::bpstart(param)), error = function(error) {
      abort_worker(error, stage)
    })
  }
  registry <- param$registry
  on.exit(if (cancel_jobs(registry) && ours) BiocParallel::bpstop(param))
  tryCatch(run(), error = function(error) abort_worker(error, stage, kept_logs(registry)))
}

# Whether no job is left. Schedulers list a cancelled job for a moment longer.
cancel_jobs <- function(registry, wait_seconds = 20) {
  listed <- function() batchtools::findOnSystem(reg = registry)$job.id
  cancel <- function() {
    deadline <- Sys.time() + wait_seconds
    if (length(listed()) > 0) batchtools::killJobs(reg = registry)
    while (length(listed()) > 0 && Sys.time() < deadline) Sys.sleep(0.5)
    length(listed()) == 0
  }
  ids <- unique(stats::na.omit(registry$status$batch.id))
  done <- length(ids) == 0 || isTRUE(try(suppressMessages(cancel()), silent = TRUE))
  if (!done) {
    ps_warn(c(
      "Jobs may still be running on the cluster, and could not be cancelled from here.",
      i = "On Slurm, cancel them with {.code scancel {paste(ids, collapse = ' ')}}. Then delete
           {.file {registry$file.dir}}."
    ))
  }
  done
}

# Copies the jobs' logs beside the registry, which is about to be deleted. Gives their paths, first
# those of the jobs that failed.
kept_logs <- function(registry) {
  logs <- list.files(file.path(registry$file.dir, "logs"), full.names = TRUE)
  if (length(logs) == 0) {
    return(character())
  }
  folder <- tempfile("proteoshift-logs-", dirname(registry$file.dir))
  dir.create(folder, showWarnings = FALSE)
  logs <- file.path(folder, basename(logs))[suppressWarnings(file.copy(logs, folder))]
  text <- vapply(logs, function(log) paste(log_lines(log), collapse = " "), "")
  blamed <- grepl("error|kill|cancel|exceed", text, ignore.case = TRUE, useBytes = TRUE)
  logs[order(!blamed, grepl("Job terminated successfully", text, fixed = TRUE, useBytes = TRUE))]
}

log_lines <- function(log) {
  lines <- iconv(readLines(log, warn = FALSE, skipNul = TRUE), "UTF-8", "UTF-8", sub = "?")
  lines[nzchar(trimws(lines))]
}

abort_worker <- function(error, stage, logs = character(), n_lines = 4) {
  ending <- if (length(logs) > 0) utils::tail(log_lines(logs[1]), n_lines)
  ps_abort(c(
    "A worker failed{if (!is.null(stage)) paste0(' (', stage, ')') else ''}.",
    x = "{conditionMessage(error)}",
    x = if (length(ending) > 0) "Its log ends: {paste(ending, collapse = ' | ')}",
    i = if (length(logs) > 0) "The logs are in {.file {dirname(logs[1])}}.",
    i = "Workers need proteoshift, and enough memory and time. {.code BPPARAM = NULL} runs the job
         here."
  ), class = "proteoshift_worker_failed")
}
