two_complexes <- function() {
  edges <- rbind(clique_of(LETTERS[1:5]), clique_of(LETTERS[6:9]), edges_of("A-F"))
  edges <- cbind(edges, condition = "fed", score = seq(0.9, 0.6, length.out = nrow(edges)))
  edges[c("gene_a", "gene_b")] <- lapply(edges[1:2], function(id) paste0("Gene", id))
  new_result(rbind(edges, transform(edges[1:3, ], condition = "starved")), "sec_network")
}

test_that("a network is drawn with its edges, communities and gene names", {
  skip_if_not_installed("igraph")
  layers <- drawn_layers(plot(two_complexes(), n_labels = 2))
  expect_identical(nrow(layers[[1]]), 17L)
  expect_identical(match(layers[[2]]$colour, unique(layers[[2]]$colour)), rep(1:2, 5:4))
  expect_identical(layers[[3]]$label, c("GeneA", "GeneF"))
  expect_identical(drawn_layers(plot(two_complexes()[20:1, ], "fed", n_labels = 2)), layers)
  expect_identical(nrow(drawn_layers(plot(two_complexes(), "starved"))[[1]]), 3L)
  expect_match(plot(two_complexes(), max_edges = 4)$labels$subtitle, "best 4 of 17 edges")
})

test_that("a protein is chosen by its gene, and shown with its partners", {
  skip_if_not_installed("igraph")
  layers <- drawn_layers(plot(two_complexes(), proteins = "geneg", n_labels = 0))
  expect_identical(c(nrow(layers[[1]]), nrow(layers[[2]])), c(6L, 4L))
  expect_identical(layers[[3]]$label, "GeneG")
  expect_refusal(plot(two_complexes(), proteins = "Z"), "no edge of")
  expect_refusal(plot(two_complexes(), "heat"), "one of the conditions")
  change <- do.call(edge_change, unname(split(two_complexes(), two_complexes()$condition)))
  expect_identical(plot(change, protein = "GeneG")$labels$title, "Neighbours of G")
})
