#' Quant tables
#'
#' The readers give you a quant table, and you can also make one yourself. It is a data.frame with
#' one row for each protein or feature. Annotation comes first: `protein_id` or `feature_id`, then
#' any of `gene`, `description`, `species`, `n_peptides`, `mass_kda`, `length`, `mz`, `rt`, `charge`
#' and names that start with `meta_`. Every other numeric column is a sample, on the linear scale,
#' with `NA` (or 0) for not measured. Where a design is given, its labels alone are the samples.
#'
#' Whatever takes a quant table also takes a data.frame, tibble or data.table laid out that way, a
#' matrix with row names, or a `SummarizedExperiment`. One of its assays holds the values, its
#' `rowData` holds the annotation, and its `colData` serves as the [design][experiment_design].
#' [assign_species()], [add_annotation()] and [lfq_ratio()] pass that design on with their result,
#' so you need not give it again. It is lost in `merge()` and in a file.
#'
#' Every table is checked. Negative and infinite values are refused. You are warned if the values
#' look like logarithms, or if the rows look like several peptides of each protein. A placeholder
#' such as 1, which fills many cells far below all measured values, is taken as not measured.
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

#' @export
`[.quant_table` <- function(x, ...) {
  part <- NextMethod()
  for (name in if (is.data.frame(part)) c("design", "scaling")) {
    attr(part, name) <- attr(x, name, exact = TRUE)
  }
  part
}

#' @rdname quant_table
#' @export
print.quant_table <- function(x, n = 10, ...) {
  rows <- if (identical(id_column(x), "feature_id")) "features" else "proteins"
  heading <- paste("Quant table:", big_number(nrow(x)), rows, "x", sum(is_sample(x)), "samples")
  print_table(x, heading, check_count(n, min = 0))
}
