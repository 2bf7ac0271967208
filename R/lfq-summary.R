# Summaries and the volcano plot of lfq_test()'s result.

MAX_VOLCANO_COLUMNS <- 4

#' @rdname lfq_test
#' @param object A result of `lfq_test()`, which is also the `x` of `plot()`.
#' @param ... Not used.
#' @export
summary.lfq_test <- function(object, ...) {
  columns <- c("species", "contrast", "logFC", "significant", "valid", "on_off")
  object <- check_table(object, columns)[columns]
  object <- object[order(object$species, na.last = NA, method = "radix"), ]
  summarise_groups(object, c("species", "contrast"), function(one) {
    list(
      n_proteins = nrow(one), n_tested = sum(one$valid),
      n_up = sum(one$significant & one$logFC > 0), n_down = sum(one$significant & one$logFC < 0),
      n_on = sum(one$on_off %in% "on"), n_off = sum(one$on_off %in% "off")
    )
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
#' @export
plot.lfq_test <- function(x, n_labels = 5, contrasts = NULL, ...) {
  x <- check_table(x, c("protein_id", "species", "contrast", "logFC", "P.Value", "significant"))
  offered <- unique(x$contrast)
  unknown <- setdiff(contrasts, offered)
  if (length(unknown) > 0) {
    abort_argument(unknown, "contrasts", paste("among", some_of(offered)))
  }
  n_calls <- tabulate(match(x$contrast[which(x$significant)], offered), length(offered))
  shown <- contrasts %||% utils::head(offered[order(-n_calls)], MAX_VOLCANO_COLUMNS)
  plot <- plot_volcanoes(x[x$contrast %in% shown, ], "contrast", check_count(n_labels, min = 0))
  plot + ggplot2::labs(subtitle = if (is.null(contrasts) && length(shown) < length(offered)) {
    paste("The", length(shown), "of", length(offered), "contrasts with the most calls")
  })
}

plot_volcanoes <- function(x, by, n_labels) {
  x$panel <- factor(x[[by]], unique(x[[by]]))
  x <- x[order(x$P.Value, na.last = NA), ]
  if (nrow(x) == 0) {
    ps_abort("There are no p-values to plot; the column {.field reason} says why.")
  }
  colours <- c(Up = COLOURS[["vermilion"]], Down = COLOURS[["blue"]], `Not significant` = MUTED)
  x$call <- names(colours)[ifelse(x$significant, 1 + (x$logFC < 0), 3)]
  x$height <- -log10(pmax(x$P.Value, .Machine$double.xmin))
  named <- x[x$significant, ]
  named$name <- shorten(sub(";.*", "", first_known(named[["gene"]], named$protein_id)), 14)
  place <- stats::ave(named$P.Value, named$species, named$panel, FUN = seq_along)
  facets <- if (nlevels(x$panel) <= MAX_VOLCANO_COLUMNS) {
    ggplot2::facet_grid(species ~ panel, labeller = ggplot2::label_wrap_gen(24))
  } else {
    ggplot2::facet_wrap(~ species + panel)
  }
  ggplot2::ggplot(x[rev(seq_len(nrow(x))), ], ggplot2::aes(.data$logFC, .data$height)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey80") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$call), size = 0.9, alpha = 0.7) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$name), named[place <= n_labels, ],
      size = 2.6, vjust = -0.6, hjust = "inward", check_overlap = TRUE
    ) +
    facets +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.02, 0.1))) +
    ggplot2::scale_colour_manual(values = colours, limits = names(colours)) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2.5, alpha = 1))) +
    ggplot2::labs(x = "log2 fold change", y = "-log10 p-value", colour = NULL) +
    theme_proteoshift() +
    ggplot2::theme(legend.position = "top")
}
