# What a cysteine carries when the table does not say.

# The usual fixed modifications, as far as an envelope can tell them apart.
CYSTEINE_REAGENTS <- c("Carbamidomethyl", "none", "Methylthio", "Nethylmaleimide")

# The reagent that clearly fits the strongest ions with a `bare` cysteine better than the `usual`
# one, or NULL. An instrument can make all envelopes look lighter or heavier, so the same change of
# formula must not also suit the ions that have no cysteine.
reagent_by_shape <- function(data, bare, usual, enrichment, ranked, threads, n_ions = 100) {
  strongest <- function(wanted) some_ions(data, utils::tail(ranked[wanted[ranked]], n_ions))
  own <- strongest(bare)
  others <- strongest(count_residues(data$table$ions$sequence, "C") %in% 0)
  misfits <- function(data) ion_misfits(data, enrichment, threads)
  suits_all <- function(reagent) {
    change <- (cysteine_atoms(reagent) - cysteine_atoms(usual))[seq_along(ELEMENTS)]
    changed <- others
    ions <- others$table$ions
    ions$atoms[] <- pmax(0, sweep(ions$atoms, 2, change, "+"))
    ions$sites <- pmin(ions$sites, ions$atoms[, ions$element])
    changed$table$ions <- ions
    isTRUE(mean(misfits(changed) < misfits(others), na.rm = TRUE) > 0.5)
  }
  guesses <- lapply(stats::setNames(nm = setdiff(CYSTEINE_REAGENTS, usual)), function(reagent) {
    misfits(with_formulas(own, cysteine = reagent))
  })
  best <- clearly_better(guesses, misfits(own))
  if (!is.null(best) && (length(others$peptides) == 0 || !suits_all(best))) best
}

# `data` comes with the guess of fixed_cysteine(), and keeps it unless the envelopes object.
with_likely_cysteine <- function(data, given, pilot, threads) {
  bare <- grepl("C", data$table$ions$sequence, fixed = TRUE)
  if (any(bare)) bare[bare] <- bare_cysteines(parse_peptides(data$peptides[bare])) > 0
  if (!any(bare)) {
    return(data)
  }
  usual <- data$cysteine %||% "none"
  enrichment <- if (sum(bare[pilot$ranked]) >= MIN_COMPARED_IONS) {
    given %||% pooled_enrichment(pilot, data, threads)$fit$enrichment
  }
  shown <- if (!is.null(enrichment)) {
    enrichment <- rep_len(enrichment, nrow(data$samples))
    reagent_by_shape(data, bare, usual, enrichment, pilot$ranked, threads)
  }
  reagent <- shown %||% usual
  ps_inform(c(
    "Cysteines that are written bare are taken as
     {if (reagent == 'none') 'unmodified' else fold_case(reagent)}\\
     {if (is.null(shown)) '' else ', which their envelopes show'}.",
    i = "If the search had another fixed modification, set {.arg cysteine}."
  ))
  if (is.null(shown)) data else with_formulas(data, cysteine = if (shown != "none") shown)
}
