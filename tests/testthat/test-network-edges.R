test_that("edges are matched whichever way round they are written", {
  edges <- edge_change(edges_of("A-B C-A B-X"), edges_of("B-A B-C"))
  expect_identical(as.list(edges), list(
    protein_a = c("A", "A", "B", "B"), protein_b = c("B", "C", "C", "X"),
    status = c("kept", "lost", "gained", "lost"), shared_proteins = c(TRUE, TRUE, TRUE, FALSE)
  ))
  expect_equal(summary(edges)$jaccard, c(1 / 4, 1 / 3))
  expect_output(print(edges), "4 edges")
})

test_that("the counts agree with igraph's set operations", {
  before <- named_graph(igraph::sample_gnm(60, 500), seed = 1)
  after <- named_graph(igraph::sample_gnm(70, 600), seed = 2)
  kept <- igraph::ecount(igraph::intersection(before, after))
  counts <- summary(edge_change(before, after))[1, c("n_gained", "n_lost", "n_kept")]
  expect_equal(unlist(counts, use.names = FALSE), c(600 - kept, 500 - kept, kept))
})

test_that("empty networks have no edges to compare", {
  expect_identical(summary(edge_change(data.frame(), data.frame()))$jaccard, c(NA_real_, NA_real_))
  expect_identical(edge_change(data.frame(), edges_of("A-B"))$status, "gained")
})
