#' Give each protein its species
#'
#' Use this first, since every later step works within species. It looks up every member of every
#' protein group in the species' databases or patterns. Decoy and contaminant members are ignored.
#'
#' A group takes the species of its known members. A group with a foreign member gets none, so that
#' it enters no species' divisor or test. That holds for a group with members of two known species.
#' It also holds for one with a member that matches nothing, if `otherwise` says whose that is.
#' Where patterns name two species or more, or `otherwise` is not given, such members are ignored
#' unless they lead the group and outnumber the known ones.
#'
#' @param x A [quant_table], or anything that stands for one. Peptides from [read_features()] are
#'   judged by their `meta_proteins`. With `fasta`, a tryptic peptide whose sequence also occurs in
#'   another species' database is shared, even if the search engine does not say so.
#' @param fasta Named character vector: FASTA files, as in `c(ecoli = "a.fasta")`. Without names,
#'   the headers give the species.
#' @param pattern Named character vector: regular expressions that the members of `protein_id` are
#'   searched for, as in `c(ecoli = "_ECOLI$")`. Where none matches, the entry names that DIA-NN,
#'   Spectronaut and FragPipe list are searched. With neither `fasta` nor `pattern`, the species
#'   come from the table's `species` column, quoted FASTA headers or UniProt entry names.
#' @param otherwise Text: the species of the rows that match nothing. `NULL` leaves them `NA`. Only
#'   a database or pattern for each species can reveal all the groups that span two.
#' @inheritParams experiment_arguments
#' @return The quant table with a `species` column. If any group spans species, `meta_species` lists
#'   each row's, joined by `;`. A message counts the rows of each kind.
#' @family co-culture
#' @examples
#' x <- data.frame(protein_id = c("A_ECOLI", "B_YEAST", "C_ECOLI;D_YEAST", "E"), s1 = 1e6)
#' assign_species(x, pattern = c(ecoli = "_ECOLI$", yeast = "_YEAST$"))
#' @export
assign_species <- function(x, fasta = NULL, pattern = NULL, otherwise = NULL, assay = NULL) {
  x <- with_assay(x, assay)
  table <- as_quant_table(x)
  if (!is.null(otherwise)) {
    check_species_names(check_string(otherwise), "otherwise")
  }
  listed <- stated_species(table)
  if (is.null(fasta) && is.null(pattern)) {
    if (is.null(otherwise) && all(is.na(listed)) && nrow(table) > 0) {
      abort_no_species()
    }
    listed[is.na(listed)] <- otherwise %||% NA
  } else {
    entries <- if (!is.null(fasta)) read_proteomes(fasta)
    ids <- searched_ids(table, entries, pattern)
    listed <- matched_species(ids, entries, pattern, otherwise, listed)
    if (!is.null(entries) && is_peptide_table(table)) {
      listed <- with_foreign_occurrences(listed, peptide_sequences(table), entries)
    }
  }
  table <- set_species(table, listed)
  counts <- table(factor(table$species, species_levels(table$species)))
  if (length(counts) > 0 && !identical(names(counts), UNNAMED_SPECIES)) {
    ps_inform("Rows by species: {paste(names(counts), big_number(c(counts)), collapse = ', ')}.")
  }
  report_no_species(table)
  keep_design(table, x)
}

# Each row's members, or its entry names where only those match a pattern.
searched_ids <- function(table, entries, pattern) {
  ids <- all_member_ids(table)
  if (is.null(pattern) || is.null(table[["meta_entry_names"]])) {
    return(ids)
  }
  matching <- function(ids) {
    members <- group_members(ids)
    members$row[unlist(pattern_hits(members$member, pattern))]
  }
  names <- as_text(table$meta_entry_names)
  by_entry <- setdiff(matching(names), c(matching(ids), which(is_artefact(ids))))
  # A database needs the accessions too.
  replace(ids, by_entry, paste0(if (!is.null(entries)) paste0(ids, ";")[by_entry], names[by_entry]))
}

with_foreign_occurrences <- function(listed, peptides, entries) {
  found <- foreign_occurrences(peptides, replace(listed, spans_species(listed), NA), entries)
  rows <- unique(found$row)
  others <- join_by_row(found$species, found$row, length(listed))
  replace(listed, rows, paste(listed[rows], others[rows], sep = ";"))
}

abort_no_species <- function() {
  ps_abort(c(
    "The table does not say which species its proteins belong to.",
    i = "Give {.arg fasta}, {.arg pattern} or {.arg otherwise} to {.fn assign_species} or to the
         report, or add a column {.field species}."
  ))
}

check_species_names <- function(names, arg) {
  if (is.null(names) || any(is.na(names) | !nzchar(trimws(names)) | spans_species(names))) {
    ps_abort(c(
      "{.arg {arg}} must name its species, without a semicolon.",
      i = "For instance {.code pattern = c(ecoli = \"_ECOLI$\"), otherwise = \"human\"}."
    ))
  }
}

# Throughout, `listed` holds each row's species joined by ";", or NA.
spans_species <- function(listed) {
  grepl(";", listed, fixed = TRUE)
}

species_levels <- function(species) {
  sort_text(unique(species))
}

listed_species <- function(table) {
  listed <- trimws(table[["species"]] %||% rep(NA_character_, nrow(table)))
  listed[!nzchar(listed)] <- NA
  spans <- is.na(listed) & spans_species(table[["meta_species"]] %||% NA)
  replace(listed, spans, as.character(table[["meta_species"]])[spans])
}

stated_species <- function(table) {
  listed <- listed_species(table)
  if (!all(is.na(listed)) || nrow(table) == 0) {
    return(listed)
  }
  clues <- list(protein_id = all_member_ids(table), description = table[["description"]])
  listed_species(new_table(complete_annotation(Filter(length, clues), "protein_id")))
}

set_species <- function(table, listed) {
  annotation <- as.list(quant_annotation(table))
  spans <- spans_species(listed)
  annotation$species <- replace(listed, spans, NA)
  annotation$meta_species <- if (any(spans)) listed
  new_quant_table(annotation, quant_samples(table))
}

matched_species <- function(ids, entries, pattern, otherwise, stated) {
  members <- group_members(ids)
  members <- members[!is_artefact(members$member), ]
  hits <- c(fasta_hits(members$member, entries), pattern_hits(members$member, pattern))
  unseen <- setdiff(names(hits), names(hits)[lengths(hits) > 0])
  if (length(unseen) > 0 && length(ids) > 0) {
    signal <- if (any(lengths(hits) > 0)) ps_warn else ps_abort
    signal(c(
      "No identifier matches the species {some_of(unseen)}.",
      i = "They look like {some_of(ids, 3)}; check {.arg fasta} and {.arg pattern} against that."
    ))
  }
  listed <- join_by_row(rep(names(hits), lengths(hits)), members$row[unlist(hits)], length(ids))
  open <- is.na(listed)
  listed[open] <- ifelse(spans_species(stated[open]), stated[open], otherwise %||% NA)
  known <- seq_len(nrow(members)) %in% unlist(hits)
  partly <- setdiff(members$row[!known], which(open))
  listed <- with_stated_spans(listed, stated, partly)
  partly <- partly[!spans_species(listed[partly]) & !listed[partly] %in% otherwise]
  # Beside a database, or one pattern, `otherwise` is the partner. Beside several it is a remainder.
  partner <- !is.null(otherwise) && (is.null(pattern) || length(unique(names(hits))) == 1)
  foreign <- if (partner) partly else intersect(partly, mostly_unknown(members$row, known))
  listed[foreign] <- paste(listed[foreign], otherwise %||% "unknown", sep = ";")
  partly <- setdiff(partly, foreign)
  if (!is.null(otherwise) && length(partly) > 0) {
    ps_inform(paste(
      "{length(partly)} group{?s} also hold{?s/} members that match nothing, and {?takes/take}",
      "the species of the known ones: {some_of(ids[partly], 3)}."
    ))
  }
  listed
}

# The groups whose first member, and most members, match nothing.
mostly_unknown <- function(row, known) {
  n <- max(0, row)
  outnumbered <- which(tabulate(row[!known], n) > tabulate(row[known], n))
  intersect(row[!known & !duplicated(row)], outnumbered)
}

# A member that matches nothing may still be known to the table, which has its own names for the
# species: the other rows translate them.
with_stated_spans <- function(listed, stated, partly) {
  plain <- !is.na(listed) & !spans_species(listed)
  for (row in partly[spans_species(stated[partly])]) {
    names <- strsplit(stated[row], ";", fixed = TRUE)[[1]]
    species <- union(listed[row], stats::na.omit(listed[plain][match(names, stated[plain])]))
    listed[row] <- if (plain[row]) paste(species, collapse = ";") else listed[row]
  }
  listed
}

# Proteins with their species and sequence, from paths or from a table like read_fasta()'s.
read_proteomes <- function(fasta, arg = "fasta") {
  entries <- if (is.data.frame(fasta)) fasta else read_fasta(fasta)
  entries <- check_table(entries, c("protein_id", "species", "sequence"), arg)
  entries <- entries[!is_artefact(entries$protein_id), ]
  entries$species <- as.character(entries$species)
  check_species_names(if (nrow(entries) > 0) entries$species, arg)
  entries
}

# For each species, the positions of its members. An exact accession in one database outranks an
# isoform's stem in another.
fasta_hits <- function(members, entries) {
  if (is.null(entries)) {
    return(list())
  }
  known <- entries$protein_id[match_members(members, entries$protein_id)]
  lapply(split(entries$protein_id, entries$species), function(ids) which(known %in% ids))
}

pattern_hits <- function(members, pattern) {
  if (is.null(pattern)) {
    return(list())
  }
  pattern <- unlist(pattern)
  if (!is.character(pattern) || anyNA(pattern)) {
    abort_argument(pattern, "pattern", "a named character vector")
  }
  check_species_names(names(pattern), "pattern")
  lapply(pattern, function(one) {
    tryCatch(
      suppressWarnings(grep(one, members, perl = TRUE)),
      error = function(error) ps_abort("{.arg pattern} {some_of(one)} is no regular expression.")
    )
  })
}

# A few such rows are usual. Many mean that a species was forgotten.
report_no_species <- function(table, max_share = 0.1) {
  none <- is.na(table$species)
  if (!any(none)) {
    return(invisible())
  }
  spans <- spans_species(listed_species(table))
  ids <- quant_ids(table)
  unknown <- none & !spans
  signal <- if (mean(unknown) > max_share) ps_warn else ps_inform
  signal(c(
    "{big_number(sum(none))} of {big_number(length(none))} rows are set aside from every species.",
    i = if (any(spans)) "{sum(spans)} span{?s/} several species: {some_of(ids[spans], 3)}.",
    i = if (any(unknown)) "{sum(unknown)} {?has/have} no species: {some_of(ids[unknown], 3)}.",
    i = if (any(unknown)) "{.code assign_species(otherwise = )} gives those one."
  ), class = "proteoshift_no_species")
}

# The species of a table that names none. It is no name, so messages leave it out.
UNNAMED_SPECIES <- "all"

# The door of every step that works within species: the table with a checked `species` column.
resolve_species <- function(table, species = NULL, required = TRUE) {
  if (nrow(table) == 0) {
    ps_abort("{.arg x} has no rows.")
  }
  listed <- if (is.null(species)) stated_species(table) else given_species(species, table)
  if (all(is.na(listed))) {
    if (required) {
      abort_no_species()
    }
    ps_inform("{.arg x} names no species, so all its proteins are taken as one.")
    listed[] <- UNNAMED_SPECIES
  }
  table <- set_species(table, listed)
  spellings <- species_levels(table$species)
  folded <- fold_case(spellings)
  spellings <- spellings[folded %in% folded[duplicated(folded)]]
  if (length(spellings) > 0) {
    ps_abort("Some species differ only in letter case: {some_of(spellings)}. Spell each one way.")
  }
  report_no_species(table)
  table
}

given_species <- function(species, table) {
  if (!is.atomic(species) || !length(species) %in% c(1, nrow(table))) {
    abort_argument(species, "species", paste("one species for each of the", nrow(table), "rows"))
  }
  if (setequal(names(species), quant_ids(table))) {
    species <- species[quant_ids(table)]
  }
  table$species <- rep_len(as_text(unname(species)), nrow(table))
  listed_species(table)
}
