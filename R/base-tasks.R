# Independent tasks, run here or on BiocParallel's workers.

check_bpparam <- function(param) {
  if (!is.null(param)) {
    check_installed("BiocParallel", "to use `BPPARAM`")
    if (!methods::is(param, "BiocParallelParam")) {
      abort_argument(param, "BPPARAM", "NULL or a BiocParallelParam such as SnowParam(2)")
    }
  }
  invisible(param)
}

# Calls `fun(tasks, data, context)` on batches of the task numbers 1 to `n`, one batch for each
# worker, so that `data` travels once. Returns the batches' results as a list, in order.
# `fun` is a function of this package, not a closure, which would drag its frame along. What it
# gives for a task must depend on the task's number and `data` alone.
run_tasks <- function(n, fun, data, threads = NULL, param = NULL, stage = NULL) {
  check_bpparam(param)
  if (is.null(param) || n == 0) {
    context <- kernel_context(threads, stage)
    return(list(run_kernel(fun(seq_len(n), data, context))))
  }
  workers <- min(n, max(1, BiocParallel::bpnworkers(param)))
  batches <- unname(split(seq_len(n), ceiling(seq_len(n) * workers / n)))
  context <- kernel_context(threads)
  # BiocParallel advances R's random state, which the caller must not notice.
  run <- function() {
    with_seed(1, BiocParallel::bplapply(batches, fun, data, context, BPPARAM = param))
  }
  if (methods::is(param, "BatchtoolsParam")) {
    return(run_as_jobs(run, param, stage))
  }
  tryCatch(run(), error = function(error) abort_worker(error, stage))
}
