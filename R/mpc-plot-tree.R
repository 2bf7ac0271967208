# Trees lie on their side, so that the treatments' names read across.

# The `nodes` (height, position) and the `branches` (from x, y to xend, yend) of an hclust.
tree_layout <- function(tree) {
  n <- length(tree$labels)
  children <- ifelse(tree$merge < 0, -tree$merge, n + tree$merge)
  position <- c(order(tree$order), numeric(n - 1))
  for (node in seq_len(n - 1)) {
    position[n + node] <- mean(position[children[node, ]])
  }
  height <- c(numeric(n), tree$height)
  list(
    nodes = data.frame(x = tree$height, y = position[-seq_len(n)]),
    branches = data.frame(
      x = rep(tree$height, 3), xend = c(height[children], tree$height),
      y = position[c(children, children[, 1])], yend = position[c(children, children[, 2])]
    )
  )
}

geom_branches <- function(branches, ...) {
  ggplot2::geom_segment(
    ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend), branches,
    lineend = "square", ...
  )
}

# Neighbouring clusters differ in colour however many there are.
cluster_shades <- function(clusters) {
  (match(clusters, unique(clusters)) - 1) %% 6 + 1
}

plot_treatment_tree <- function(x, caution = NULL, with_bp = FALSE) {
  layout <- tree_layout(x$tree)
  n <- nrow(x$treatments)
  nodes <- cbind(layout$nodes, x$support)[-(n - 1), ]
  nodes <- nodes[!is.na(nodes$au), ]
  leaves <- x$treatments[x$tree$order, ]
  shade <- cluster_shades(leaves$cluster)
  quiet <- (leaves[["significant"]] %||% TRUE) %in% FALSE
  text_size <- label_size(n)
  bp <- ggplot2::geom_text(
    ggplot2::aes(label = sprintf("%.2f", .data$bp)), nodes,
    hjust = 1.15, vjust = 1.4, size = text_size / 3, colour = COLOURS[["green"]]
  )
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    geom_branches(layout$branches, colour = "grey35") +
    ggplot2::geom_point(
      data = data.frame(x = 0, y = seq_len(n)), size = text_size / 3, shape = 21, stroke = 1,
      colour = COLOURS[shade], fill = ifelse(quiet, "white", COLOURS[shade])
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = sprintf("%.2f", .data$au)), nodes,
      hjust = 1.15, vjust = -0.4, size = text_size / 3,
      colour = ifelse(nodes$supported, "black", "grey55"), fontface = 1 + nodes$supported
    ) +
    (if (with_bp) bp) +
    ggplot2::scale_x_reverse() +
    ggplot2::scale_y_continuous(
      breaks = seq_len(n), labels = shorten(leaves$condition, 40), position = "right"
    ) +
    ggplot2::labs(
      title = "Treatments that act alike", x = "Distance (1 - Pearson correlation)", y = NULL,
      subtitle = paste(strwrap(caution %||% paste(
        "Numbers: AU support, bold where supported.",
        if (with_bp) "Green, below: plain bootstrap.", "Colours: clusters.",
        if (any(quiet)) "Open: no significant effect."
      ), 95), collapse = "\n")
    ) +
    theme_proteoshift() +
    ggplot2::theme(
      panel.grid.major.y = ggplot2::element_blank(), panel.border = ggplot2::element_blank(),
      axis.ticks.y = ggplot2::element_blank(),
      axis.text.y.right = ggplot2::element_text(size = text_size + 1, colour = "black")
    )
}

# The modules of a table of associations, with those side by side that are alike in `column`.
module_order <- function(cells, column) {
  modules <- unique(cells$module)
  values <- tapply(cells[[column]], list(factor(cells$module, modules), cells$condition), identity)
  modules[stats::hclust(stats::dist(values), "average")$order]
}

# The modules stand at 1, 2, ... and the tree to the left of 0, `tree_share` as wide as they are.
plot_clustered_heatmap <- function(x, column, caution = NULL, tree_share = 0.35) {
  cells <- x$associations
  modules <- module_order(cells, column)
  leaves <- x$treatments[x$tree$order, ]
  cells <- data.frame(
    x = match(cells$module, modules), y = match(cells$condition, leaves$condition),
    value = cells[[column]]
  )
  layout <- tree_layout(x$tree)
  stretch <- -tree_share * length(modules) / max(x$tree$height, 1e-9)
  layout$branches[c("x", "xend")] <- layout$branches[c("x", "xend")] * stretch
  layout$nodes$x <- layout$nodes$x * stretch
  n <- nrow(leaves)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$value), cells) +
    geom_branches(layout$branches, colour = "grey35") +
    ggplot2::geom_point(
      data = data.frame(x = 0, y = seq_len(n)), size = label_size(n) / 3,
      colour = COLOURS[cluster_shades(leaves$cluster)]
    ) +
    ggplot2::geom_point(data = layout$nodes[x$support$supported %in% TRUE, ], shape = 8) +
    scale_fill_signed() +
    ggplot2::scale_x_continuous(
      breaks = seq_along(modules), labels = modules, expand = c(0.02, 0)
    ) +
    ggplot2::scale_y_continuous(
      breaks = seq_len(n), labels = shorten(leaves$condition, 40), position = "right",
      expand = c(0, 0)
    ) +
    ggplot2::labs(
      title = "Treatments and their modules", x = "Module", y = NULL,
      fill = if (column == "score") "Score" else "Correlation",
      subtitle = paste(
        strwrap(caution %||% "Stars: supported nodes. Coloured dots: clusters.", 95),
        collapse = "\n"
      )
    ) +
    theme_proteoshift() +
    upright_x_labels(1.3 * length(modules)) +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), panel.border = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank(),
      axis.text.y.right = ggplot2::element_text(size = label_size(n), colour = "black")
    )
}

# `trees` have the same leaves under the same numbers. Each is scaled to its own height.
plot_tanglegram <- function(trees, titles, correlation, p_value = NULL) {
  labels <- shorten(trees[[1]]$labels)
  n <- length(labels)
  gap <- 0.3
  leaf_x <- gap + 0.1 + 0.04 * max(nchar(labels))
  sides <- Map(function(tree, side) {
    branches <- tree_layout(tree)$branches
    branches[c("x", "xend")] <- side * (leaf_x + branches[c("x", "xend")] / max(tree$height, 1e-9))
    leaves <- data.frame(x = side * (leaf_x - 0.03), y = order(tree$order), label = labels)
    list(
      geom_branches(branches, colour = "grey35"),
      ggplot2::geom_text(
        ggplot2::aes(.data$x, .data$y, label = .data$label), leaves,
        hjust = (1 + side) / 2, size = label_size(n) / 2.8
      )
    )
  }, trees, c(-1, 1))
  links <- data.frame(
    x = -gap, xend = gap, y = order(trees[[1]]$order), yend = order(trees[[2]]$order)
  )
  ggplot2::ggplot() +
    sides +
    geom_branches(links, colour = COLOURS[["blue"]]) +
    ggplot2::scale_x_continuous(
      breaks = c(-1, 1) * (leaf_x + 0.5), labels = titles, position = "top"
    ) +
    ggplot2::labs(
      title = "Two trees of the same treatments", x = NULL, y = NULL,
      subtitle = paste0(
        if (!is.na(correlation)) sprintf("Cophenetic correlation %.2f", correlation),
        if (!is.null(p_value)) paste(", p =", format(p_value, digits = 2))
      )
    ) +
    theme_proteoshift() +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), panel.border = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank(), axis.text.y = ggplot2::element_blank(),
      axis.text.x = ggplot2::element_text(size = 11, colour = "black")
    )
}
