#' Plots of networks and their rewiring
#'
#' `plot()` draws each result of the network functions, and returns a ggplot that you can change.
#'
#' * [sec_network()]: the network of one condition, with a colour for each community. A large
#'   network shows its best edges. This needs igraph.
#' * [betweenness_change()]: each protein's betweenness in both networks, or with
#'   `type = "centralities"` the log2 changes of all five measures.
#' * [edge_change()]: one protein's neighbours in both networks, in the same places.
#' * [rewiring_test()]: each protein's change against the strength of the evidence for it.
#' * [rewiring_control()]: each protein's change against the range in random networks.
#' * [rewiring_reversal()]: the second change against the first.
#' * [network_topology()]: the distribution of degrees or of path lengths.
#' * [network_modules()]: each module's size and density.
#'
#' @param x A result of one of those functions.
#' @param type Text: which plot.
#' @param n_labels Whole number: the most proteins to name. Names that would overlap are left out.
#' @param condition Text: the condition whose network is drawn. `NULL` takes the first.
#' @param proteins Character vector of identifiers or gene names: draw only these proteins and their
#'   partners. `NULL` draws all.
#' @param max_edges Whole number: the most edges to draw, best score first.
#' @param seed Whole number: the seed of the layout.
#' @param protein Text: the identifier or gene name of the protein at the centre.
#'   `NULL` takes the one with the most edges gained
#'   or lost.
#' @param conditions Two pieces of text: what to call the networks.
#' @param ... Not used.
#' @return A ggplot.
#' @family SEC-MS
#' @examples
#' pairs <- function(proteins) t(utils::combn(proteins, 2))
#' complexes <- rbind(pairs(LETTERS[1:6]), pairs(LETTERS[7:12]), c("F", "L"))
#' bridged <- rbind(complexes[-1, ], cbind("A", LETTERS[7:10]))
#' plot(betweenness_change(complexes, bridged))
#' plot(edge_change(complexes, bridged), protein = "A", conditions = c("fed", "starved"))
#' @name network_plots
NULL

scale_direction <- function(other) {
  colours <- c(COLOURS[["vermilion"]], COLOURS[["blue"]], MUTED)
  names(colours) <- c("rises", "falls", other)
  ggplot2::scale_colour_manual(values = colours, breaks = names(colours))
}

check_two_names <- function(conditions) {
  if (!is.character(conditions) || length(conditions) != 2 || anyNA(conditions) ||
    conditions[1] == conditions[2]) {
    abort_argument(conditions, "conditions", "two different names")
  }
  conditions
}

# Names the `n_labels` proteins of highest `rank`, by the first member of their group.
name_top_proteins <- function(x, rank, n_labels) {
  top <- utils::head(order(-rank)[seq_len(sum(rank > 0))], check_count(n_labels, min = 0))
  ggplot2::geom_text(
    ggplot2::aes(label = first_member_label(.data$protein_id)), x[top, , drop = FALSE],
    colour = "black", size = 2.7, vjust = -0.7, hjust = "inward", check_overlap = TRUE
  )
}

proteins_not_shown <- function(all, shown, why) {
  if (nrow(all) > nrow(shown)) paste("Not shown:", big_number(nrow(all) - nrow(shown)), why)
}

#' @rdname network_plots
#' @export
plot.betweenness_change <- function(x, type = c("betweenness", "centralities"), n_labels = 10,
                                    conditions = c("before", "after"), ...) {
  type <- check_choice(type)
  conditions <- check_two_names(conditions)
  if (type == "centralities") {
    return(plot_log2_changes(x, conditions))
  }
  columns <- c("protein_id", "betweenness_before", "betweenness_after", "change")
  shown <- rows_to_plot(x, NULL, complete = columns)
  limits <- c(0, max(shown$betweenness_before, shown$betweenness_after, 1e-6) * 1.05)
  ggplot2::ggplot(shown, ggplot2::aes(.data$betweenness_before, .data$betweenness_after)) +
    ggplot2::geom_abline(colour = MUTED) +
    ggplot2::geom_point(ggplot2::aes(colour = change_direction(.data$change)), alpha = 0.6) +
    name_top_proteins(shown, abs(shown$change), n_labels) +
    scale_direction(other = "unchanged") +
    ggplot2::scale_x_sqrt(breaks = root_breaks, labels = as_text) +
    ggplot2::scale_y_sqrt(breaks = root_breaks, labels = as_text) +
    ggplot2::coord_equal(xlim = limits, ylim = limits) +
    ggplot2::labs(
      x = paste0("Betweenness, ", conditions[1], " (square-root axis)"),
      y = paste0("Betweenness, ", conditions[2]), colour = NULL,
      caption = proteins_not_shown(x, shown, "absent from one network")
    ) +
    theme_proteoshift()
}

root_breaks <- function(limits) {
  signif(seq(0, 0.9 * sqrt(limits[2]), length.out = 5)^2, 1)
}

plot_log2_changes <- function(x, conditions) {
  measures <- measures_in(x, "log2_change", "x")
  changes <- data.frame(
    measure = factor(rep(measures, each = nrow(x)), measures),
    log2_change = unlist(as.list(x)[centrality_column(measures, "log2_change")], use.names = FALSE)
  )
  changes <- rows_to_plot(changes, NULL, complete = "log2_change")
  counts <- table(changes$measure)
  varies <- stats::ave(changes$log2_change, changes$measure, FUN = stats::sd) > 0
  ggplot2::ggplot(changes, ggplot2::aes(.data$measure, .data$log2_change)) +
    ggplot2::geom_hline(yintercept = 0, colour = MUTED) +
    ggplot2::geom_violin(
      data = changes[which(varies), ], scale = "width", fill = COLOURS[["sky"]], colour = NA
    ) +
    ggplot2::geom_boxplot(width = 0.12, outlier.shape = NA) +
    ggplot2::scale_x_discrete(
      limits = measures, labels = paste0(measures, "\nn = ", big_number(as.vector(counts)))
    ) +
    ggplot2::labs(
      x = NULL, y = paste0("log2 (", conditions[2], " / ", conditions[1], ")"),
      caption = "Proteins with a value above 0 in both networks"
    ) +
    theme_proteoshift()
}

#' @rdname network_plots
#' @export
plot.rewiring_test <- function(x, n_labels = 10, ...) {
  needed <- c("protein_id", "contrast", "change", "statistic")
  shown <- rows_to_plot(x, "direction", complete = needed)
  shown$direction[is.na(shown$direction)] <- "not significant"
  ggplot2::ggplot(shown, ggplot2::aes(.data$change, abs(.data$statistic))) +
    ggplot2::geom_vline(xintercept = 0, colour = MUTED) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$direction), alpha = 0.7) +
    name_top_proteins(shown, abs(shown$statistic), n_labels) +
    ggplot2::facet_wrap(~ .data$contrast) +
    scale_direction(other = "not significant") +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.03, 0.08))) +
    ggplot2::labs(
      x = "Change in mean betweenness", y = "Evidence (absolute t statistic)", colour = NULL,
      caption = proteins_not_shown(x, shown, "on no shortest path")
    ) +
    theme_proteoshift()
}

#' @rdname network_plots
#' @export
plot.rewiring_control <- function(x, n_labels = 10, ...) {
  columns <- c("protein_id", "change", "random_mean", "random_sd")
  shown <- rows_to_plot(x, NULL, complete = columns)
  shown$rank <- rank(shown$change, ties.method = "first")
  ggplot2::ggplot(shown, ggplot2::aes(.data$rank, .data$change)) +
    ggplot2::geom_linerange(ggplot2::aes(
      ymin = .data$random_mean - 2 * .data$random_sd,
      ymax = .data$random_mean + 2 * .data$random_sd, colour = "random: mean and 2 SD"
    )) +
    ggplot2::geom_point(ggplot2::aes(colour = "real"), size = 1) +
    name_top_proteins(shown, abs(shown$change), n_labels) +
    ggplot2::scale_colour_manual(values = c(MUTED, COLOURS[["vermilion"]])) +
    ggplot2::labs(
      x = "Proteins, ranked by their change", y = "Change in betweenness", colour = "Networks",
      caption = proteins_not_shown(x, shown, "absent from one network")
    ) +
    theme_proteoshift() +
    ggplot2::theme(legend.position = "bottom")
}

#' @rdname network_plots
#' @export
plot.rewiring_reversal <- function(x, n_labels = 10, ...) {
  columns <- c("protein_id", "measure", "change", "recovery_change", "status")
  shown <- rows_to_plot(x, NULL, complete = columns)
  colours <- c(
    reversed = COLOURS[["green"]], persists = COLOURS[["purple"]], halfway = COLOURS[["orange"]],
    unchanged = MUTED
  )
  ggplot2::ggplot(shown, ggplot2::aes(.data$change, .data$recovery_change)) +
    ggplot2::geom_hline(yintercept = 0, colour = MUTED) +
    ggplot2::geom_abline(slope = -1, colour = MUTED, linetype = "dashed") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$status), alpha = 0.7) +
    name_top_proteins(shown, abs(shown$change), n_labels) +
    ggplot2::scale_colour_manual(values = colours) +
    ggplot2::labs(
      x = paste("Change in", shown$measure[1], "from before to after"),
      y = "Change from after to recovery", colour = NULL, subtitle = "Dashed: a full reversal",
      caption = proteins_not_shown(x, shown, "absent from a network")
    ) +
    theme_proteoshift()
}

#' @rdname network_plots
#' @export
plot.network_topology <- function(x, ...) {
  titles <- list(
    degree = c("Degree (edges of a protein)", "Share of proteins"),
    path_length = c("Shortest path (edges)", "Share of joined pairs")
  )
  by <- intersect(names(titles), names(x))
  if (length(by) != 1 || !"share" %in% names(x)) {
    ps_abort("To plot a topology, make it with {.code by = \"degree\"} or {.code \"path_length\"}.")
  }
  x <- rows_to_plot(x, NULL, complete = c("condition", by, "share"))
  x$condition <- factor(x$condition, unique(x$condition))
  lines <- x[x$condition %in% x$condition[duplicated(x$condition)], ]
  shape <- if (by == "degree") {
    law <- x[which(x[["fitted"]] > min(x$share) / 3), , drop = FALSE]
    list(
      if (nrow(law) > 1) ggplot2::geom_line(ggplot2::aes(y = .data$fitted), law),
      ggplot2::labs(caption = if (nrow(law) > 1) "Line: the best truncated power law"),
      ggplot2::scale_x_continuous(trans = "log1p", breaks = DEGREES), ggplot2::scale_y_log10()
    )
  } else {
    list(ggplot2::geom_line(data = lines), ggplot2::scale_x_continuous(breaks = whole_breaks))
  }
  ggplot2::ggplot(x, ggplot2::aes(.data[[by]], .data$share, colour = .data$condition)) +
    ggplot2::geom_point(alpha = 0.7) +
    shape +
    scale_groups(x$condition) +
    ggplot2::labs(x = titles[[by]][1], y = titles[[by]][2], colour = NULL) +
    theme_proteoshift()
}

DEGREES <- c(0, outer(c(1, 3), 10^(0:4)))

#' @rdname network_plots
#' @export
plot.network_modules <- function(x, ...) {
  x <- rows_to_plot(x, NULL, complete = c("condition", "module", "n_proteins", "density"))
  x <- x[!duplicated(module_numbers(x)), ]
  ggplot2::ggplot(x, ggplot2::aes(.data$n_proteins, .data$density)) +
    ggplot2::geom_count(colour = COLOURS[["blue"]], alpha = 0.7) +
    ggplot2::facet_wrap(~ factor(.data$condition, unique(x$condition))) +
    ggplot2::scale_x_log10() +
    ggplot2::scale_size(breaks = whole_breaks, range = c(1.8, 6)) +
    ggplot2::expand_limits(y = 0:1) +
    ggplot2::labs(x = "Proteins in the module", y = "Share of pairs joined", size = "Modules") +
    theme_proteoshift()
}
