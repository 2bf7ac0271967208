#' Compare each protein's centrality between two networks
#'
#' Use this to describe how the proteins' places differ between the networks of two conditions. A
#' protein whose betweenness changes has gained or lost a place on the paths between complexes.
#' Betweenness is noisy, because one chance edge can redirect thousands of paths, so judge a change
#' with [rewiring_test()] before you rely on it.
#'
#' @section Definitions:
#' These are the definitions of Cytoscape's analyzer. Networks are undirected and unweighted.
#' Repeated, reversed and self edges are left out, with a message. Below, n is the number of
#' proteins in the protein's connected component, and k the number of its neighbours.
#'
#' * **Betweenness**: the share of the shortest paths between two other proteins that pass through
#'   it, summed over ordered pairs and divided by (n - 1)(n - 2); 0 if n is below 3.
#' * **Degree**: k.
#' * **Closeness**: 1 over its mean distance to the rest of its component; 0 if it is alone.
#' * **Stress**: the number of shortest paths through it, over ordered pairs. It is a double, exact
#'   up to 2^53 and rounded above. Beyond 1e308 it is `NA`, with a warning.
#' * **Clustering**: the edges among its neighbours over k(k - 1) / 2; 0 if k is below 2.
#'
#' Under Cytoscape's scaling the middle of three proteins in a row has betweenness 1, the most
#' there is, so tiny components head the ranking. `scale = "network"` avoids that.
#'
#' @param before,after The network of one condition each: an igraph graph, or a data.frame or
#'   two-column matrix with a row for each edge. The proteins are in `protein_a` and `protein_b`,
#'   else in the first two columns. Every row is an edge, whatever its score.
#' @param scale Text: whether n, in the divisor of betweenness, counts the protein's `"component"`
#'   or the whole `"network"`.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `betweenness_change` with a row for each protein of either network,
#'   largest absolute `change` first:
#'   * `protein_id`.
#'   * `betweenness_before`, `betweenness_after`: `NA` where the network lacks the protein.
#'   * `change`: after minus before.
#'   * `log2_change`: log2 of after over before; `NA` unless both are above 0.
#'   * `status`: `"both"` (above 0 in both), `"zero_before"`, `"zero_after"`, `"zero_both"`,
#'     `"absent_before"` or `"absent_after"`.
#'   * `degree_before`, `degree_after`, `degree_change`, `degree_log2_change`, `degree_status`, and
#'     the same five for `closeness`, `stress` and `clustering`.
#'   * `component_size_before`, `component_size_after`: the proteins in its component.
#'   * `direction`: whether betweenness `"rises"`, `"falls"` or is `"unchanged"`; `NA` if absent.
#'
#'   `summary()` gives a row for each `measure`: the proteins in which it rises, falls, is unchanged
#'   or cannot be compared (`n_rises`, `n_falls`, `n_unchanged`, `n_absent`), and the median and
#'   standard deviation of the log2 changes. See [network_plots] for `plot()`.
#' @seealso [term_enrichment()], with `group = "direction"`, for the terms of the proteins whose
#'   betweenness rises or falls.
#' @family SEC-MS
#' @examples
#' triangles <- data.frame(
#'   protein_a = c("A", "B", "C", "X", "Y", "Z"),
#'   protein_b = c("B", "C", "A", "Y", "Z", "X")
#' )
#' before <- rbind(triangles, c("A", "X"))
#' after <- rbind(triangles, c("B", "X"))
#' change <- betweenness_change(before, after)
#' change
#' summary(change)
#' @export
betweenness_change <- function(before, after, scale = c("component", "network"), threads = NULL) {
  scale <- check_choice(scale)
  threads <- check_threads(threads)
  graphs <- compared_graphs(before = before, after = after)
  ids <- graph_ids(graphs)
  sides <- lapply(graphs, centrality_of, ids, scale, threads)
  measures <- lapply(CENTRALITIES, function(measure) {
    compare_centrality(measure, sides$before[[measure]], sides$after[[measure]])
  })
  result <- c(list(protein_id = ids), unlist(measures, recursive = FALSE))
  result$component_size_before <- sides$before$component_size
  result$component_size_after <- sides$after$component_size
  result$direction <- change_direction(result$change)
  note_small_components(result, scale)
  new_table(lapply(result, `[`, largest_first(result$change)), class = "betweenness_change")
}

# The columns of graph_centrality() for `ids`, with NA for those that the graph lacks.
centrality_of <- function(graph, ids, scale, threads) {
  lapply(graph_centrality(graph, scale, threads), `[`, match(ids, graph$ids))
}

# Rounding keeps the order of tied proteins the same on every processor.
largest_first <- function(change) {
  order(-signif(abs(change), 10))
}

# Betweenness is the subject, so its comparisons carry no prefix.
centrality_column <- function(measure, part) {
  bare <- measure == "betweenness" & !part %in% c("before", "after")
  ifelse(bare, part, paste(measure, part, sep = "_"))
}

compare_centrality <- function(measure, before, after) {
  columns <- list(
    before = before, after = after, change = centrality_difference(before, after),
    log2_change = centrality_log2_ratio(before, after), status = centrality_status(before, after)
  )
  stats::setNames(columns, centrality_column(measure, names(columns)))
}

note_small_components <- function(result, scale) {
  top <- utils::head(largest_first(result$change), 10)
  top <- top[!result$change[top] %in% c(0, NA)]
  size <- ifelse(result$change > 0, result$component_size_after, result$component_size_before)
  largest <- max(0, result$component_size_before, result$component_size_after, na.rm = TRUE)
  small <- sum(size[top] < largest / 10)
  if (scale == "component" && small > 0) {
    ps_inform(c(
      "Small components hold {small} of the {length(top)} largest change{?s}.",
      i = "Cytoscape's scaling favours those; {.code scale = \"network\"} does not."
    ))
  }
}

#' @export
print.betweenness_change <- function(x, n = 10, ...) {
  heading <- paste("Change in centrality:", big_number(nrow(x)), "proteins")
  print_table(x, heading, check_count(n, min = 0), columns = 8)
}

# The measures whose `parts` have survived any subsetting of columns.
measures_in <- function(x, parts, arg) {
  whole <- vapply(CENTRALITIES, function(m) all(centrality_column(m, parts) %in% names(x)), NA)
  if (!any(whole)) {
    check_table(x, centrality_column("betweenness", parts), arg)
  }
  CENTRALITIES[whole]
}

#' @export
summary.betweenness_change <- function(object, ...) {
  rows <- lapply(measures_in(object, c("change", "log2_change"), "object"), function(measure) {
    change <- object[[centrality_column(measure, "change")]]
    ratio <- object[[centrality_column(measure, "log2_change")]]
    data.frame(
      measure = measure, n_rises = sum(change > 0, na.rm = TRUE),
      n_falls = sum(change < 0, na.rm = TRUE), n_unchanged = sum(change == 0, na.rm = TRUE),
      n_absent = sum(is.na(change)), median_log2_change = stats::median(ratio, na.rm = TRUE),
      sd_log2_change = stats::sd(ratio, na.rm = TRUE)
    )
  })
  do.call(rbind, rows)
}
