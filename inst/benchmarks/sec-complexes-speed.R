# sec_complexes() may take twice the time of sec_network(), and 1.5 GB for 10,000 proteins.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-sec.R", package = "proteoshift"))

beside_network <- function(n_proteins, n_replicates, times) {
  experiment <- simulate_sec(n_proteins, n_fractions = 60, n_replicates = n_replicates)
  design <- experiment$design[experiment$design$condition == "control", ]
  network <- measure(function() sec_network(experiment$x, design), times)
  complexes <- measure(function() sec_complexes(experiment$x, design), times)
  data.frame(
    n_proteins, n_replicates,
    network_s = network$seconds, complexes_s = complexes$seconds,
    ratio = complexes$seconds / network$seconds, most_ratio = 2, peak_mb = complexes$peak_mb,
    most_mb = 1500
  )
}

show_table("sec_complexes()", beside_network(1000, 3, 3), beside_network(10000, 1, 1))
