#' Take a screen into other tools
#'
#' `as.data.frame()` gives the screen's table of treatments, so `write.csv(screen, ...)` saves it.
#' `as_elist()` gives the eigenfeatures to limma, for questions that [mpc_ms1()] does not ask, such
#' as which modules follow the dose or differ between two drugs.
#'
#' The eigenfeatures are made from the treated samples' fold changes, so the control has no column.
#' Compare treatments with each other. Do not test a treatment against zero: all samples share the
#' control's error, which limma would take for an effect. Batches and drift that the screen removed
#' are gone from the values, but belong in your model: their correction has an error of its own.
#'
#' @param x A result of [mpc_ms1()].
#' @param design A data.frame with `label` and `condition` for the treated samples, to choose among
#'   them or to add columns. `NULL` takes the screen's own.
#' @param row.names,optional,... As in [as.data.frame()]. `as_elist()` takes nothing further.
#' @return `as.data.frame()` gives the `treatments` of [mpc_ms1()].
#'
#'   `as_elist()` gives a limma `EList`. Its `E` has a row for each module and a column for each
#'   treated sample, `genes` is the screen's `module_summary`, and `targets` is the design.
#' @family MS1 screens
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' screen <- mpc_ms1(features, design, control = "DMSO")
#' head(as.data.frame(screen), 3)
#'
#' # Which modules differ between the high and the low doses?
#' y <- as_elist(screen)
#' high <- endsWith(y$targets$condition, "-H")
#' drug <- sub("-[HL]$", "", y$targets$condition)
#' fit <- limma::eBayes(limma::lmFit(y, model.matrix(~ drug + high)))
#' limma::topTable(fit, "highTRUE", number = 3)
#' @export
as.data.frame.mpc_ms1 <- function(x, row.names = NULL, # nolint: object_name_linter.
                                  optional = FALSE, ...) {
  as.data.frame(x$treatments, row.names = row.names, optional = optional, ...)
}

#' @rdname as.data.frame.mpc_ms1
#' @export
as_elist.mpc_ms1 <- function(x, design = NULL, ...) { # nolint: object_name_linter.
  rlang::check_dots_empty()
  long <- x$eigenfeatures
  samples <- long[!duplicated(long$sample), ]
  modules <- x$module_summary
  values <- matrix(
    NA_real_, nrow(modules), nrow(samples),
    dimnames = list(paste0("module_", modules$module), samples$sample)
  )
  values[cbind(match(long$module, modules$module), match(long$sample, samples$sample))] <-
    long$eigenfeature
  own <- x[["design"]] %||% data.frame(label = samples$sample, condition = samples$condition)
  design <- as_design(design %||% own)
  # The control and the QC and blank runs may be listed, although they have no eigenfeatures.
  untreated <- setdiff(c(x$samples$sample, x[["runs"]]$sample), samples$sample)
  listed <- !design$label %in% untreated & run_roles(design) != "blank"
  design <- match_design(design[listed, , drop = FALSE], samples$sample)
  new_elist(values[, design$label, drop = FALSE], modules, design)
}
