sources <- with_seed(1, matrix(rnorm(32), 4)[rep(1:4, 60), ] + rnorm(240 * 8, sd = 0.5))
points <- correlation_rows(sources)
distance <- 1 - cor(t(sources))

test_that("medoids and silhouettes are those of the full distance matrix", {
  skip_if_not_installed("cluster")
  run <- function() run_medoids(points, c(4, 13), c(1, 1), 2, 1, NULL)
  for (runs in list(run(), with_portable_kernels(run()))) {
    for (i in 1:2) {
      labels <- runs$labels[, i]
      medoids <- runs$medoids[[i]]
      expect_equal(labels, apply(distance[, medoids], 1, which.min))
      cost <- rowsum(distance, labels)[cbind(labels, seq_along(labels))]
      expect_equal(cost[medoids], as.vector(tapply(cost, labels, min)), tolerance = 1e-6)
      widths <- summary(cluster::silhouette(labels, dmatrix = distance))$clus.avg.widths
      expect_equal(runs$silhouettes[[i]], as.vector(widths), tolerance = 1e-5)
    }
    expect_setequal(runs$medoids[[1]], cluster::pam(as.dist(distance), 4)$id.med)
  }
})

test_that("the sweep peaks at the planted number, whose modules are stable", {
  settings <- list(n_modules = 2:8, n_medoid_starts = 1, n_reruns = 5, seed = 1)
  runs <- sweep_modules(points, settings, 2)
  expect_equal(runs$k[which.max(runs$silhouette)], 4)
  expect_gt(min(module_stability(points, runs$labels[, 3], settings, 2)), 0.85)
  expect_lt(mean(module_stability(points, runs$labels[, 7], settings, 2)), 0.8)
})

test_that("few or duplicate features limit the number of modules", {
  settings <- list(n_modules = c(10, 50), n_medoid_starts = 1, seed = 1)
  expect_equal(expect_note(sweep_modules(points[1:12, ], settings, 1), "at most 6")$k, 3:6)
  copies <- expect_note(sweep_modules(points[rep(1:5, 30), ], settings, 1), "5 distinct")
  expect_equal(copies$k, c(5, 5))
  expect_equal(copies$silhouette, c(1, 1), tolerance = 1e-5)
  expect_equal(rowSums(correlation_rows(rbind(1:3, 2))^2), c(1, 1))
})

test_that("consensus eigenfeatures are svd()'s, scaled and turned along the mean", {
  x <- rbind(sources, with_seed(2, matrix(rnorm(8 * 600), 600)), 0)
  labels <- c(rep(1:4, 60), rep(5L, 600), 6L)
  found <- cpp_eigenfeatures(t(x), cbind(labels), kernel_context())[[1]]
  for (module in 1:6) {
    rows <- x[labels == module, , drop = FALSE]
    leading <- svd(rows)$d[1] * svd(rows)$v[, 1]
    expect_equal(found[, module], leading * sign(sum(leading * colMeans(rows))))
  }
})

test_that("the published method passes over a silhouette peak at two modules", {
  runs <- list(k = 2:4, silhouette = c(0.9, 0.1, 0.2))
  runs$labels <- sapply(2:4, function(k) rep_len(seq_len(k), 240))
  conditions <- rep(c("a", "b", "c", "d"), 2)
  fit <- expect_note(published_fit(runs, sources, conditions, "pearson"), "peaks at 2.*using 4")
  expect_equal(fit$eigenfeatures[, 2], svd(sources[runs$labels[, 3] == 2, ])$v[, 1])
  runs$k[] <- 2
  expect_refusal(published_fit(runs, sources, conditions, "pearson"), "No number of modules")
  expect_refusal(consensus_fit(runs, 0 * sources, conditions, 1), "No number of modules")
})

test_that("the kernels refuse sizes that do not fit", {
  expect_refusal(run_medoids(points, 500, 1, 1, 1, NULL), "out of range")
  expect_error(cpp_eigenfeatures(t(sources), matrix(0L, 240), kernel_context()), "out of range")
})
