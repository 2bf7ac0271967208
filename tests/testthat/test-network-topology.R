test_that("the summaries agree with igraph", {
  graph <- named_graph(igraph::sample_gnm(200, 260))
  shape <- network_topology(graph)
  parts <- igraph::components(graph)
  expect_equal(as.list(shape), list(
    condition = "all", n_proteins = 200, n_edges = 260, n_components = parts$no,
    largest_component = max(parts$csize), density = igraph::edge_density(graph), mean_degree = 2.6,
    mean_clustering = igraph::transitivity(graph, "average", isolates = "zero"),
    mean_path_length = igraph::mean_distance(graph), diameter = igraph::diameter(graph)
  ))
  degrees <- network_topology(graph, "degree")
  expect_equal(degrees$share, igraph::degree_distribution(graph)[degrees$degree + 1])
  expect_equal(sum(degrees$n_proteins), 200)
  for (graph in list(graph, named_graph(igraph::make_ring(150)))) {
    expect_equal(network_topology(graph, "path_length")$n_pairs, igraph::distance_table(graph)$res)
  }
})

test_that("each condition is a network of its own", {
  edges <- cbind(edges_of("A-B B-C A-C"), condition = c("fed", "fed", "starved"))
  proteins <- network_topology(edges, "protein")
  expect_identical(proteins$condition, rep(c("fed", "starved"), 3:2))
  expect_identical(proteins$betweenness, c(0, 1, 0, 0, 0))
  expect_output(print(proteins), "Network topology")
})

test_that("an empty network has no means", {
  shape <- network_topology(data.frame())
  expect_identical(c(shape$n_edges, shape$mean_degree, shape$mean_path_length), c(0, NA, NA))
  for (by in c("protein", "degree", "path_length")) {
    expect_identical(nrow(network_topology(data.frame(), by)), 0L)
  }
})
