#' Cluster the changed proteins for a heat map
#'
#' Use this after [lfq_test()] to see which changed proteins move together over several conditions.
#'
#' It groups the proteins that are significant in any contrast by the shape of their centred log2
#' values, with k-means as LFQ-Analyst does. For the clustering alone, a missing value stands at the
#' mean of the protein's replicates, else at its overall mean.
#'
#' @param x The normalised [quant_table] that was tested.
#' @param tests A result of [lfq_test()].
#' @inheritParams lfq_test
#' @param n_clusters Whole number: the clusters to make, if there are that many proteins.
#' @inheritParams parallel_arguments
#' @return A data.frame with a row for each such protein in each sample: `protein_id`, `species`,
#'   `cluster` (1 is the largest), `sample`, `condition`, and `log2_centred`, the value less the
#'   protein's mean. `plot()` draws the heat map.
#' @family co-culture
#' @examplesIf requireNamespace("limma", quietly = TRUE)
#' x <- read_proteins(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' x <- lfq_ratio(assign_species(x, pattern = c(alga = "_ALGA$", bacterium = "_BACT$")))
#' design <- read_design(proteoshift_example("lfq_design.tsv"))
#' plot(lfq_clusters(x, lfq_test(x, design), design, n_clusters = 2))
#' @export
lfq_clusters <- function(x, tests, design, n_clusters = 6, seed = 1) {
  check_count(n_clusters)
  input <- quant_input(x, design, needs = "condition")
  tests <- check_table(tests, c("protein_id", "species", "significant"))
  changed <- unique(tests[which(tests$significant), c("protein_id", "species")])
  rows <- match(changed$protein_id, quant_ids(input$table))
  if (anyNA(rows)) {
    ps_abort("{.arg x} lacks tested proteins: {some_of(changed$protein_id[is.na(rows)], 3)}.")
  }
  design <- input$design[order(match(input$design$condition, input$design$condition)), ]
  values <- unname(log2(as.matrix(input$table))[rows, design$label, drop = FALSE])
  values <- values - rowMeans(values, na.rm = TRUE)
  cluster <- with_seed(check_seed(seed), cluster_shapes(values, design$condition, n_clusters))
  ranked <- order(cluster, changed$species, values[, 1], method = "radix")
  protein <- rep(ranked, each = nrow(design))
  sample <- rep(seq_len(nrow(design)), length(ranked))
  new_table(class = "lfq_clusters", list(
    protein_id = changed$protein_id[protein], species = changed$species[protein],
    cluster = cluster[protein], sample = design$label[sample], condition = design$condition[sample],
    log2_centred = values[cbind(protein, sample)]
  ))
}

cluster_shapes <- function(values, condition, n_clusters) {
  for (j in split(seq_along(condition), condition)) {
    part <- values[, j, drop = FALSE]
    values[, j] <- ifelse(is.na(part), rowMeans(part, na.rm = TRUE), part)
  }
  values[is.na(values)] <- 0
  shapes <- do.call(paste, as.data.frame(values))
  cluster <- if (length(unique(shapes)) <= n_clusters) {
    match(shapes, unique(shapes))
  } else {
    stats::kmeans(values, n_clusters, iter.max = 100, nstart = 10)$cluster
  }
  match(cluster, order(-tabulate(cluster)))
}

#' @export
print.lfq_clusters <- function(x, n = 10, ...) {
  print_table(x, "Clusters of changed proteins; plot() draws the heat map", n)
}

#' @export
plot.lfq_clusters <- function(x, ...) {
  x <- check_table(x, c("protein_id", "species", "cluster", "sample", "condition", "log2_centred"))
  if (nrow(x) == 0) {
    ps_abort("There is nothing to plot: no protein is significant.")
  }
  ordered <- c("protein_id", "sample", "condition")
  x[ordered] <- lapply(x[ordered], function(column) factor(column, unique(column)))
  # One panel, with lines between the blocks: a panel for each would leave no room for the values.
  x <- x[order(x$cluster, x$protein_id), ]
  x$row <- match(x$protein_id, unique(x$protein_id))
  ends <- function(position, block) c(tapply(position, block, max)) + 0.5
  middles <- function(ends) (ends + c(0.5, utils::head(ends, -1))) / 2
  clusters <- ends(x$row, x$cluster)
  conditions <- ends(as.integer(x$sample), x$condition)
  # About 60 letters fit across the plot.
  upright <- max(nchar(names(conditions))) * length(conditions) > 60
  # A few extreme values would leave all the others pale.
  reach <- max(1, stats::quantile(abs(x$log2_centred), 0.99, na.rm = TRUE), na.rm = TRUE)
  clamp <- function(values, range) pmin(pmax(values, range[1]), range[2])
  above <- ggplot2::dup_axis(breaks = middles(conditions), labels = shorten(names(conditions), 20))
  ggplot2::ggplot(x, ggplot2::aes(as.integer(.data$sample), .data$row, fill = .data$log2_centred)) +
    ggplot2::geom_raster() +
    ggplot2::geom_hline(yintercept = utils::head(clusters, -1), linewidth = 0.3) +
    ggplot2::geom_vline(xintercept = utils::head(conditions, -1), linewidth = 0.3) +
    ggplot2::scale_x_continuous(
      expand = c(0, 0), breaks = seq_len(nlevels(x$sample)), sec.axis = above,
      labels = sample_label(levels(x$sample))
    ) +
    ggplot2::scale_y_reverse(
      expand = c(0, 0), breaks = middles(clusters), labels = paste("Cluster", names(clusters)),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    scale_fill_signed(name = "log2 value\nless its mean", limits = c(-reach, reach), oob = clamp) +
    ggplot2::labs(x = NULL, y = paste(nlevels(x$protein_id), "proteins (grey: not measured)")) +
    theme_proteoshift() +
    upright_x_labels(nlevels(x$sample)) +
    ggplot2::theme(
      axis.text.x.top = ggplot2::element_text(
        angle = if (upright) 90 else 0, hjust = if (upright) 0 else 0.5, size = 9
      ),
      axis.ticks = ggplot2::element_blank(), panel.grid.major = ggplot2::element_blank()
    )
}
