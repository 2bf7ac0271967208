#' Quant tables
#'
#' A quant table is a data.frame with one row for each protein or feature. Annotation comes first:
#' `protein_id` or `feature_id`, then any of `gene`, `description`, `species`, `n_peptides`,
#' `mass_kda`, `length`, `mz`, `rt`, `charge` and names that start with `meta_`. Every other
#' numeric column is a sample, on the linear scale, with `NA` (or 0) for not measured. Where a
#' design is given, its labels alone are the samples.
#'
#' Whatever takes a quant table also takes a data.frame, tibble or data.table laid out that way, a
#' matrix with row names, or a `SummarizedExperiment`: its first assay holds the values, its
#' `rowData` the annotation, and its `colData` serves as the design.
#'
#' A **design** is a data.frame with a row for each sample: `label`, and optionally `condition` and
#' `replicate`. SEC adds `fraction`; turnover adds `time` and may add `enrichment`. Labels are
#' matched to samples by name, in any order; letter case and punctuation may differ where that
#' leaves no doubt.
#'
#' @param x A quant table.
#' @param n Whole number: the rows to print.
#' @param ... Not used.
#' @return `as.matrix()` gives a numeric matrix of the samples, with the identifiers as row names.
#' @examples
#' x <- data.frame(protein_id = c("P1", "P2"), mass_kda = c(20, 50), A1 = c(5e6, NA), A2 = 7e6)
#' class(x) <- c("quant_table", "data.frame")
#' x
#' as.matrix(x)
#' @name quant_table
NULL

ID_COLUMNS <- c("protein_id", "feature_id")
TEXT_ANNOTATION <- c(ID_COLUMNS, "gene", "description", "species")
NUMERIC_ANNOTATION <- c("n_peptides", "mass_kda", "length", "mz", "rt", "charge")

is_annotation <- function(names) {
  names %in% c(TEXT_ANNOTATION, NUMERIC_ANNOTATION) | startsWith(names, "meta_")
}

# From two named lists of columns that are already checked.
new_quant_table <- function(annotation, samples) {
  annotation <- as.list(annotation)
  first <- order(match(names(annotation), c(TEXT_ANNOTATION, NUMERIC_ANNOTATION)))
  new_table(c(annotation[first], as.list(samples)), class = "quant_table")
}

is_sample <- function(x) {
  holds_values <- function(column) is.numeric(column) || (is.logical(column) && all(is.na(column)))
  !is_annotation(names(x)) & vapply(x, holds_values, logical(1), USE.NAMES = FALSE)
}

sample_names <- function(x) {
  names(x)[is_sample(x)]
}

quant_samples <- function(x) {
  as.list(x)[is_sample(x)]
}

quant_annotation <- function(x) {
  new_table(as.list(x)[!is_sample(x)], nrow(x))
}

id_column <- function(x) {
  intersect(ID_COLUMNS, names(x))[1]
}

quant_ids <- function(x) {
  if (!is.na(id_column(x))) as_text(x[[id_column(x)]])
}

#' @rdname quant_table
#' @export
as.matrix.quant_table <- function(x, ...) {
  samples <- lapply(quant_samples(x), plain_column)
  values <- as.double(unlist(samples, use.names = FALSE))
  dim(values) <- c(nrow(x), length(samples))
  dimnames(values) <- list(quant_ids(x), names(samples))
  values
}

#' @rdname quant_table
#' @export
print.quant_table <- function(x, n = 10, ...) {
  rows <- if (identical(id_column(x), "feature_id")) "features" else "proteins"
  heading <- paste("Quant table:", big_number(nrow(x)), rows, "x", sum(is_sample(x)), "samples")
  print_table(x, heading, check_count(n, min = 0))
}

#' Hand a quant table to limma
#'
#' @param x A [quant_table], or anything that stands for one.
#' @param design A data.frame with `label` and `condition`; see [quant_table]. `NULL` takes all
#'   samples, with the `colData` of a `SummarizedExperiment`.
#' @return A limma `EList`: `E` holds the log2 values, with samples in the design's order, `genes`
#'   the annotation and `targets` the design.
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' set.seed(1)
#' x <- matrix(2^rnorm(60, 24), 10, dimnames = list(paste0("P", 1:10), paste0("s", 1:6)))
#' design <- data.frame(label = colnames(x), condition = rep(c("early", "late"), each = 3))
#' y <- as_elist(x, design)
#' limma::topTable(limma::eBayes(limma::lmFit(y, model.matrix(~condition, y$targets))))
#' @export
as_elist <- function(x, design = NULL) {
  check_installed("limma", "to make an EList")
  input <- quant_input(x, design, required = FALSE)
  genes <- quant_annotation(input$table)
  rownames(genes) <- quant_ids(input$table)
  rownames(input$design) <- input$design$label
  methods::new(
    methods::getClass("EList", where = asNamespace("limma")),
    list(E = log2(as.matrix(input$table)), genes = genes, targets = input$design)
  )
}
