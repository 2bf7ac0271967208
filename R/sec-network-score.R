# The scored network: what the kernel needs to know of each run. ?sec_network has the formula.

# In units of ln(apparent / monomer mass): where a protein's window ends, and the middle and width
# of the ramp that fades out its monomer peak.
WINDOW_END <- 0.5
FADE_MIDDLE <- 0.4
FADE_WIDTH <- 0.3
# What a protein is taken to have where there is no monomer line: about three times its own mass.
UNKNOWN_ASSEMBLY <- 1
# The evidence of a pure monomer counts this much, and not 0, since its line may be wrong.
MONOMER_WEIGHT <- 0.5
# Few counts make a noisy profile. With this many spectra, a protein's squared weight is halved.
HALF_SPECTRA <- 30

scored_networks <- function(runs, groups, calibration, settings, threads, param) {
  runs <- with_monomer_lines(runs, calibration)
  groups <- lapply(groups, function(group) group[scorable_runs(runs[group])])
  ids <- lapply(groups, function(group) scorable_proteins(runs[group]))
  check_pairs_fit(
    sum(pmin(choose(lengths(ids), 2), settings$max_edges)), 90,
    "Lower `max_edges`; the best edges stay the same."
  )
  data <- list(runs = runs, groups = groups, ids = ids, settings = settings)
  do.call(c, run_tasks(length(groups), score_tasks, data, threads, param, "Scoring pairs"))
}

# Adds to each run `passes` and, where it has one, its `line`, `monomer_fraction` and `e_fold`: the
# fractions by which a particle moves when its mass falls e-fold.
with_monomer_lines <- function(runs, calibration) {
  runs <- smoothed_counts(runs)
  scans <- lapply(runs, scan_run)
  runs <- Map(with_monomer_line, runs, run_lines(runs, calibration, scans), scans)
  # A protein that is scored in one run must not vanish from another for having a sharper peak
  # there: all its edges would count as gained or lost.
  scored <- unlist(lapply(runs, function(run) run$protein_id[run$passes]), use.names = FALSE)
  for (i in seq_along(runs)) {
    runs[[i]]$passes <- scans[[i]]$measured & runs[[i]]$protein_id %in% scored
  }
  note_monomer_lines(runs)
  runs
}

with_monomer_line <- function(run, line, scan) {
  run$passes <- scan$passes
  run$line <- line
  typical_kda <- stats::median(run$mass_kda, na.rm = TRUE)
  if (has_line(line) && !is.na(typical_kda)) {
    mass_kda <- replace(run$mass_kda, is.na(run$mass_kda), typical_kda)
    run$monomer_fraction <- line$slope[1] * log(mass_kda) + line$intercept[1]
    # A line from the data comes out too flat where the run ends before the monomers, which would
    # inflate every apparent mass. No column resolves more than a range of e^10.
    least <- if (line$source[1] == "data") diff(range(run$fraction)) / 10 else 0
    run$e_fold <- towards_small(line) * max(abs(line$slope[1]), least)
  }
  run
}

note_monomer_lines <- function(runs) {
  runs <- Filter(function(run) !identical(run$line$direction[1], "none"), runs)
  lined <- vapply(runs, function(run) !is.null(run$e_fold), logical(1))
  has_masses <- vapply(runs, function(run) !all(is.na(run$mass_kda)), logical(1))
  effect <- "Whole profiles are compared, so monomers of like mass will look like partners."
  if (!all(has_masses)) {
    ps_inform(c(
      "There are no masses for {some_of(names(runs)[!has_masses])}. {effect}",
      i = "Add the column {.field mass_kda} with {.fn add_annotation}."
    ))
  }
  if (any(has_masses & !lined)) {
    ps_inform(c(
      "The data give no calibration for {some_of(names(runs)[has_masses & !lined])}. {effect}",
      i = "If there are size standards, give them as {.arg calibration}."
    ))
  }
  no_mass <- lapply(runs[lined], function(run) run$protein_id[run$passes & is.na(run$mass_kda)])
  no_mass <- unique(unlist(no_mass))
  if (length(no_mass) > 0) {
    ps_inform("{length(no_mass)} protein{?s} without a mass {?is/are} given the median mass.")
  }
}

# Sorted, so that the order of the rows cannot decide a tie.
scorable_proteins <- function(runs) {
  ids <- unique(unlist(lapply(runs, function(run) run$protein_id[run$passes])))
  n_all <- length(unique(unlist(lapply(runs, `[[`, "protein_id"))))
  ps_inform(
    "Scoring {big_number(length(ids))} of {big_number(n_all)} proteins in {some_of(names(runs))}:
     those that pass the filter in some run."
  )
  sort_text(as.character(ids))
}

score_tasks <- function(tasks, data, context) {
  lapply(tasks, function(i) {
    scored_edges(data$runs[data$groups[[i]]], data$ids[[i]], data$settings, context)
  })
}

# What the kernels need to know of the proteins `ids` in one condition's runs.
pair_inputs <- function(runs, ids) {
  parts <- lapply(unname(runs), score_inputs, ids)
  part <- function(name) lapply(parts, `[[`, name)
  # A run counts by its measurements, so that a poor one does not dilute the others.
  weights <- unlist(part("n_values")) / max(1, sum(unlist(part("n_values"))))
  seen <- do.call(rbind, part("seen"))
  assembly <- colSums(weights * do.call(rbind, part("assembly"))) / colSums(weights * seen)
  n_spectra <- Reduce(`+`, part("n_spectra"))
  list(
    scaled = part("scaled"), windowed = part("windowed"), faded = part("faded"), seen = seen,
    weights = weights, joined = joined_profiles(parts), assembly = assembly,
    assembly_weight = sqrt((MONOMER_WEIGHT^2 + assembly) / (1 + HALF_SPECTRA / n_spectra))
  )
}

scored_edges <- function(runs, ids, settings, context) {
  inputs <- pair_inputs(runs, ids)
  edges <- cpp_coelution_network(
    inputs$windowed, inputs$weights, inputs$joined, inputs$assembly_weight, inputs$seen,
    min(settings$max_edges, length(ids)^2 + 1), settings$min_score, context
  )
  best <- order(edges$score, edges$a, edges$b, decreasing = c(TRUE, FALSE, FALSE), method = "radix")
  edges <- lapply(edges, `[`, best)
  new_table(c(
    named_pairs(edges, ids), edges[c("score", "n_runs")], list(coelution = tanh(edges$coelution))
  ))
}

score_inputs <- function(run, ids) {
  rows <- match(ids, run$protein_id)
  values <- unname(run$values[rows, , drop = FALSE])
  filled <- scaled_profiles(values)
  seen <- rowSums(filled) > 0
  inputs <- list(n_values = sum(!is.na(values)), seen = seen, scaled = filled)
  inputs$n_spectra <- if (is.null(run$n_spectra)) Inf else zero_filled(run$n_spectra[rows])
  # The square root of a count has one variance, so counts keep their scale from run to run.
  root <- function(x) sqrt(if (is.null(run$n_spectra)) x else x * row_maxima(zero_filled(values)))
  if (is.null(run$e_fold)) {
    return(c(inputs, list(
      windowed = values, faded = root(filled), assembly = UNKNOWN_ASSEMBLY * seen
    )))
  }
  # ln(apparent / monomer mass) of each protein in each fraction.
  lead <- outer(replace(run$monomer_fraction[rows], !seen, 0), run$fraction, "-") / run$e_fold
  c(inputs, list(
    windowed = replace(values, lead < WINDOW_END, NA_real_),
    faded = root(scaled_profiles(filled * stats::plogis(lead, FADE_MIDDLE, FADE_WIDTH))),
    assembly = rowSums(filled * pmax(lead, 0)) / pmax(rowSums(filled), 1)
  ))
}

# A column for each protein, centred and of unit length; a flat profile becomes 0.
joined_profiles <- function(parts) {
  values <- do.call(cbind, lapply(parts, `[[`, "faded"))
  values <- values - rowMeans(values)
  size <- sqrt(rowSums(values^2))
  t(values / ifelse(size > 1e-9, size, Inf))
}
