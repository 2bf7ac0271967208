random_profiles <- function(proteins, fractions, missing = 0.4, seed = 1) {
  with_seed(seed, {
    values <- matrix(1e6 * stats::rexp(proteins * fractions), proteins, fractions)
    values[stats::runif(length(values)) < missing] <- NA
    dimnames(values) <- list(sprintf("P%d", seq_len(proteins)), paste0("F", seq_len(fractions)))
    values
  })
}

pair_names <- function(pairs) {
  paste(pmin(pairs$protein_a, pairs$protein_b), pmax(pairs$protein_a, pairs$protein_b))
}

thesis_line <- function() {
  sec_calibrate(slope = -3.464, intercept = 59.067, mass_unit = "Da")
}

# Eight complexes of five: every pair, with scores that favour the true ones.
planted_network <- function() {
  known <- data.frame(complex = rep(LETTERS[1:8], each = 5), protein_id = sprintf("P%02d", 1:40))
  ends <- utils::combn(40, 2)
  true <- known$complex[ends[1, ]] == known$complex[ends[2, ]]
  network <- data.frame(
    protein_a = known$protein_id[ends[1, ]], protein_b = known$protein_id[ends[2, ]],
    score = with_seed(1, stats::runif(ncol(ends), 0, 0.6)) + 0.4 * true
  )
  list(network = network, known = known, true = true)
}
