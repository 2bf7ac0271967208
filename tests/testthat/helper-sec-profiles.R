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

# One run over `n` fractions that span 5,000 to 8 kDa: 20 tetramers (rows 1 to 80) and 120 monomers.
# The proteins are the same for every `seed`; `edit` changes their noiseless shapes.
tetramer_run <- function(n = 60, seed = 1, edit = identity) {
  fixed <- with_seed(1, list(kda = exp(stats::runif(200, log(15), log(90))), log2 = rnorm(200, 24)))
  size <- c(rep(exp(seq(log(2500), log(350), length.out = 20)), each = 4), fixed$kda[81:200])
  shapes <- edit(exp(-outer(tetramer_place(size, n), seq_len(n), "-")^2 / (2 * (n / 35)^2)))
  values <- 2^fixed$log2 * shapes * with_seed(seed + 1, exp(stats::rnorm(200 * n, 0, 0.15)))
  colnames(values) <- paste0("F", seq_len(n))
  data.frame(protein_id = sprintf("P%03d", 1:200), mass_kda = fixed$kda, values * (values > 2e5))
}

tetramer_place <- function(kda, n = 60) {
  n * log(5000 / kda) / log(5000 / 8)
}

tetramer_standards <- function(n = 60) {
  sec_calibrate(tetramer_place(c(670, 158, 44, 17), n), c(670, 158, 44, 17))
}

# The same run, numbered from the other end.
turned_run <- function(run) {
  fractions <- setdiff(names(run), c("protein_id", "mass_kda"))
  replace(run, fractions, run[rev(fractions)])
}

# A design for a list of runs whose names start with their condition's letter.
letter_design <- function(runs, ...) {
  data.frame(label = names(runs), condition = substr(names(runs), 1, 1), ...)
}

shared_runs <- function(...) {
  sapply(c(...), function(name) read_shared("sec", paste0(name, ".tsv.gz")), simplify = FALSE)
}
