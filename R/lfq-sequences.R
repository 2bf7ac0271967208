# The sequences of measured peptides, and the species in which they occur.

# Each row's bare sequence. Without the readers' column, an identifier such as "_PEPM(ox)K_.2" or
# "PEPTIDEK3" gives it, and any other stands for itself.
peptide_sequences <- function(table) {
  ids <- without_duplicate_tag(table$feature_id)
  bare <- gsub("\\((?:[^()]|\\([^()]*\\))*\\)|\\[[^]]*\\]", "", ids, perl = TRUE)
  form <- "^[_.n-]*([A-Z]{5,})[_./+]*[0-9]?[+]*$"
  from_id <- ifelse(grepl(form, bare, perl = TRUE), sub(form, "\\1", bare, perl = TRUE), ids)
  first_known(if (!is.null(table[["meta_peptide"]])) as_text(table$meta_peptide), from_id)
}

is_peptide_table <- function(table) {
  all(c("feature_id", "meta_proteins") %in% names(table))
}

# A shorter tryptic piece occurs in so many proteins that it would narrow no search.
MIN_PIECE_LENGTH <- 4

# Some engines list only the proteins of a peptide's own group. Gives the `row` and `species` of
# each occurrence of `peptides` in `entries` of a species other than their `own`. Only the proteins
# whose digest has a peptide's longest tryptic piece are searched.
foreign_occurrences <- function(peptides, own, entries) {
  pieces <- function(sequences) {
    digest <- run_kernel(cpp_digest(
      sequences, MIN_PIECE_LENGTH, max(MIN_PIECE_LENGTH, nchar(peptides)), 0, TRUE,
      kernel_context(NULL)
    ))
    data.frame(piece = as.character(unlist(digest)), of = rep(seq_along(digest), lengths(digest)))
  }
  peptides <- ascii_capitals(peptides)
  proteins <- ascii_capitals(entries$sequence)
  keys <- pieces(peptides)
  keys <- keys[order(-nchar(keys$piece)), ]
  keys <- keys[!duplicated(keys$of) & !is.na(own[keys$of]), ]
  found <- pieces(proteins)
  pairs <- merge(keys, found[found$piece %in% keys$piece, ], by = "piece", sort = FALSE)
  pairs <- pairs[entries$species[pairs$of.y] != own[pairs$of.x], ]
  whole <- vapply(seq_len(nrow(pairs)), function(i) {
    grepl(peptides[pairs$of.x[i]], proteins[pairs$of.y[i]], fixed = TRUE)
  }, NA)
  pairs <- pairs[whole, ]
  pairs <- pairs[order(pairs$of.y), ]
  data.frame(row = pairs$of.x, species = entries$species[pairs$of.y])
}
