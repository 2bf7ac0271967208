# Are the envelopes those of the isotope that was named, with the sites that were assumed?

# Regresses the logarithm of the factors on `x` within proteins. Gives the coefficients, the share
# of the variance explained, the root mean square `size` of what is, and the F test's p-value.
explain_factors <- function(x, factors, protein) {
  weight <- factors$weight
  for (round in 1:4) {
    centred <- function(x) {
      x - (rowsum(weight * x, protein) / pmax(1e-12, c(rowsum(weight, protein))))[protein, ]
    }
    y <- centred(log(factors$factor))
    fit <- stats::lm.wfit(cbind(centred(x)), y, weight)
    if (round < 4) weight <- robust_weights(fit$residuals, factors$weight)
  }
  left <- sum(weight * fit$residuals^2)
  explained <- sum(weight * y^2) - left
  df <- sum(weight > 0) - length(unique(protein[weight > 0])) - fit$rank
  list(
    slope = fit$coefficients[1], share = explained / (explained + left),
    size = sqrt(max(0, explained) / sum(weight)),
    p = if (df > 0) stats::pf(explained / fit$rank / (left / df), fit$rank, df, lower.tail = FALSE)
  )
}

# Under the right isotope the factors have a slope of 0 on another's ratio of sites, and under the
# wrong one a slope near 1. Gives the other isotope that explains most, or NULL.
isotope_by_agreement <- function(data, factors, max_p) {
  others <- setdiff(names(NATURAL_ABUNDANCE), data$isotope)
  shares <- vapply(others, function(isotope) {
    ratio <- log(peptide_formulas(data$peptides, isotope)$sites / data$table$ions$sites)
    fit <- explain_factors(replace(ratio, is.na(ratio), 0), factors, data$protein)
    if (isTRUE(fit$p < max_p && fit$slope > 0.5)) fit$share else NA_real_
  }, numeric(1))
  if (!all(is.na(shares))) others[which.max(shares)]
}

# Without several peptides in a protein, the shapes of the envelopes decide. Each isotope gets the
# enrichment that suits it best, so that only the sites differ.
isotope_by_shape <- function(data, pilot, threads, n_ions = 100) {
  data <- some_ions(data, utils::tail(pilot$ranked, n_ions))
  errors_under <- function(isotope) {
    if (isotope != data$isotope) {
      data <- with_formulas(
        data, isotope = isotope, natural = NATURAL_ABUNDANCE[[isotope]], sites = NULL
      )
    }
    fit <- pooled_enrichment(pilot_tables(data), data, threads)$fit
    if (isTRUE(fit$valid)) {
      ion_misfits(data, ifelse(data$samples$time > 0, fit$enrichment, NA), threads)
    }
  }
  named <- errors_under(data$isotope)
  if (!is.null(named)) {
    others <- setdiff(names(NATURAL_ABUNDANCE), data$isotope)
    clearly_better(lapply(stats::setNames(nm = others), errors_under), named)
  }
}

# Sites that set a protein's peptides 10% apart are worth learning.
warn_if_other_sites <- function(data, factors, max_p) {
  ions <- data$table$ions
  fit <- explain_factors(composition_matrix(ions$sequence) / ions$sites, factors, data$protein)
  if (isTRUE(fit$p < max_p && fit$size > 0.1)) {
    ps_warn(c(
      "The labelled sites do not fit: a protein's peptides differ by
       {as_percent(signif(fit$size, 2))} with their composition.",
      i = "The built-in sites are the mouse's. Try {.code sites = \"learn\"}."
    ), class = "proteoshift_isotope")
  }
}

# The agreement between peptides needs `min_ions`, and is sure to show from `enough_ions`. Every fit
# is checked, so `max_p` is small.
warn_if_other_label <- function(data, model, pilot, threads, min_ions = 12, enough_ions = 50,
                                max_p = 1e-5) {
  small <- protein_pilot(data, pilot, 8000)
  factors <- if (length(small$peptides) >= min_ions) ion_factors(small, model, threads)
  n_ions <- sum(factors$weight > 0)
  other <- if (n_ions >= min_ions) isotope_by_agreement(small, factors, max_p)
  if (is.null(other) && n_ions < enough_ions && length(pilot$ranked) >= MIN_COMPARED_IONS) {
    other <- isotope_by_shape(data, pilot, threads)
  }
  if (!is.null(other)) {
    ps_warn(c(
      "The label looks like {other}, not {data$isotope}: the peptides differ as their sites for
       {other} do.",
      i = "Check {.arg isotope}. With the wrong one, the fractions and all rates are wrong.",
      i = if (data$isotope == "2H") "If it is heavy water, try {.code sites = \"learn\"}."
    ), class = "proteoshift_isotope")
  } else if (data$isotope == "2H" && n_ions >= MIN_SITE_IONS) {
    warn_if_other_sites(small, factors, max_p)
  }
}
