# Simulated co-cultures, for the examples, the tests and the benchmarks. The caller sets the seed.

# `amounts` is a species x sample matrix with names. Each species has `n_proteins` proteins with
# log-normal abundances; what falls below `limit_log2` is not measured. `effects` is a protein x
# sample matrix of log2 changes, and `noise_log2` may have a value for each protein.
simulate_coculture <- function(amounts, n_proteins = 200, noise_log2 = 0.2, limit_log2 = -Inf,
                               effects = 0) {
  species <- rep(rownames(amounts), each = n_proteins)
  level <- stats::rnorm(length(species), 26, 2)
  values <- level + log2(amounts[species, , drop = FALSE]) + effects
  values <- values + stats::rnorm(length(values), 0, noise_log2)
  values[values <= limit_log2] <- NA
  data.frame(
    protein_id = paste0(species, "_", seq_len(n_proteins)), species = species, 2^values,
    check.names = FALSE, row.names = NULL
  )
}

# Two species, `a` and `b`. `shares` is the share of `a` in each condition, by name.
simulate_mixes <- function(shares, n_replicates = 3, ...) {
  design <- data.frame(
    condition = rep(names(shares), each = n_replicates), replicate = seq_len(n_replicates)
  )
  design$label <- paste0(design$condition, "_", design$replicate)
  share <- stats::setNames(shares[design$condition], design$label)
  amounts <- rbind(a = share, b = 1 - share)
  list(x = simulate_coculture(amounts, ...), design = design, amounts = amounts)
}
