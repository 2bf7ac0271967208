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

test_that("Cytoscape's summary is that of the largest component", {
  skip_if_not_installed("igraph")
  shape <- network_topology(edges_of("A-B B-C C-D X-Y Y-Z Z-X"), by = "largest_component")
  expect_equal(as.list(shape[-1]), list(
    n_proteins = 7, n_edges = 6, n_components = 2, largest_component = 4, density = 1 / 2,
    mean_degree = 3 / 2, mean_clustering = 0, mean_path_length = 5 / 3, diameter = 3, radius = 2,
    heterogeneity = 1 / 3, centralization = 1 / 3
  ))
  star <- network_topology(edges_of("A-B A-C A-D A-E"), by = "largest_component")
  expect_equal(c(star$radius, star$centralization), c(1, 1))
  empty <- network_topology(edges_of("A-B")[0, ], by = "largest_component")
  expect_identical(c(empty$radius, empty$centralization), c(NA_real_, NA_real_))
})

test_that("a truncated power law is recovered from its own shares", {
  share <- proportions((1:400)^-1.3 * exp(-(1:400) / 25))
  law <- truncated_power_law(0:400, 1e4 * c(1, share), 400)
  expect_equal(c(law$exponent, law$cutoff), c(1.3, 25), tolerance = 1e-3)
  expect_equal(law$fitted, c(NA, share / 2), tolerance = 1e-3)
})
