planted <- planted_network()

test_that("precision is the best share of known pairs at any cut that includes the edge", {
  network <- transform(planted$network, score = round(score, 2))
  result <- sec_validate(network, planted$known)
  at_cut <- vapply(network$score, function(cut) mean(planted$true[network$score >= cut]), 0)
  expect_equal(result$known, planted$true)
  best <- vapply(network$score, function(score) max(at_cut[network$score <= score]), 0)
  expect_equal(result$precision, best)
  expect_equal(result$rank, rank(-network$score, ties.method = "max"))
  expect_true(all(result$precision_low < result$precision))
  expect_false(is.unsorted(result$precision_low[order(result$score)]))
  reversed <- sec_validate(network[780:1, ], planted$known)
  expect_equal(reversed$precision_low, rev(result$precision_low))
})

test_that("conditions are judged alone, and unlabelled edges take their score's precision", {
  extra <- data.frame(protein_a = "P01", protein_b = c("X", "Y"), score = c(2, -1))
  network <- rbind(
    data.frame(rbind(planted$network, extra), condition = "good"),
    data.frame(transform(planted$network, score = -score), condition = "bad")
  )
  result <- sec_validate(network, planted$known)
  expect_equal(result$precision[781:782], c(1, 80 / 780))
  expect_equal(unique(result$precision[result$condition == "bad"]), 80 / 780)
  expect_warning(cut <- sec_validate(network, planted$known, 0.6), "No edge of \"bad\"")
  expect_identical(as.list(cut), as.list(result[result$precision_low >= 0.6, ]))
  expect_equal(range(ggplot2::layer_data(plot(result), 2)$y), c(80 / 780, 1))
})

test_that("the bound does not lean on one large complex, however often it is listed", {
  proteins <- sprintf("P%02d", 1:70)
  known <- c(split(proteins[1:40], rep(1:8, 5)), lapply(0:9, function(i) proteins[(41 + i):70]))
  ends <- cbind(utils::combn(41:70, 2), rbind(1:39, 2:40), rbind(1:38, 3:40))
  network <- data.frame(protein_a = proteins[ends[1, ]], protein_b = proteins[ends[2, ]], score = 1)
  result <- sec_validate(network, known)
  expect_equal(result$precision[1], 435 / 512)
  expect_equal(result$precision_low[1], 0)
})

test_that("a cut holds on complexes that were left out", {
  experiment <- simulated_experiment(900, n_replicates = 1)
  network <- sec_network(single_run(experiment), NULL, experiment$standards, max_edges = 2e4)
  complex <- stats::setNames(experiment$truth$complex, experiment$truth$protein_id)
  for (half in 0:1) {
    chosen <- complex[!is.na(complex) & complex %% 2 == half]
    cut <- sec_validate(network, split(names(chosen), chosen), min_precision = 0.7)
    left_out <- replace(complex, complex %% 2 == half, NA)
    true <- stats::na.omit(left_out[cut$protein_a] == left_out[cut$protein_b])
    expect_gt(sum(true), 300)
    expect_gt(mean(true), 0.7)
  }
})

test_that("the seed decides the bound and leaves R's state alone", {
  withr::local_seed(3)
  state <- .Random.seed
  first <- sec_validate(planted$network, planted$known)
  expect_identical(sec_validate(planted$network, planted$known), first)
  expect_false(identical(sec_validate(planted$network, planted$known, seed = 2), first))
  expect_identical(.Random.seed, state)
})

test_that("no gold standard, or too small a one, leaves the scores with a message", {
  none <- expect_note(sec_validate(planted$network), "no precision")
  few <- expect_note(sec_validate(planted$network, planted$known[1:10, ]), "too few known")
  for (result in list(none, few)) {
    expect_equal(result$score, planted$network$score)
    expect_true(all(is.na(result$precision)))
    expect_refusal(plot(result), "nothing to plot")
  }
  expect_warning(uncut <- sec_validate(planted$network, min_precision = 0.5), "cannot be cut")
  expect_equal(nrow(uncut), 780)
  expect_equal(nrow(sec_validate(planted$network[0, ], planted$known, 0.5)), 0)
  expect_refusal(sec_validate(planted$network[1:2], planted$known), "needs a column")
  expect_refusal(sec_validate(planted$network, planted$known, 50), "min_precision")
})
