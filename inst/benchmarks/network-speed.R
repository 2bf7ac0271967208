# betweenness_change() beside igraph, and its growth. We compute five measures from edge tables;
# igraph computes betweenness and closeness from graphs that are built beforehand.
source(system.file("benchmarks", "helpers.R", package = "proteoshift"))

edge_table <- function(graph) {
  ends <- igraph::as_edgelist(graph)
  data.frame(protein_a = paste0("P", ends[, 1]), protein_b = paste0("P", ends[, 2]))
}

random_pair <- function(nodes, edges) {
  withr::with_seed(1, lapply(1:2, function(i) edge_table(igraph::sample_gnm(nodes, edges))))
}

hela_run <- function(phase) {
  x <- read_proteins(data_file("sec", paste0("heusel2020_hela_", phase, ".tsv.gz")))
  masses <- read_sheet(data_file("sec", "human_mass.tsv.gz"))
  x <- add_annotation(x, data.frame(protein_id = masses$Entry, mass_kda = masses$Mass / 1000))
  standards <- read_sheet(data_file("sec", "heusel2020_calibration.tsv.gz"))
  list(x = x, calibration = sec_calibrate(standards$std_elu_fractions, standards$std_weights_kDa))
}

same_centralities <- function(ours, peers) {
  all(vapply(1:2, function(i) {
    column <- function(name) {
      values <- ours[[paste0(name, c("_before", "_after")[i])]]
      values[match(names(peers[[i]]$betweenness), ours$protein_id)]
    }
    n <- column("component_size")
    isTRUE(all.equal(
      c(column("betweenness") * (n - 1) * (n - 2) / 2, column("closeness")),
      unlist(peers[[i]], use.names = FALSE),
      tolerance = 1e-10
    ))
  }, logical(1)))
}

against_igraph <- function(case, pair, must, goal) {
  graphs <- lapply(pair, function(edges) igraph::graph_from_data_frame(edges[1:2], FALSE))
  peer <- function(graph) {
    list(
      betweenness = igraph::betweenness(graph),
      closeness = igraph::closeness(graph, normalized = TRUE)
    )
  }
  cbind(nodes = igraph::vcount(graphs[[1]]), edges = nrow(pair[[1]]), race(
    case, function(threads) betweenness_change(pair[[1]], pair[[2]], threads = threads),
    function() lapply(graphs, peer), same_centralities, must, goal,
    portable = TRUE
  ))
}

hela <- lapply(c("interphase", "mitosis"), hela_run)
hela_pair <- function(method) {
  lapply(hela, function(run) sec_network(run$x, calibration = run$calibration, method = method))
}
ring <- edge_table(igraph::make_ring(5000))

show_table(
  "betweenness_change() against igraph (nodes and edges of the first network)",
  against_igraph("random", random_pair(5000, 1e5), c(18, 16), c(40, 25)),
  against_igraph("HeLa, score", hela_pair("score"), 2, 5),
  against_igraph("HeLa, published", hela_pair("published"), 2, 5),
  against_igraph("ring", list(ring, ring), 2, 5)
)

# Exact betweenness takes nodes x edges steps, which grow 10-fold and 100-fold here.
compare <- function(pair) betweenness_change(pair[[1]], pair[[2]])
show_table(
  "Growth",
  growth("5,000 nodes, 100,000 edges; 10x edges", function(k) random_pair(5000, k * 1e5), compare),
  growth("2,000 nodes, 20,000 edges; 10x both", function(k) random_pair(k * 2e3, k * 2e4), compare)
)
