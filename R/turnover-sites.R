# Learning the labelled sites of heavy water from the envelopes.
#
# The peptides of a protein are equally new. To first order an envelope shows only the product of
# its fraction and its sites, so a peptide that is given too few sites reads high in every sample.

AMINO_ACIDS <- strsplit("ACDEFGHIKLMNPQRSTVWY", "")[[1]]

# Five ions for each residue. With fewer, a robust regression on composition explains noise.
MIN_SITE_IONS <- 100

# The usable ions of the strongest proteins that have several, up to about `n_envelopes` rows.
protein_pilot <- function(data, pilot, n_envelopes) {
  ions <- rev(pilot$ranked)
  ions <- ions[is.na(data$ownership[ions])]
  ions <- ions[tabulate(data$protein[ions], max(data$protein))[data$protein[ions]] > 1]
  # A few large proteins must not fill it.
  ions <- ions[data.table::rowid(data$protein[ions]) <= 20]
  ions <- ions[order(match(data$protein[ions], data$protein[ions]))]
  some_ions(data, utils::head(ions, max(300, n_envelopes / nrow(data$samples))))
}

# For each ion, its fractions as a `factor` of its protein's, and the `weight` of that. Even exact
# peptides differ by `peptide_sd`.
ion_factors <- function(data, model, threads, peptide_sd = 0.05) {
  table <- data$table
  n <- length(data$peptides)
  options <- list(min_channels = 3, max_residual = 0.3, max_overshoot = 10)
  fit <- fit_envelopes(data, model, options, kernel_context(threads))
  rows <- which(fit$valid)
  ion <- table$ion[rows]
  cells <- number_rows(data$protein[ion], table$sample[rows])
  typical <- median_by(fit$lpf[rows], cells$id, cells$n)[cells$id]
  weight <- (tabulate(cells$id)[cells$id] > 1) / pmax(fit$lpf_se[rows], 1e-3)^2
  information <- sum_by(weight * typical^2, ion, n)
  factor <- sum_by(weight * typical * fit$lpf[rows], ion, n) / information
  usable <- (factor > 0 & information > 1 / 0.25^2) %in% TRUE
  list(
    factor = ifelse(usable, factor, 1), weight = usable / (1 / pmax(information, 1) + peptide_sd^2)
  )
}

# Huber's weights, at 1.345 robust standard deviations of the residuals that have a `weight`.
robust_weights <- function(residual, weight) {
  size <- abs(residual) * sqrt(weight)
  cutoff <- 1.345 * stats::median(size[weight > 0]) / stats::qnorm(0.75)
  weight * ifelse(size > cutoff, cutoff / size, 1)
}

composition_matrix <- function(sequence) {
  sequence <- chartr("UOJ", "CKL", sequence)
  matrix(
    vapply(AMINO_ACIDS, count_residues, numeric(length(sequence)), sequences = sequence), ncol = 20
  )
}

# Each residue's sites, such that an ion's `apparent` sites are their sum times a level for its
# protein. The fit alternates between the two. A residue that is rare stays near its `start`, by as
# much as an error of one site would hold it.
regress_sites <- function(apparent, counts, weight, protein, start) {
  sites <- start
  given <- weight <- weight / c(counts %*% start)^2
  for (round in 1:30) {
    expected <- c(counts %*% sites)
    level <- c(rowsum(weight * apparent * expected, protein) / rowsum(weight * expected^2, protein))
    x <- counts * replace(level, !is.finite(level), 1)[protein]
    sites <- solve(
      crossprod(x, weight * x) + diag(ncol(x)), crossprod(x, weight * apparent) + start
    )
    sites <- pmax(0.01, c(sites))
    weight <- robust_weights(apparent - c(x %*% sites), given)
    sites <- sites * sum(counts %*% start) / sum(counts %*% sites)
  }
  sites
}

with_residue_sites <- function(data, per_residue) {
  ions <- data$table$ions
  sites <- c(composition_matrix(ions$sequence) %*% per_residue)
  with_formulas(data, sites = pmin(sites, ions$atoms[, ions$element]))
}

# The ratio of the enrichment that the envelopes show to the one given, which is that of the true
# sites to the ones used. The most labelled third of the samples shows it best.
sites_scale <- function(data, given, noise, threads) {
  pilot <- pilot_tables(data, 4000)
  settings <- fraction_settings(pilot$strongest, given, 0, noise = noise)
  fit <- run_kernel(
    cpp_labelled_fractions(pilot$strongest, settings, FALSE, kernel_context(threads))
  )
  level <- median_by(fit$lpf, pilot$strongest$sample, length(given))
  group <- ifelse(level >= stats::quantile(level, 2 / 3, na.rm = TRUE), 1L, NA_integer_)
  shown <- fit_enrichment(pilot, group, noise, 0, data, threads)
  if (!isTRUE(shown$valid)) {
    ps_abort(c(
      "The sites cannot be learned: the envelopes show too little label.",
      i = "Add later times, or give a {.field sites} column."
    ))
  }
  (shown$enrichment - data$natural) / (mean(given[!is.na(group)]) - data$natural)
}

with_learned_sites <- function(data, given, pilot, threads, min_ions = MIN_SITE_IONS) {
  if (is.null(given)) {
    ps_abort(c(
      "{.code sites = \"learn\"} needs {.arg enrichment}: only their product shows.",
      i = "Give the atom fraction of 2H in the body water or the medium."
    ))
  }
  small <- protein_pilot(data, pilot, 60000)
  if (length(small$peptides) < min_ions) {
    ps_abort(c(
      "Learning the sites needs {min_ions} ions of proteins with several, and {.arg x} has
       {length(small$peptides)}.",
      i = "Give a {.field sites} column, from a larger series of the same cells."
    ))
  }
  counts <- composition_matrix(small$table$ions$sequence)
  sites <- peptide_formulas(AMINO_ACIDS, "2H")$sites
  small <- with_residue_sites(small, sites)
  model <- list(label = list(enrichment = given, spread = 0))
  for (round in 1:4) {
    pilot <- pilot_tables(small, 2000)
    model$noise <- learn_noise(pilot, given, 0, threads)
    model$time_zero <- !starts_labelled(small, pilot, model, threads)
    factors <- ion_factors(small, model, threads)
    apparent <- factors$factor * c(counts %*% sites)
    if (sum(factors$weight > 0) >= min_ions / 2) {
      sites <- regress_sites(apparent, counts, factors$weight, small$protein, sites)
    }
    sites <- sites * sites_scale(with_residue_sites(small, sites), given, model$noise, threads)
    small <- with_residue_sites(small, sites)
  }
  ps_inform("Learned each residue's sites: {paste(AMINO_ACIDS, sprintf('%.2f', sites))}.")
  with_residue_sites(data, sites)
}
