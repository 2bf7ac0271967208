# Each whole workflow from its files to its result, on two threads, at the usual size and at ten
# times that, with a profile of each step. Arguments choose workflows and sizes: `sec mpc 1`.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-workflows.R", package = "proteoshift"))

chosen <- function(all) {
  named <- all[all %in% commandArgs(trailingOnly = TRUE)]
  if (length(named) > 0) named else all
}

totals <- lapply(chosen(names(WORKFLOWS)), function(name) {
  runs <- lapply(chosen(c(1, 10)), run_workflow, name = name)
  steps <- do.call(rbind, runs)
  show_table(paste0(name, ": ", WORKFLOWS[[name]]$work), steps[!endsWith(names(steps), "_mb")])
  do.call(rbind, lapply(runs, function(run) {
    data.frame(
      workflow = name, run[1, c("size", "files_mb", "peak_mb")],
      seconds = sum(run$seconds), cpu_s = sum(run$cpu_s),
      in_kernels = stats::weighted.mean(run$in_kernels, run$cpu_s)
    )
  }))
})
show_table("Whole workflows", do.call(rbind, totals))
