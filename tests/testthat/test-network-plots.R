test_that("the changes in centrality are drawn as they are", {
  runs <- simulated_networks(n_complexes = 12)$x
  change <- betweenness_change(runs[[1]], runs[[4]])
  layers <- drawn_layers(plot(change, n_labels = 3, conditions = c("fed", "starved")))
  expect_equal(layers[[2]]$y^2, change$betweenness_after[!is.na(change$change)])
  expect_identical(layers[[3]]$label, change$protein_id[1:3])
  boxes <- drawn_layers(plot(change, type = "centralities"))[[3]]
  expect_equal(boxes$middle, summary(change)$median_log2_change)
  expect_refusal(plot(change, conditions = "fed"), "two different names")
  expect_refusal(plot(change[0, ]), "no rows")
  expect_refusal(plot(change[1:2]), "lacks")
})

test_that("networks that do not differ can be drawn", {
  same <- betweenness_change(edges_of("A-B"), edges_of("A-B"))
  expect_identical(nrow(drawn_layers(plot(same))[[2]]), 2L)
  expect_identical(drawn_layers(plot(same, type = "centralities"))[[3]]$middle, c(0, 0))
})

test_that("the other results show their own numbers", {
  runs <- simulated_networks(n_complexes = 12)$x
  control <- rewiring_control(runs[[1]], runs[[4]], n_networks = 5)
  expect_equal(drawn_layers(plot(control))[[2]]$y, control$change[!is.na(control$change)])
  reversal <- rewiring_reversal(runs[[1]], runs[[4]], runs[[2]])
  shown <- reversal$status != "absent"
  expect_equal(drawn_layers(plot(reversal))[[3]]$y, reversal$recovery_change[shown])
  degrees <- network_topology(runs[1:2], "degree")
  expect_equal(10^drawn_layers(plot(degrees))[[1]]$y, degrees$share)
  lengths <- network_topology(runs[1:2], "path_length")
  expect_equal(drawn_layers(plot(lengths))[[1]]$y, lengths$share)
  expect_refusal(plot(network_topology(runs[1:2], "protein")), "by = ")
  modules <- network_modules(runs[1:2])
  expect_equal(sum(drawn_layers(plot(modules))[[1]]$n), nrow(summary(modules)))
})
