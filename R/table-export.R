#' Hand a table to limma or to other Bioconductor packages
#'
#' Use these to go on with tools of your own choice after a step such as [lfq_ratio()].
#' `as_elist()` gives what [limma::lmFit()] takes. `as_experiment()` gives the container that most
#' Bioconductor packages take, and that every function here takes back.
#'
#' Each run stays a column of its own. Repeat injections are not averaged, and qc and blank runs
#' are not removed, so your own model must allow for them.
#'
#' @param x A [quant_table], or anything that stands for one. `as_elist()` also takes the result of
#'   [mpc_ms1()], and gives its eigenfeatures.
#' @param design A data.frame with `label` and `condition`; see [experiment_design]. `NULL` takes
#'   all samples, with the design that came with `x`, if there is one.
#' @param ... Not used.
#' @inheritParams experiment_arguments
#' @return `as_elist()` gives a limma `EList`. Its `E` holds the log2 values, with the samples in
#'   the design's order, `genes` holds the annotation and `targets` the design.
#'
#'   `as_experiment()` gives a `SummarizedExperiment`. Its assay `intensity` holds the values on the
#'   linear scale, `rowData` holds the annotation and `colData` the design.
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' set.seed(1)
#' x <- matrix(2^rnorm(60, 24), 10, dimnames = list(paste0("P", 1:10), paste0("s", 1:6)))
#' design <- data.frame(label = colnames(x), condition = rep(c("early", "late"), each = 3))
#' y <- as_elist(x, design)
#' limma::topTable(limma::eBayes(limma::lmFit(y, model.matrix(~condition, y$targets))))
#' @export
as_elist <- function(x, design = NULL, ...) {
  UseMethod("as_elist")
}

#' @rdname as_elist
#' @export
as_elist.default <- function(x, design = NULL, ..., assay = NULL) {
  rlang::check_dots_empty()
  input <- quant_input(with_assay(x, assay), design, required = FALSE)
  new_elist(log2(as.matrix(input$table)), quant_annotation(input$table), input$design)
}

#' @rdname as_elist
#' @export
as_experiment <- function(x, design = NULL, assay = NULL) {
  check_installed("SummarizedExperiment", "to make a SummarizedExperiment")
  x <- with_assay(x, assay)
  input <- quant_input(x, design, required = FALSE)
  rownames(input$design) <- input$design$label
  experiment <- SummarizedExperiment::SummarizedExperiment(
    list(intensity = as.matrix(input$table)),
    rowData = quant_annotation(input$table), colData = input$design
  )
  with_scaling(experiment, embedded_scaling(x))
}

# `values` is a matrix with row and column names, `genes` has a row for each of its rows, and
# `targets` one for each of its columns.
new_elist <- function(values, genes, targets) {
  check_installed("limma", "to make an EList")
  rownames(genes) <- rownames(values)
  rownames(targets) <- colnames(values)
  methods::new(
    methods::getClass("EList", where = asNamespace("limma")),
    list(E = values, genes = genes, targets = targets)
  )
}
