# The centralities of one graph, as Cytoscape's analyzer scales them.

CENTRALITIES <- c("betweenness", "degree", "closeness", "stress", "clustering")

ratio_or_zero <- function(x, divisor) {
  ratio <- x / divisor
  ratio[divisor <= 0] <- 0
  ratio
}

# `paths` holds the kernel's sums over ordered pairs.
scaled_betweenness <- function(paths, scale) {
  n <- if (scale == "component") component_sizes(paths) else length(paths$component)
  ratio_or_zero(paths$betweenness, (n - 1) * (n - 2))
}

component_sizes <- function(paths) {
  tabulate(paths$component)[paths$component]
}

graph_paths <- function(graph, threads) {
  run_kernel(cpp_path_totals(graph, kernel_context(threads, "Shortest paths")))
}

graph_clustering <- function(graph, threads) {
  triangles <- run_kernel(cpp_count_triangles(graph, kernel_context(threads)))
  degree <- graph_degree(graph)
  ratio_or_zero(2 * triangles, degree * (degree - 1))
}

graph_centrality <- function(graph, scale, threads) {
  paths <- graph_paths(graph, threads)
  size <- component_sizes(paths)
  new_table(list(
    protein_id = graph$ids,
    betweenness = scaled_betweenness(paths, scale),
    degree = graph_degree(graph),
    closeness = ratio_or_zero(size - 1, paths$distance),
    stress = representable_stress(paths$stress),
    clustering = graph_clustering(graph, threads),
    path_length = replace(paths$distance / (size - 1), size == 1, NA_real_),
    component_size = size
  ))
}

representable_stress <- function(stress) {
  beyond <- !is.finite(stress)
  if (any(beyond)) {
    ps_warn(c(
      "The stress of {sum(beyond)} protein{?s} exceeds 1e308, the largest number, and is NA.",
      i = "Betweenness and the other measures are not affected."
    ))
  }
  replace(stress, beyond, NA_real_)
}

# Equal centralities can differ in their last digits, when two graphs add their terms in
# different orders. That is no change.
centrality_difference <- function(before, after) {
  change <- after - before
  replace(change, which(abs(change) <= 1e-13 * pmax(before, after)), 0L)
}

centrality_log2_ratio <- function(before, after) {
  ratio <- log2(after) - log2(before)
  ratio[which(centrality_difference(before, after) == 0)] <- 0
  replace(ratio, !(before > 0 & after > 0) %in% TRUE, NA_real_)
}

centrality_status <- function(before, after) {
  zeros <- (before == 0) + 2 * (after == 0)
  status <- c("both", "zero_before", "zero_after", "zero_both")[1 + zeros]
  status[is.na(before)] <- "absent_before"
  status[is.na(after)] <- "absent_after"
  status
}

change_direction <- function(change) {
  c("falls", "unchanged", "rises")[sign(change) + 2]
}
