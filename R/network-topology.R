#' Describe the shape of a network
#'
#' Size, path lengths and degrees of each condition's network, or each protein's centralities.
#'
#' @inheritSection betweenness_change Definitions
#' @param x An edge table or igraph graph (see [betweenness_change()]), or a named list of them. A
#'   `condition` column splits a table into one network for each condition.
#' @param by Text: what a row of the result stands for.
#' @inheritParams betweenness_change
#' @return A data.frame of class `network_topology` that starts with `condition`. The other columns
#'   depend on `by`.
#'   * `"network"`: `n_proteins`, `n_edges`, `n_components`, `largest_component` (its proteins),
#'     `density` (edges over possible edges), `mean_degree`, `mean_clustering`, and the
#'     `mean_path_length` and `diameter` (the longest shortest path) over the pairs that a path
#'     joins. A mean of nothing is `NA`.
#'   * `"protein"`: `protein_id`, `betweenness`, `degree`, `closeness`, `stress`, `clustering`,
#'     `path_length` (its mean distance to the rest of its component) and `component_size`.
#'   * `"degree"`: each `degree` that occurs, with `n_proteins` and their `share`.
#'   * `"path_length"`: each `path_length` in edges, with `n_pairs` (unordered) and their `share`.
#'
#'   `plot()` draws the last two.
#' @family SEC-MS
#' @examples
#' chain <- data.frame(protein_a = c("A", "B", "C", "C"), protein_b = c("B", "C", "D", "E"))
#' network_topology(chain)
#' network_topology(chain, by = "protein")
#' plot(network_topology(chain, by = "path_length"))
#' @export
network_topology <- function(x, by = c("network", "protein", "degree", "path_length"),
                             scale = c("component", "network"), threads = NULL) {
  by <- check_choice(by)
  scale <- check_choice(scale)
  threads <- check_threads(threads)
  tables <- lapply(as_graphs(x), function(graph) {
    switch(by,
      network = graph_shape(graph, threads),
      protein = graph_centrality(graph, scale, threads),
      degree = degree_distribution(graph),
      path_length = path_length_distribution(graph_paths(graph, threads))
    )
  })
  stack_conditions(tables, "network_topology")
}

degree_distribution <- function(graph) {
  counts <- tabulate(graph_degree(graph) + 1)
  seen <- which(counts > 0)
  data.frame(degree = seen - 1L, n_proteins = counts[seen], share = counts[seen] / sum(counts))
}

path_length_distribution <- function(paths) {
  pairs <- paths$pairs_at_distance[-1] / 2
  data.frame(path_length = seq_along(pairs), n_pairs = pairs, share = pairs / sum(pairs))
}

graph_shape <- function(graph, threads) {
  paths <- graph_paths(graph, threads)
  lengths <- path_length_distribution(paths)
  degree <- graph_degree(graph)
  n <- length(degree)
  over <- function(total, count) if (count > 0) total / count else NA_real_
  data.frame(
    n_proteins = n, n_edges = length(graph$from), n_components = max(0L, paths$component),
    largest_component = max(0L, component_sizes(paths)),
    density = over(sum(degree), n * (n - 1)), mean_degree = over(sum(degree), n),
    mean_clustering = over(sum(graph_clustering(graph, threads)), n),
    mean_path_length = over(sum(paths$distance), 2 * sum(lengths$n_pairs)),
    diameter = nrow(lengths)
  )
}

#' @export
print.network_topology <- function(x, n = 20, ...) {
  print_table(x, "Network topology", check_count(n, min = 0))
}
