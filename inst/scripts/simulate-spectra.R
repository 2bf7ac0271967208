# Simulates the mzML files and the identifications of a labelling series. It shares no code with the
# package: masses and fine structure come from the atoms, and the files are written here.

SPECTRA_RESIDUES <- rbind(
  G = c(2, 3, 1, 1, 0), A = c(3, 5, 1, 1, 0), S = c(3, 5, 1, 2, 0), P = c(5, 7, 1, 1, 0),
  V = c(5, 9, 1, 1, 0), T = c(4, 7, 1, 2, 0), L = c(6, 11, 1, 1, 0), N = c(4, 6, 2, 2, 0),
  D = c(4, 5, 1, 3, 0), Q = c(5, 8, 2, 2, 0), E = c(5, 7, 1, 3, 0), M = c(5, 9, 1, 1, 1),
  H = c(6, 7, 3, 1, 0), F = c(9, 9, 1, 1, 0), Y = c(9, 9, 1, 2, 0), W = c(11, 10, 2, 1, 0),
  K = c(6, 12, 2, 1, 0), R = c(6, 12, 4, 1, 0)
)
SPECTRA_ATOM_MASSES <- c(12, 1.0078250319, 14.0030740052, 15.9949146221, 31.97207069)
# The heavy isotopes: the element's place in C, H, N, O, S, the abundance, and the mass added.
SPECTRA_ISOTOPES <- data.frame(
  name = c("13C", "2H", "15N", "18O", "34S", "17O", "33S"), element = c(1:5, 4:5),
  share = c(0.0107, 0.000115, 0.00364, 0.00205, 0.0425, 0.00038, 0.0075),
  step = c(1.0033548, 1.0062767, 0.9970349, 2.0042458, 1.9957961, 1.0042169, 0.9993878)
)

spectra_atoms <- function(peptide) {
  colSums(SPECTRA_RESIDUES[strsplit(peptide, "")[[1]], , drop = FALSE]) + c(0, 2, 0, 1, 0)
}

# Each isotopic composition's `shift` in mass and `share`, with `enrichment` at `sites` atoms.
fine_structure <- function(atoms, isotope = "15N", enrichment = 0, sites = 0) {
  element <- match(isotope, SPECTRA_ISOTOPES$name)
  counts <- c(replace(atoms, element, atoms[element] - sites)[SPECTRA_ISOTOPES$element], sites)
  chances <- c(SPECTRA_ISOTOPES$share, enrichment)
  steps <- c(SPECTRA_ISOTOPES$step, SPECTRA_ISOTOPES$step[element])
  shift <- 0
  share <- 1
  for (i in which(counts > 0)) {
    heavy <- 0:counts[i]
    share <- outer(share, stats::dbinom(heavy, counts[i], chances[i]))
    shift <- outer(shift, heavy * steps[i], "+")[share > 1e-6]
    share <- share[share > 1e-6]
  }
  cbind(shift, share)
}

# Peaks closer than their width become one. Rows stay apart where `group` differs.
merge_unresolved <- function(mz, intensity, resolution, group = 0) {
  sorted <- order(rep_len(group, length(mz)), mz)
  mz <- mz[sorted]
  intensity <- intensity[sorted]
  group <- rep_len(group, length(mz))[sorted]
  # An Orbitrap's resolution is stated at m/z 200, and falls with the root of m/z.
  apart <- c(TRUE, diff(mz) > (mz / resolution * sqrt(mz / 200))[-1] | diff(group) != 0)
  sums <- rowsum(cbind(mz * intensity, intensity), cumsum(apart), reorder = FALSE)
  list(mz = unname(sums[, 1] / sums[, 2]), intensity = unname(sums[, 2]), group = group[apart])
}

# The peaks of a mix of old and new molecules. The faintest compositions would bridge the gaps
# between the others, so each joins the nearest that is not faint.
ion_peaks <- function(old, new, fraction, mass, charge, resolution) {
  mz <- (mass + c(old[, 1], new[, 1])) / charge + 1.00727647
  share <- c(old[, 2] * (1 - fraction), new[, 2] * fraction)
  nominal <- round(c(old[, 1], new[, 1]))
  tall <- sort(mz[share >= 0.05 * stats::ave(share, nominal, FUN = max) & share > 0])
  nearest <- tall[findInterval(mz, c(-Inf, (tall[-1] + tall[-length(tall)]) / 2))]
  peaks <- merge_unresolved(nearest[share > 0], share[share > 0], resolution)
  cbind(peaks$mz, peaks$intensity)[peaks$intensity > 1e-4, , drop = FALSE]
}

as_base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  triples <- matrix(as.integer(c(bytes, raw(padding))), 3)
  whole <- 65536L * triples[1, ] + 256L * triples[2, ] + triples[3, ]
  digits <- rbind(whole %/% 262144L, whole %/% 4096L %% 64L, whole %/% 64L %% 64L, whole %% 64L)
  text <- charToRaw(paste(c(LETTERS, letters, 0:9, "+", "/"), collapse = ""))[digits + 1L]
  text[length(text) + 1 - seq_len(padding)] <- charToRaw("=")
  rawToChar(text)
}

mzml_term <- function(accession, name, value = "", unit = "") {
  sprintf(
    '<cvParam cvRef="MS" accession="MS:%d" name="%s" value="%s"%s/>', accession, name, value, unit
  )
}

mzml_array <- function(values, kind, bits, zlib) {
  bytes <- writeBin(as.double(values), raw(), size = bits / 8, endian = "little")
  text <- as_base64(if (zlib) memCompress(bytes, "gzip") else bytes)
  paste0(
    '<binaryDataArray encodedLength="', nchar(text), '">',
    mzml_term(if (bits == 64) 1000523 else 1000521, paste0(bits, "-bit float")),
    if (zlib) mzml_term(1000574, "zlib compression") else mzml_term(1000576, "no compression"),
    mzml_term(if (kind == "m/z") 1000514 else 1000515, paste(kind, "array")),
    "<binary>", text, "</binary></binaryDataArray>"
  )
}

# One spectrum as XML. `terms` is XML too.
mzml_spectrum <- function(scan, minutes, mz, intensity, level = 1, bits = c(64, 32), zlib = FALSE,
                          terms = mzml_term(1000127, "centroid spectrum")) {
  time <- sprintf("%.6f", minutes)
  unit <- ' unitCvRef="UO" unitAccession="UO:0000031" unitName="minute"'
  paste0(
    sprintf('<spectrum index="%d" id="scan=%d" ', scan - 1, scan),
    sprintf('defaultArrayLength="%d">', length(mz)),
    mzml_term(1000511, "ms level", level), paste(terms, collapse = ""),
    '<scanList count="1"><scan>', mzml_term(1000016, "scan start time", time, unit),
    '</scan></scanList><binaryDataArrayList count="2">', mzml_array(mz, "m/z", bits[1], zlib),
    mzml_array(intensity, "intensity", bits[2], zlib), "</binaryDataArrayList></spectrum>"
  )
}

mzml_lines <- function(spectra) {
  c(
    '<?xml version="1.0" encoding="utf-8"?>',
    paste0(
      '<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0"><softwareList count="1">',
      '<software id="s" version="1"/></softwareList><instrumentConfigurationList count="1">',
      '<instrumentConfiguration id="i"/></instrumentConfigurationList>',
      '<dataProcessingList count="1"><dataProcessing id="p"/></dataProcessingList>',
      '<run id="simulated" defaultInstrumentConfigurationRef="i">'
    ),
    sprintf('<spectrumList count="%d" defaultDataProcessingRef="p">', length(spectra)),
    spectra, "</spectrumList></run></mzML>"
  )
}

random_ions <- function(n, minutes, height, peak_sd) {
  peptide <- vapply(seq_len(n), function(i) {
    body <- sample(rownames(SPECTRA_RESIDUES)[1:16], sample(7:19, 1), replace = TRUE)
    paste(c(body, sample(c("K", "R"), 1)), collapse = "")
  }, character(1))
  data.frame(
    peptide = peptide, charge = 2L + (stats::runif(n) < (nchar(peptide) - 8) / 16),
    apex = stats::runif(n, 0.9, minutes - 0.9), sd = peak_sd * exp(stats::rnorm(n, sd = 0.15)),
    height = height * exp(stats::rnorm(n, sd = 1.2))
  )
}

# The centroids of one run. `peaks` has the columns ion, mz, share and advance (in minutes).
simulate_scans <- function(ions, peaks, times, ppm, instrument) {
  apex <- ions$apex[peaks$ion] - peaks$advance
  sd <- ions$sd[peaks$ion]
  tall <- ions$height[peaks$ion] * peaks$share
  # Peaks tail: they fall half as fast again as they rise.
  reach <- sd * sqrt(2 * log(pmax(1, 3 * tall / instrument$limit)))
  first <- findInterval(apex - reach, times) + 1
  count <- findInterval(apex + 1.5 * reach, times) - first + 1
  row <- rep(seq_along(first), count)
  scan <- sequence(count, first)
  z <- (times[scan] - apex[row]) / sd[row]
  spray <- exp(stats::rnorm(length(times), sd = 0.1))
  intensity <- tall[row] * exp(-(z / (1 + 0.5 * (z > 0)))^2 / 2) * spray[scan]
  intensity <- intensity * exp(stats::rnorm(length(z), sd = instrument$noise)) +
    stats::rnorm(length(z), sd = instrument$limit / 5)
  n_noise <- instrument$noise_peaks * length(times)
  mz <- c(peaks$mz[row], stats::runif(n_noise, 300, 1400))
  faintest <- 1 + instrument$faint_offset + stats::rexp(n_noise, 2)
  scan <- c(scan, sample(length(times), n_noise, replace = TRUE))
  intensity <- c(pmax(intensity, 1e-3), instrument$limit * faintest)
  merged <- merge_unresolved(mz, intensity, instrument$resolution, scan)
  merged$intensity <- merged$intensity - instrument$faint_offset * instrument$limit
  seen <- merged$intensity >= instrument$limit
  scatter <- instrument$scatter_ppm * sqrt(1 + 8 * instrument$limit / merged$intensity[seen])
  error <- ppm[merged$group[seen]] + stats::rnorm(sum(seen), sd = scatter)
  data.frame(
    scan = merged$group[seen], mz = merged$mz[seen] * (1 + 1e-6 * error),
    intensity = merged$intensity[seen]
  )
}

# Writes a run for each of `times` into `dir`. Returns the paths of the `spectra`, the
# `identifications`, the `design`, each protein's `kd`, and the `truth` of each ion in each run.
#
# n_others: peptides that are never identified and only get in the way. They are labelled too.
# resolution: at m/z 200. 60,000 merges the fine structure, and 500,000 resolves it.
# identified: the chance of an identification in a run, which falls as the peptide gets heavier.
# drift_minutes, drift_ppm: how far runs differ at most; both also change along the gradient.
# height: of the median ion at its apex. limit: of detection. noise: relative, of each centroid.
# faint_offset: what the detector loses of each centroid, as a multiple of the limit.
# peak_sd: of the rise of a peak, in minutes. scatter_ppm: of a tall centroid's mass.
# edit: a function(scans, times) that gives a run's spectra as XML, for other kinds of file.
simulate_spectra <- function(dir, n_proteins = 60, n_peptides = 4, n_others = 6000, minutes = 40,
                             times = c(0, 1, 2, 4, 8, 12), isotope = "15N", enrichment = 0.06,
                             resolution = 60000, identified = 0.6, drift_minutes = 0.5,
                             drift_ppm = 4, height = 2e6, limit = 3e3, noise = 0.05,
                             noise_peaks = 100, faint_offset = 0, scan_seconds = 1.5,
                             peak_sd = 0.07, scatter_ppm = 0.7, edit = centroid_spectra,
                             seed = 1) {
  set.seed(seed)
  dir.create(dir, showWarnings = FALSE, recursive = TRUE)
  n <- n_proteins * n_peptides
  ions <- rbind(
    random_ions(n, minutes, height, peak_sd), random_ions(n_others, minutes, height / 2, peak_sd)
  )
  kd <- 0.12 * exp(stats::rnorm(n_proteins, sd = 0.6))
  names(kd) <- sprintf("P%03d", seq_len(n_proteins))
  protein <- rep(names(kd), each = n_peptides)
  envelopes <- simulate_envelopes(ions, n, isotope, enrichment, resolution)
  instrument <- list(
    resolution = resolution, limit = limit, noise = noise, noise_peaks = noise_peaks,
    faint_offset = faint_offset, scatter_ppm = scatter_ppm
  )
  clock <- seq(0, minutes, by = scan_seconds / 60)
  design <- data.frame(label = make.unique(paste0("day", times), "_"), time = times)
  spectra <- file.path(dir, paste0(design$label, ".mzML"))
  truth <- do.call(rbind, lapply(seq_along(times), function(run) {
    wave <- function(at) {
      (stats::runif(1, -1, 1) + sin(4 * at / minutes + stats::runif(1, 0, 2 * pi))) / 2
    }
    own <- ions
    own$apex <- ions$apex + drift_minutes * wave(ions$apex) + stats::rnorm(nrow(ions), sd = 0.02)
    own$height <- ions$height * exp(stats::rnorm(nrow(ions), sd = 0.1))
    lpf <- unname(1 - exp(-kd[protein] * times[run]))
    peaks <- envelopes(lpf, 1 - exp(-0.12 * times[run]))
    scans <- simulate_scans(own, peaks, clock, drift_ppm * wave(clock), instrument)
    writeLines(mzml_lines(edit(scans, clock)), spectra[run])
    data.frame(
      protein_id = protein, own[1:n, c("peptide", "charge", "apex", "height")],
      sample = design$label[run], lpf = lpf, rt = own$apex[1:n] + stats::rnorm(n) * own$sd[1:n],
      identified = stats::runif(n) < identified * (1.15 - 0.4 * lpf), row.names = NULL
    )
  }))
  ids <- truth[truth$identified, c("protein_id", "peptide", "charge", "sample", "rt")]
  list(spectra = spectra, identifications = ids, design = design, kd = kd, truth = truth)
}

centroid_spectra <- function(scans, times, ...) {
  rows <- split(seq_len(nrow(scans)), factor(scans$scan, seq_along(times)))
  vapply(seq_along(times), function(i) {
    own <- rows[[i]][order(scans$mz[rows[[i]]])]
    mzml_spectrum(i, times[i], scans$mz[own], scans$intensity[own], ...)
  }, character(1))
}

# A function of the first `n` ions' labelled fractions, and the others', that gives all peaks. To
# save time, the others borrow their envelopes from a few ions of about their mass and charge.
simulate_envelopes <- function(ions, n, isotope, enrichment, resolution) {
  atoms <- lapply(ions$peptide, spectra_atoms)
  mass <- vapply(atoms, function(counts) sum(counts * SPECTRA_ATOM_MASSES), numeric(1))
  kind <- paste(c(seq_len(n), rep(0, nrow(ions) - n)), round(mass / 50), ions$charge)
  model <- which(!duplicated(kind))
  element <- match(isotope, SPECTRA_ISOTOPES$name)
  old <- lapply(atoms[model], fine_structure)
  new <- lapply(atoms[model], function(counts) {
    fine_structure(counts, isotope, enrichment, simulated_sites(counts, element))
  })
  function(fractions, others) {
    fractions <- c(fractions, rep(others, length(model) - n))
    peaks <- Map(ion_peaks, old, new, fractions, mass[model], ions$charge[model], resolution)
    own <- match(kind, kind[model])
    ion <- rep(seq_along(own), vapply(peaks, nrow, integer(1))[own])
    peaks <- do.call(rbind, peaks[own])
    neutrons <- (peaks[, 1] - 1.00727647) * ions$charge[ion] - mass[model[own[ion]]]
    data.frame(
      ion = ion, mz = (mass[ion] + neutrons) / ions$charge[ion] + 1.00727647, share = peaks[, 2],
      # Each deuterium makes a peptide elute a little earlier.
      advance = if (isotope == "2H") 0.003 * neutrons else 0
    )
  }
}

# Heavy water reaches about a quarter of a peptide's hydrogens.
simulated_sites <- function(atoms, element) {
  if (element == 2) round(atoms[2] / 4) else atoms[element]
}
