#' Read protein databases
#'
#' Use this to look at the database that your data were searched against, or to get its sequences.
#' To copy its masses and species into a table, use [add_annotation()]. UniProt, NCBI and TAIR
#' headers are understood. Of any other, the first word is the identifier and the rest the
#' description.
#'
#' @param path Text: the paths of one or more FASTA files, compressed or not. Names give the
#'   species, as in `c(ecoli = "a.fasta", yeast = "b.fasta")`.
#' @return A data.frame with a row for each entry:
#' * `protein_id`: the accession. Decoys and contaminants keep their prefix.
#' * `gene`, `description`, `species`: what the header says, else `NA`.
#' * `length`: the number of residues.
#' * `mass_kda`: the average mass of the unmodified chain, from ExPASy's residue masses. B, Z and J
#'   count as the mean of their two residues, and X as the mean of the twenty.
#' * `sequence`: in capitals, without a stop sign.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".fasta")
#' writeLines(c(">sp|P00001|DEMO_ECOLI Demo OS=Escherichia coli GN=demA", "MKTAYIAKQR"), path)
#' read_fasta(path)
#' @export
read_fasta <- function(path) {
  check_paths(path)
  tables <- lapply(seq_along(path), function(i) {
    with_species_name(with_file(path[[i]], fasta_entries), names(path)[i])
  })
  with_record(do.call(rbind, tables), some_of(basename(path)), "FASTA")
}

with_species_name <- function(entries, name) {
  if (isTRUE(nzchar(name, keepNA = TRUE))) {
    entries$species <- rep(name, nrow(entries))
  }
  entries
}

is_fasta <- function(file) {
  lines <- trimws(file_lines(file, PREVIEW_LINES))
  isTRUE(startsWith(lines[grepl("^[^;#]", lines)][1], ">"))
}

fasta_entries <- function(file) {
  if (!is_fasta(file)) {
    ps_abort("{file$source} is empty or not a FASTA file, whose first line starts with {.val >}.")
  }
  lines <- tidy_text(file_lines(file))
  is_header <- startsWith(lines, ">")
  is_sequence <- !is_header & grepl("^[^;#]", lines, perl = TRUE)
  bad <- which(is_sequence & grepl("[^A-Za-z*\\h0-9.-]", lines, perl = TRUE))
  if (length(bad) > 0) {
    ps_abort(c(
      "Line {bad[1]} of {file$source} is not a sequence: {some_of(shorten(lines[bad[1]]))}.",
      i = "Each header needs a line of its own that starts with {.val >}."
    ))
  }
  entry <- factor(cumsum(is_header)[is_sequence], seq_len(sum(is_header)))
  sequence <- vapply(split(lines[is_sequence], entry), paste, character(1), collapse = "")
  sequence <- ascii_capitals(gsub("[^A-Za-z]+", "", unname(sequence), perl = TRUE))
  headers <- lines[is_header]
  entries <- parse_headers(sub("\001.*", "", headers))
  # A decoy must not answer to the accession of the protein that it was made from.
  name <- captured(headers, "^>\\s*(\\S+)")
  marked <- is_artefact(name)
  entries$protein_id[marked] <- name[marked]
  empty <- !nzchar(sequence)
  if (any(empty)) {
    ps_warn("{file$source}: {sum(empty)} entr{?y/ies} with no sequence: {some_of(name[empty])}.")
  }
  new_table(c(entries, list(
    length = replace(as.double(nchar(sequence)), empty, NA),
    mass_kda = replace(chain_mass_da(sequence) / 1000, empty, NA),
    sequence = sequence
  )))
}

# ExPASy's average masses.
RESIDUE_MASS_DA <- c(
  A = 71.0788, R = 156.1875, N = 114.1038, D = 115.0886, C = 103.1388, E = 129.1155, Q = 128.1307,
  G = 57.0519, H = 137.1411, I = 113.1594, L = 113.1594, K = 128.1741, M = 131.1926, F = 147.1766,
  P = 97.1167, S = 87.0782, T = 101.1051, W = 186.2132, Y = 163.1760, V = 99.1326,
  U = 150.0388, O = 237.3018
)
WATER_MASS_DA <- 18.01524

chain_mass_da <- function(sequences) {
  either <- list(B = c("D", "N"), Z = c("E", "Q"), J = c("I", "L"), X = 1:20)
  mass <- c(RESIDUE_MASS_DA, vapply(either, function(x) mean(RESIDUE_MASS_DA[x]), numeric(1)))
  mass <- unname(mass[LETTERS])
  weigh <- function(sequence) sum(mass[utf8ToInt(sequence) - 64L])
  vapply(sequences, weigh, numeric(1), USE.NAMES = FALSE) + WATER_MASS_DA
}
