# From identifications to the ions to look for, and the runs that they belong to.

# How much earlier each heavy atom may make a peptide elute, in sd of its peak. These allow for
# the isotope effect on retention, which is largest for deuterium.
LABEL_SHIFT <- c("15N" = 0.03, "2H" = 0.12, "13C" = 0.005)
# The natural envelope of a peptide of 6 kDa has ended by then.
NATURAL_CHANNELS <- 14

# Whether one name is the other with a word added, as "BSA1_OMSSA" is to "BSA1".
extends_name <- function(long, short) {
  after <- substr(long, nchar(short) + 1, nchar(short) + 2)
  before <- substr(long, nchar(long) - nchar(short), nchar(long) - nchar(short))
  (startsWith(long, short) & grepl("^[._ -][^0-9]", after)) |
    (endsWith(long, short) & grepl("[._ -]", before))
}

# For each sample of the identifications its run, or NA. A name that is only that of a file of
# identifications need not be the run's exactly, but it must point to one run alone.
match_runs <- function(samples, guessed, runs) {
  run <- first_known(match(samples, runs), match(spectra_names(samples), runs))
  free <- setdiff(seq_along(runs), run)
  open <- which(is.na(run))
  alike <- outer(open, free, function(i, j) {
    fold_case(spectra_names(samples[i])) == fold_case(runs[j]) |
      guessed[i] & (extends_name(samples[i], runs[j]) | extends_name(runs[j], samples[i]))
  })
  pairs <- which(alike & outer(rowSums(alike) == 1, colSums(alike) == 1), arr.ind = TRUE)
  run[open[pairs[, 1]]] <- free[pairs[, 2]]
  # "search.idXML" can only be meant for the one run, but "day1.idXML" is not meant for "day2".
  if (length(samples) == 1 && length(runs) == 1 && is.na(run) && guessed) {
    stems <- gsub("[0-9]+", "0", c(samples, runs))
    if (!startsWith(stems[1], stems[2]) && !startsWith(stems[2], stems[1])) run <- 1L
  }
  run
}

# The identifications of these runs, with the number of their `run`.
identifications_in_runs <- function(ids, runs) {
  first <- which(!duplicated(ids$sample))
  samples <- ids$sample[first]
  run <- match_runs(samples, ids$sample_guessed[first], runs)
  if (all(is.na(run))) {
    ps_abort(c(
      "The identifications are from other runs than the spectra.",
      x = "They name {some_of(samples)}, and the spectra are {some_of(runs)}.",
      i = "If the files were renamed, set {.arg sample} in {.fn read_identifications}."
    ), class = "proteoshift_other_run")
  }
  ids$run <- run[match(ids$sample, samples)]
  if (anyNA(run)) {
    ps_inform(paste(
      "Left out {big_number(sum(is.na(ids$run)))} identifications of runs that are not among the",
      "spectra: {some_of(samples[is.na(run)])}."
    ))
  }
  ids[!is.na(ids$run), , drop = FALSE]
}

# Tables often leave out the fixed alkylation of cysteine. Where none is written, each peptide with
# a cysteine is added again as carbamidomethylated, and the spectra decide. `alkylated` tells the
# two apart, and is NA for all other peptides.
with_both_cysteines <- function(ids) {
  ids$alkylated <- NA
  peptides <- unique(ids$peptide)
  tagged <- with_cysteine_tag(peptides, "Carbamidomethyl")
  if (identical(tagged, peptides) || is.null(fixed_cysteine(peptides))) {
    return(ids)
  }
  tagged <- tagged[match(ids$peptide, peptides)]
  rows <- which(tagged != ids$peptide)
  ids$alkylated[rows] <- FALSE
  copies <- ids[rows, , drop = FALSE]
  copies$peptide <- tagged[rows]
  copies$alkylated <- rep(TRUE, length(rows))
  rbind(ids, copies)
}

# The distinct `ions`, sorted; their `natural` envelopes, one in each column; and the `ion` of each
# identification. Spellings of one modified peptide share a `form`, whatever their charge.
index_ions <- function(ids, isotope, threads) {
  peptides <- sort_text(unique(ids$peptide))
  formulas <- peptide_formulas(peptides, isotope)
  places <- gsub("(\\[[^]]*\\]|\\((?:[^()]|\\([^()]*\\))*\\))+", "*", peptides, perl = TRUE)
  forms <- number_rows(ifelse(
    is.na(formulas$mass), peptides, paste(gsub("[-_.]", "", places), sprintf("%.3f", formulas$mass))
  ))
  form <- forms$id[match(ids$peptide, peptides)]
  sorted <- order(form, ids$charge)
  first <- sorted[number_rows(form[sorted], ids$charge[sorted])$first]
  spelling <- forms$first[form[first]]
  charge <- ids$charge[first]
  natural <- envelopes_of(formulas, rep(NATURAL_ABUNDANCE[[isotope]], length(peptides)), 0,
                          NATURAL_CHANNELS, threads)
  ions <- new_table(list(
    protein_id = proteins_of_forms(ids$protein_id, form, forms$n)[form[first]],
    peptide = peptides[spelling], charge = charge, form = form[first],
    mz = formulas$mass[spelling] / charge + PROTON_MASS,
    sites = as.integer(ceiling(formulas$sites[spelling])),
    problem = formulas$problem[spelling], alkylated = ids$alkylated[first]
  ))
  list(
    ions = ions, natural = t(natural[spelling, , drop = FALSE]), unknown = formulas$unknown,
    ion = match_rows(list(form, ids$charge), list(ions$form, charge))
  )
}

# Searches of single runs may assign a peptide differently. It then belongs to all those proteins.
proteins_of_forms <- function(protein_id, form, n) {
  pairs <- number_rows(form, protein_id)$first
  pairs <- pairs[order_text(protein_id[pairs])]
  members <- strsplit(protein_id[pairs], ";", fixed = TRUE)
  joined_proteins(unlist(members), rep(form[pairs], lengths(members)), n)
}

# Some of the ions as the kernels take them. `ppm` is the run's mass error at each.
kernel_ions <- function(index, ion, channels, time, time_sd, ppm = 0, faims = NA_real_) {
  each <- function(x) rep_len(x, length(ion))
  list(
    mz = index$ions$mz[ion] * (1 + 1e-6 * ppm), charge = index$ions$charge[ion],
    sites = index$ions$sites[ion], channels = as.integer(each(channels)),
    natural = index$natural[, ion, drop = FALSE], time = each(time), time_sd = each(time_sd),
    faims = each(faims)
  )
}

# The channels that hold an ion's envelope when `excess` of its sites are labelled: to 3.5 sd above
# its mean, and at least the I0 to I6 of Bienvenut et al.
channels_needed <- function(index, excess) {
  k <- seq_len(NATURAL_CHANNELS) - 1
  mean <- colSums(k * index$natural)
  variance <- colSums(k^2 * index$natural) - mean^2
  sites <- index$ions$sites
  last <- sites * excess + mean + 3.5 * sqrt(variance + sites * excess * (1 - excess))
  pmin(pmax(7, ceiling(last) + 1), MAX_ISOTOPOLOGUE + 1)
}
