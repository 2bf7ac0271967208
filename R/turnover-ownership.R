# Which peptides can speak for one protein.

# What may join proteins, in the order of trying. UniProt's bars, as in "sp|P02768|ALBU_HUMAN", join
# nothing, except before the next "sp|".
ID_SEPARATORS <- c(
  semicolon = ";+", comma = ",+", word = "\\s(?:and|or)\\s", blank = "\\s+", slash = "/+",
  uniprot = "\\|(?=(?:sp|tr)\\|)", sign = "[^\\p{L}\\p{N}\\s_.|-]+", bar = "\\|+",
  dash = "[_-]+"
)

# Semicolons always join proteins. Commas do between single words. Blanks, slashes and the like
# also occur within names, so they join proteins only if each part looks like an accession or is
# an identifier of its own. Dashes do only between identifiers.
id_parts <- function(ids) {
  accession <- "^(?=.*[A-Za-z])(?=.*[0-9_])\\S{3,}$"
  parts <- as.list(ids)
  for (kind in names(ID_SEPARATORS)) {
    open <- which(lengths(parts) == 1 & grepl(ID_SEPARATORS[[kind]], ids, perl = TRUE))
    pieces <- strsplit(ids[open], paste0("\\s*", ID_SEPARATORS[[kind]], "\\s*"), perl = TRUE)
    piece <- unlist(pieces)
    is_protein <- piece %in% ids | switch(kind,
      semicolon = TRUE,
      comma = !grepl("\\s", piece, perl = TRUE),
      dash = FALSE,
      grepl(accession, piece, perl = TRUE)
    )
    owner <- rep(seq_along(open), lengths(pieces))
    in_doubt <- owner[!is_protein]
    if (!kind %in% c("semicolon", "comma")) {
      in_doubt <- c(in_doubt, setdiff(owner, owner[piece %in% ids]))
    }
    joined <- setdiff(seq_along(open), in_doubt)
    parts[open[joined]] <- pieces[joined]
  }
  parts
}

# "A;B" is a protein group, unless A or B also stands in an identifier that lacks the other: then
# the data tell the two apart, and the peptides of "A;B" are shared between them.
is_shared_id <- function(ids) {
  if (!any(grepl("[^A-Za-z0-9.]", ids, perl = TRUE, useBytes = TRUE))) {
    return(logical(length(ids)))
  }
  parts <- id_parts(trimws(ids))
  row <- rep(seq_along(ids), lengths(parts))
  member <- unlist(parts)
  kept <- intersect(number_rows(row, member)$first, which(!is.na(member) & nzchar(member)))
  row <- row[kept]
  members <- number_rows(member[kept])
  joined <- which(tabulate(row, length(ids))[row] > 1)
  rows_of <- split(row, members$id)[members$id[joined]]
  pattern <- match(rows_of, unique(rows_of))
  distinct_by(pattern, row[joined], length(ids)) > 1
}

# Why each ion cannot speak for one protein, or NA.
ion_ownership <- function(protein_id, sequence) {
  proteins <- number_rows(protein_id)
  ids <- protein_id[proteins$first]
  unnamed <- (is.na(ids) | !nzchar(trimws(ids)))[proteins$id]
  # No spectrum tells leucine from isoleucine.
  sequences <- number_rows(gsub("I", "L", sequence, fixed = TRUE))$id
  pairs <- number_rows(proteins$id, sequences)$first
  owners <- tabulate(sequences[pairs[!unnamed[pairs]]], length(sequences))
  reason <- rep(NA_character_, length(protein_id))
  reason[owners[sequences] > 1 | is_shared_id(ids)[proteins$id]] <- "shared peptide"
  reason[unnamed] <- "no protein"
  reason
}
