test_that("each panel has the edges of its own network", {
  edges <- edge_change(edges_of("A;Q-B A;Q-C B-C X-Y"), edges_of("A;Q-B A;Q-D A;Q-E X-Y D-X"))
  plot <- plot(edges, protein = "Q", conditions = c("fed", "starved"))
  layers <- drawn_layers(plot)
  expect_identical(as.vector(table(layers[[1]]$PANEL)), c(1L, 0L))
  expect_identical(as.vector(table(layers[[2]]$PANEL)), c(2L, 3L))
  expect_identical(unique(layers[[5]]$label), c("C", "B", "D", "E"))
  expect_identical(plot$labels$subtitle, "1 lost, 1 kept, 2 gained")
  expect_identical(plot(edges)$labels$title, "Neighbours of A")
  expect_refusal(plot(edges, protein = "Z"), "no edge")
})

test_that("one neighbour and very many can be drawn", {
  lone <- plot(edge_change(data.frame(), edges_of("A-B")))
  expect_identical(as.vector(table(drawn_layers(lone)[[2]]$PANEL)), c(0L, 1L))
  star <- data.frame(a = "hub", b = paste0("P", 1:300))
  expect_length(drawn_layers(plot(edge_change(star[1:200, ], star[101:300, ]))), 4)
})
