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

only_run <- function(runs) {
  if (length(runs) > 1) {
    ps_abort("{.arg x} must be one run, but holds {length(runs)}: {some_of(names(runs))}.")
  }
  runs[[1]]
}

# For each protein of a run: `peak_fraction`, `n_observed`, and whether it `passes` the filter.
scan_run <- function(run, min_adjacent = 4, min_high = 4, min_height = 0.1, threads = NULL) {
  follows <- as.integer(follows_previous(run$fraction))
  scan <- run_kernel(cpp_scan_profiles(run$values, follows, min_height, kernel_context(threads)))
  list(
    peak_fraction = run$fraction[scan$peak], n_observed = scan$n_observed,
    passes = scan$n_adjacent >= min_adjacent & scan$n_high >= min_high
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
