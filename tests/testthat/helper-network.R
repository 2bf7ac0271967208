# edges_of("A-B B-C") is an edge table.
edges_of <- function(text) {
  ends <- matrix(unlist(strsplit(text, "[- ]")), ncol = 2, byrow = TRUE)
  data.frame(protein_a = ends[, 1], protein_b = ends[, 2])
}

clique_of <- function(proteins) {
  ends <- utils::combn(proteins, 2)
  data.frame(protein_a = ends[1, ], protein_b = ends[2, ])
}

# An igraph graph, drawn under a seed, whose vertices are named in sorted order.
named_graph <- function(graph, seed = 1) {
  testthat::skip_if_not_installed("igraph")
  graph <- withr::with_seed(seed, graph)
  igraph::set_vertex_attr(graph, "name", value = sprintf("P%05d", seq_len(igraph::vcount(graph))))
}

simulated_networks <- function(...) {
  source(system.file("scripts", "simulate-network.R", package = "proteoshift"), local = TRUE)
  simulate_networks(...)
}

# Draws a plot all the way, which is where ggplot2 raises its errors, and gives its layers' data.
drawn_layers <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_silent(ggplot2::ggplotGrob(plot))
  ggplot2::ggplot_build(plot)$data
}
