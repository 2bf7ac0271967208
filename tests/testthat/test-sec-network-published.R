experiment <- simulated_experiment(160, n_replicates = 2, n_rewired = 1)
runs <- lapply(c(a = "control_1", b = "control_2"), single_run, experiment = experiment)
published <- function(x, ...) sec_network(x, NULL, experiment$standards, "published", ...)

test_that("the network is the intersection of the runs' pairs", {
  pairs <- lapply(list(runs$a, runs$b[160:1, ]), function(run) {
    pairs <- pairwise_pearson(run, sec_candidates(run, experiment$standards), min_r = 0.8)
    data.frame(pairs, name = pair_names(pairs))
  })
  network <- published(list(runs$a, runs$b[160:1, ]), min_r = 0.8, max_edges = Inf)
  both <- merge(pairs[[1]], pairs[[2]], by = "name")
  expect_setequal(pair_names(network), both$name)
  both <- both[match(pair_names(network), both$name), ]
  expect_equal(network$score, tanh((atanh(both$r.x) + atanh(both$r.y)) / 2))
  expect_equal(network$peak_distance, pmax(both$peak_distance.x, both$peak_distance.y))
  expect_equal(network$high_confidence, both$high_confidence.x & both$high_confidence.y)
  expect_setequal(pair_names(published(runs)), both$name[network$high_confidence])
  alone <- published(runs$a, min_r = 0.8, max_edges = Inf)
  expect_equal(alone$r, sort(pairs[[1]]$r, decreasing = TRUE))
})

test_that("given candidates replace the default classes", {
  expect_identical(
    published(runs, candidates = sec_candidates(runs, experiment$standards)), published(runs)
  )
  strict <- sec_candidates(runs, experiment$standards, complex_shift = -20)
  network <- published(runs, candidates = strict)
  expect_lt(nrow(network), nrow(published(runs)))
  expect_true(all(network$protein_a %in% strict$protein_id[strict$class == "complex"]))
  expect_refusal(published(runs, candidates = strict[strict$run == "a", ]), "no rows for run \"b\"")
})

test_that("the thesis's replicates share about 1,631 pairs of high confidence", {
  network <- sec_network(gilbert_replicates(), calibration = thesis_line(), method = "published")
  expect_lt(abs(nrow(network) / 1631 - 1), 0.01)
})
