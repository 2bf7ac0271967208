# A whole network as a picture, as in Figure 6 of Gilbert's thesis.

#' @rdname network_plots
#' @export
plot.sec_network <- function(x, condition = NULL, proteins = NULL, max_edges = 3000, n_labels = 10,
                             seed = 1, ...) {
  rlang::check_dots_empty()
  edges <- rows_to_plot(x, NULL, complete = EDGE_ENDS)
  conditions <- edge_conditions(edges)
  condition <- match_condition(condition %||% conditions[1], levels(conditions), "condition")
  edges <- edges[conditions == condition, , drop = FALSE]
  chosen <- chosen_nodes(proteins, edges)
  edges <- around_proteins(edges, chosen)
  spoke <- edges$protein_a %in% chosen | edges$protein_b %in% chosen
  score <- edges[["score"]] %||% rep(0, nrow(edges))
  best <- order_text(!spoke, -score, edges$protein_a, edges$protein_b)
  best <- utils::head(best, check_count(max_edges))
  graph <- new_graph(edges[best, EDGE_ENDS], NULL, "x")
  nodes <- placed_nodes(graph, check_seed(seed))
  nodes$label <- first_member_label(first_known(edge_genes(graph$ids, edges), graph$ids))
  named <- union(match(chosen, graph$ids), nodes_to_name(nodes, check_count(n_labels, min = 0)))
  draw_graph(graph, nodes, named[!is.na(named)]) +
    ggplot2::labs(
      title = if (condition != ONE_CONDITION) condition,
      subtitle = paste(collapse = " ", c(
        big_number(length(graph$ids)), "proteins and",
        if (length(best) < nrow(edges)) paste("the best", big_number(length(best)), "of"),
        big_number(nrow(edges)), "edges"
      )),
      caption = "Colour: the largest communities. Size: the number of partners."
    )
}

chosen_nodes <- function(proteins, edges) {
  if (is.null(proteins)) {
    return(character())
  }
  if (!is_text(proteins) || length(proteins) == 0) {
    abort_argument(proteins, "proteins", "identifiers or gene names")
  }
  ids <- sorted_ids(edges[EDGE_ENDS])
  found <- find_proteins(as_text(proteins), ids, edge_genes(ids, edges))
  if (anyNA(found)) {
    ps_abort(c(
      "This network has no edge of {some_of(proteins[is.na(found)])}.",
      i = "Give {.arg proteins} as the network spells them, such as {some_of(ids[1])}."
    ))
  }
  ids[found]
}

# The edges among `chosen` and their partners.
around_proteins <- function(edges, chosen) {
  if (length(chosen) == 0) {
    return(edges)
  }
  near <- unlist(edges[edges$protein_a %in% chosen | edges$protein_b %in% chosen, EDGE_ENDS])
  edges[edges$protein_a %in% near & edges$protein_b %in% near, , drop = FALSE]
}

# Each node's place, degree and community, the largest community first. The edges of well connected
# proteins pull less, so that large complexes do not collapse to a dot.
placed_nodes <- function(graph, seed) {
  network <- bare_igraph(graph, "to draw a network")
  degree <- graph_degree(graph)
  pull <- 1 / sqrt(pmin(degree[graph$from], degree[graph$to]))
  with_seed(seed, {
    place <- igraph::layout_with_fr(network, weights = pull, grid = "nogrid")
    community <- as.integer(igraph::membership(igraph::cluster_louvain(network)))
  })
  community <- match(community, order(-tabulate(community)))
  data.frame(x = place[, 1], y = place[, 2], degree = degree, community = community)
}

# The best connected protein of each community, then the second best, and so on.
nodes_to_name <- function(nodes, n) {
  by_degree <- order(nodes$community, -nodes$degree)
  utils::head(by_degree[order(data.table::rowid(nodes$community[by_degree]))], n)
}

draw_graph <- function(graph, nodes, named) {
  links <- data.frame(
    x = nodes$x[graph$from], y = nodes$y[graph$from],
    x_end = nodes$x[graph$to], y_end = nodes$y[graph$to]
  )
  colours <- unname(COLOURS[names(COLOURS) != "black"])
  nodes$colour <- first_known(colours[nodes$community], rep(MUTED, nrow(nodes)))
  largest <- max(2, min(5, 60 / sqrt(nrow(nodes))))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$x_end, yend = .data$y_end), links,
      colour = "grey55", linewidth = 0.2, alpha = max(0.45, min(0.8, 600 / nrow(links)))
    ) +
    ggplot2::geom_point(ggplot2::aes(size = .data$degree, colour = .data$colour)) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label), nodes[named, , drop = FALSE],
      size = 2.9, vjust = -0.9, check_overlap = TRUE
    ) +
    ggplot2::scale_colour_identity() +
    ggplot2::scale_size(range = c(0.4, 1) * largest, guide = "none") +
    ggplot2::coord_equal(clip = "off") +
    ggplot2::theme_void(base_size = 11) +
    ggplot2::theme(
      plot.margin = ggplot2::margin(8, 24, 8, 24),
      plot.subtitle = ggplot2::element_text(colour = "grey30", margin = ggplot2::margin(2, 0, 12)),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
}
