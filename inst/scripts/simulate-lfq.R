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

# Regulation planted in real data. `values` are the log2 intensities of one species of a mix, and
# `second` marks the samples of one condition. A twentieth of the proteins each fall 1.5-, 2- and
# 4-fold in a condition drawn at random. A lowered value is lost as often as the data's own
# detection curve says, so that the changes are no easier to find than real ones.
plant_regulation <- function(values, second) {
  n <- nrow(values)
  fold <- rep(1, n)
  fold[sample(n, 3 * round(n / 20))] <- c(1.5, 2, 4)
  sample_level <- apply(values - rowMeans(values, na.rm = TRUE), 2, stats::median, na.rm = TRUE)
  protein_level <- rowMeans(sweep(values, 2, sample_level), na.rm = TRUE)
  level <- outer(protein_level, sample_level, "+")
  detection <- suppressWarnings(
    stats::glm.fit(cbind(1, c(level)), c(!is.na(values)), family = stats::binomial())
  )$coefficients
  chance_seen <- function(level) stats::plogis(detection[1] + detection[2] * level)
  fall <- log2(fold) * outer(sample(c(TRUE, FALSE), n, TRUE), second, "==")
  lost <- stats::runif(length(values)) > chance_seen(level - fall) / chance_seen(level)
  list(values = replace(values - fall, lost, NA), changed = fold > 1)
}
