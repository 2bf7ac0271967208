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
#'   percent of the pair's distinct peptides (`percent_shared`).
#' @family co-culture
#' @examples
#' fasta <- proteoshift_example(c(alga = "lfq_alga.fasta.gz", bacterium = "lfq_bacterium.fasta.gz"))
#' summary(shared_peptides(fasta))
#'
#' peptides <- assign_species(read_features(proteoshift_example("lfq_peptides.txt.gz")), fasta)
#' summary(shared_peptides(peptides))
#' @export
shared_peptides <- function(x, min_length = 8, max_length = 25, missed_cleavages = 0,
                            enzyme = c("trypsin", "trypsin/p"), merge_il = FALSE, threads = NULL) {
  enzyme <- check_choice(enzyme)
  check_count(max_length, min = check_count(min_length))
  check_count(missed_cleavages, min = 0, max = 10)
  check_flag(merge_il)
  if ((is.character(x) && is.null(dim(x))) || all(c("protein_id", "sequence") %in% names(x))) {
    entries <- read_proteomes(x, "x")
    sequences <- toupper(entries$sequence)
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
    distinct <- table$feature_id
    listed <- listed_species(table)
  }
  result <- list(peptide = distinct, species = listed, shared = spans_species(listed))
  new_table(result, class = "shared_peptides")
}

peptide_table <- function(x) {
  table <- as_quant_table(x, id = "feature_id")
  check_table(table, c("feature_id", "meta_proteins"), "x")
  resolve_species(table)
}

#' @rdname shared_peptides
#' @param object A result of `shared_peptides()`.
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

#' Quantify proteins without the peptides that species share
#'
#' Builds a protein table from the peptides that belong to one species only. A peptide of several
#' proteins of that species goes to the one with the most peptides.
#'
#' @param x Peptides from [read_features()], after [assign_species()].
#' @param method `"robust"` follows the median ratio of a protein's peptides across the samples,
#'   scaled to their sum in the median sample. `"sum"` adds them up, which understates a protein
#'   wherever its strain is so rare that peptides go missing.
#' @inheritParams parallel_arguments
#' @return A [quant_table] of `protein_id`, `species`, `n_peptides` (those used) and the samples,
#'   ready for [lfq_ratio()].
#' @family co-culture
#' @examples
#' peptides <- read_features(proteoshift_example("lfq_peptides.txt.gz"))
#' peptides <- assign_species(peptides, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' quantify_unshared(peptides)
#' @export
quantify_unshared <- function(x, method = c("robust", "sum"), threads = NULL) {
  method <- check_choice(method)
  table <- peptide_table(x)
  razor <- razor_proteins(replace(member_ids(table), is.na(table$species), NA))
  ps_inform("{big_number(sum(!is.na(razor)))} of {big_number(nrow(table))} peptides are used.")
  # Peptides are to their protein as proteins are to their species.
  proteins <- tally_species(table, razor, threads)
  values <- if (method == "sum") proteins$totals else robust_divisors(proteins, threads)
  values[proteins$counts == 0 | is.na(values)] <- NA
  n_unlinked <- sum(proteins$counts > 0 & is.na(values))
  if (n_unlinked > 0) {
    ps_inform("{n_unlinked} protein value{?s} {?is/are} NA, as no other sample has the peptides.")
  }
  annotation <- list(
    protein_id = rownames(values), species = table$species[match(rownames(values), razor)],
    n_peptides = as.double(tabulate(proteins$codes, nrow(values)))
  )
  new_quant_table(annotation, matrix_columns(values, "x"))
}

razor_proteins <- function(groups) {
  members <- group_members(groups)
  members <- members[!is_artefact(members$member), ]
  protein <- match(members$member, members$member)
  members <- members[order(-tabulate(protein)[protein], members$member, method = "radix"), ]
  members$member[match(seq_along(groups), members$row)]
}
