# What comes with a SummarizedExperiment: its assays, and its design.

#' Arguments that describe the experiment
#'
#' @param control Text: the condition that each other one is compared with. `NULL` takes the
#'   condition whose `role` is `"control"` in the [design][experiment_design], if there is one.
#' @param assay Text or whole number: the assay of a `SummarizedExperiment` that holds the
#'   intensities. `NULL` takes the first, and names it if there are several.
#' @return These are arguments of other functions.
#' @name experiment_arguments
#' @keywords internal
NULL

is_experiment <- function(x) {
  isS4(x) && methods::is(x, "SummarizedExperiment")
}

# `x` with only the chosen assay left, so that every later step reads that one. `x` may be a list.
with_assay <- function(x, assay, arg = "x") {
  if (rlang::is_bare_list(x) && any(vapply(x, is_experiment, NA))) {
    return(lapply(x, function(one) if (is_experiment(one)) with_assay(one, assay, arg) else one))
  }
  if (!is_experiment(x)) {
    if (!is.null(assay)) {
      ps_abort("{.arg assay} applies only if {.arg {arg}} is a SummarizedExperiment; leave it out.")
    }
    return(x)
  }
  assays <- SummarizedExperiment::assays(x, withDimnames = FALSE)
  chosen <- chosen_assay(assay, names(assays), length(assays), arg)
  if (length(assays) > 1) {
    SummarizedExperiment::assays(x, withDimnames = FALSE) <- assays[chosen]
  }
  x
}

chosen_assay <- function(assay, names, n, arg) {
  if (n == 0) {
    ps_abort("{.arg {arg}} is a SummarizedExperiment without an assay; add the intensities.")
  }
  if (is.null(assay)) {
    if (n > 1) {
      ps_inform(c(
        "{.arg {arg}} has {n} assays, and the first is used: {some_of(c(names, 1)[1])}.",
        i = "Choose another with {.arg assay}: {some_of((names %||% seq_len(n))[-1])}."
      ), class = "proteoshift_first_assay")
    }
    return(1L)
  }
  if (is.character(assay) && !is.null(names)) {
    return(match(check_choice(check_string(assay), names, "assay"), names))
  }
  check_count(assay, max = n)
}

first_assay <- function(x, arg = "x") {
  x <- with_assay(x, NULL, arg)
  SummarizedExperiment::assay(x)
}

# The design that travels with `x`: a SummarizedExperiment's colData, or what keep_design() left.
embedded_design <- function(x) {
  if (is.data.frame(x)) {
    design <- attr(x, "design", exact = TRUE)
    held <- if (is.data.frame(design)) design[["label"]] %in% names(x)
    return(if (any(held)) design[held, , drop = FALSE])
  }
  if (!is_experiment(x)) {
    return(NULL)
  }
  design <- as.list(SummarizedExperiment::colData(x))
  design$label <- colnames(x) %||% design[["label"]]
  if (!is.null(design[["label"]])) new_table(design)
}

# The quant table `result`, with the design and the scaling that came with `from`.
keep_design <- function(result, from) {
  design <- embedded_design(from)
  if (length(design) > 1) attr(result, "design") <- design
  with_scaling(result, embedded_scaling(from))
}

# The record of what lfq_ratio() divided by, or NULL. In a SummarizedExperiment it belongs to one
# assay, which must be the first.
embedded_scaling <- function(x) {
  if (!is_experiment(x)) {
    return(attr(x, "scaling", exact = TRUE))
  }
  held <- methods::slot(x, "metadata")[["scaling"]]
  if (is.list(held) && identical(held$assay, SummarizedExperiment::assayNames(x)[1])) held$record
}

with_scaling <- function(x, record) {
  if (!is_experiment(x)) {
    attr(x, "scaling") <- record
  } else if (!is.null(record)) {
    assay <- SummarizedExperiment::assayNames(x)[1]
    methods::slot(x, "metadata")$scaling <- list(assay = assay, record = record)
  }
  x
}
