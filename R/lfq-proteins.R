#' Quantify proteins from the peptides of one species alone
#'
#' Use this when you have a table of peptides or precursors rather than of proteins, or when your
#' strains share many peptides. A shared peptide lends the signal of one strain to a protein of the
#' other, so only the peptides that belong to one species are used.
#'
#' A peptide of several proteins of its species goes to the one with the most peptides, and among
#' equals to the one that the search engine lists first. The charge states and modified forms of a
#' sequence each give their own ratios, but count as one peptide.
#'
#' Methionine oxidises while samples are prepared and stored. Where that differs between samples,
#' both forms of its peptides change though the protein does not, and no test can tell that from
#' regulation. You are warned if the table shows it; `methionine = FALSE` is the cure.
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
#' @param methionine `FALSE` leaves out the peptides that contain methionine.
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
                              assay = NULL, methionine = TRUE) {
  check_flag(methionine)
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
  specific <- specific & !is.na(table$species)
  used <- specific & (methionine | !grepl("M", peptide, fixed = TRUE))
  inform_peptides_used(peptide, specific, used)
  warn_if_oxidation_differs(table, peptide, used)
  razor <- razor_proteins(replace(member_ids(table), !used, NA), peptide)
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
  annotation <- list(
    protein_id = ids, gene = razor_genes(table, razor, ids),
    species = table$species[match(ids, razor)],
    n_peptides = as.double(tabulate(proteins$codes[counted], length(ids)))
  )
  keep_design(new_quant_table(Filter(length, annotation), matrix_columns(values, "x")), x)
}

inform_peptides_used <- function(peptides, specific, used) {
  reason <- first_reason(
    `shared or without a species` = !peptides %in% peptides[specific],
    `with methionine` = !peptides %in% peptides[used]
  )[!duplicated(peptides)]
  ps_inform(paste0(
    "{big_number(sum(is.na(reason)))} of {big_number(length(reason))} peptides are used.",
    if (!all(is.na(reason))) " Left out: {count_reasons(reason)}."
  ))
}

# How MaxQuant, DIA-NN, FragPipe, Sage, Spectronaut and Proteome Discoverer write an oxidation.
OXIDATION <- "(?i)\\(ox\\)|oxidation|unimod:35\\b|MOD:00719|15\\.99|M[[(](147|\\+16)"

# The share of the methionine peptides' signal that is not oxidised is free of the proteins'
# amounts. A test finds changes from about `max_fold` up, and under `min_ions` give no fair share.
warn_if_oxidation_differs <- function(table, peptides, used, max_fold = 1.5, min_ions = 10) {
  rows <- which(used & grepl("M", peptides, fixed = TRUE))
  values <- as.matrix(table)[rows, , drop = FALSE]
  plain <- !grepl(OXIDATION, table$feature_id[rows], perl = TRUE)
  share <- colSums(values * plain, na.rm = TRUE) / colSums(values, na.rm = TRUE)
  share <- sort(share[colSums(!is.na(values)) >= min_ions])
  ends <- share[c(1, length(share))]
  if (isTRUE(ends[2] > max_fold * ends[1])) {
    where <- paste0(round(100 * (1 - ends)), "% in ", encodeString(names(ends), quote = "\""))
    ps_warn(c(
      "Oxidation differs between the samples, so unchanged proteins may look changed.",
      i = "The oxidised share of the methionine peptides' signal is {where[1]} and {where[2]}.",
      i = "{.code methionine = FALSE} leaves those peptides out."
    ), class = "proteoshift_oxidation")
  }
}

# For each of `groups`, the member that has the most distinct `peptides`.
razor_proteins <- function(groups, peptides) {
  members <- group_members(groups)
  members <- members[!is_artefact(members$member), ]
  protein <- match(members$member, members$member)
  counted <- number_rows(protein, peptides[members$row])$first
  n_peptides <- tabulate(protein[counted], nrow(members))[protein]
  place <- sum_by(data.table::rowid(members$row), protein, nrow(members)) /
    tabulate(protein, nrow(members))
  members <- members[order_text(-n_peptides, place[protein], members$member), ]
  members$member[match(seq_along(groups), members$row)]
}

# The gene of each of `ids`. That of a row with several proteins is the first protein's, so it
# serves only if that is the row's `razor` protein and has no row of its own.
razor_genes <- function(table, razor, ids) {
  genes <- table[["gene"]]
  if (is.null(genes)) {
    return(NULL)
  }
  groups <- member_ids(table)
  rows <- which(razor == trimws(sub("[;,].*", "", groups)) & !is.na(genes))
  rows <- rows[order_text(razor[rows] != groups[rows], genes[rows])]
  sub(";.*", "", genes[rows][match(ids, razor[rows])])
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
