source(system.file("scripts", "simulate-lfq.R", package = "proteoshift"), local = TRUE)

lfq_mixes <- function(shares = c(low = 0.2, high = 0.8), ..., seed = 1) {
  withr::with_seed(seed, simulate_mixes(shares, ...))
}

lfq_values <- function(x) {
  as.matrix(as_quant_table(x))
}

lfq_benchmark <- function(file) {
  x <- read_proteins(shared_data("lfq", file))
  x <- assign_species(x, c(ecoli = shared_data("lfq", "ecoli.fasta.gz")), otherwise = "human")
  label <- sample_names(x)
  list(x = x, design = data.frame(label, condition = substr(label, 1, 1)))
}

local_fasta <- function(sequences, envir = parent.frame()) {
  withr::local_tempfile(
    lines = paste0(">", names(sequences), "\n", sequences), fileext = ".fasta", .local_envir = envir
  )
}

# The number of marks in a layer of a plot, once it is drawn.
n_drawn <- function(plot, layer = 1) {
  nrow(ggplot2::layer_data(plot, layer))
}
