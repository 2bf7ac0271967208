# The co-culture report of a real community: its time and size, beside those of version 0.99.0 if
# PROTEOSHIFT_RELEASED names a library that holds it. Each runs in a new process.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))

report_cost <- function(build, libraries) {
  files <- data_file("lfq", c("sem1b_with_species.tsv.gz", "sem1b_design.tsv"))
  cost <- callr::r(args = list(normalizePath(files)), libpath = libraries, function(files) {
    time <- system.time(page <- proteoshift::render_report(
      "lfq",
      proteins = files[1], design = files[2], dir = tempfile()
    ))
    data.frame(
      seconds = time[["elapsed"]], cpu_seconds = sum(time[names(time) != "elapsed"], na.rm = TRUE),
      page_mb = file.size(page) / 1e6
    )
  })
  cbind(build, cost)
}

costs <- report_cost("this one", .libPaths())
released <- Sys.getenv("PROTEOSHIFT_RELEASED")
if (nzchar(released)) {
  costs <- rbind(costs, report_cost("0.99.0", c(released, .libPaths())))
  costs$share_of_time <- costs$seconds / costs$seconds[2]
  costs$share_of_cpu <- costs$cpu_seconds / costs$cpu_seconds[2]
}
show_table(
  "SEM1b: 9,517 protein groups, 13 species, 28 contrasts (must: half the time and 15 MB)", costs
)
