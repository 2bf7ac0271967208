#' Find the peptides that species share
#'
#' A peptide that two species share lends the signal of one to a protein of the other. Given
#' databases, `shared_peptides()` digests them with trypsin to show the risk before the experiment.
#' Given measured peptides, it shows which were really seen.
#'
#' @param x Either the databases, as named paths (`c(ecoli = "a.fasta", yeast = "b.fasta")`) or a
#'   table from [read_fasta()]; or measured peptides from [read_features()], after
#'   [assign_species()].
#' @param min_length,max_length Whole numbers: the residues that a peptide of the digest may have.
#' @param missed_cleavages Whole number: the most that a peptide of the digest may have.
#' @param enzyme `"trypsin"` cuts after K and R, but before P only in WKP and MRP (ExPASy's rule).
#'   `"trypsin/p"` always cuts, as MaxQuant does by default.
#' @param merge_il `TRUE` writes I as L in the digest, since they weigh the same.
#' @inheritParams parallel_arguments
#' @return A data.frame with a row for each distinct peptide: `peptide`, its `species` joined by
#'   `;`, and whether it is `shared`. `summary()` has a row for each pair of species (`species_a`,
#'   `species_b`) with their peptides (`n_a`, `n_b`), those in both (`n_shared`), and these in
#'   percent of the pair's distinct peptides (`percent_shared`). `plot()` draws those counts as
#'   Venn diagrams. Charge states and modified forms of a sequence are one peptide.
#' @family co-culture
#' @examples
#' fasta <- proteoshift_example(c(alga = "lfq_alga.fasta.gz", bacterium = "lfq_bacterium.fasta.gz"))
#' summary(shared_peptides(fasta))
#'
#' peptides <- assign_species(read_features(proteoshift_example("lfq_peptides.txt.gz")), fasta)
#' plot(shared_peptides(peptides))
#' @export
shared_peptides <- function(x, min_length = 8, max_length = 25, missed_cleavages = 0,
                            enzyme = c("trypsin", "trypsin/p"), merge_il = FALSE, threads = NULL) {
  enzyme <- check_choice(enzyme)
  check_count(max_length, min = check_count(min_length))
  check_count(missed_cleavages, min = 0, max = 10)
  check_flag(merge_il)
  if ((is.character(x) && is.null(dim(x))) || all(c("protein_id", "sequence") %in% names(x))) {
    entries <- read_proteomes(x, "x")
    sequences <- ascii_capitals(entries$sequence)
    digest <- run_kernel(cpp_digest(
      if (merge_il) chartr("I", "L", sequences) else sequences, min_length, max_length,
      missed_cleavages, enzyme == "trypsin/p", kernel_context(threads)
    ))
    peptides <- as.character(unlist(digest))
    distinct <- unique(peptides)
    species <- rep(entries$species, lengths(digest))
    listed <- join_by_row(species, match(peptides, distinct), length(distinct))
  } else {
    table <- peptide_table(x)
    peptides <- peptide_sequences(table)
    distinct <- unique(peptides)
    listed <- species_of_sequences(table, peptides)
  }
  result <- list(peptide = distinct, species = listed, shared = spans_species(listed))
  new_table(result, class = "shared_peptides")
}

peptide_table <- function(x) {
  table <- as_quant_table(x, id = "feature_id")
  check_table(table, c("feature_id", "meta_proteins"), "x")
  resolve_species(table)
}

# For each distinct one of `peptides`, the species of all its rows and of all their proteins.
# DIA-NN lists every protein of a peptide, but names only those of its group. The species of the
# others is known from the rows in which they stand alone.
species_of_sequences <- function(table, peptides) {
  listed <- listed_species(table)
  named <- which(!is.na(listed))
  species <- strsplit(listed[named], ";", fixed = TRUE)
  members <- group_members(all_member_ids(table))
  members <- members[!is_artefact(members$member) & members$row %in% named, ]
  alone <- members[tabulate(members$row)[members$row] == 1 & !is.na(table$species[members$row]), ]
  of_member <- table$species[alone$row][match(members$member, alone$member)]
  known <- !is.na(of_member)
  distinct <- unique(peptides)
  row <- match(peptides, distinct)[c(rep(named, lengths(species)), members$row[known])]
  join_by_row(c(as.character(unlist(species)), of_member[known]), row, length(distinct))
}

#' @rdname shared_peptides
#' @param object A result of `shared_peptides()`, which is also the `x` of `plot()`.
#' @param ... Not used.
#' @export
summary.shared_peptides <- function(object, ...) {
  kinds <- table(check_table(object, "species")$species)
  members <- strsplit(as.character(names(kinds)), ";", fixed = TRUE)
  species <- species_levels(as.character(unlist(members)))
  if (length(species) < 2) {
    ps_abort("Sharing needs the peptides of two species, but these have {length(species)}.")
  }
  pairs <- utils::combn(species, 2)
  count <- function(wanted) sum(kinds[vapply(members, function(x) all(wanted %in% x), NA)])
  n_a <- vapply(pairs[1, ], count, 0L, USE.NAMES = FALSE)
  n_b <- vapply(pairs[2, ], count, 0L, USE.NAMES = FALSE)
  n_shared <- apply(pairs, 2, count)
  data.frame(
    species_a = pairs[1, ], species_b = pairs[2, ], n_a = n_a, n_b = n_b, n_shared = n_shared,
    percent_shared = 100 * n_shared / (n_a + n_b - n_shared)
  )
}

#' @export
print.shared_peptides <- function(x, n = 10, ...) {
  print_table(x, paste(big_number(nrow(x)), "peptides; summary() counts the shared ones"), n)
}

#' @rdname shared_peptides
#' @export
plot.shared_peptides <- function(x, ...) {
  pairs <- summary.shared_peptides(x)
  overlap_plot(data.frame(
    panel = paste0(
      pairs$species_a, " and ", pairs$species_b, ": ", as_text(signif(pairs$percent_shared, 2)),
      "% shared"
    ),
    a = pairs$species_a, b = pairs$species_b, only_a = pairs$n_a - pairs$n_shared,
    both = pairs$n_shared, only_b = pairs$n_b - pairs$n_shared
  )) + ggplot2::labs(subtitle = "Distinct peptides")
}
