# What the benchmark scripts share. Each script starts by sourcing this file.

suppressPackageStartupMessages(library(proteoshift))
options(proteoshift.quiet = TRUE, width = 160)

data_file <- function(...) {
  folder <- Sys.getenv("PROTEOSHIFT_DATA", file.path("..", "shared", "data"))
  if (!dir.exists(folder)) {
    stop("The public data are not in ", folder, "; set PROTEOSHIFT_DATA.", call. = FALSE)
  }
  file.path(folder, ...)
}

process_memory_mb <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  as.double(gsub("[^0-9]", "", line)) * 1024 / 1e6
}

# Calls `fun()` `times` times. Gives its value, its median seconds and, on Linux, the peak memory
# of the whole process during the first call and how far that lay above the start.
measure <- function(fun, times = 3) {
  invisible(gc())
  if (file.exists("/proc/self/clear_refs")) cat("5", file = "/proc/self/clear_refs")
  before <- process_memory_mb("VmRSS")
  timed <- function() {
    start <- Sys.time()
    value <- fun()
    list(value = value, seconds = as.double(Sys.time() - start, units = "secs"))
  }
  first <- timed()
  peak <- process_memory_mb("VmHWM")
  others <- vapply(seq_len(times - 1), function(i) {
    gc()
    timed()$seconds
  }, numeric(1))
  list(
    value = first$value, seconds = stats::median(c(first$seconds, others)),
    peak_mb = peak, added_mb = peak - before
  )
}

# Times `ours(threads)` beside `peer()`, and stops unless `agree(our value, the peer's)` is TRUE.
# With `portable`, a second row has the portable kernels, and `must` and `goal` may have two values.
race <- function(case, ours, peer, agree, must, goal = NA, times = 3, peer_times = 1,
                 portable = FALSE) {
  timings <- lapply(unique(c(FALSE, portable)), function(forced) {
    withr::local_options(proteoshift.portable = forced || isTRUE(getOption("proteoshift.portable")))
    list(two = measure(function() ours(2), times), one = measure(function() ours(1), times))
  })
  other <- measure(peer, peer_times)
  for (timing in timings) {
    same <- agree(timing$two$value, other$value)
    if (!isTRUE(same)) stop("The answers differ: ", case, call. = FALSE)
  }
  each <- function(threads, field) vapply(timings, function(x) x[[threads]][[field]], numeric(1))
  two <- each("two", "seconds")
  one <- each("one", "seconds")
  data.frame(
    case = c(case, if (portable) "the same, portable"), peer_s = other$seconds,
    two_threads_s = two, one_thread_s = one,
    ratio = other$seconds / two, ratio_one_thread = other$seconds / one, must = must, goal = goal,
    our_peak_mb = each("two", "peak_mb"), peer_peak_mb = other$peak_mb
  )
}

# Times `run(make(1))` and `run(make(10))`: the usual size and ten times that.
growth <- function(case, make, run, times = 1) {
  do.call(rbind, lapply(c(1, 10), function(size) {
    input <- make(size)
    result <- measure(function() run(input), times)
    data.frame(
      case = case, size = paste0(size, "x"), seconds = result$seconds,
      added_mb = result$added_mb, peak_mb = result$peak_mb
    )
  }))
}

show_table <- function(title, ...) {
  cat("\n## ", title, "\n\n", sep = "")
  print(do.call(rbind, list(...)), digits = 3, row.names = FALSE)
}
