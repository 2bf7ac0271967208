#' Threads, seeds and clusters
#'
#' A result depends on the data and the seed alone, never on the number of threads or workers.
#'
#' @param threads Whole number: the threads to use. `NULL` takes the option `proteoshift.threads`,
#'   else 2.
#' @param seed Whole number that fixes the random draws, leaving R's random state as it was. `NULL`
#'   draws a seed from that state.
#' @param BPPARAM A `BiocParallelParam` that carries the independent tasks to other processes or
#'   machines, each with `threads` threads. `NULL` runs them here.
#' @return These are arguments of other functions.
#' @name parallel_arguments
#' @keywords internal
NULL

check_threads <- function(threads) {
  if (is.null(threads)) {
    option <- getOption("proteoshift.threads", 2L)
    return(check_count(option, max = 1024, arg = "options(proteoshift.threads)"))
  }
  check_count(threads, max = 1024)
}

# The last argument of every threaded kernel. A progress bar named `stage` lasts as long as the
# function that asked for it.
kernel_context <- function(threads = NULL, stage = NULL, .envir = parent.frame()) {
  list(
    threads = check_threads(threads),
    portable = isTRUE(getOption("proteoshift.portable")),
    progress = if (!is.null(stage)) progress_callback(stage, .envir)
  )
}

progress_callback <- function(stage, envir) {
  if (is_quiet() || !isTRUE(getOption("proteoshift.progress", interactive()))) {
    return(NULL)
  }
  bar <- cli::cli_progress_bar(
    stage,
    total = 100, current = FALSE, auto_terminate = FALSE, .envir = envir
  )
  function(done, total) cli::cli_progress_update(set = floor(100 * done / total), id = bar)
}

# Evaluates a kernel's call, and turns what C++ threw into one of our errors.
run_kernel <- function(call) {
  tryCatch(call, `C++Error` = function(error) {
    if (inherits(error, c("std::bad_alloc", "std::bad_array_new_length", "std::length_error"))) {
      ps_abort(c(
        "The computation ran out of memory.",
        i = "Use fewer rows or threads, a stricter threshold, or a larger machine."
      ))
    }
    ps_abort("The computation failed: {conditionMessage(error)}")
  })
}
