# Simulates a labelling series. The envelopes are computed here, by plain convolution, so that
# they do not depend on the package's own calculator.

SIMULATED_RESIDUES <- matrix(
  c(
    3, 5, 1, 1, 0, 4, 5, 1, 3, 0, 5, 7, 1, 3, 0, 9, 9, 1, 1, 0, 2, 3, 1, 1, 0, 6, 7, 3, 1, 0,
    6, 11, 1, 1, 0, 6, 11, 1, 1, 0, 5, 9, 1, 1, 1, 4, 6, 2, 2, 0, 5, 7, 1, 1, 0, 5, 8, 2, 2, 0,
    3, 5, 1, 2, 0, 4, 7, 1, 2, 0, 5, 9, 1, 1, 0, 11, 10, 2, 1, 0, 9, 9, 1, 2, 0,
    6, 12, 2, 1, 0, 6, 12, 4, 1, 0
  ),
  ncol = 5, byrow = TRUE,
  dimnames = list(strsplit("ADEFGHILMNPQSTVWYKR", "")[[1]], c("C", "H", "N", "O", "S"))
)

# Row-wise convolution of two matrices of envelopes.
convolve_rows <- function(a, b) {
  result <- 0 * a
  for (k in seq_len(ncol(a))) {
    for (j in seq_len(k)) result[, k] <- result[, k] + a[, j] * b[, k - j + 1]
  }
  result
}

# `counts` atoms of an element whose isotopes have the given abundances.
element_envelopes <- function(counts, abundances, n_channels) {
  powers <- matrix(diag(n_channels)[1, ], max(counts) + 1, n_channels, byrow = TRUE)
  atom <- rbind(c(abundances, numeric(n_channels))[seq_len(n_channels)])
  for (n in seq_len(max(counts))) powers[n + 1, ] <- convolve_rows(powers[n, , drop = FALSE], atom)
  powers[counts + 1, , drop = FALSE]
}

# A function of the 15N atom fraction that gives one envelope for each of `peptides`.
nitrogen_envelopes <- function(peptides, n_channels) {
  counts <- vapply(rownames(SIMULATED_RESIDUES), function(residue) {
    nchar(peptides) - nchar(gsub(residue, "", peptides, fixed = TRUE))
  }, numeric(length(peptides)))
  atoms <- sweep(rbind(counts) %*% SIMULATED_RESIDUES, 2, c(0, 2, 0, 1, 0), "+")
  others <- list(
    C = c(0.9893, 0.0107), H = c(0.999885, 0.000115), O = c(0.99757, 0.00038, 0.00205),
    S = c(0.9499, 0.0075, 0.0425, 0, 0.0001)
  )
  rest <- Reduce(convolve_rows, lapply(names(others), function(element) {
    element_envelopes(atoms[, element], others[[element]], n_channels)
  }))
  function(heavy) {
    convolve_rows(rest, element_envelopes(atoms[, "N"], c(1 - heavy, heavy), n_channels))
  }
}

random_tryptic_peptides <- function(n) {
  residues <- rownames(SIMULATED_RESIDUES)
  draws <- matrix(sample(residues[1:17], 19 * n, replace = TRUE), n)
  body <- substr(do.call(paste0, as.data.frame(draws)), 1, sample(7:19, n, replace = TRUE))
  paste0(body, sample(c("K", "R"), n, replace = TRUE))
}

# Returns the isotopologues `x`, the `design` (with the tissue's `growth`, the median protein's),
# the `truth` for each protein and condition, and each row's true `lpf` and `fcp`.
#
# enrichment: one atom fraction, or one for each time.
# noise: relative, of each channel. overlapped: the share of envelopes with a foreign ion.
# growth: each protein's fold change at the last time; synthesis is constant.
# faster: the share of proteins that are `fold` times as fast in the second condition.
# distortion: relative error of each channel of an ion, the same in all samples.
# peptide_sd, sample_sd: relative scatter of the rate between peptides, and between samples.
# loading_sd, intensity_sd: log scatter of whole runs, and of single envelopes.
simulate_turnover <- function(n_proteins = 200, n_peptides = 5, times = c(0, 1, 2, 4, 6, 8, 11),
                              n_replicates = 3, enrichment = 0.06075, noise = 0.02,
                              overlapped = 0.05, growth = 1, conditions = "all", faster = 0.1,
                              fold = 1.5, distortion = 0, peptide_sd = 0, sample_sd = 0,
                              loading_sd = 0, intensity_sd = 0, n_channels = 7, seed = 1) {
  set.seed(seed)
  scatter <- function(n, sd) exp(stats::rnorm(n, sd = sd))
  design <- expand.grid(
    replicate = seq_len(n_replicates), time = times, condition = conditions,
    stringsAsFactors = FALSE
  )[3:1]
  label <- paste0(design$condition, "_t", design$time, "_", design$replicate)
  design <- cbind(label, design)

  ids <- sprintf("P%05d", seq_len(n_proteins))
  truth <- expand.grid(protein_id = ids, condition = conditions, stringsAsFactors = FALSE)
  truth$changed <- truth$condition != conditions[1] & seq_len(n_proteins) <= faster * n_proteins
  truth$kd <- 0.08 * scatter(n_proteins, 0.8) * ifelse(truth$changed, fold, 1)
  left <- exp(-truth$kd * max(times))
  truth$ks <- truth$kd * (growth - left) / (1 - left)

  n_ions <- n_proteins * n_peptides
  peptides <- random_tryptic_peptides(n_ions)
  ion <- rep(seq_len(n_ions), nrow(design))
  run <- rep(seq_len(nrow(design)), each = n_ions)
  protein <- (ion - 1) %/% n_peptides + 1
  curve <- protein + n_proteins * (match(design$condition, conditions)[run] - 1)
  kd <- truth$kd[curve] * scatter(n_ions, peptide_sd)[ion] *
    scatter(n_proteins * nrow(design), sample_sd)[protein + n_proteins * (run - 1)]
  old <- exp(-kd * design$time[run])
  new <- (truth$ks / truth$kd)[curve] * (1 - old)
  design$growth <- as.vector(tapply(old + new, run, stats::median))

  envelopes <- nitrogen_envelopes(peptides, n_channels)
  heavy <- rep_len(enrichment, length(times))[match(design$time, times)]
  labelled <- do.call(rbind, lapply(unique(heavy), envelopes))
  labelled <- labelled[ion + n_ions * (match(heavy, unique(heavy))[run] - 1), , drop = FALSE]
  channels <- (old * envelopes(0.00364)[ion, , drop = FALSE] + new * labelled) *
    matrix(scatter(n_ions * n_channels, distortion), n_ions)[ion, , drop = FALSE] *
    scatter(length(labelled), noise)
  hit <- which(stats::runif(length(ion)) < overlapped)
  cells <- cbind(hit, sample(n_channels, length(hit), replace = TRUE))
  channels[cells] <- channels[cells] + stats::runif(length(hit), 0.05, 0.5) * (old + new)[hit]
  channels <- channels * 1e7 * scatter(n_ions, 1)[ion] * scatter(nrow(design), loading_sd)[run] *
    scatter(length(ion), intensity_sd)
  dimnames(channels) <- list(NULL, paste0("i", seq_len(n_channels) - 1))

  x <- data.frame(
    protein_id = ids[protein], peptide = peptides[ion], charge = 2L, sample = label[run], channels
  )
  list(x = x, design = design, truth = truth, lpf = new / (old + new), fcp = old + new)
}

# The heavy and the total amount of proteins at `times`, as matrices with a row for each, by
# Runge-Kutta steps and so with no formula of the package's. `label(t)` is the labelled share of the
# precursors, `synthesis(t)` each protein's rate of synthesis, and `start` its labelled share at 0.
integrate_pools <- function(kd, synthesis, label, start, times, n_steps = 40) {
  change <- function(t, pools) outer(synthesis(t), c(label(t), 1)) - kd * pools
  pools <- cbind(rep(start, length(kd)), 1)
  heavy <- total <- matrix(0, length(kd), length(times))
  for (i in seq_along(times)) {
    h <- diff(c(0, times))[i] / n_steps
    for (t in c(0, times)[i] + h * (seq_len(n_steps) - 1)) {
      a <- change(t, pools)
      b <- change(t + h / 2, pools + h / 2 * a)
      c <- change(t + h / 2, pools + h / 2 * b)
      pools <- pools + h / 6 * (a + 2 * b + 2 * c + change(t + h, pools + h * c))
    }
    heavy[, i] <- pools[, 1]
    total[, i] <- pools[, 2]
  }
  list(heavy = heavy, total = total)
}

# Labelled fractions `x` of peptides, with each protein's true `fcp`, and the `truth`.
#
# precursor: the rate at which the share `reused` of the pool takes up the label.
# growth: the fold change by the last time, through constant synthesis or, if `exponential`, through
#   synthesis that keeps pace with the amount.
# noise: of each fraction. peptide_sd, sample_sd: relative scatter of the rate.
simulate_kinetics <- function(n_proteins = 200, n_peptides = 4, times = c(0, 1, 2, 4, 8, 16),
                              n_replicates = 2, labelling = "pulse", precursor = Inf, reused = 1,
                              plateau = 1, growth = 1, exponential = FALSE, noise = 0.01,
                              peptide_sd = 0, sample_sd = 0, seed = 1) {
  set.seed(seed)
  scatter <- function(n, sd) exp(stats::rnorm(n, sd = sd))
  truth <- data.frame(protein_id = sprintf("P%05d", seq_len(n_proteins)))
  truth$kd <- 0.12 * scatter(n_proteins, 0.8)
  mu <- log(growth) / max(times)
  ks_of <- function(kd) {
    if (exponential) kd + mu else kd * (growth - exp(-kd * max(times))) / -expm1(-kd * max(times))
  }
  truth$ks <- ks_of(truth$kd)
  chase <- labelling == "chase"
  label <- function(t) {
    behind <- if (is.finite(precursor)) reused * exp(-precursor * t) else 0
    plateau * if (chase) behind else 1 - behind
  }
  x <- expand.grid(
    peptide = seq_len(n_peptides), protein = seq_len(n_proteins), replicate = seq_len(n_replicates),
    step = seq_along(times)
  )
  ion <- x$peptide + n_peptides * (x$protein - 1)
  cell <- (seq_len(nrow(x)) - 1) %/% n_peptides + 1
  scattered <- peptide_sd + sample_sd > 0
  kd <- truth$kd[x$protein] * scatter(max(ion), peptide_sd)[ion] *
    scatter(max(cell), sample_sd)[cell]
  if (!scattered) kd <- truth$kd
  ks <- ks_of(kd)
  pools <- integrate_pools(
    kd, function(t) ks * exp(exponential * mu * t), label, chase * plateau, times
  )
  at <- cbind(if (scattered) seq_along(kd) else x$protein, x$step)
  list(truth = truth, x = data.frame(
    protein_id = truth$protein_id[x$protein], peptide = paste0("pep", ion),
    sample = paste0("t", times[x$step], "_", x$replicate), time = times[x$step],
    lpf = pools$heavy[at] / pools$total[at] + stats::rnorm(nrow(x), sd = noise),
    fcp = pools$total[at]
  ))
}

# Envelopes of four peptides a protein, while the pool's 15N rises to `enrichment` at the rate
# `precursor`. Each envelope holds molecules of every enrichment that the pool has passed through,
# summed over `n_slices` of time. No fit of the package has that in its model.
simulate_lagging_envelopes <- function(n_proteins = 100, times = c(0, 1, 2, 4, 8, 16),
                                       enrichment = 0.06, precursor = 0.5, noise = 0.02,
                                       n_slices = 40, seed = 1) {
  set.seed(seed)
  truth <- data.frame(kd = 0.12 * exp(stats::rnorm(n_proteins, sd = 0.8)))
  peptide <- random_tryptic_peptides(4 * n_proteins)
  envelopes <- nitrogen_envelopes(peptide, 7)
  left <- function(age) exp(-rep(truth$kd, each = 4) * age)
  x <- do.call(rbind, lapply(times, function(time) {
    channels <- left(time) * envelopes(0.00364)
    step <- time / n_slices
    for (from in step * (seq_len(n_slices * (time > 0)) - 1)) {
      heavy <- enrichment - (enrichment - 0.00364) * exp(-precursor * (from + step / 2))
      channels <- channels + (left(time - from - step) - left(time - from)) * envelopes(heavy)
    }
    colnames(channels) <- paste0("i", 0:6)
    data.frame(
      protein_id = rep(seq_len(n_proteins), each = 4), peptide, sample = time,
      1e6 * channels * exp(stats::rnorm(length(channels), sd = noise))
    )
  }))
  list(x = x, design = data.frame(label = times, time = times), truth = truth)
}

# A study of labelled fractions in conditions a and b, as the rows of `design` describe it. Each
# column named in `effects` scatters every protein's rate by that much, in logarithms, between its
# values. The first `n_changed` proteins are `fold` times as fast in b.
simulate_study <- function(design, effects, n_proteins = 300, n_changed = 0, fold = 1.4,
                           noise = 0.015, seed = 1) {
  set.seed(seed)
  log_kd <- stats::rnorm(n_proteins, log(0.12), 0.5) +
    outer(seq_len(n_proteins) <= n_changed, design$condition == "b") * log(fold)
  for (name in names(effects)) {
    level <- match(design[[name]], unique(design[[name]]))
    effect <- matrix(stats::rnorm(n_proteins * max(level), sd = effects[[name]]), n_proteins)
    log_kd <- log_kd + effect[, level]
  }
  x <- expand.grid(peptide = 1:3, protein_id = seq_len(n_proteins), run = seq_len(nrow(design)))
  x$lpf <- -expm1(-exp(log_kd[cbind(x$protein_id, x$run)]) * design$time[x$run]) +
    stats::rnorm(nrow(x), sd = noise)
  cbind(x[-3], sample = paste0("run", x$run), lapply(design, `[`, x$run))
}
