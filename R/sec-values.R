# Rows and values that are not proteins' intensities: peptides, and spectral counts.

# As quant_input(), with any peptides summed to their proteins.
protein_input <- function(x, design, arg = "x") {
  input <- suppressWarnings(
    quant_input(x, design, required = FALSE, arg = arg),
    classes = "proteoshift_peptide_rows"
  )
  table <- input$table
  proteins <- if (holds_peptides(x, table[["protein_id"]])) {
    without_duplicate_tag(table$protein_id)
  } else if (is.null(table[["protein_id"]])) {
    as_text(table[["meta_proteins"]])
  }
  if (any(!is.na(proteins))) {
    input$table <- summed_peptides(table, proteins, input$design$label, arg)
  }
  input
}

# Whether the rows that repeat a protein are its peptides: they are many, or `x` has a column of
# peptides. The `ids` have been made unique, here or when a file was read.
holds_peptides <- function(x, ids) {
  proteins <- without_duplicate_tag(ids)
  if (anyDuplicated(proteins) == 0) {
    return(FALSE)
  }
  pattern <- "^(meta_)?((modified|stripped)[._ ]?)?(peptide|precursor)([._ ]?(id|sequence))?$"
  named <- if (is.data.frame(x)) as.list(x)[grepl(pattern, fold_case(names(x)))]
  any(vapply(named, is_text, NA)) ||
    !is.null(rlang::catch_cnd(warn_if_peptide_rows(proteins, "x"), "proteoshift_peptide_rows"))
}

summed_peptides <- function(table, proteins, labels, arg) {
  used <- which(!is_missing_text(proteins))
  ids <- unique(proteins[used])
  group <- match(proteins[used], ids)
  ps_inform(paste(
    "The rows of {.arg {arg}} are taken as peptides: {big_number(length(used))} of",
    "{big_number(nrow(table))} name a protein, and are summed to {big_number(length(ids))}."
  ))
  annotation <- lapply(as.list(table)[intersect(c("gene", "mass_kda"), names(table))], function(x) {
    known <- !is.na(x[used])
    x[used][known][match(seq_along(ids), group[known])]
  })
  sums <- lapply(as.list(table)[labels], function(values) {
    sums <- sum_by(values[used], group, length(ids))
    replace(sums, sums == 0, NA_real_)
  })
  new_quant_table(c(list(protein_id = ids), annotation), sums)
}

# Counts of spectra are whole, start at 1, and are mostly a handful. No intensity is.
holds_counts <- function(run, highest_median = 10, min_values = 100) {
  if (min(run$values, Inf, na.rm = TRUE) != 1) {
    return(FALSE)
  }
  values <- run$values[!is.na(run$values)]
  length(values) >= min_values && all(values == round(values)) &&
    stats::median(values) <= highest_median
}

# By chance a scarce protein's counts skip fractions, so that it fails a filter on adjacent ones.
# A smoothed run gains `n_spectra`, each protein's total.
smoothed_counts <- function(runs) {
  counts <- vapply(runs, holds_counts, NA)
  if (any(counts)) {
    ps_inform(
      "The values of {some_of(names(runs)[counts])} are taken as spectral counts, and smoothed."
    )
  }
  runs[counts] <- lapply(runs[counts], function(run) {
    values <- smoothed_profiles(zero_filled(run$values))
    run$n_spectra <- unname(rowSums(run$values, na.rm = TRUE))
    run$values <- replace(values, values == 0, NA_real_)
    run
  })
  runs
}

note_counts_fail_filter <- function(runs) {
  if (any(vapply(runs, holds_counts, NA))) {
    ps_inform(c(
      "The values look like spectral counts, of which many fail the published filter.",
      i = "Lower {.arg min_adjacent} and {.arg min_high}. {.fn sec_complexes} and {.fn sec_network}
           smooth counts first."
    ))
  }
}
