#' Plot an MS1 screen
#'
#' @param x A result of [mpc_ms1()], [mpc_tree()] or [mpc_compare()].
#' @param type Text: what to draw.
#' * `"tree"`: the treatments, coloured by cluster, with each node's AU support.
#' * `"heatmap"`: the score of each module in each treatment.
#' * `"effects"`: the size of each treatment's effect.
#' * `"pca"`: the samples on their first two principal components.
#' * `"silhouette"`: the mean silhouette at each number of modules.
#' * `"cross_check"`: a tanglegram of the tree and the direct one, without modules.
#' @param titles Two pieces of text: the names of the trees of a tanglegram.
#' @param ... Not used.
#' @return A ggplot.
#' @family MS1 screens
#' @examples
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' screen <- mpc_ms1(features, design, control = "DMSO")
#' plot(screen, "heatmap")
#' plot(screen, "pca")
#' @export
plot.mpc_ms1 <- function(x,
                         type = c("tree", "heatmap", "effects", "pca", "silhouette", "cross_check"),
                         ...) {
  published <- x$settings$method == "published"
  switch(check_choice(type),
    tree = plot_treatment_tree(x, if (!isTRUE(x$overview$meaningful)) tree_verdict(x)),
    heatmap = plot_module_scores(x, if (published) "Correlation" else "Mean\neigenfeature"),
    effects = plot_treatment_effects(x$treatments, x$settings$alpha),
    pca = plot_screen_samples(x$samples, x$treatments$condition, x$overview),
    silhouette = plot_module_sweep(x$sweep),
    cross_check = plot_tanglegram(
      untangle_trees(x$tree, x$direct_tree), c("From modules", "Direct"),
      x$overview$direct_agreement
    )
  )
}

#' @rdname plot.mpc_ms1
#' @export
plot.mpc_tree <- function(x, type = c("tree", "heatmap"), ...) {
  switch(check_choice(type),
    tree = plot_treatment_tree(x),
    heatmap = plot_module_scores(x, "Score")
  )
}

#' @rdname plot.mpc_ms1
#' @export
plot.mpc_comparison <- function(x, titles = c("First screen", "Second screen"), ...) {
  if (!is.character(titles) || length(titles) != 2) {
    abort_argument(titles, "titles", "two pieces of text")
  }
  plot_tanglegram(list(x$x_tree, x$y_tree), titles, x$test$correlation, x$test$p_value)
}

plot_module_scores <- function(x, legend) {
  cells <- x$associations
  modules <- unique(cells$module)
  cells$module <- factor(cells$module, modules)
  cells$condition <- factor(cells$condition, x$tree$labels[x$tree$order])
  scores <- tapply(cells$score, cells[c("module", "condition")], identity)
  levels <- modules[stats::hclust(stats::dist(scores), "average")$order]
  cells$module <- factor(cells$module, levels)
  tested <- !is.null(cells[["fdr"]])
  dots <- if (tested) {
    ggplot2::geom_point(data = cells[which(cells$fdr < x$settings$alpha), ], size = 0.7)
  }
  ggplot2::ggplot(cells, ggplot2::aes(.data$module, .data$condition)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$score)) +
    dots +
    scale_fill_signed() +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(
      title = "Modules in each treatment", x = "Module", y = NULL, fill = legend,
      subtitle = paste0(
        "In the order of the tree.",
        if (tested) paste0(" Dots: unlike the other treatments (FDR < ", x$settings$alpha, ").")
      )
    ) +
    theme_proteoshift() +
    upright_x_labels(length(modules)) +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(ncol(scores))))
}

plot_treatment_effects <- function(treatments, alpha) {
  outcomes <- c(paste("FDR <", alpha), "Not significant", "Not tested")
  treatments$outcome <- factor(match(treatments$significant, c(TRUE, FALSE, NA)), 1:3, outcomes)
  treatments$condition <- stats::reorder(treatments$condition, -treatments$rank)
  ggplot2::ggplot(treatments, ggplot2::aes(y = .data$condition)) +
    ggplot2::geom_col(
      ggplot2::aes(ifelse(is.na(.data$effect_size), 0, .data$effect_size), fill = .data$outcome),
      width = 0.7
    ) +
    ggplot2::geom_point(ggplot2::aes(.data$rms_log2_change), shape = 1) +
    ggplot2::scale_fill_manual(
      values = stats::setNames(c(COLOURS[["vermilion"]], MUTED, "white"), outcomes)
    ) +
    ggplot2::labs(
      title = "Size of each treatment's effect",
      subtitle = "Circles: as observed. Bars: with the noise between replicates taken out.",
      x = "Root mean square log2 fold change", y = NULL, fill = NULL
    ) +
    theme_proteoshift() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(nrow(treatments))))
}

# Each treatment has its own pair of colour and shape, for as long as a legend can list them.
plot_screen_samples <- function(samples, treatments, overview, max_legend = 36) {
  samples <- samples[order(!samples$is_control, match(samples$condition, treatments)), ]
  samples$condition <- factor(samples$condition, unique(samples$condition))
  samples$centre1 <- stats::ave(samples$pc1, samples$condition)
  samples$centre2 <- stats::ave(samples$pc2, samples$condition)
  n <- nlevels(samples$condition)
  turn <- seq_len(n - any(samples$is_control)) - 1
  colours <- c(if (any(samples$is_control)) "black", unname(COLOURS[turn %% 6 + 1]))
  shapes <- c(if (any(samples$is_control)) 4, c(16, 17, 15, 1, 2, 0)[turn %/% 6 %% 6 + 1])
  legend <- if (n <= max_legend) ggplot2::guide_legend(ncol = ceiling(n / 14)) else "none"
  axis <- function(i, share) sprintf("Principal component %d (%.0f%% of variance)", i, 100 * share)
  names <- ggplot2::geom_text(
    ggplot2::aes(.data$centre1, .data$centre2, label = .data$condition),
    samples[!duplicated(samples$condition), ],
    size = 2.5, vjust = -0.9, check_overlap = TRUE
  )
  ggplot2::ggplot(samples, ggplot2::aes(.data$pc1, .data$pc2, colour = .data$condition)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$centre1, yend = .data$centre2),
      alpha = 0.4, show.legend = FALSE
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$condition), size = 2) +
    (if (n > max_legend) names) +
    ggplot2::scale_colour_manual(NULL, values = colours, guide = legend) +
    ggplot2::scale_shape_manual(NULL, values = shapes, guide = legend) +
    ggplot2::labs(
      title = "Samples by their log2 fold changes", subtitle = "Lines join replicates.",
      x = axis(1, overview$pc1_share), y = axis(2, overview$pc2_share)
    ) +
    theme_proteoshift()
}

plot_module_sweep <- function(sweep) {
  ggplot2::ggplot(sweep, ggplot2::aes(.data$n_modules, .data$silhouette)) +
    (if (nrow(sweep) > 1) ggplot2::geom_line(colour = MUTED)) +
    ggplot2::geom_point(colour = ifelse(sweep$in_tree, COLOURS[["blue"]], MUTED)) +
    ggplot2::geom_point(
      data = sweep[sweep$reported, ], shape = 1, size = 5, colour = COLOURS[["vermilion"]]
    ) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(
      title = "How well the features fall into modules",
      subtitle = "Blue numbers of modules make the tree; the circled one is reported.",
      x = "Number of modules", y = "Mean silhouette width"
    ) +
    theme_proteoshift()
}
