# An isotopologue table, checked and indexed once for the kernels.

# i0, i1, ... as a list of numbers. A channel whose column is absent is missing.
channel_columns <- function(x) {
  columns <- grep("^[iI][0-9]+$", names(x), value = TRUE)
  index <- as.double(substring(columns, 2))
  if (length(columns) < 2 || anyDuplicated(index) > 0 || max(index) >= MAX_CHANNELS) {
    ps_abort(c(
      "{.arg x} needs one column for each isotopologue: {.field i0}, {.field i1} and so on.",
      x = "It has {some_of(names(x), 12)}.",
      i = "{.fn read_isotopologues} gives such a table. The limit is {MAX_CHANNELS} channels."
    ))
  }
  channels <- lapply(match(0:max(index), index), function(j) {
    if (is.na(j)) rep(NA_real_, nrow(x)) else as_numbers(x[[columns[j]]], columns[j], "x")
  })
  names(channels) <- paste0("i", 0:max(index))
  for (name in names(channels)) {
    range <- cpp_column_range(channels[[name]])
    if (range[1] < 0 || range[2] == Inf) {
      row <- which(channels[[name]] < 0 | channels[[name]] == Inf)[1]
      ps_abort(c(
        "{.arg x} has the value {channels[[name]][row]} in column {some_of(name)}, row {row}.",
        i = "Intensities must be finite and on the linear scale; use 0 for not found."
      ))
    }
  }
  channels
}

# Whether `x` is of a labelled amino acid: it has `light` and `heavy`, or, as from RIANA, only the
# monoisotopic channel of each form.
has_pairs <- function(x) {
  if (!is.data.frame(x)) {
    return(FALSE)
  }
  is_filled <- function(name) isFALSE(is.na(x[[name]][1])) || !all(is.na(x[[name]]))
  later <- setdiff(grep("^i[0-9]+$", names(x), value = TRUE), c("i0", "i1", "i2"))
  all(c("light", "heavy") %in% names(x)) ||
    !is_filled("i1") && !is_filled("i2") && is_filled("i0") && any(vapply(later, is_filled, NA))
}

# The argument `isotope`, which must agree with the one that the table was extracted for.
table_isotope <- function(x, isotope) {
  choices <- names(NATURAL_ABUNDANCE)
  stated <- if (is.data.frame(x) && is_text(x[["isotope"]])) intersect(choices, x$isotope[1])
  chosen <- if (identical(isotope, choices)) c(stated, choices)[1] else isotope
  check_choice(chosen, choices, "isotope")
  if (length(stated) > 0 && stated != chosen) {
    ps_abort(c(
      "{.arg x} was extracted for {stated}, but {.arg isotope} is {chosen}.",
      i = "Leave {.arg isotope} out, or extract the envelopes again."
    ))
  }
  chosen
}

# Only heavy water needs a `sites` column, so one that is not the count of N or C gives it away.
warn_if_water_sites <- function(sites, ions, isotope) {
  if (isTRUE(stats::median(abs(sites - ions$sites), na.rm = TRUE) > 2)) {
    ps_warn(c(
      "The {.field sites} column is not used with {isotope}, and differs from the atoms counted.",
      i = "If the label is heavy water, set {.code isotope = \"2H\"}."
    ))
  }
}

# `table` is what the kernels take. `samples` has a row for each value of table$sample.
index_isotopologues <- function(x, design, isotope, cysteine = NULL) {
  if (has_pairs(x)) {
    ps_abort("{.arg x} holds light and heavy peptides, which have no envelope to fit.")
  }
  x <- check_table(x, c("protein_id", "peptide", "sample"))
  channels <- channel_columns(x)
  if (nrow(x) == 0) {
    ps_abort("{.arg x} has no rows; it needs one for each peptide ion in each sample.")
  }
  keys <- lapply(stats::setNames(nm = c("protein_id", "peptide", "sample")), key_column, x = x)
  if (!is.null(x[["mods"]])) {
    mods <- key_column(x, "mods")
    forms <- number_rows(keys$peptide, mods)
    keys$peptide <- as_proforma(keys$peptide[forms$first], mods[forms$first])[forms$id]
  }
  charge <- x[["charge"]] %||% rep(NA_integer_, nrow(x))
  sites <- if (!is.null(x[["sites"]])) as_numbers(x$sites, "sites", "x")
  ion <- number_rows(keys$peptide, keys$protein_id, charge, if (isotope == "2H") sites)
  peptides <- keys$peptide[ion$first]
  sample <- number_rows(keys$sample)
  data <- c(turnover_samples(design, keys$sample[sample$first]), list(
    table = list(channels = channels, ion = ion$id, sample = sample$id),
    keys = c(keys[1:2], list(charge = charge), keys[3]),
    peptides = peptides, protein = number_rows(keys$protein_id[ion$first])$id,
    sites = if (isotope == "2H") sites[ion$first],
    cysteine = cysteine %||% fixed_cysteine(peptides),
    isotope = isotope, natural = NATURAL_ABUNDANCE[[isotope]]
  ))
  data <- with_formulas(data)
  if (isotope != "2H" && !is.null(sites)) {
    warn_if_water_sites(sites[ion$first], data$table$ions, isotope)
  }
  data$ownership <- ion_ownership(keys$protein_id[ion$first], data$table$ions$sequence)
  data
}

# Computes the ions' formulas, after `...` has changed the `sites` or the `cysteine`.
with_formulas <- function(data, ...) {
  data[names(list(...))] <- list(...)
  data$table$ions <- peptide_formulas(data$peptides, data$isotope, data$sites, data$cysteine)
  data
}

# The same data with only the `ions` named, numbered anew.
some_ions <- function(data, ions) {
  rows <- cpp_rows_of(data$table$ion, seq_along(data$peptides) %in% ions)
  data$table <- table_rows(data$table, rows)
  data$table$ion <- match(data$table$ion, ions)
  with_formulas(
    data,
    peptides = data$peptides[ions], protein = number_rows(data$protein[ions])$id,
    sites = data$sites[ions], ownership = data$ownership[ions], keys = NULL
  )
}

table_rows <- function(table, rows) {
  table$channels <- take_rows(table$channels, rows)
  table$ion <- table$ion[rows]
  table$sample <- table$sample[rows]
  table
}

# Two small sets of whole ions: a `typical` one, spread over all intensities, to learn the noise
# from, and the `strongest`, whose envelopes are the least distorted, to learn the enrichment from.
pilot_tables <- function(data, n_envelopes = 8000) {
  table <- data$table
  height <- run_kernel(cpp_ion_heights(table))
  usable <- which(!is.na(table$ions$sites) & height > 0)
  ranked <- usable[order(height[usable], table$ions$atoms[usable, 1], table$ions$sites[usable])]
  wanted <- min(length(ranked), max(150, ceiling(n_envelopes / nrow(data$samples))))
  role <- integer(length(height))
  role[ranked[evenly_spaced(length(ranked), max(100, wanted / 2))]] <- 1L
  strongest <- utils::tail(ranked, wanted)
  role[strongest] <- role[strongest] + 2L
  rows <- cpp_rows_of(table$ion, role > 0)
  rows <- rows[!is.na(data$samples$time[table$sample[rows]])]
  role <- role[table$ion[rows]]
  list(
    typical = table_rows(table, rows[role != 2]),
    strongest = table_rows(table, rows[role >= 2]), ranked = ranked
  )
}
