random_version <- function(graph, keep_degrees, task) {
  cpp_random_graphs(list(graph), keep_degrees, 1L, task, kernel_context(1))[[1]]
}

test_that("random networks are simple and keep what they should", {
  small <- as_graph(simulated_networks(n_complexes = 12)$x[[1]])
  # With this many nodes the edges are kept in a hash set.
  wide <- list(ids = as.character(1:33000), from = small$from, to = small$to)
  for (graph in list(small, wide)) {
    for (keep_degrees in c(TRUE, FALSE)) {
      random <- cpp_simple_graph(random_version(graph, keep_degrees, 1L))
      expect_length(random$from, length(graph$from))
      expect_identical(identical(graph_degree(random), graph_degree(graph)), keep_degrees)
      expect_lt(mean(paste(random$from, random$to) %in% paste(graph$from, graph$to)), 0.2)
    }
  }
})

test_that("all networks of the kind are equally likely", {
  counts <- function(graph, keep_degrees) {
    table(vapply(1:1400, function(task) {
      toString(unlist(cpp_simple_graph(random_version(graph, keep_degrees, task))[-1]))
    }, ""))
  }
  # Six nodes of degree 2 make 60 hexagons and 10 pairs of triangles.
  same_degree <- counts(as_graph(edges_of("A-B B-C A-C D-E E-F D-F")), TRUE)
  same_size <- counts(as_graph(edges_of("A-B C-D")), FALSE)
  expect_identical(lengths(list(same_degree, same_size)), c(70L, 15L))
  expect_gt(stats::chisq.test(same_degree)$p.value, 0.001)
  expect_gt(stats::chisq.test(same_size)$p.value, 0.001)
})

test_that("random networks are not told from random networks, but bridges are", {
  graphs <- lapply(1:2, function(seed) named_graph(igraph::sample_gnm(300, 1500), seed))
  for (method in c("size", "degree")) {
    control <- summary(rewiring_control(graphs[[1]], graphs[[2]], method, n_networks = 79))
    expect_equal(control$ratio, 1, tolerance = 0.12)
    expect_true(control$n_beyond >= 5 && control$n_beyond <= 27)
  }
  complexes <- rbind(clique_of(LETTERS[1:8]), clique_of(LETTERS[9:16]))
  control <- rewiring_control(rbind(complexes, c("A", "P")), rbind(complexes, c("B", "P")))
  expect_identical(control$protein_id[control$p_value < 0.05], c("A", "B"))
  expect_identical(min(control$p_value), 2 / 101)
  expect_output(print(control), "16 proteins")
})

test_that("the seed alone decides, on every back end", {
  runs <- simulated_networks(n_complexes = 12)$x
  control <- function(...) rewiring_control(runs[[1]], runs[[4]], n_networks = 7, ...)
  withr::local_seed(5)
  state <- .Random.seed
  expected <- control(threads = 1)
  expect_identical(control(threads = 3), expected)
  expect_false(identical(control(seed = 2)$random_mean, expected$random_mean))
  expect_identical(.Random.seed, state)
  for (backend in cluster_backends()) expect_identical(control(BPPARAM = backend), expected)
})

test_that("networks that cannot vary, or are empty, give no NaN", {
  full <- clique_of(LETTERS[1:4])
  for (method in c("size", "degree")) {
    control <- rewiring_control(full, rbind(full, c("Z", "Z")), method, n_networks = 3)
    expect_false(any(is.nan(unlist(Filter(is.numeric, control)))))
    expect_identical(is.na(control$p_value), control$protein_id == "Z")
  }
  expect_identical(rewiring_control(full, full)$z, rep(NA_real_, 4))
  expect_identical(summary(rewiring_control(full[0, ], full[0, ]))$ratio, NA_real_)
  expect_refusal(rewiring_control(full, full, n_networks = 1), "n_networks")
  withr::local_options(proteoshift.max_memory_gb = 0.001)
  expect_refusal(rewiring_control(full, full, n_networks = 1e5), "Lower")
})
