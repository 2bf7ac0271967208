#' List the edges gained, lost and kept between two networks
#'
#' Use this to see which partners a protein gains and loses. An edge whose score lies near the
#' network's cut comes and goes by chance, so compare two replicates of one condition too: that
#' shows how much turnover chance alone makes.
#'
#' @inheritParams betweenness_change
#' @return A data.frame of class `edge_change` with a row for each edge of either network:
#'   * `protein_a`, `protein_b`: its ends, in sorted order.
#'   * `status`: `"gained"` (only in `after`), `"lost"` (only in `before`) or `"kept"`.
#'   * `shared_proteins`: `TRUE` if both networks hold both proteins. Otherwise the edge may have
#'     come or gone only because a protein was not detected.
#'   * `gene_a`, `gene_b`, if a network has them.
#'
#'   `summary()` gives `n_gained`, `n_lost`, `n_kept` and `jaccard` (the share kept), for all edges
#'   and for those between shared proteins. `plot(x, protein)` draws one protein's neighbourhood
#'   in both networks; see [network_plots].
#' @family SEC-MS
#' @examples
#' before <- data.frame(protein_a = c("A", "A", "B", "D"), protein_b = c("B", "C", "C", "E"))
#' after <- data.frame(protein_a = c("B", "A", "A", "D"), protein_b = c("A", "D", "E", "E"))
#' edges <- edge_change(before, after)
#' summary(edges)
#' plot(edges, protein = "A")
#' @export
edge_change <- function(before, after) {
  graphs <- compared_graphs(before = before, after = after)
  ids <- graph_ids(graphs)
  keys <- lapply(graphs, edge_keys, ids)
  key <- sort(union(keys$before, keys$after))
  ends <- key_rows(key, length(ids))
  shared <- ids %in% graphs$before$ids & ids %in% graphs$after$ids
  genes <- edge_genes(ids, before, after)
  columns <- list(
    protein_a = ids[ends$a], protein_b = ids[ends$b],
    status = c("lost", "gained", "kept")[(key %in% keys$before) + 2 * (key %in% keys$after)],
    shared_proteins = shared[ends$a] & shared[ends$b]
  )
  columns[EDGE_GENES] <- list(genes[ends$a], genes[ends$b])
  new_table(Filter(Negate(is.null), columns), class = "edge_change")
}

# A number for each edge that is the same in every graph on some of `ids`.
edge_keys <- function(graph, ids) {
  position <- match(graph$ids, ids)
  pair_key(position[graph$from], position[graph$to], length(ids))
}

#' @export
print.edge_change <- function(x, n = 10, ...) {
  print_table(x, paste("Change in edges:", big_number(nrow(x)), "edges"), check_count(n, min = 0))
}

#' @export
summary.edge_change <- function(object, ...) {
  object <- check_table(object, c("status", "shared_proteins"))
  count <- function(edges, status) {
    data.frame(
      edges = edges, n_gained = sum(status == "gained"), n_lost = sum(status == "lost"),
      n_kept = sum(status == "kept"), jaccard = share_true(status == "kept")
    )
  }
  rbind(
    count("all", object$status),
    count("between shared proteins", object$status[object$shared_proteins])
  )
}
