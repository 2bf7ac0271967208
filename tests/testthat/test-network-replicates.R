test_that("networks are told from profiles", {
  profiles <- data.frame(ID = "P1", name = "kinase", matrix(1, 1, 20))
  expect_false(holds_networks(profiles))
  expect_false(holds_networks(list(profiles, profiles[-2], as.matrix(profiles[-(1:2)]))))
  expect_true(holds_networks(list(data.frame(from = "A", to = "B", r = 0.9))))
  expect_true(holds_networks(list(cbind(1:3, 2:4))))
})

test_that("at each cut, an edge needs that score in enough runs", {
  runs <- list(
    cbind(edges_of("B-A A-B B-C C-D"), score = c(0.3, 0.9, 0.5, 0.8)),
    cbind(edges_of("A-B C-B C-D"), score = c(0.7, 0.6, 0.1))
  )
  graphs <- lapply(runs, scored_graph, lowest = 0.2, arg = "x")
  expect_identical(graphs[[1]]$score, c(0.9, 0.5, 0.8))
  recurring <- recurring_edges(graphs, LETTERS[1:4], min_runs = 2)
  expected <- list(ids = LETTERS[1:4], from = 1:2, to = 2:3, score = c(0.7, 0.5))
  expect_identical(recurring, list(expected, expected))
  means <- run_betweenness(1, list(graphs = recurring, cuts = c(0.5, 0.6)), kernel_context(1))[[1]]
  expect_equal(c(means$mean[2], means$mean_root[2]), c(1 / 3, (1 / 3)^(1 / 3)) / 2)
  runs[[1]]$score[3] <- NA
  expect_refusal(scored_graph(runs[[1]], 0.2, "x"), "row 3")
})

test_that("designs that cannot be tested are refused", {
  truth <- simulated_networks(n_complexes = 10)
  test <- function(design = truth$design, ...) rewiring_test(truth$x, design, ...)
  expect_refusal(test(NULL), "design.*missing")
  expect_refusal(test(truth$design[1:3, ]), "needs two conditions")
  expect_refusal(test(truth$design[1:4, ]), "only one run")
  expect_refusal(test(truth$design[1:5, ], paired = TRUE), "one run in either")
  expect_refusal(test(truth$design[1:2], paired = TRUE), "one run in either")
  expect_refusal(test(before = "mock"), "`before` must be")
  expect_refusal(test(after = "mock"), "`after` must be")
  expect_refusal(test(max_edges = 10), "networks already")
  expect_refusal(test(min_score = 0.7), "lacks the column")
  expect_refusal(test(min_score = NA), "one or more numbers")
  expect_refusal(test(min_runs = 7), "No edge occurs")
  expect_refusal(rewiring_test(truth$x[[1]], truth$design), "one network")
})
