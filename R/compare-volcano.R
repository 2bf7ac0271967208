# The volcano plot of any test.

# More panels side by side than this are too narrow for their labels.
MAX_VOLCANO_COLUMNS <- 4

# `x` has `logFC`, `P.Value`, `significant`, the one or two columns `panels` (of two, the first runs
# down the page), and for `n_labels` above 0 a `label`. `calls` are the words for up and down.
# Rows that are TRUE in a column `chosen` are ringed and named in any case.
volcano_plot <- function(x, panels, n_labels = 0, calls = c("Up", "Down"),
                         x_title = "log2 fold change") {
  x <- x[order(x$P.Value, na.last = NA), , drop = FALSE]
  if (nrow(x) == 0) {
    ps_abort("There are no p-values to plot; the column {.field reason} says why.")
  }
  colours <- c(COLOURS[["vermilion"]], COLOURS[["blue"]], MUTED)
  names(colours) <- c(calls, "Not significant")
  significant <- x$significant %in% TRUE
  x$call <- names(colours)[ifelse(significant, 1 + (x$logFC < 0), 3)]
  x$height <- -log10(pmax(x$P.Value, .Machine$double.xmin))
  is_chosen <- x[["chosen"]] %||% logical(nrow(x))
  chosen <- x[is_chosen, , drop = FALSE]
  named <- x[significant & !is_chosen, , drop = FALSE]
  named <- named[data.table::rowidv(named, panels) <= n_labels, , drop = FALSE]
  as_grid <- length(panels) == 2 && length(unique(x[[panels[2]]])) <= MAX_VOLCANO_COLUMNS
  labeller <- ggplot2::label_wrap_gen(24)
  ggplot2::ggplot(x[rev(seq_len(nrow(x))), ], ggplot2::aes(.data$logFC, .data$height)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey80") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$call), size = 0.9, alpha = 0.7) +
    list(
      if (nrow(named) > 0) {
        ggplot2::geom_text(
          ggplot2::aes(label = .data$label), named,
          size = 2.6, vjust = -0.6, hjust = "inward", check_overlap = TRUE
        )
      },
      if (nrow(chosen) > 0) {
        list(
          ggplot2::geom_point(data = chosen, shape = 1, size = 2.6),
          ggplot2::geom_text(
            ggplot2::aes(label = .data$label), chosen,
            size = 2.8, vjust = -0.9, hjust = "inward", fontface = "bold"
          )
        )
      },
      if (as_grid) {
        ggplot2::facet_grid(stats::reformulate(panels[2], panels[1]), labeller = labeller)
      } else {
        ggplot2::facet_wrap(panels, labeller = labeller)
      }
    ) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.02, 0.1))) +
    ggplot2::scale_colour_manual(values = colours, limits = names(colours)) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2.5, alpha = 1))) +
    ggplot2::labs(x = x_title, y = "-log10 p-value", colour = NULL) +
    theme_proteoshift() +
    ggplot2::theme(legend.position = "top")
}

# A short label for each of `ids`, which differs wherever they do: the gene, else the accession.
# A long name keeps its end, where locus tags differ. Proteins of one gene get their accession too.
distinct_labels <- function(ids, genes = NULL, width = 16) {
  first <- which(!duplicated(ids))
  distinct <- as_text(ids[first])
  accession <- accession_of(sub(";.*", "", distinct))
  gene <- sub(";.*", "", as_text(genes[first] %||% NA))
  name <- ifelse(rep_len(gene %in% c(NA, ""), length(first)), accession, gene)
  label <- sample_label(name, width)
  both <- paste0(label, " (", sample_label(accession, width), ")")
  for (longer in list(ifelse(name == accession, name, both), accession, distinct)) {
    alike <- label %in% label[duplicated(label)]
    label[alike] <- longer[alike]
  }
  label[match(ids, ids[first])]
}
