# Identifiers stay as the file has them. These functions look inside them for matching.

unique_ids <- function(ids, source) {
  blank <- which(is.na(ids) | !nzchar(ids))
  if (length(blank) > 0) {
    ids[blank] <- paste0("row_", blank)
    ps_inform("{source}: {length(blank)} row{?s} without an identifier, now {some_of(ids[blank])}.")
  }
  if (anyDuplicated(ids) > 0) {
    repeated <- duplicated(ids)
    ids <- make.unique(ids, sep = "_dup")
    ps_inform(paste(
      "{source}: {sum(repeated)} repeated identifier{?s} made unique:",
      "{some_of(ids[repeated], 4)}."
    ))
  }
  ids
}

without_duplicate_tag <- function(ids) {
  sub("_dup[0-9]+$", "", ids)
}

# One row for each member of each protein group, in order: `row` indexes `ids`.
group_members <- function(ids) {
  members <- strsplit(without_duplicate_tag(ids), "[;,]")
  row <- rep(seq_along(ids), lengths(members))
  member <- trimws(as.character(unlist(members)))
  named <- !is.na(member) & nzchar(member)
  data.frame(row = row[named], member = member[named])
}

# "sp|P02768|ALBU_HUMAN" gives "P02768"; anything else is its own accession.
accession_of <- function(members) {
  sub("^[^|]*\\b(sp|tr)\\|([^|]+)(\\|.*)?$", "\\2", members, perl = TRUE)
}

# Drops a UniProt isoform ("P02768-2") or a gene model or version ("AT1G01010.1", "NP_000468.1").
# A suffix after anything else ("orf19.1", "IL-2") is part of the name.
without_isoform <- function(accessions) {
  uniprot <- "[OPQ][0-9][A-Z0-9]{3}[0-9]|[A-NR-Z][0-9](?:[A-Z][A-Z0-9]{2}[0-9]){1,2}"
  accessions <- sub(paste0("^(", uniprot, ")-[0-9]+$"), "\\1", accessions, perl = TRUE)
  sub("^([A-Za-z].*[0-9]{5})(\\.[0-9]{1,2})+$", "\\1", accessions, perl = TRUE)
}

# The position in `known` of each member: as written, else by accession, else without its isoform.
match_members <- function(members, known) {
  found <- match(members, known, incomparables = NA)
  for (simplify in list(accession_of, without_isoform)) {
    members <- simplify(members)
    known <- simplify(known)
    open <- is.na(found)
    found[open] <- match(members[open], known, incomparables = NA)
  }
  found
}

# The position in `known` of each group's first member that is there.
match_groups <- function(ids, known) {
  members <- group_members(ids)
  found <- match_members(members$member, known)
  hit <- !is.na(found)
  first <- found[hit][match(seq_along(ids), members$row[hit])]
  whole <- match(ids, known, incomparables = NA)
  ifelse(is.na(whole), first, whole)
}

DECOY_PREFIX <- "^(REV__|rev_|REV_|DECOY_|decoy_|Decoy_|Reverse_|reverse_|XXX_)"
CONTAMINANT_PREFIX <- "^((sp|tr)\\|)?(CON__|[Cc]ontam_|Cont_|CONTAMINANT_|cRAP[-_0-9])"

is_artefact <- function(ids) {
  grepl(paste0(DECOY_PREFIX, "|", CONTAMINANT_PREFIX), ids, perl = TRUE)
}

member_ids <- function(table) {
  table[["protein_id"]] %||% as_text(table[["meta_proteins"]] %||% quant_ids(table))
}

# FragPipe and mzTab list a group's further members apart from its identifier.
all_member_ids <- function(table) {
  ids <- member_ids(table)
  others <- as_text(table[["meta_other_members"]])
  more <- which(!is.na(others))
  replace(ids, more, paste(without_duplicate_tag(ids[more]), others[more], sep = ";"))
}

# The position in `ids` of each of `proteins`, which may be just one member of a group there, or one
# of the row's `genes` in any case. Of several rows for a gene, the first is taken and named.
find_proteins <- function(proteins, ids, genes = NULL) {
  members <- group_members(ids)
  found <- first_known(match(proteins, ids), members$row[match_groups(proteins, members$member)])
  open <- which(is.na(found))
  if (length(open) == 0 || is.null(genes)) {
    return(found)
  }
  names <- group_members(gsub("\\s+", ";", as_text(genes)))
  names$member <- fold_case(names$member)
  wanted <- fold_case(proteins[open])
  found[open] <- names$row[match(wanted, names$member)]
  names <- names[names$member %in% wanted, ]
  rivals <- names$member[!duplicated(data.frame(names$member, ids[names$row]))]
  unclear <- open[wanted %in% rivals[duplicated(rivals)]]
  if (length(unclear) > 0) {
    ps_inform(
      "Several proteins have the gene name {some_of(proteins[unclear])}; the first is taken:
       {some_of(ids[found[unclear]])}."
    )
  }
  found
}

first_member_label <- function(ids) {
  shorten(accession_of(sub("[;,].*", "", ids)), 16)
}
