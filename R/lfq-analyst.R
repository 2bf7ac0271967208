#' Write files for LFQ-Analyst
#'
#' Use this to go on in the web tool LFQ-Analyst after [lfq_ratio()]. It writes a protein table and
#' a design that the tool opens as they are. The tool's test does not allow for drift, as
#' [lfq_test()] does.
#'
#' One set for each species is safer. LFQ-Analyst imputes from one distribution for a whole sample,
#' but after [lfq_ratio()] each species has a scale and a detection limit of its own, so the draws
#' land far from the truth and make false calls. It would also pool the species' variances.
#'
#' Many names break the tool: it pools the conditions `Fe+` and `Fe++` without a word, and stops at
#' `0h`, `T`, `conditioned`, `C_difficile` or the label `Sample (1)`. Such names are replaced by
#' safe ones, such as `Fe_plus` and `X0h`. The file `names.txt` beside the others maps them back:
#' it has the written `label`, `condition` and `replicate`, and the `original_label` and
#' `original_condition`. The tool also stops at a species that is in one condition only, so with
#' `by_species` that species is left out, with a warning. In a single table the tool would impute
#' that species wherever it is absent, and you are warned of that. Runs with the `role` qc or blank
#' are left out, and you are warned of repeat injections, subjects and batches, which the tool
#' ignores.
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
write_lfq_analyst <- function(x, design, dir, by_species = FALSE, overwrite = FALSE, assay = NULL) {
  check_string(dir)
  check_flag(by_species)
  input <- quant_input(with_assay(x, assay), design, needs = "condition")
  runs <- resolve_experiment(input$design, honours = "role")$runs
  table <- new_quant_table(quant_annotation(input$table), as.list(input$table)[runs$label])
  table <- resolve_species(table, required = by_species)
  names <- new_table(c(analyst_names(runs), list(
    replicate = runs[["replicate"]] %||% rep(NA, nrow(runs)), original_label = runs$label,
    original_condition = runs$condition
  )))
  species <- species_levels(table$species)
  if (by_species) {
    parts <- lapply(species, function(one) table[table$species %in% one, ])
    folders <- gsub("[^A-Za-z0-9]+", "_", species)
    folders <- paste0(folders, ifelse(duplicated(fold_case(folders)), seq_along(folders), ""))
    dir <- file.path(dir, folders)
  } else {
    parts <- list(table[!is.na(table$species) | rowSums(!is.na(as.matrix(table))) == 0, ])
    warn_if_species_imputed(table, runs$condition)
  }
  written <- comparable_parts(parts, runs$condition)
  files <- unlist(lapply(parts[written], analyst_files, names), recursive = FALSE)
  paths <- file.path(rep(dir[written], each = length(ANALYST_FILES)), ANALYST_FILES)
  write_whole(paths, function(drafts) Map(write_delimited, files, drafts, FALSE), overwrite)
  renamed <- unique(c(
    runs$condition[runs$condition != names$condition], runs$label[runs$label != names$label]
  ))
  ps_inform(c(
    "Wrote {.file {paths}}.",
    i = if (length(renamed) > 0) {
      "Names that would break LFQ-Analyst were changed, and {.file names.txt} maps them back:
       {some_of(renamed, 4)}."
    },
    i = if (!by_species && length(species) > 1) {
      paste(
        "{.code by_species = TRUE} is safer: LFQ-Analyst imputes all species from one",
        "distribution, though each has its own scale, and that makes false calls."
      )
    }
  ))
  invisible(paths[basename(paths) != "names.txt"])
}

ANALYST_FILES <- c("proteinGroups.txt", "experimental_design.txt", "names.txt")

# Which tables to write: those with values in two conditions, or all if none has.
comparable_parts <- function(parts, condition) {
  comparable <- vapply(parts, function(part) {
    length(unique(condition[colSums(!is.na(as.matrix(part))) > 0])) > 1
  }, NA)
  if (!all(comparable)) {
    species <- species_levels(unlist(lapply(parts[!comparable], `[[`, "species")))
    ps_warn(c(
      "LFQ-Analyst cannot test what has values in under two conditions: {some_of(species)}.",
      i = if (any(comparable)) "No files are written for that."
    ))
  }
  comparable | !any(comparable)
}

warn_if_species_imputed <- function(table, condition) {
  counts <- tally_species(table)$counts
  seen <- t(rowsum(t(counts), condition)) > 0
  absent <- !seen & outer(rowSums(seen) > 0, colSums(seen) > 0)
  if (any(absent)) {
    ps_warn(c(
      "LFQ-Analyst will impute a species that is absent, and may call any of its proteins changed:
       {species_in_samples(absent)}.",
      i = "{.code by_species = TRUE} leaves those samples out."
    ), class = "proteoshift_imputed_species")
  }
}

analyst_files <- function(table, names) {
  measured <- colSums(!is.na(as.matrix(table))) > 0
  if (!any(measured)) {
    ps_abort("There are no values to write for {some_of(species_levels(table$species))}.")
  }
  if (!all(measured)) {
    ps_inform(paste(
      "Samples without a value of {some_of(species_levels(table$species))} are left out:",
      "{some_of(names$original_label[!measured])}."
    ))
  }
  names <- names[measured, ]
  # Fewer labels may have a longer start in common.
  names$label <- analyst_labels(names$label)
  names$replicate <- analyst_replicates(names$replicate, names$condition)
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
  names(samples) <- paste("LFQ intensity", names$label)
  originals <- c("original_label", "original_condition")
  names[originals] <- lapply(names[originals], gsub, pattern = "[[:cntrl:]]+", replacement = " ")
  list(new_table(c(annotation, samples)), names[c("label", "condition", "replicate")], names)
}

# The apostrophe that usually disarms a formula would open a quotation here.
analyst_text <- function(x) {
  x <- chartr("#\"'", "_``", gsub("[[:cntrl:]]+", " ", x))
  sub("^'", "_", as_inert_text(x))
}

#' Lay out test results as LFQ-Analyst does
#'
#' Use this to pass a result to a script or a colleague that expects LFQ-Analyst's table, with one
#' row for each protein and the contrasts side by side.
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
  rows <- lapply(split_rows(x["contrast"]), function(rows) rows[match(ids, x$protein_id[rows])])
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
