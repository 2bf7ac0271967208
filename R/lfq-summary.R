# Summaries and the volcano plot of lfq_test()'s result.

#' @rdname lfq_test
#' @param object A result of `lfq_test()`, which is also the `x` of `plot()`.
#' @param ... Not used.
#' @export
summary.lfq_test <- function(object, ...) {
  columns <- c("species", "contrast", "logFC", "significant", "valid", "on_off")
  object <- check_table(object, columns)
  object <- object[intersect(c(columns, "drift"), names(object))]
  object <- object[order_text(object$species, na_last = NA), ]
  summarise_groups(object, c("species", "contrast"), function(one) {
    counts <- list(
      n_proteins = nrow(one), n_tested = sum(one$valid),
      n_up = sum(one$significant & one$logFC > 0), n_down = sum(one$significant & one$logFC < 0),
      n_on = sum(one$on_off %in% "on"), n_off = sum(one$on_off %in% "off")
    )
    drift <- one[["drift"]]
    c(counts, if (!is.null(drift)) list(drift = stats::median(as.double(drift), na.rm = TRUE)))
  })
}

#' @export
print.lfq_test <- function(x, n = 10, ...) {
  calls <- if (is.logical(x[["significant"]])) {
    paste0(", ", big_number(sum(x$significant, na.rm = TRUE)), " significant")
  }
  print_table(x, paste0("Tests within species: ", big_number(nrow(x)), " rows", calls), n, 10)
}

#' @rdname lfq_test
#' @param n_labels Whole number: the significant proteins to name in each panel of the plot.
#' @param proteins Character vector: identifiers or gene names of proteins to ring and name in the
#'   plot, whether they are significant or not.
#' @export
plot.lfq_test <- function(x, n_labels = 5, contrasts = NULL, ..., proteins = NULL) {
  if (...length() > 0) {
    ps_warn("The plot takes only {.arg n_labels}, {.arg contrasts} and {.arg proteins}.")
  }
  x <- check_table(x, c("protein_id", "species", "contrast", "logFC", "P.Value", "significant"))
  offered <- unique(x$contrast)
  unknown <- setdiff(contrasts, offered)
  if (length(unknown) > 0) {
    abort_argument(unknown, "contrasts", paste("among", some_of(offered)))
  }
  n_calls <- tabulate(match(x$contrast[which(x$significant)], offered), length(offered))
  shown <- contrasts %||% utils::head(offered[order(-n_calls)], MAX_VOLCANO_COLUMNS)
  x <- x[x$contrast %in% shown, ]
  x$chosen <- is_chosen_protein(x, proteins)
  plot <- plot_volcanoes(x, "contrast", check_count(n_labels, min = 0))
  plot + ggplot2::labs(subtitle = if (is.null(contrasts) && length(shown) < length(offered)) {
    paste("The", length(shown), "of", length(offered), "contrasts with the most calls")
  })
}

is_chosen_protein <- function(x, proteins) {
  if (is.null(proteins)) {
    return(logical(nrow(x)))
  }
  proteins <- as_proteins(proteins, "proteins")
  first <- !duplicated(x$protein_id)
  ids <- x$protein_id[first][find_proteins(proteins, x$protein_id[first], x[["gene"]][first])]
  if (anyNA(ids)) {
    ps_abort("{.arg x} has no protein or gene {some_of(proteins[is.na(ids)])}.")
  }
  untested <- !ids %in% x$protein_id[!is.na(x$P.Value)]
  if (any(untested)) {
    ps_warn("Not drawn, as there is no p-value: {some_of(proteins[untested])}.")
  }
  x$protein_id %in% ids
}

plot_volcanoes <- function(x, by, n_labels) {
  x$panel <- factor(x[[by]], unique(x[[by]]))
  x$label <- distinct_labels(x$protein_id, x[["gene"]])
  volcano_plot(x, c("species", "panel"), n_labels)
}
