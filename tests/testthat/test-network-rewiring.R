test_that("without a change the p-values hold, and new bridges are found", {
  null <- vapply(1:5, function(seed) {
    truth <- simulated_networks(n_bridges = 0, seed = seed)
    result <- rewiring_test(truth$x, truth$design)
    c(mean(result$p_value < 0.05, na.rm = TRUE), mean(result$significant))
  }, numeric(2))
  expect_true(mean(null[1, ]) >= 0.02 && mean(null[1, ]) <= 0.08)
  expect_lte(max(null[2, ]), 0.01)
  truth <- simulated_networks()
  result <- rewiring_test(truth$x, truth$design)
  expect_gte(mean(truth$bridges %in% result$protein_id[result$direction %in% "rises"]), 0.5)
  expect_identical(summary(result)$n_rises + summary(result)$n_falls, sum(result$significant))
  expect_output(print(result), "significant")
  expect_equal(drawn_layers(plot(result))[[2]]$x, result$change[result$valid])
})

test_that("the means are igraph's betweenness, once lone edges are dropped", {
  skip_if_not_installed("igraph")
  chain <- edges_of("A-B B-C C-D")
  star <- edges_of("A-B A-C A-D")
  runs <- list(a = chain, b = rbind(chain, c("D", "E")), c = star, d = as_igraph(star))
  design <- data.frame(label = c("c", "a", "d", "b"), condition = c("y", "x", "y", "x"))
  result <- expect_note(rewiring_test(runs, design, before = "x"), "Kept 5 of 6.*10 proteins")
  result <- result[order(result$protein_id), ]
  expect_identical(result$contrast[1], "y_vs_x")
  expect_equal(result$betweenness_before, c(0, 2, 2, 0, 0) / 6)
  expect_equal(result$betweenness_after, c(3, 0, 0, 0, 0) / 6)
  expect_identical(result$n_runs_before, c(2L, 2L, 2L, 2L, 1L))
  expect_identical(result$reason[3:4], c(NA, "on no shortest path"))
  all_edges <- rewiring_test(runs, design, after = "y", min_runs = 1)
  longer <- igraph::betweenness(as_igraph(runs$b), normalized = TRUE)
  expect_equal(all_edges$betweenness_before[all_edges$protein_id == "D"], longer[["D"]] / 2)
})

test_that("the choice of control mirrors the result, and each condition gets a contrast", {
  truth <- simulated_networks(n_complexes = 15)
  forward <- rewiring_test(truth$x, truth$design, paired = TRUE)
  backward <- rewiring_test(rev(truth$x), truth$design, before = "treated", paired = TRUE)
  expect_equal(backward$statistic, -forward$statistic)
  expect_equal(backward$p_value, forward$p_value)
  truth$design$condition <- rep(c("a", "b", "c"), each = 2)
  expect_identical(summary(rewiring_test(truth$x, truth$design))$contrast, c("b_vs_a", "c_vs_a"))
})

test_that("profiles give the test of their runs' networks, on every back end", {
  source(system.file("scripts", "simulate-sec.R", package = "proteoshift"), local = TRUE)
  truth <- simulate_sec(n_proteins = 200)
  expected <- rewiring_test(truth$x, truth$design, truth$standards, threads = 1)
  by_run <- transform(truth$design, condition = paste(condition, replicate))
  networks <- sec_network(truth$x, by_run, truth$standards, min_score = 0.3)
  design <- unique(data.frame(label = by_run$condition, condition = truth$design$condition))
  networks <- split(networks, networks$condition)
  expect_identical(rewiring_test(networks, design, min_score = 16:24 / 40), expected)
  expect_note(rewiring_test(truth$x, truth$design, truth$standards, max_edges = 200), "Lower cuts")
  for (backend in cluster_backends()) {
    result <- rewiring_test(truth$x, truth$design, truth$standards, BPPARAM = backend)
    expect_identical(result, expected)
  }
})

test_that("identical, complete and empty networks give no finding and no NaN", {
  design <- data.frame(label = letters[1:4], condition = c("x", "x", "y", "y"))
  four <- function(edges) stats::setNames(rep(list(edges), 4), design$label)
  expect_identical(rewiring_test(four(edges_of("A-B B-C")), design)$p_value, c(1, NA, NA))
  expect_identical(rewiring_test(four(clique_of(LETTERS[1:3])), design)$valid, rep(FALSE, 3))
  expect_warning(empty <- rewiring_test(four(edges_of("A-B")[0, ]), design), "no edges")
  expect_identical(nrow(summary(empty)), 0L)
})

test_that("a condition that is not compared changes nothing", {
  source(system.file("scripts", "simulate-sec.R", package = "proteoshift"), local = TRUE)
  truth <- simulate_sec(n_proteins = 150)
  third <- truth$design[truth$design$condition == "control" & !truth$design$fraction %in% 12:22, ]
  truth$x[paste0("z", third$label)] <- truth$x[third$label]
  third <- transform(third, label = paste0("z", label), condition = "other")
  test <- function(design, ...) rewiring_test(truth$x, design, truth$standards, ...)
  expect_identical(
    test(rbind(third, truth$design), control = "control", after = "treated"), test(truth$design)
  )
})
