#' Write files for LFQ-Analyst
#'
#' Writes a protein table and a design that the web tool LFQ-Analyst opens as they are.
#'
#' One set for each species is safer. LFQ-Analyst imputes from one distribution for a whole sample,
#' but after [lfq_ratio()] each species has a scale and a detection limit of its own, so the draws
#' land far from the truth and make false calls. It would also pool the species' variances.
#'
#' Values keep full precision, and 0 stands for missing. LFQ-Analyst cannot read `#`, quotes or tabs
#' in text, so they become `_`, a backtick and a space. Text that a spreadsheet would run as a
#' formula gets a leading `_`. Where `x` has no `n_peptides`, 2 is written so that the row passes
#' the tool's filter. Values of rows that have no species are not written.
#'
#' @inheritParams lfq_test
#' @param dir Text: the folder to write to, which is made if need be.
#' @param by_species `TRUE` writes a folder in `dir` for each species, with the samples that have
#'   it.
#' @param overwrite `TRUE` replaces existing files.
#' @return The paths of each `proteinGroups.txt` and `experimental_design.txt`, invisibly.
#' @family co-culture
#' @examples
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' write_lfq_analyst(lfq_ratio(x), design, tempfile(), by_species = TRUE)
#' @export
write_lfq_analyst <- function(x, design, dir, by_species = FALSE, overwrite = FALSE) {
  check_string(dir)
  check_flag(by_species)
  input <- quant_input(x, design, needs = "condition")
  table <- resolve_species(input$table, required = by_species)
  species <- species_levels(table$species)
  if (by_species) {
    parts <- lapply(species, function(one) table[table$species %in% one, ])
    folders <- gsub("[^A-Za-z0-9]+", "_", species)
    folders <- paste0(folders, ifelse(duplicated(tolower(folders)), seq_along(folders), ""))
    dir <- file.path(dir, folders)
  } else {
    parts <- list(table[!is.na(table$species) | rowSums(!is.na(as.matrix(table))) == 0, ])
  }
  files <- unlist(lapply(parts, analyst_files, input$design), recursive = FALSE)
  paths <- file.path(rep(dir, each = 2), c("proteinGroups.txt", "experimental_design.txt"))
  write_whole(paths, function(drafts) Map(write_delimited, files, drafts, FALSE), overwrite)
  ps_inform(c(
    "Wrote {.file {paths}}.",
    i = if (!by_species && length(species) > 1) {
      paste(
        "{.code by_species = TRUE} is safer: LFQ-Analyst imputes all species from one",
        "distribution, though each has its own scale, and that makes false calls."
      )
    }
  ))
  invisible(paths)
}

analyst_files <- function(table, design) {
  measured <- colSums(!is.na(as.matrix(table))) > 0
  if (!any(measured)) {
    ps_abort("There are no values to write for {some_of(species_levels(table$species))}.")
  }
  if (!all(measured)) {
    ps_inform(paste(
      "Samples without a value of {some_of(species_levels(table$species))} are left out:",
      "{some_of(design$label[!measured])}."
    ))
  }
  design <- analyst_design(design[measured, ])
  ids <- quant_ids(table)
  accessions <- accession_of(sub(";.*", "", ids))
  empty <- rep(NA_character_, nrow(table))
  annotation <- list(
    `Protein IDs` = analyst_text(ids),
    `Gene names` = analyst_text(first_known(table[["gene"]], accessions)),
    `Protein names` = analyst_text(first_known(table[["description"]], accessions)),
    Reverse = empty, `Potential contaminant` = empty, `Only identified by site` = empty,
    `Razor + unique peptides` = first_known(table[["n_peptides"]], rep(2, nrow(table)))
  )
  samples <- lapply(quant_samples(table)[measured], function(x) {
    sprintf("%.17g", replace(x, is.na(x), 0))
  })
  names(samples) <- paste("LFQ intensity", design$label)
  list(new_table(c(annotation, samples)), design)
}

# The apostrophe that usually disarms a formula would open a quotation here.
analyst_text <- function(x) {
  x <- chartr("#\"'", "_``", gsub("[[:cntrl:]]+", " ", x))
  sub("^'", "_", as_inert_text(x))
}

# The tool reads the label "01" as the number 1, matches labels through make.names(), and names a
# sample by its condition and numeric replicate.
analyst_design <- function(design) {
  label <- analyst_text(design$label)
  if (!identical(as.character(utils::type.convert(label, as.is = TRUE)), label)) {
    label <- paste0("s", label)
  }
  condition <- analyst_text(design$condition)
  if (anyDuplicated(make.names(label)) > 0 ||
        anyDuplicated(make.names(condition[!duplicated(design$condition)])) > 0) {
    ps_abort(c(
      "LFQ-Analyst cannot tell names apart that differ only in punctuation.",
      i = "Rename the labels or conditions among {some_of(unique(c(design$condition, label)))}."
    ))
  }
  replicate <- suppressWarnings(as.double(as_text(design[["replicate"]] %||% NA)))
  if (anyNA(replicate) || anyDuplicated(paste(condition, replicate)) > 0) {
    replicate <- stats::ave(seq_along(label), condition, FUN = seq_along)
    ps_inform("Replicates are numbered 1, 2, ... within each condition.")
  }
  data.frame(label = label, condition = condition, replicate = replicate)
}

#' Lay out test results as LFQ-Analyst does
#'
#' @param x A result of [lfq_test()].
#' @return A data.frame with a row for each protein that has a fold change, and the columns of
#'   LFQ-Analyst's results: `Gene Name`, `Protein IDs`; for each contrast `*_log2 fold change`,
#'   `*_p.val` and `*_p.adj`; `significant` in any contrast, and `*_significant` in each; `imputed`,
#'   `num_NAs` and `Protein.names`. `species` comes last. Values are not rounded.
#' @family co-culture
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' head(as_lfq_analyst(lfq_test(lfq_ratio(x), design, "day8_vs_day0")))
#' @export
as_lfq_analyst <- function(x) {
  x <- check_table(x, c(
    "protein_id", "species", "contrast", "logFC", "P.Value", "adj.P.Val", "significant", "imputed",
    "n_missing"
  ))
  ids <- unique(x$protein_id[!is.na(x$logFC)])
  n_bare <- length(unique(x$protein_id)) - length(ids)
  if (n_bare > 0) {
    ps_inform("Left out {n_bare} protein{?s} without a fold change.")
  }
  contrasts <- unique(x$contrast)
  rows <- lapply(contrasts, function(one) match(ids, replace(x$protein_id, x$contrast != one, NA)))
  spread <- function(column, suffix) {
    stats::setNames(lapply(rows, function(i) x[[column]][i]), sprintf("%s_%s", contrasts, suffix))
  }
  proteins <- x[match(ids, x$protein_id), ]
  new_table(c(
    list(`Gene Name` = sub(";.*", "", first_known(proteins[["gene"]], ids)), `Protein IDs` = ids),
    spread("logFC", "log2 fold change"), spread("P.Value", "p.val"), spread("adj.P.Val", "p.adj"),
    list(significant = ids %in% x$protein_id[x$significant]), spread("significant", "significant"),
    list(
      imputed = proteins$imputed, num_NAs = proteins$n_missing,
      Protein.names = proteins[["description"]] %||% rep(NA_character_, length(ids)),
      species = proteins$species
    )
  ))
}
