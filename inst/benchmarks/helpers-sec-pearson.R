# Simulated profiles for the benchmarks of pairwise_pearson().

# Without `peaks`, independent values, of which few pairs correlate. With them, a peak for each
# protein over a noisy baseline, so that about one pair in ten does.
profiles <- function(proteins, fractions, missing, peaks = FALSE) {
  values <- matrix(1e6 * runif(proteins * fractions), proteins)
  if (peaks) {
    distance <- outer(runif(proteins, 1, fractions), seq_len(fractions), "-")
    values <- values + 2e7 * dnorm(distance / (fractions / 20))
  }
  values[runif(length(values)) < missing] <- NA
  rownames(values) <- paste0("P", seq_len(proteins))
  values
}
