#' Plot an MS1 screen
#'
#' Start with `"effects"` to see which treatments did something, and with `"tree"` or `"distances"`
#' to see which act alike. `"pca"` and `"runs"` show whether a sample failed. The figure numbers
#' below are those of Simopoulos et al.
#'
#' @param x A result of [mpc_ms1()], [mpc_tree()] or [mpc_compare()].
#' @param type Text: what to draw.
#' * `"tree"`: the treatments, coloured by cluster, with each node's AU support.
#' * `"heatmap"`: the score of each module in each treatment.
#' * `"effects"`: the size of each treatment's effect.
#' * `"pca"`: the samples on two principal components (Figures 2, 4 and S2).
#' * `"silhouette"`: the mean silhouette at each number of modules.
#' * `"cross_check"`: a tanglegram of the tree and the direct one, from plain means.
#' * `"distances"`: how alike each pair of treatments is, with the supported neighbours marked.
#' * `"runs"`: each run's distance from its replicates, its gaps and any drift, in the order of
#'   injection.
#' * `"clustered_heatmap"`: the tree beside each module's correlation with each treatment, with
#'   stars at the supported nodes (Figures 3 and 5).
#' * `"support"`: the tree with both the AU and the plain bootstrap support (Figure S3).
#' * `"intensities"`: the distribution of all values, by quartile (Figure S1).
#'
#' A comparison has `"tanglegram"` (Figures 6 and S4) and `"shuffles"`, the correlations that
#' shuffled labels give (Figure S5).
#' @param components Two whole numbers from 1 to 3: the principal components of `"pca"`.
#' @param colour,shape Text: columns of the design, such as a drug and a dose, that mark the samples
#'   in `"pca"`. With both `NULL`, each treatment has its own mark.
#' @param titles Two pieces of text: the names of the trees of a tanglegram.
#' @param ... Not used.
#' @return A ggplot.
#' @family MS1 screens
#' @examples
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' design$drug <- sub("-[HL]$", "", design$condition)
#' design$dose <- sub("^[^-]*-?", "", design$condition)
#' screen <- mpc_ms1(features, design, control = "DMSO")
#' plot(screen, "clustered_heatmap")
#' plot(screen, "pca", components = 2:3, colour = "drug", shape = "dose")
#' @export
plot.mpc_ms1 <- function(x,
                         type = c(
                           "tree", "heatmap", "effects", "pca", "silhouette", "cross_check",
                           "distances", "runs", "clustered_heatmap", "support", "intensities"
                         ),
                         ..., components = 1:2, colour = NULL, shape = NULL) {
  type <- check_choice(type)
  if (type != "pca" && !(missing(components) && is.null(c(colour, shape)))) {
    ps_abort("{.arg components}, {.arg colour} and {.arg shape} apply only to the type {.val pca}.")
  }
  published <- x$settings$method == "published"
  by_modules <- (x$overview[["distance_from"]] %||% "modules") == "modules"
  caution <- if (!isTRUE(x$overview$meaningful)) tree_verdict(x)
  switch(type,
    tree = plot_treatment_tree(x, caution),
    heatmap = plot_module_scores(x, if (published) "Correlation" else "Mean\neigenfeature"),
    effects = plot_treatment_effects(x$treatments, x$settings$alpha),
    pca = plot_screen_samples(x, components, colour, shape),
    silhouette = plot_module_sweep(x$sweep),
    cross_check = plot_tanglegram(
      untangle_trees(x$tree, x$direct_tree),
      c(if (by_modules) "From modules" else "The screen's", "Direct"), x$overview$direct_agreement
    ),
    distances = plot_treatment_distances(x),
    runs = plot_screen_runs(result_part(x, "runs")),
    clustered_heatmap = plot_clustered_heatmap(x, "correlation", caution),
    support = plot_treatment_tree(x, caution, with_bp = TRUE),
    intensities = plot_screen_intensities(
      result_part(x, "intensities"), x$overview$min_intensity, x$settings$scale
    )
  )
}

#' @rdname plot.mpc_ms1
#' @export
plot.mpc_tree <- function(x, type = c("tree", "heatmap", "clustered_heatmap", "support"), ...) {
  switch(check_choice(type),
    tree = plot_treatment_tree(x),
    heatmap = plot_module_scores(x, "Score"),
    clustered_heatmap = plot_clustered_heatmap(x, "score"),
    support = plot_treatment_tree(x, with_bp = TRUE)
  )
}

#' @rdname plot.mpc_ms1
#' @export
plot.mpc_comparison <- function(x, titles = c("First screen", "Second screen"), ...,
                                type = c("tanglegram", "shuffles")) {
  # The other plots take their type second, so that is understood here too.
  if (rlang::is_string(titles, c("tanglegram", "shuffles"))) {
    return(plot(x, type = titles))
  }
  if (!is.character(titles) || length(titles) != 2) {
    abort_argument(titles, "titles", "two pieces of text")
  }
  switch(check_choice(type),
    tanglegram = plot_tanglegram(
      list(x$x_tree, x$y_tree), titles, x$test$correlation, x$test$p_value
    ),
    shuffles = plot_label_shuffles(result_part(x, "shuffles"), x$test)
  )
}

plot_module_scores <- function(x, legend) {
  cells <- x$associations
  modules <- module_order(cells, "score")
  cells$module <- factor(cells$module, modules)
  cells$condition <- factor(cells$condition, x$tree$labels[x$tree$order])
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
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(nrow(x$treatments))))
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
      values = stats::setNames(c(COLOURS[["vermilion"]], MUTED, "grey85"), outcomes)
    ) +
    ggplot2::labs(
      title = "Size of each treatment's effect",
      subtitle = "Circles: as observed. Bars: with the noise between replicates taken out.",
      x = "Root mean square log2 fold change", y = NULL, fill = NULL
    ) +
    theme_proteoshift() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(nrow(treatments))))
}

plot_treatment_distances <- function(x) {
  distance <- as.matrix(result_part(x, "distances"))
  leaves <- x$tree$labels[x$tree$order]
  cells <- data.frame(
    condition = factor(rownames(distance), leaves),
    neighbour = factor(rep(colnames(distance), each = nrow(distance)), leaves),
    correlation = 1 - as.vector(distance)
  )
  cells$correlation[cells$condition == cells$neighbour] <- NA
  ggplot2::ggplot(cells, ggplot2::aes(.data$neighbour, .data$condition)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$correlation)) +
    ggplot2::geom_point(data = x$neighbours[x$neighbours$supported %in% TRUE, ], size = 0.9) +
    scale_fill_signed() +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(
      title = "How alike each pair of treatments is", x = NULL, y = NULL, fill = "1 - distance",
      subtitle = "Dots: the supported neighbours of each row."
    ) +
    theme_proteoshift() +
    upright_x_labels(length(leaves)) +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(length(leaves))))
}

plot_label_shuffles <- function(bars, test) {
  ggplot2::ggplot(bars) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$n),
      fill = MUTED
    ) +
    ggplot2::geom_vline(xintercept = test$correlation, colour = COLOURS[["vermilion"]]) +
    ggplot2::labs(
      title = "Agreement of the two trees, against chance",
      subtitle = sprintf(
        "Bars: with shuffled labels. Line: as observed, %.2f (p = %.2g).",
        test$correlation, test$p_value
      ),
      x = "Cophenetic correlation", y = "Shuffles"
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
      subtitle = paste(
        "The circled number of modules is reported.",
        if (any(sweep$in_tree)) "The blue ones make the tree."
      ),
      x = "Number of modules", y = "Mean silhouette width"
    ) +
    theme_proteoshift()
}
