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

# One of the thesis's replicates, with the mass of each gene's first model.
thesis_replicate <- function(replicate) {
  run <- read_shared("sec", paste0("gilbert2019_rep", replicate, ".tsv.gz"))
  masses <- read_shared("sec", "arabidopsis_mass.tsv.gz")
  mass_kda <- masses$molecular_weight[match(run$id, sub("\\..*", "", masses$identifier))]
  cbind(data.frame(protein_id = run$id, mass_kda), run[-1])
}
