# MassChroQ writes a table of peaks, whose `peptide` is a code, and a table that gives each code's
# proteins.

is_masschroq_proteins <- function(sheet) {
  all(c("peptide", "protein") %in% sheet$keys) &&
    all(sheet$keys %in% c("peptide", "protein", "protein description", ""))
}

read_masschroq_proteins <- function(sheet) {
  at <- match(c("peptide", "protein"), sheet$keys)
  new_table(stats::setNames(read_columns(sheet, text = at)[at], c("code", "protein")))
}

read_masschroq_peptides <- function(sheet, roles) {
  own <- c(peptide = "peptide", sequence = "sequence", mods = "mods", rank = "nirank", mz = "mz")
  roles[names(own)] <- match(own, sheet$keys)
  roles <- roles[!is.na(roles) & names(roles) != "protein_id"]
  check_envelope_roles(roles, c("sample", "charge", "intensity"), sheet)
  long <- envelope_columns(sheet, roles)
  check_cells_filled(long$sequence, sheet, roles["sequence"])
  if (length(long$sample) > 0 && all(is.na(long$isotopologue))) {
    ps_abort("{sheet$source} has no isotopologues. Run MassChroQ with natural isotopes on.")
  }
  long <- first_ranks(long, sheet$source)
  ion <- first_of_groups(long[intersect(c("sequence", "mods"), names(long))])
  distinct <- unique(ion)
  peptides <- as_proforma(long$sequence[distinct], long[["mods"]][distinct])
  peptides <- with_mods_from_mass(peptides, long, match(ion, distinct), distinct, sheet$source)
  spread_channels(list(
    code = long$peptide, peptide = peptides[match(ion, distinct)], charge = long$charge,
    sample = long_labels(long$sample, NULL, list(runs = TRUE)),
    isotopologue = long$isotopologue, intensity = long$intensity
  ), sheet$source)
}

# The usual modifications that add up to `shift`, written into the sequence. The
# m/z of a later channel is that of its commonest isotope, so it is only good to about 0.02 Da.
usual_mods <- function(sequence, shift, tolerance = 0.025) {
  counts <- expand.grid(
    Carbamidomethyl = unique(c(0, count_residues(sequence, "C"))),
    Oxidation = 0:count_residues(sequence, "M"), Acetyl = 0:1
  )
  masses <- c(57.021464, 15.994915, 42.010565)
  found <- which(abs(as.matrix(counts) %*% masses - shift) < tolerance)
  if (length(found) != 1) {
    return(paste0(sequence, "[unplaced ", sprintf("%+.3f", shift), "]"))
  }
  counts <- counts[found, ]
  if (counts$Carbamidomethyl > 0) sequence <- gsub("C", "C[+57.0215]", sequence, fixed = TRUE)
  for (i in seq_len(counts$Oxidation)) {
    sequence <- sub("M(?!\\[)", "M[+15.9949]", sequence, perl = TRUE)
  }
  paste0(if (counts$Acetyl > 0) "[+42.0106]-", sequence)
}

# `mods` is free text. Where it names no modification that can be placed, the ion's mass says which
# there are. `form` numbers the rows of `long` by their `peptides`, and `first` has a row of each.
with_mods_from_mass <- function(peptides, long, form, first, source) {
  keyed <- is_database_key(long[["mods"]][first] %||% character())
  open <- union(which(keyed), grep("[unplaced ", peptides, fixed = TRUE))
  channel <- suppressWarnings(as.double(long$isotopologue))
  mass <- (long[["mz"]] - PROTON_MASS) * long$charge - channel * LABEL_STEP[["13C"]]
  rows <- order(channel)
  rows <- rows[match(open, form[rows])]
  shift <- mass[rows] - peptide_formulas(long$sequence[rows], "15N")$mass
  known <- which(!is.na(shift))
  peptides[open[known]] <- vapply(
    known, function(i) usual_mods(long$sequence[rows[i]], shift[i]), ""
  )
  if (length(known) > 0) {
    ps_inform(
      "{source}: {length(known)} peptide{?s} got {?its/their} modifications from {.field mz}."
    )
  }
  if (any(keyed[open[is.na(shift)]])) {
    ps_inform(c(
      "{source}: {.field mods} holds numbers, not modifications, and there is no {.field mz}.",
      i = "These peptides are taken as written in {.field sequence}."
    ))
  }
  peptides
}

# The ranks of one isotopologue (a 13C, a 15N, ...) lie a few ppm apart, inside one extraction
# window. Their sum would count that peak several times.
first_ranks <- function(long, source) {
  if (is.null(long[["rank"]])) {
    return(long)
  }
  channel <- first_of_groups(long[c("peptide", "charge", "sample", "isotopologue")])
  by_rank <- order(long$rank)
  later <- which(long$rank > long$rank[by_rank][match(channel, channel[by_rank])])
  if (length(later) == 0) {
    return(long)
  }
  ps_inform("{source}: left out {length(later)} row{?s} that repeat a peak at a later nirank.")
  lapply(long, `[`, -later)
}

proteins_beside <- function(path, source) {
  twin <- sub("_pep\\b", "_prot", sub("peptide", "protein", basename(path)))
  others <- list.files(dirname(path), "prot.*\\.(tsv|txt|csv)(\\.gz)?$", ignore.case = TRUE)
  others <- setdiff(others, basename(path))
  name <- if (twin %in% others) twin else others
  read <- function(file) {
    sheet <- as_sheet(file, "peptide")
    if (is_masschroq_proteins(sheet)) read_masschroq_proteins(sheet)
  }
  proteins <- if (length(name) == 1) with_file(file.path(dirname(path), name), read)
  if (is.null(proteins)) {
    ps_abort(c(
      "{source} is MassChroQ's peptide table, which does not name the proteins.",
      i = "Give the protein table too: {.code path = c(\"peptides.tsv\", \"proteins.tsv\")}."
    ))
  }
  ps_inform("{source}: proteins are taken from {some_of(name)}.")
  proteins
}

with_masschroq_proteins <- function(x, proteins, source) {
  codes <- unique(x$code)
  proteins <- proteins[proteins$code %in% codes & !is.na(proteins$protein), ]
  proteins <- proteins[order(proteins$protein, method = "radix"), ]
  joined <- join_by_row(proteins$protein, match(proteins$code, codes), length(codes))
  if (length(codes) > 0 && all(is.na(joined))) {
    ps_abort("{source}: no peptide is in the protein table. Give the two tables of one analysis.")
  }
  if (anyNA(joined)) {
    ps_warn("{source}: left out {sum(is.na(joined))} peptide{?s} that the protein table lacks.")
  }
  x$protein_id <- joined[match(x$code, codes)]
  x[!is.na(x$protein_id), ]
}
