# Distances between treatments, and the trees and clusters that they give.

has_spread <- function(x) {
  colSums(abs(x - rep(x[1, ], each = nrow(x)))) > 1e-10 * colSums(abs(x))
}

gives_tree <- function(profiles) {
  nrow(profiles) >= MIN_MODULES && all(has_spread(profiles))
}

# 1 - Pearson between the columns, averaged over the matrices. A column without spread
# correlates with nothing.
mean_pearson_distance <- function(profiles) {
  distances <- lapply(profiles, function(x) {
    r <- suppressWarnings(stats::cor(x))
    r[is.na(r)] <- 0
    1 - r
  })
  Reduce(`+`, distances) / length(distances)
}

as_distances <- function(distance) {
  structure(stats::as.dist(distance), call = NULL)
}

average_linkage <- function(distance) {
  tree <- stats::hclust(stats::as.dist(distance), "average")
  tree$call <- NULL
  tree$dist.method <- "1 - Pearson"
  tree
}

cut_by_silhouette <- function(tree, distance) {
  cuts <- lapply(seq(2, max(2, nrow(distance) - 1)), function(k) unname(stats::cutree(tree, k)))
  widths <- lapply(cuts, treatment_silhouettes, distance)
  best <- which.max(vapply(widths, mean, 0))
  data.frame(condition = tree$labels, cluster = cuts[[best]], silhouette = widths[[best]])
}

treatment_silhouettes <- function(cluster, distance) {
  sizes <- tabulate(cluster)
  totals <- rowsum(distance, cluster)
  own <- cbind(cluster, seq_along(cluster))
  within <- totals[own] / (sizes[cluster] - 1)
  totals[own] <- Inf
  between <- unname(apply(totals / sizes, 2, min))
  widths <- (between - within) / pmax(between, within)
  ifelse(is.finite(widths), widths, 0)
}

# The leaves under each merge.
node_leaves <- function(tree) {
  leaves <- vector("list", nrow(tree$merge))
  for (node in seq_along(leaves)) {
    children <- tree$merge[node, ]
    leaves[[node]] <- c(-children[children < 0], unlist(leaves[children[children > 0]]))
  }
  leaves
}

# The tree's leaves with each node turned so that its first name comes first. Random draws that
# follow this order do not depend on that of the design.
leaves_by_name <- function(tree) {
  place <- order(order_text(tree$labels))
  leaves <- list()
  for (node in seq_len(nrow(tree$merge))) {
    branches <- lapply(tree$merge[node, ], function(i) if (i < 0) -i else leaves[[i]])
    leaves[[node]] <- unlist(branches[order(vapply(branches, function(i) min(place[i]), 0))])
  }
  leaves[[length(leaves)]]
}

# NA where a tree has too few leaves, or all its merges at one height.
cophenetic_correlation <- function(a, b) {
  a <- as.matrix(stats::cophenetic(a))
  b <- as.matrix(stats::cophenetic(b))[rownames(a), rownames(a)]
  suppressWarnings(stats::cor(a[lower.tri(a)], b[lower.tri(b)]))
}
