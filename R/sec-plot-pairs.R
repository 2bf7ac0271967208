#' Plot what kind of pairs were found
#'
#' Use this to check the pairs of [pairwise_pearson()] against the published pattern: most partners
#' peak within a few fractions of each other, and rest on well over five fractions.
#'
#' `plot()` of the pairs counts them by correlation and overlap and, if they were made with
#' `candidates`, by shift, peak distance and window (Figure 4 of Gilbert and Schulze 2019). `plot()`
#' of a [summary][summary.sec_pairs()], which a network has too, draws one grouping with its mean
#' and median correlation. For `by = "annotation"` it draws the edges between each pair of terms.
#'
#' @param x A result of [pairwise_pearson()], or of [summary.sec_pairs()] with `by`.
#' @param by,annotation As in [summary.sec_pairs()]; `NULL` gives the overview.
#' @param max_terms Whole number: the most terms to show; those with the most edges are taken.
#' @param ... Passed from the pairs' method to the summary's.
#' @return A ggplot.
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' run <- design[design$condition == "control" & design$replicate == 1, ]
#' pairs <- pairwise_pearson(x, sec_candidates(x, design = run), design = run)
#' plot(pairs)
#' plot(pairs, by = "shift")
#' plot(pairs, "annotation", read_sheet(proteoshift_example("sec_annotation.tsv")))
#' @family SEC-MS
#' @export
plot.sec_pairs <- function(x, by = NULL, annotation = NULL, ...) {
  x <- rows_to_plot(x, c(EDGE_ENDS, "r"))
  if (!is.null(by %||% annotation)) {
    return(plot.sec_pair_summary(summary.sec_pairs(x, by, annotation), ...))
  }
  groupings <- intersect(names(PAIR_TITLES), c(names(x), if (!is.null(x[["shift_a"]])) "shift"))
  counts <- do.call(rbind, lapply(groupings, function(by) {
    table <- summary.sec_pairs(x, by)
    data.frame(by = PAIR_TITLES[[by]], pair_bars(table[[by]], by), n_pairs = table$n_pairs)
  }))
  counts$by <- in_given_order(counts$by)
  ggplot2::ggplot(counts) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$n_pairs),
      fill = COLOURS[["blue"]]
    ) +
    ggplot2::facet_wrap("by", scales = "free", strip.position = "bottom") +
    ggplot2::scale_y_continuous(labels = big_number) +
    ggplot2::labs(x = NULL, y = "Pairs", title = paste(big_number(nrow(x)), "pairs")) +
    theme_proteoshift() +
    ggplot2::theme(strip.placement = "outside", strip.background = ggplot2::element_blank())
}

PAIR_TITLES <- c(
  r = "Correlation", shift = "Shift of a partner (fractions)",
  peak_distance = "Peak distance (fractions)", window = "Last fraction of the window",
  n = "Overlap (fractions)"
)

# A bin is named by its lower end, and a whole number stands in the middle of its bar.
pair_bars <- function(value, by) {
  if (by == "r") {
    return(data.frame(from = value, to = value + 0.9 * PAIR_BIN))
  }
  data.frame(from = value - 0.45, to = value + 0.45)
}

#' @rdname plot.sec_pairs
#' @export
plot.sec_pair_summary <- function(x, max_terms = 20, ...) {
  x <- rows_to_plot(x, c("condition", "n_pairs"))
  if (!is.null(x[["term_a"]])) {
    return(term_pairs_plot(x, check_count(max_terms)))
  }
  averages <- grep("^(mean|median)_", names(x), value = TRUE)
  by <- setdiff(names(x), c("condition", "n_pairs", "n_proteins", averages))
  if (length(by) != 1 || by == "protein_id") {
    ps_abort("To plot a summary, group it {.arg by} shift, annotation or a column such as n.")
  }
  panels <- ifelse(c("", averages) == "", "Pairs", sub("^[a-z]+_", "", c("", averages)))
  values <- data.frame(
    condition = x$condition, group = x[[by]], value = unlist(x[c("n_pairs", averages)]),
    panel = in_given_order(rep(panels, each = nrow(x))),
    average = rep(sub("_.*", "", c("", averages)), each = nrow(x)), row.names = NULL
  )
  counted <- values$panel == "Pairs"
  columns <- if (length(unique(x$condition)) > 1) ggplot2::vars(.data$condition)
  # Left to itself, ggplot2 4 looks for the bars' width in the panels without bars too, and warns.
  width <- 0.9 * if (is.numeric(x[[by]])) ggplot2::resolution(x[[by]], zero = FALSE) else 1
  ggplot2::ggplot(values, ggplot2::aes(.data$group, .data$value)) +
    ggplot2::geom_col(data = values[counted, ], fill = COLOURS[["blue"]], width = width) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$average), values[!counted, ]) +
    ggplot2::facet_grid(ggplot2::vars(.data$panel), columns, scales = "free_y", switch = "y") +
    ggplot2::scale_shape_manual(NULL, values = c(mean = 16, median = 5)) +
    ggplot2::labs(x = if (by %in% names(PAIR_TITLES)) PAIR_TITLES[[by]] else by, y = NULL) +
    theme_proteoshift() +
    ggplot2::theme(strip.placement = "outside", strip.background.y = ggplot2::element_blank())
}

term_pairs_plot <- function(x, max_terms) {
  x <- rows_to_plot(x, character(), c("term_a", "term_b"))
  totals <- rowsum(rep(x$n_pairs, 2), c(x$term_a, x$term_b))
  terms <- rownames(totals)[order_text(-totals[, 1], rownames(totals))]
  shown <- utils::head(terms, max_terms)
  x <- x[x$term_a %in% shown & x$term_b %in% shown, ]
  ends <- lapply(x[c("term_a", "term_b")], match, shown)
  x$across <- factor(shown[pmin(ends$term_a, ends$term_b)], shown)
  x$down <- factor(shown[pmax(ends$term_a, ends$term_b)], rev(shown))
  ggplot2::ggplot(x, ggplot2::aes(.data$across, .data$down, fill = .data$n_pairs)) +
    ggplot2::geom_tile(colour = "white") +
    (if (length(unique(x$condition)) > 1) ggplot2::facet_wrap("condition")) +
    ggplot2::scale_x_discrete(labels = shorten, drop = FALSE) +
    ggplot2::scale_y_discrete(labels = shorten, drop = FALSE) +
    scale_fill_amount(name = "Edges", labels = big_number) +
    ggplot2::labs(
      x = NULL, y = NULL, title = "Edges by pair of annotations",
      subtitle = if (length(terms) > max_terms) paste(max_terms, "of", length(terms), "terms")
    ) +
    theme_proteoshift() +
    upright_x_labels(length(shown))
}
