bell <- function(peak, fractions = 1:30, width = 1.5) {
  values <- 1e6 * stats::dnorm(fractions, peak, width)
  replace(values, values < 100, 0)
}

# A table of one run from named profiles.
profile_table <- function(..., mass_kda = 50, fractions = NULL) {
  values <- rbind(...)
  colnames(values) <- paste0("F", fractions %||% seq_len(ncol(values)))
  data.frame(protein_id = rownames(values), mass_kda, values, row.names = NULL)
}

simulated_experiment <- function(...) {
  source(system.file("scripts", "simulate-sec.R", package = "proteoshift"), local = TRUE)
  simulate_sec(...)
}

# One run of a simulated experiment, as a table without a design.
single_run <- function(experiment, run = "control_1") {
  labels <- grep(run, experiment$design$label, value = TRUE)
  experiment$x[c("protein_id", "mass_kda", labels)]
}

gilbert_replicates <- function() {
  masses <- shared_data("sec", "arabidopsis_mass.tsv.gz")
  files <- shared_data("sec", paste0("gilbert2019_rep", 1:2, ".tsv.gz"))
  lapply(files, function(file) add_annotation(read_proteins(file), masses))
}
