source(system.file("scripts", "simulate-turnover.R", package = "proteoshift"), local = TRUE)

POSTER_ENRICHMENT <- 0.06075

turnover_series <- function(n_proteins = 20, ...) {
  withr::with_preserve_seed(simulate_turnover(n_proteins, ...))
}

exact_series <- function(...) {
  turnover_series(..., noise = 0, overlapped = 0)
}

fractions_of <- function(series, enrichment = POSTER_ENRICHMENT, ...) {
  labelled_fraction(series$x, series$design, enrichment = enrichment, ...)
}

# Fractions of a pool with constant rates, from the solution of dP/dt = ks - kd P.
exact_pool <- function(kd, ks = kd, time = c(0, 1, 2, 4, 8), protein_id = "A") {
  old <- exp(-kd * time)
  new <- if (kd == 0) ks * time else ks / kd * (1 - old)
  data.frame(protein_id = protein_id, time = time, lpf = new / (old + new), fcp = old + new)
}

# Fits one sample at time 1 in which each peptide is its own protein and `lpf` of it is new.
fit_peptides <- function(peptide, lpf = 0.4, isotope = "15N", enrichment = POSTER_ENRICHMENT,
                         edit = identity, n_channels = 7, ...) {
  at <- function(heavy) {
    suppressWarnings(isotope_envelope(peptide, isotope, heavy, n_channels))[-(1:2)]
  }
  channels <- 1e6 * ((1 - lpf) * at(NULL) + lpf * at(enrichment))
  channels[is.na(channels)] <- 1e5
  x <- cbind(protein_id = paste0("P", seq_along(peptide)), peptide, sample = "s", channels)
  labelled_fraction(edit(x), data.frame(label = "s", time = 1), isotope, enrichment, ...)
}

covered <- function(low, high, truth) {
  mean((low <= truth & truth <= high) %in% TRUE)
}
