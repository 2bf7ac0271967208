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

# A series of simulate_kinetics(). At steady state it has no column of FCP.
kinetic_series <- function(n_proteins = 40, ...) {
  series <- withr::with_preserve_seed(simulate_kinetics(n_proteins, ...))
  if (is.null(list(...)$growth)) series$x$fcp <- NULL
  series
}

rate_error <- function(fit, series, rate = "kd") {
  stats::median(abs(fit[[rate]] / series$truth[[rate]] - 1))
}

# Envelopes of four peptides for each of `kd`, with 1% noise, from the package's own calculator.
# `sites` is a function of the peptides.
label_series <- function(kd = 0.02 * 1.2^(0:19), times = c(0, 2, 6, 16), isotope = "15N",
                         enrichment = 0.06, n_channels = 7, sites = function(peptides) NULL,
                         share = function(kd, time) -expm1(-kd * time), edit = identity) {
  withr::local_seed(1)
  peptide <- edit(random_tryptic_peptides(4 * length(kd)))
  at <- function(heavy) {
    as.matrix(isotope_envelope(peptide, isotope, heavy, n_channels, sites(peptide))[-(1:2)])
  }
  ion <- rep(seq_along(peptide), length(times))
  time <- rep(times, each = length(peptide))
  protein <- (ion + 3) %/% 4
  lpf <- share(kd[protein], time)
  channels <- 1e6 * ((1 - lpf) * at(NULL)[ion, ] + lpf * at(enrichment)[ion, ])
  x <- data.frame(
    protein_id = paste0("P", protein), peptide = peptide[ion], sample = paste0("t", time),
    channels * exp(stats::rnorm(length(channels), sd = 0.01))
  )
  list(
    x = x, design = data.frame(label = paste0("t", times), time = times), lpf = lpf,
    truth = data.frame(kd = kd)
  )
}
