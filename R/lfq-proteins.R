#' Quantify proteins from the peptides of one species alone
#'
#' Use this when you have a table of peptides or precursors rather than of proteins, or when your
#' strains share many peptides. A shared peptide lends the signal of one strain to a protein of the
#' other, so only the peptides that belong to one species are used.
#'
#' A peptide of several proteins of its species goes to the one with the most peptides. The charge
#' states and modified forms of a sequence each give their own ratios, but count as one peptide.
#'
#' @param x Peptides or precursors from [read_features()], after [assign_species()].
#' @param method One of:
#'   * `"maxlfq"` is MaxLFQ (Cox et al. 2014), computed by the package iq. It finds the profile
#'     that best fits the median peptide ratios of all pairs of samples, and scales it to the
#'     protein's summed intensity. One ratio is enough to link two samples. It does not normalise,
#'     and iq chooses its own number of threads;
#'   * `"robust"` follows the median ratio of the peptides to their levels across the samples,
#'     scaled to their sum in the median sample. It needs no other package, and stands in for the
#'     default, with a message, where iq is not installed;
#'   * `"sum"` adds the peptides up, which understates a protein wherever its strain is so rare
#'     that peptides go missing.
#' @inheritParams parallel_arguments
#' @inheritParams experiment_arguments
#' @return A [quant_table] of `protein_id`, `species`, `n_peptides` (the distinct sequences used),
#'   `gene` if `x` has it, and the samples, ready for [lfq_ratio()]. A sample that shares no
#'   peptide with the protein's other samples has no ratio to them, and is `NA`.
#' @references Cox J et al. (2014). Accurate proteome-wide label-free quantification by delayed
#'   normalization and maximal peptide ratio extraction, termed MaxLFQ.
#'   \doi{10.1074/mcp.M113.031591}
#'
#'   Pham TV et al. (2020), for the package iq. \doi{10.1093/bioinformatics/btz961}
#' @family co-culture
#' @examples
#' peptides <- read_features(proteoshift_example("lfq_peptides.txt.gz"))
#' peptides <- assign_species(peptides, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' quantify_unshared(peptides)
#' @export
quantify_unshared <- function(x, method = c("maxlfq", "robust", "sum"), threads = NULL,
                              assay = NULL) {
  if (missing(method) && !requireNamespace("iq", quietly = TRUE)) {
    ps_inform(c(
      "MaxLFQ needs the package {.pkg iq}, so {.code method = \"robust\"} is used.",
      i = "Install it with {.code {install_command('iq')}}."
    ))
    method <- "robust"
  }
  method <- check_choice(method)
  x <- with_assay(x, assay)
  table <- peptide_table(x)
  peptide <- peptide_sequences(table)
  specific <- !spans_species(species_of_sequences(table, peptide)[match(peptide, unique(peptide))])
  razor <- razor_proteins(replace(member_ids(table), is.na(table$species) | !specific, NA), peptide)
  ps_inform(paste(
    "{big_number(length(unique(peptide[!is.na(razor)])))} of {big_number(length(unique(peptide)))}",
    "peptides are used; the others are shared between species, or have none."
  ))
  # Peptides are to their protein as proteins are to their species.
  proteins <- tally_species(table, razor, threads)
  values <- switch(method,
    maxlfq = max_lfq(as.matrix(table), proteins), robust = robust_divisors(proteins, threads),
    sum = proteins$totals
  )
  values[proteins$counts == 0 | is.na(values)] <- NA
  n_unlinked <- sum(proteins$counts > 0 & is.na(values))
  if (n_unlinked > 0) {
    ps_inform(
      "{n_unlinked} protein value{?s} {?is/are} NA, as no peptide links {?it/them} to the others."
    )
  }
  ids <- rownames(values)
  counted <- number_rows(proteins$codes, peptide)$first
  # The gene of a row with several proteins may be another member's.
  alone <- replace(razor, razor != member_ids(table), NA)
  annotation <- list(
    protein_id = ids, gene = table[["gene"]][match(ids, alone)],
    species = table$species[match(ids, razor)],
    n_peptides = as.double(tabulate(proteins$codes[counted], length(ids)))
  )
  keep_design(new_quant_table(Filter(length, annotation), matrix_columns(values, "x")), x)
}

# For each of `groups`, the member that has the most distinct `peptides`.
razor_proteins <- function(groups, peptides) {
  members <- group_members(groups)
  members <- members[!is_artefact(members$member), ]
  protein <- match(members$member, members$member)
  counted <- number_rows(protein, peptides[members$row])$first
  n_peptides <- tabulate(protein[counted], nrow(members))[protein]
  members <- members[order_text(-n_peptides, members$member), ]
  members$member[match(seq_along(groups), members$row)]
}

# A protein x sample matrix, from the peptides' `values` and their tally_species() by protein.
max_lfq <- function(values, proteins) {
  check_installed("iq", "for MaxLFQ")
  cells <- which(!is.na(values) & proteins$codes > 0, arr.ind = TRUE)
  cells <- cells[order(proteins$codes[cells[, 1]], cells[, 1]), , drop = FALSE]
  long <- list(
    protein_list = proteins$codes[cells[, 1]], sample_list = unname(cells[, 2]),
    id = unname(cells[, 1]), quant = log2(values[cells])
  )
  # iq prints its progress.
  utils::capture.output(fit <- suppressMessages(iq::fast_MaxLFQ(long)))
  rows <- as.integer(rownames(fit$estimate))
  columns <- as.integer(colnames(fit$estimate))
  profiles <- 2^fit$estimate
  totals <- proteins$totals[rows, columns, drop = FALSE]
  for (i in which(nzchar(fit$annotation))) {
    profiles[i, !in_largest_part(fit$annotation[i], totals[i, ])] <- NA
  }
  # iq's scale is the mean peptide's. That of Cox et al. is the sum, as lfq_ratio() expects.
  scale <- rowSums(totals * !is.na(profiles)) / rowSums(profiles, na.rm = TRUE)
  result <- replace(proteins$totals, TRUE, NA_real_)
  result[rows, columns] <- profiles * scale
  result
}

# iq numbers the sets of samples that peptides link, as in "1;1;2;NA". Between two sets there is no
# ratio, so only one is kept: that with the most samples, and then with the most signal.
in_largest_part <- function(annotation, totals) {
  part <- suppressWarnings(as.integer(strsplit(annotation, ";", fixed = TRUE)[[1]]))
  part[totals == 0] <- NA
  sizes <- tabulate(part)
  part %in% order(-sizes, -sum_by(totals[!is.na(part)], part[!is.na(part)], length(sizes)))[1]
}
