centrality_table <- function(x, scale = "component", threads = 2) {
  graph_centrality(as_graph(x), scale, threads)
}

# The walks of a pair's shortest length are its shortest paths, so matrix powers count them.
stress_by_powers <- function(graph) {
  distance <- igraph::distances(graph)
  adjacency <- igraph::as_adjacency_matrix(graph, sparse = FALSE)
  paths <- walks <- diag(nrow(distance))
  for (step in seq_len(max(distance[is.finite(distance)]))) {
    walks <- walks %*% adjacency
    paths[distance == step] <- walks[distance == step]
  }
  vapply(seq_len(nrow(paths)), function(v) {
    through <- outer(distance[, v], distance[v, ], "+") == distance
    sum((outer(paths[, v], paths[v, ]) * through)[-v, -v])
  }, numeric(1))
}

# Squares in a row, joined at their corners "J0" to "Jn": 2^n shortest paths from end to end.
square_chain <- function(n) {
  sides <- paste0(rep(c("U", "D"), each = n), seq_len(n))
  data.frame(a = sides, b = paste0("J", c(rep(seq_len(n) - 1, 2), rep(seq_len(n), 2))))
}

test_that("all measures agree with igraph and matrix powers, on both kernels", {
  graphs <- list(
    named_graph(igraph::sample_gnm(150, 160)), named_graph(igraph::sample_gnm(131, 1500)),
    named_graph(igraph::sample_grg(150, 0.16)), named_graph(igraph::make_ring(101)),
    named_graph(igraph::make_lattice(c(9, 11))), named_graph(igraph::make_full_graph(17)),
    named_graph(igraph::sample_pa(120, directed = FALSE))
  )
  for (graph in graphs) {
    parts <- igraph::components(graph)
    n <- parts$csize[parts$membership]
    raw <- 2 * unname(igraph::betweenness(graph))
    closeness <- unname(igraph::closeness(graph, normalized = TRUE))
    stress <- stress_by_powers(graph)
    for (ours in list(centrality_table(graph), with_portable_kernels(centrality_table(graph)))) {
      expect_equal(ours$betweenness, ifelse(n > 2, raw / ((n - 1) * (n - 2)), 0), tolerance = 1e-12)
      expect_equal(ours$closeness, ifelse(n > 1, closeness, 0), tolerance = 1e-12)
      expect_equal(ours$degree, unname(igraph::degree(graph)))
      expect_equal(ours$clustering, unname(igraph::transitivity(graph, "local", isolates = "zero")))
      expect_identical(ours$stress, stress)
    }
    expect_equal(
      centrality_table(graph, "network")$betweenness,
      unname(igraph::betweenness(graph, normalized = TRUE))
    )
  }
})

test_that("the middle of three proteins has betweenness 1 in its component", {
  edges <- edges_of("A-B B-C X-Y Z-Z")
  ours <- centrality_table(edges)
  expect_identical(ours$betweenness, c(0, 1, 0, 0, 0, 0))
  expect_identical(ours$stress, c(0, 2, 0, 0, 0, 0))
  expect_equal(ours$closeness, c(2 / 3, 1, 2 / 3, 1, 1, 0))
  expect_identical(ours$path_length, c(1.5, 1, 1.5, 1, 1, NA))
  expect_equal(centrality_table(edges, "network")$betweenness[2], 2 / (5 * 4))
})

test_that("threads change no bit", {
  graph <- named_graph(igraph::sample_grg(900, 0.06))
  expect_identical(centrality_table(graph, threads = 1), centrality_table(graph, threads = 5))
})

test_that("stress is exact beyond 32 bits", {
  ours <- centrality_table(square_chain(40))
  # From a corner, 2^k paths reach the k-th corner and 2^(k - 1) each side before it.
  one_way <- sum(2 * 2^(1:20))
  expect_identical(ours$stress[ours$protein_id == "J20"], 2 * one_way^2 + 4)
})

test_that("counts of paths that outgrow single precision stay exact", {
  # Layers of 7 proteins, each joined to all of the next: 7^k paths, odd and soon above 2^24. All
  # sources of a layer reach the others in step, so the search in lanes takes them.
  layers <- expand.grid(a = 1:7, b = 1:7, layer = 1:13)
  graph <- igraph::graph_from_data_frame(
    data.frame(paste(layers$layer, layers$a), paste(layers$layer + 1, layers$b)),
    directed = FALSE
  )
  for (ours in list(centrality_table(graph), with_portable_kernels(centrality_table(graph)))) {
    ours <- ours[match(igraph::V(graph)$name, ours$protein_id), ]
    expect_identical(ours$stress, stress_by_powers(graph))
    expect_equal(ours$betweenness, unname(igraph::betweenness(graph, normalized = TRUE)))
  }
})

test_that("betweenness stays right where the paths outnumber a double", {
  expect_warning(ours <- centrality_table(square_chain(1040)), "exceeds 1e308")
  n <- nrow(ours)
  corners <- ours[match(paste0("J", 1:1039), ours$protein_id), ]
  # A corner separates its two sides, and carries half of the paths across each square beside it.
  expect_equal(corners$betweenness, (2 * 3 * (1:1039) * 3 * (1039:1) + 2) / ((n - 1) * (n - 2)))
  expect_true(all(is.na(corners$stress)))
  expect_identical(ours$stress[ours$protein_id == "J0"], 2)
})

test_that("rounding is no change", {
  expect_identical(centrality_difference(c(0.1 + 0.2, 1, NA), c(0.3, 3, 1)), c(0, 2, NA))
  expect_identical(centrality_log2_ratio(c(0.1 + 0.2, 1, 0, 0), c(0.3, 4, 1, 0)), c(0, 2, NA, NA))
})
