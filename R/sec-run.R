# What every step asks of a list of runs; sec_runs() makes one.

run_field <- function(runs, field) {
  vapply(runs, `[[`, character(1), field, USE.NAMES = FALSE)
}

# One table from a table for each run, with the columns that say which run a row is from.
stack_runs <- function(tables, runs, class) {
  rows <- vapply(tables, nrow, integer(1))
  stacked <- as.list(if (length(tables) == 1) tables[[1]] else data.table::rbindlist(tables))
  fields <- c(run = "name", condition = "condition", replicate = "replicate")
  origin <- lapply(fields, function(field) rep(run_field(runs, field), rows))
  new_table(c(stacked, origin), sum(rows), class)
}

# The positions of each condition's runs, in the order of appearance.
condition_groups <- function(runs) {
  condition <- run_field(runs, "condition")
  split(seq_along(runs), factor(condition, unique(condition)))
}

run_proteins <- function(runs) {
  lapply(runs, `[[`, "protein_id")
}

on_fractions <- function(run, fraction) {
  kept <- run$fraction %in% fraction
  run$values <- run$values[, kept, drop = FALSE]
  run$fraction <- run$fraction[kept]
  run
}

only_run <- function(runs) {
  if (length(runs) > 1) {
    ps_abort("{.arg x} must be one run, but holds {length(runs)}: {some_of(names(runs))}.")
  }
  runs[[1]]
}

# A profile with this many values is well measured, even if gaps keep them from being adjacent.
MANY_OBSERVED <- 10

# For each protein of a run: `peak_fraction`, `n_observed`, whether it `passes` the published
# filter, and whether it is well `measured`. That filter also asks for a broad peak, which a sharp
# band lacks however well it is measured. Smoothed counts must not pass on fewer spectra than raw
# ones would need.
scan_run <- function(run, min_adjacent = 4, min_high = 4, min_height = 0.1, threads = NULL) {
  follows <- as.integer(follows_previous(run$fraction))
  scan <- run_kernel(cpp_scan_profiles(run$values, follows, min_height, kernel_context(threads)))
  enough <- (run$n_spectra %||% Inf) >= min_adjacent
  adjacent <- scan$n_adjacent >= min_adjacent
  list(
    peak_fraction = run$fraction[scan$peak], n_observed = scan$n_observed,
    passes = enough & adjacent & scan$n_high >= min_high,
    measured = enough & (adjacent | scan$n_observed >= MANY_OBSERVED)
  )
}

# A design with a row for each run, labelled by its name. Runs that an earlier release aligned have
# only their condition and replicate.
runs_design <- function(runs) {
  rows <- lapply(unname(runs), function(run) {
    own <- list(label = run$name, condition = run$condition, replicate = run$replicate)
    utils::modifyList(own, as.list(run$design))
  })
  as.data.frame(data.table::rbindlist(rows, fill = TRUE))
}

# What the runs say of each protein in `field`, named by identifier; the first run that knows wins.
protein_field <- function(runs, field) {
  runs <- Filter(function(run) !is.null(run[[field]]), runs)
  ids <- unlist(run_proteins(runs), use.names = FALSE)
  values <- unlist(lapply(runs, `[[`, field), use.names = FALSE)
  known <- which(!is.na(values))
  known <- known[!duplicated(ids[known])]
  if (length(known) > 0) stats::setNames(values[known], ids[known])
}

protein_masses <- function(runs, ids) {
  masses <- protein_field(runs, "mass_kda")
  as.double(masses)[match(ids, names(masses))]
}

protein_genes <- function(runs) {
  protein_field(runs, "gene")
}

# The column `gene` for `ids`, as a list that is empty where the runs have no genes.
gene_column <- function(runs, ids) {
  genes <- protein_genes(runs)
  if (!is.null(genes)) list(gene = unname(genes)[match(ids, names(genes))])
}

all_proteins <- function(runs) {
  as.character(unique(unlist(run_proteins(runs), use.names = FALSE)))
}

all_fractions <- function(runs) {
  sort(unique(unlist(lapply(runs, `[[`, "fraction"), use.names = FALSE)))
}
