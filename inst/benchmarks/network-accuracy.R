# The error rate and power of rewiring_test() in simulations, and the test on Scott's data.
source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
for (script in c("simulate-network.R", "simulate-sec.R")) {
  source(system.file("scripts", script, package = "proteoshift"))
}

# The defaults of the test were chosen on seeds 1 to 10.
SEEDS <- 101:110

# `experiment(n_bridges, seed)` gives a list of the test's `result` and the planted `bridges`.
error_and_power <- function(case, experiment) {
  null <- vapply(SEEDS, function(seed) {
    result <- experiment(0, seed)$result
    100 * colMeans(cbind(result$p_value < 0.05, result$significant)[result$valid, ])
  }, numeric(2))
  power <- vapply(SEEDS, function(seed) {
    planted <- experiment(10, seed)
    rises <- planted$result$protein_id[planted$result$direction %in% "rises"]
    c(100 * mean(planted$bridges %in% rises), sum(planted$result$significant))
  }, numeric(2))
  data.frame(
    case = case, null_p05 = mean(null[1, ]), lowest = min(null[1, ]), highest = max(null[1, ]),
    null_fdr_worst = max(null[2, ]), bridges_found = mean(power[1, ]),
    n_significant = mean(power[2, ])
  )
}

from_edges <- function(..., min_runs = 2) {
  function(n_bridges, seed) {
    truth <- simulate_networks(n_bridges = n_bridges, seed = seed, ...)
    result <- rewiring_test(truth$x, truth$design, min_runs = min_runs)
    list(result = result, bridges = truth$bridges)
  }
}

from_profiles <- function(..., min_score = NULL) {
  function(n_bridges, seed) {
    truth <- simulate_sec(n_rewired = n_bridges, seed = seed, ...)
    list(
      result = rewiring_test(truth$x, truth$design, truth$standards, min_score = min_score),
      bridges = truth$truth$protein_id[truth$truth$change == "bridge"]
    )
  }
}

show_table(
  "Percent of proteins. Targets: null_p05 2-8, null_fdr_worst <= 1, bridges_found >= 50",
  error_and_power("edges, 50 complexes", from_edges()),
  error_and_power("  with min_runs = 1", from_edges(min_runs = 1)),
  error_and_power("edges, 400 false, 70% found", from_edges(n_false = 400, found = 0.7)),
  error_and_power("edges, 2 replicates", from_edges(n_replicates = 2)),
  error_and_power("profiles, 12 complexes", from_profiles(n_proteins = 250, n_complexes = 12)),
  error_and_power("profiles, 25 complexes", from_profiles()),
  error_and_power("  with min_score = 0.5", from_profiles(min_score = 0.5)),
  error_and_power("  with twice the noise", from_profiles(noise = 0.3)),
  error_and_power("  and 4 replicates", from_profiles(noise = 0.3, n_replicates = 4))
)

masses <- read_sheet(data_file("sec", "human_mass.tsv.gz"))
masses <- data.frame(protein_id = masses$Entry, mass_kda = masses$Mass / 1000)
design <- expand.grid(replicate = 1:3, condition = c("medium", "heavy"))
design$label <- paste0("SEC", design$replicate, "_", design$condition)
scott <- lapply(stats::setNames(nm = design$label), function(label) {
  add_annotation(read_proteins(data_file("sec", paste0("scott2017_", label, ".tsv.gz"))), masses)
})
on_scott <- function(paired) {
  run <- measure(function() rewiring_test(scott, design, paired = paired), times = 1)
  data.frame(
    paired, summary(run$value),
    percent_p05 = 100 * mean(run$value$p_value < 0.05, na.rm = TRUE),
    smallest_fdr = min(run$value$fdr, na.rm = TRUE), seconds = run$seconds
  )
}
show_table("Scott's two SILAC channels, three replicates", on_scott(TRUE), on_scott(FALSE))
