# Simulated replicate networks with a known truth, for the tests and the benchmarks.
#
# Complexes of 5 to 15 proteins are cliques, and `n_links` subunits also belong to a second complex
# in both conditions. Under treatment, `n_bridges` more do so. A run finds each true edge with
# probability `found` and adds `n_false` random ones.
#
# Gives a list of `x` (an edge table for each run), `design` and `bridges`.
simulate_networks <- function(n_complexes = 50, n_links = n_complexes, n_bridges = 10, found = 0.8,
                              n_false = n_complexes, n_replicates = 3, seed = 1) {
  withr::local_seed(seed)
  complex <- rep(seq_len(n_complexes), sample(5:15, n_complexes, replace = TRUE))
  ids <- sprintf("SIM%05d", seq_along(complex))
  members <- split(seq_along(complex), complex)
  join_another <- function(proteins) {
    do.call(rbind, lapply(proteins, function(protein) {
      others <- members[-complex[protein]]
      cbind(protein, others[[sample.int(length(others), 1)]])
    }))
  }
  joining <- sample(seq_along(complex), n_links + n_bridges)
  bridges <- joining[n_links + seq_len(n_bridges)]
  cliques <- lapply(members, function(proteins) t(utils::combn(proteins, 2)))
  control <- rbind(do.call(rbind, cliques), join_another(joining[seq_len(n_links)]))
  truth <- list(control = control, treated = rbind(control, join_another(bridges)))
  design <- expand.grid(
    replicate = seq_len(n_replicates), condition = names(truth),
    stringsAsFactors = FALSE
  )
  design$label <- paste(design$condition, design$replicate, sep = "_")
  runs <- lapply(truth[design$condition], function(edges) {
    false <- matrix(sample(seq_along(complex), 2 * n_false, replace = TRUE), ncol = 2)
    edges <- rbind(edges[stats::runif(nrow(edges)) < found, ], false)
    data.frame(protein_a = ids[edges[, 1]], protein_b = ids[edges[, 2]])
  })
  list(x = stats::setNames(runs, design$label), design = design[3:1], bridges = ids[bridges])
}
