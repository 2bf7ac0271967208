#' Describe the shape of a network
#'
#' Use this to report a network's size, path lengths and degrees, or to list each protein's
#' centralities. Cytoscape's summary of a network describes its largest component alone; to get the
#' same numbers, use `by = "largest_component"`.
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
#'   * `"largest_component"`: the same columns. The first four count the whole network and the
#'     others describe its largest component, as in Cytoscape. Its `radius`, `heterogeneity` (the
#'     standard deviation of the degrees over their mean) and `centralization` (1 for a star, 0 if
#'     all degrees are equal) follow. Of components of equal size, the one with more edges counts.
#'     This needs igraph.
#'   * `"protein"`: `protein_id`, `betweenness`, `degree`, `closeness`, `stress`, `clustering`,
#'     `path_length` (its mean distance to the rest of its component) and `component_size`.
#'   * `"degree"`: each `degree` that occurs, with `n_proteins` and their `share`. The thesis
#'     compares this with a truncated power law, `degree^-exponent * exp(-degree / cutoff)`. Its
#'     `exponent` and `cutoff` are fitted by maximum likelihood, and `fitted` is the share that it
#'     predicts. They are `NA` if fewer than five degrees occur.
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
network_topology <- function(x,
                             by = c(
                               "network", "protein", "degree", "path_length", "largest_component"
                             ),
                             scale = c("component", "network"), threads = NULL) {
  by <- check_choice(by)
  scale <- check_choice(scale)
  threads <- check_threads(threads)
  tables <- lapply(as_graphs(x), function(graph) {
    switch(by,
      network = graph_shape(graph, threads),
      largest_component = largest_component_shape(graph, threads),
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
  data.frame(
    degree = seen - 1L, n_proteins = counts[seen], share = counts[seen] / sum(counts),
    truncated_power_law(seen - 1L, counts[seen], length(graph$ids) - 1)
  )
}

# The law of Clauset et al. 2009 (SIAM Rev 51:661), on the degrees from 1 to `highest`. It is an
# exponential family, so the likelihood has one maximum.
truncated_power_law <- function(degree, count, highest, min_degrees = 5) {
  linked <- degree > 0
  none <- rep(NA_real_, length(degree))
  if (sum(linked) < min_degrees) {
    return(list(fitted = none, exponent = none, cutoff = none))
  }
  k <- seq_len(highest)
  unit <- stats::weighted.mean(degree, count)
  log_share <- function(par) {
    weight <- -par[1] * log(k) - par[2] * k / unit
    weight - max(weight) - log(sum(exp(weight - max(weight))))
  }
  misfit <- function(par) -stats::weighted.mean(log_share(par)[degree[linked]], count[linked])
  par <- stats::nlminb(c(1, 1), misfit, lower = c(-Inf, 0))$par
  fitted <- exp(log_share(par))[degree[linked]] * sum(count[linked]) / sum(count)
  list(fitted = replace(none, linked, fitted), exponent = par[1], cutoff = unit / par[2])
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

# Heterogeneity and centralization are those of Dong and Horvath 2007 (BMC Syst Biol 1:24).
largest_component_shape <- function(graph, threads) {
  component <- graph_paths(graph, threads)$component
  n_components <- max(0L, component)
  size <- function(nodes) tabulate(component[nodes], n_components)
  largest <- order(-size(seq_along(component)), -size(graph$from))[1]
  part <- induced_graph(graph, which(component == largest))
  shape <- graph_shape(part, threads)
  shape[c("n_proteins", "n_edges", "n_components")] <-
    list(length(graph$ids), length(graph$from), n_components)
  degree <- graph_degree(part)
  n <- length(degree)
  network <- bare_igraph(part, "for the radius of a network")
  spread <- sqrt(mean((degree - mean(degree))^2))
  cbind(shape, lapply(list(
    radius = if (n > 0) igraph::radius(network) else NA_real_,
    heterogeneity = spread / mean(degree),
    centralization = n / (n - 2) * (max(0, degree) / (n - 1) - shape$density)
  ), finite_or_na))
}

#' @export
print.network_topology <- function(x, n = 20, ...) {
  print_table(x, "Network topology", check_count(n, min = 0))
}
