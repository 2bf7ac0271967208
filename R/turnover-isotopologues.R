# An isotopologue table, checked and indexed once for the kernels.

key_column <- function(x, name) {
  column <- x[[name]]
  if (!is.atomic(column) || !is.null(dim(column))) {
    ps_abort("Column {some_of(name)} of {.arg x} must hold text or numbers.")
  }
  enc2utf8(as_text(column))
}

# i0, i1, ... as a list of numbers. A channel whose column is absent is missing.
channel_columns <- function(x) {
  columns <- grep("^i[0-9]+$", names(x), ignore.case = TRUE, value = TRUE)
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
        i = "Intensities must be finite and on the linear scale; use NA or 0 for not measured."
      ))
    }
  }
  channels
}

# "A;B" is a protein group, unless A or B also stands in an identifier that lacks the other: then
# the data tell the two apart, and the peptides of "A;B" are shared between them.
is_shared_id <- function(ids) {
  joined <- grep(";", ids, fixed = TRUE)
  shared <- logical(length(ids))
  if (length(joined) > 0) {
    members <- unique(group_members(ids))
    members_of <- split(members$member, factor(members$row, seq_along(ids)))
    ids_of <- list2env(split(members$row, members$member))
    shared[joined] <- vapply(members_of[joined], function(group) {
      length(unique(mget(group, ids_of))) > 1
    }, logical(1))
  }
  shared
}

# Why each ion cannot speak for one protein, or NA.
ion_ownership <- function(protein_id, sequence) {
  proteins <- number_rows(protein_id)
  ids <- protein_id[proteins$first]
  unnamed <- (is.na(ids) | !nzchar(trimws(ids)))[proteins$id]
  sequences <- number_rows(sequence)$id
  pairs <- number_rows(proteins$id, sequences)$first
  owners <- tabulate(sequences[pairs[!unnamed[pairs]]], length(sequences))
  reason <- rep(NA_character_, length(protein_id))
  reason[owners[sequences] > 1 | is_shared_id(ids)[proteins$id]] <- "shared peptide"
  reason[unnamed] <- "no protein"
  reason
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

# The design, and for each distinct sample its row there (NA if the design lacks it).
turnover_samples <- function(design, labels) {
  design <- as_design(design, "time")
  design$time <- time_column(design, "design")
  labels <- trimws(labels)
  matched <- match_design(design, unique(labels[!is.na(labels)]))
  list(design = matched, row = match(labels, matched$label), given = design)
}

# `table` is what the kernels take. `samples` has a row for each value of table$sample.
index_isotopologues <- function(x, design, isotope) {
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
  ions <- peptide_formulas(keys$peptide[ion$first], isotope, if (isotope == "2H") sites[ion$first])
  if (isotope != "2H" && !is.null(sites)) {
    warn_if_water_sites(sites[ion$first], ions, isotope)
  }
  sample <- number_rows(keys$sample)
  matched <- turnover_samples(design, keys$sample[sample$first])
  list(
    table = list(channels = channels, ion = ion$id, sample = sample$id, ions = ions),
    keys = c(keys[1:2], list(charge = charge), keys[3]),
    ownership = ion_ownership(keys$protein_id[ion$first], ions$sequence),
    samples = matched$design[matched$row, , drop = FALSE],
    design = matched$given, isotope = isotope, natural = NATURAL_ABUNDANCE[[isotope]]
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
    strongest = table_rows(table, rows[role >= 2])
  )
}
