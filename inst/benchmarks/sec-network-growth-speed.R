# Time and memory of sec_network(), in a process that has done nothing else. The peak is that of
# the whole process, with the simulated input.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-sec.R", package = "proteoshift"))

# Six runs of one condition are the harder case, because they are held at once.
network_cost <- function(proteins, method) {
  experiment <- simulate_sec(proteins, n_fractions = 80)
  design <- transform(experiment$design, replicate = paste(condition, replicate), condition = "all")
  result <- measure(function() sec_network(experiment$x, design, experiment$standards, method), 1)
  data.frame(
    method, proteins,
    edges = nrow(result$value), seconds = result$seconds, added_mb = result$added_mb,
    peak_mb = result$peak_mb, must_mb = 2000
  )
}
show_table(
  "sec_network() on 80 fractions x 6 runs",
  network_cost(1000, "score"), network_cost(10000, "score"), network_cost(10000, "published")
)
