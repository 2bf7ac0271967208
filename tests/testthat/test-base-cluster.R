test_that("on Slurm, every function that takes BPPARAM gives the serial result", {
  page <- source_file("vignettes", "cluster.Rmd")
  calls <- parallel_calls()
  exports <- mget(getNamespaceExports("proteoshift"), asNamespace("proteoshift"))
  parallel <- Filter(function(f) "BPPARAM" %in% names(formals(f)), Filter(is.function, exports))
  expect_setequal(names(calls), names(parallel))
  local_slurm()
  cluster <- manual_cluster(page)
  cluster$workers <- 2L
  jobs <- function() length(slurm_says("squeue", "-h -t all"))
  for (name in names(calls)) {
    before <- jobs()
    expect_identical(calls[[name]](cluster), calls[[name]](NULL), label = name)
    expect_gt(jobs(), before, label = paste("The jobs after", name))
  }
  # No job's folder is left. R lists a socket among the folders.
  expect_identical(setdiff(list.dirs(".", FALSE, FALSE), "munge.socket"), c("spool", "state"))
})

test_that("on Slurm, a killed job's log is quoted and kept, and Ctrl-C cancels the jobs", {
  skip_if_not_installed("callr")
  local_slurm()
  resources <- list(ncpus = 1, memory = 100000, walltime = 600, partition = "normal")
  cluster <- suppressMessages(BiocParallel::BatchtoolsParam(2, "slurm", resources = resources))
  killed <- portable_function(function(tasks, data, context) {
    if (tasks == 2) system("scancel $SLURM_JOB_ID; sleep 60")
  })
  error <- expect_refusal(run_tasks(2, killed, 0, param = cluster), "log ends:.*CANCELLED")
  logs <- Sys.glob("proteoshift-logs-*")
  expect_match(conditionMessage(error), logs, fixed = TRUE)
  expect_length(list.files(logs), 2)

  user <- callr::r_bg(args = list(resources), function(resources) {
    cluster <- BiocParallel::BatchtoolsParam(2, "slurm", resources = resources)
    slow <- function(tasks, data, context) Sys.sleep(300)
    tryCatch(
      proteoshift:::run_tasks(2, slow, 0, param = cluster),
      interrupt = function(condition) "interrupted"
    )
  })
  withr::defer(user$kill())
  expect_true(wait_until(function() length(slurm_says("squeue", "-h -t R")) == 2))
  # R ignores Ctrl-C while it waits for a program, so the key may have to be pressed again.
  cancelled <- function() length(slurm_says("squeue", "-h -t R")) < 2
  expect_true(wait_until(function() user$interrupt() && wait_until(cancelled, 5)))
  user$wait(60000)
  expect_identical(user$get_result(), "interrupted")
  expect_identical(slurm_says("squeue", "-h"), character())
})
