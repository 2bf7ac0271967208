# What can make a species' divisor wrong, and the words for it.

# 'ecoli in "A1", "A2"; yeast in "B1"', from a logical species x sample matrix.
species_in_samples <- function(flagged) {
  phrases <- vapply(which(rowSums(flagged) > 0), function(s) {
    samples <- some_of(colnames(flagged)[flagged[s, ]], 6)
    if (is_unnamed_species(flagged)) samples else paste(rownames(flagged)[s], "in", samples)
  }, "")
  paste(phrases, collapse = "; ")
}

is_unnamed_species <- function(by_species) {
  identical(rownames(by_species), UNNAMED_SPECIES)
}

inform_absent <- function(absent) {
  if (any(absent)) {
    ps_inform("Absent, and so NA: {species_in_samples(absent)}.")
  }
}

share_of_best <- function(x) {
  x / pmax(.Machine$double.xmin, apply(x, 1, max))
}

without_strays <- function(culture, min_detected) {
  inform_absent(culture$counts == 0)
  counts <- culture$counts
  # The species that a sample mostly consists of is no stray, however poor the run.
  minor <- sweep(counts, 2, apply(counts, 2, max), "<")
  stray <- minor & counts > 0 & share_of_best(counts) < min_detected
  if (any(stray)) {
    ps_warn(c(
      "Taken as absent, and set to NA: {species_in_samples(stray)}.",
      i = paste(
        "With under {100 * min_detected}% of the species' proteins, these",
        "{sum(culture$counts[stray])} value{?s} look like stray identifications.",
        "{.code min_detected = 0} keeps them."
      )
    ), class = "proteoshift_stray_species")
  }
  culture$counts[stray] <- 0
  culture
}

warn_if_few_proteins <- function(culture, min_proteins, min_count = 0.25, min_signal = 0.01) {
  counts <- culture$counts
  signal <- column_shares(culture$totals)
  faint <- share_of_best(replace(signal, is.na(signal), 0)) < min_signal
  few <- counts > 0 & (counts < min_proteins | share_of_best(counts) < min_count | faint)
  few <- few & min_proteins > 0
  # Where no species is well measured, the fault is the run's.
  failed <- colSums(few) > 0 & colSums(counts > 0 & !few) == 0 & any(counts > 0 & !few)
  warn_of_thin_runs(colSums(counts), failed)
  few[, failed] <- FALSE
  if (any(few)) {
    ps_warn(c(
      "Too few proteins, or too little signal, to normalise reliably: {species_in_samples(few)}.",
      i = paste(
        "These have under {min_proteins} proteins, or beside the species' best sample under",
        "{100 * min_count}% of its proteins or {100 * min_signal}% of its share of the signal."
      ),
      i = "Distrust their fold changes.",
      i = if (nrow(counts) > 1) "In a monoculture control, set such strays to NA."
    ), class = "proteoshift_few_proteins")
  }
}

warn_of_thin_runs <- function(n_proteins, failed) {
  if (any(failed)) {
    ps_warn(c(
      "Too few proteins to normalise reliably: {cli::qty(sum(failed))}the run{?s}
       {some_of(names(n_proteins)[failed], 6)} {cli::qty(sum(failed))}seem{?s/} to have failed.",
      x = "Proteins with a value: {toString(utils::head(n_proteins[failed], 6))}, against
           {max(n_proteins)} in the best run.",
      i = "To leave a run out of the comparison, delete its row from the design."
    ), class = "proteoshift_few_proteins")
  }
}

warn_if_unlinked <- function(unlinked) {
  if (any(unlinked)) {
    ps_warn(c(
      "Set to NA, as no protein is seen in another sample too: {species_in_samples(unlinked)}.",
      i = "{.code method = \"sum\"} needs no such proteins."
    ))
  }
}

warn_if_sum_misleads <- function(culture, max_disagreement, min_proteins, threads) {
  gaps <- log2(culture$totals) - median_ratios(thinned_culture(culture), threads)
  gaps[culture$counts < min_proteins] <- NA
  for (s in which(rowSums(!is.na(gaps)) > 1)) {
    pair <- c(which.max(gaps[s, ]), which.min(gaps[s, ]))
    gap <- gaps[s, pair[1]] - gaps[s, pair[2]]
    if (gap > max_disagreement) {
      warn_of_dominant_protein(culture, s, pair, gap)
    }
  }
}

# In a large table the check would cost more than the normalisation. The median of an even spread
# of a species' proteins is close enough to tell whether the sum is off.
thinned_culture <- function(culture, max_values = 1e6, min_rows = 100) {
  n_rows <- max(min_rows, max_values %/% length(culture$totals))
  for (rows in split(seq_along(culture$codes), culture$codes)) {
    if (length(rows) > n_rows) {
      culture$codes[rows[-round(seq(1, length(rows), length.out = n_rows))]] <- 0L
    }
  }
  culture
}

# `pair` holds the samples in which the sum is highest and lowest beside the median ratio.
warn_of_dominant_protein <- function(culture, s, pair, gap) {
  rows <- which(culture$codes == s)
  samples <- culture$samples
  share_in <- function(j) {
    (if (is.matrix(samples)) samples[rows, j] else samples[[j]][rows]) / culture$totals[s, j]
  }
  shares <- cbind(share_in(pair[1]), share_in(pair[2]))
  shares[is.na(shares)] <- 0
  top <- which.max(shares[, 1] - shares[, 2])
  name <- stats::na.omit(unique(c(culture$ids[rows[top]], culture$genes[rows[top]])))
  explained_log2 <- diff(log2(pmax(1 - shares[top, ], .Machine$double.eps)))
  where <- paste0(
    signif(100 * shares[top, ], 2), "% in ", encodeString(names(pair), quote = "\""),
    " (", culture$counts[s, pair], " proteins)"
  )
  whose <- if (is_unnamed_species(culture$totals)) "all proteins" else rownames(culture$totals)[s]
  ps_warn(c(
    paste(
      "The sum of {whose} disagrees with the typical protein by {signif(gap, 2)} log2 between",
      "{some_of(names(pair)[1])} and {some_of(names(pair)[2])}, so unchanged proteins may look",
      "changed."
    ),
    i = if (explained_log2 > gap / 3) {
      "The protein that dominates the difference is {toString(name)}."
    } else {
      "Many changed or missing proteins make the difference; the largest is {toString(name)}."
    },
    i = "Its share of the sum is {where[1]} and {where[2]}.",
    i = "{.code method = \"robust\"} is not misled by a few proteins."
  ), class = "proteoshift_dominant_protein")
}
