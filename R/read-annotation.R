#' Fill in masses, lengths, species and names
#'
#' Use this when your table lacks something that a later step needs, such as the masses for SEC-MS
#' or the species of a co-culture. It takes them from protein databases or from a table of
#' identifiers and masses. What the quant table already has stays.
#'
#' Identifiers are matched as written, then by UniProt accession, then without isoform or gene
#' model; a gene takes its first model. A protein group takes the values of its first member that
#' is found. A group whose members belong to several species gets none, and `meta_species` lists
#' them. Masses in Da are recognised and converted.
#'
#' @param x A [quant_table], or anything that stands for one. Features are matched by their
#'   `meta_proteins`, and get no mass or length.
#' @param from A data.frame, or text: the paths of FASTA files or tables. A table needs a column of
#'   identifiers (`protein_id`, `Entry`, `Accession` or the like) and any of mass, length, species,
#'   gene and description. Names of the paths give the species.
#' @inheritParams experiment_arguments
#' @return The quant table with `gene`, `description`, `species`, `mass_kda` and `length` filled in
#'   as far as `from` knows them. A message counts the rows that were not found.
#' @family readers
#' @examples
#' x <- data.frame(protein_id = c("AT1G01010", "AT1G01020.2;AT1G01030.1"), F1 = c(5e6, 2e6))
#' masses <- data.frame(Accession = c("AT1G01010.1", "AT1G01030.1"), Mass = c(49425, 40287))
#' add_annotation(x, masses)
#' @export
add_annotation <- function(x, from, assay = NULL) {
  given <- with_assay(x, assay)
  x <- as_quant_table(given)
  known <- annotation_source(from)
  annotation <- as.list(quant_annotation(x))
  ids <- all_member_ids(x)
  found <- match_groups(ids, known$protein_id)
  report_unmatched(ids, found, known$protein_id)
  fields <- c("gene", "description", if (id_column(x) == "protein_id") c("mass_kda", "length"))
  for (name in intersect(fields, names(known))) {
    values <- first_known(annotation[[name]], known[[name]][found])
    annotation[[name]] <- if (!all(is.na(values))) values
  }
  if (!all(is.na(known[["species"]]))) {
    annotation <- fill_species(annotation, ids, known)
  }
  keep_design(new_quant_table(annotation, quant_samples(x)), given)
}

annotation_source <- function(from) {
  if (is.data.frame(from)) {
    columns <- as.list(check_table(from))
    file <- list(source = "`from`", columns = Filter(is.atomic, columns))
    tables <- list(annotation_entries(file))
  } else if (is.character(from) && length(from) > 0) {
    read <- function(file) if (is_fasta(file)) fasta_entries(file) else annotation_entries(file)
    tables <- lapply(seq_along(from), function(i) {
      with_species_name(with_file(from[[i]], read, arg = "from"), names(from)[i])
    })
  } else {
    abort_argument(from, "from", "a data.frame, or the paths of FASTA files or tables")
  }
  known <- as.data.frame(data.table::rbindlist(tables, fill = TRUE))
  known <- known[!is_artefact(known$protein_id), , drop = FALSE]
  # So that a gene or a bare accession meets its first model, in whatever order the file has them.
  model <- as.double(captured(known$protein_id, "[.-]([0-9]{1,2})$"))
  known[order(model, na.last = FALSE), , drop = FALSE]
}

annotation_entries <- function(file) {
  sheet <- as_sheet(file, PROTEIN_ID_KEYS)
  # "41,062" is 41 kDa either way: as Da with thousands, or as kDa with a decimal comma.
  sheet$doubtful_decimal <- "."
  roles <- annotation_roles(sheet, list(), list(row = "protein_id"))
  roles <- roles[names(roles) != "n_peptides"]
  if (length(roles) < 2) {
    ps_abort(c(
      "{file$source} has no mass, length, species, gene or description: {some_of(sheet$header)}.",
      i = "Name its columns like those of a quant table, for instance {.field mass_kda}."
    ))
  }
  numeric <- names(roles) %in% NUMERIC_ANNOTATION
  columns <- read_columns(sheet, text = roles[!numeric], lenient = roles[numeric])
  entries <- complete_annotation(stats::setNames(columns[roles], names(roles)), "protein_id")
  if (!is.null(entries[["mass_kda"]])) {
    entries$mass_kda <- mass_in_kda(entries$mass_kda, sheet$header[roles["mass_kda"]], file$source)
  }
  new_table(entries)
}

report_unmatched <- function(ids, found, known) {
  if (length(ids) > 0 && all(is.na(found))) {
    ps_abort(c(
      "No identifier of the table is in the annotation.",
      x = "The table has {some_of(ids, 3)}, and the annotation {some_of(known, 3)}.",
      i = "Use the database that the data were searched against."
    ))
  }
  if (anyNA(found)) {
    ps_inform(paste(
      "{big_number(sum(is.na(found)))} of {big_number(length(ids))} rows are not in the",
      "annotation: {some_of(ids[is.na(found)], 4)}."
    ))
  }
}

# Every member counts, and so does an accession that two databases share.
fill_species <- function(annotation, ids, known) {
  known <- known[!is.na(known$species), ]
  accessions <- unique(known$protein_id)
  entry <- match(known$protein_id, accessions)
  by_accession <- join_by_row(known$species, entry, length(accessions))
  members <- group_members(ids)
  species <- strsplit(by_accession[match_members(members$member, accessions)], ";", fixed = TRUE)
  row <- rep(members$row, lengths(species))
  species <- as.character(unlist(species))
  joined <- join_by_row(species[!is.na(species)], row[!is.na(species)], length(ids))
  # One species must not end up with two names, so the table's own spelling wins.
  own <- annotation[["species"]] %||% rep(NA_character_, length(ids))
  both <- !is.na(own) & !is.na(joined) & !grepl(";", joined, fixed = TRUE)
  spelling <- vapply(split(own[both], joined[both]), most_common, character(1))
  joined <- first_known(unname(spelling[joined]), joined)
  listed <- first_known(annotation[["meta_species"]], own, joined)
  listed <- ifelse(grepl(";", joined, fixed = TRUE), joined, listed)
  spans <- grepl(";", listed, fixed = TRUE)
  annotation$species <- replace(first_known(own, joined), spans, NA)
  if (any(spans)) {
    annotation$meta_species <- listed
    ps_inform("{sum(spans)} group{?s} span{?s/} several species and {?has/have} none.")
  }
  annotation
}
