# Refusing at once what cannot fit.

memory_limit <- function() {
  option <- getOption("proteoshift.max_memory_gb")
  if (!is.null(option)) {
    return(1e9 * check_positive(option, "options(proteoshift.max_memory_gb)"))
  }
  limits <- c(
    1024 * first_number_in("/proc/meminfo"),
    first_number_in("/sys/fs/cgroup/memory.max")
  )
  if (all(is.na(limits))) 16e9 else min(limits, na.rm = TRUE)
}

first_number_in <- function(path) {
  if (file.access(path, 4) != 0) {
    return(NA_real_)
  }
  as.double(gsub("[^0-9]", "", readLines(path, n = 1)[1]))
}

# `what` is a phrase such as "12,000,000 pairs", and `fix` a sentence with the way out.
check_memory <- function(bytes, what, fix) {
  limit <- memory_limit()
  if (bytes > limit) {
    ps_abort(c(
      "{what} would need {signif(bytes / 1e9, 2)} GB; the limit is {signif(limit / 1e9, 2)} GB.",
      i = "{fix}",
      i = "If there is more memory, set {.code options(proteoshift.max_memory_gb = )}."
    ), class = "proteoshift_too_large")
  }
  invisible(bytes)
}
