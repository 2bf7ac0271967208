experiment <- simulated_experiment(150, n_replicates = 1)
x <- single_run(experiment)
pairs <- pairwise_pearson(x, sec_candidates(x, experiment$standards))

test_that("each panel counts every pair, and that of shifts both partners", {
  counts <- plot(pairs)$data
  expect_equal(as.vector(rowsum(counts$n_pairs, counts$by)), nrow(pairs) * c(1, 2, 1, 1, 1))
  expect_identical(nlevels(plot(pairwise_pearson(x))$data$by), 2L)
  expect_no_error(ggplot2::ggplot_build(plot(pairs)))
})

test_that("summaries are drawn, of networks too", {
  drawn <- plot(pairs, by = "peak_distance")
  expect_equal(drawn$data$value[1], sum(pairs$peak_distance == 0))
  expect_no_error(ggplot2::ggplot_build(drawn))
  network <- sec_network(experiment$x, experiment$design, experiment$standards)
  expect_identical(network$gene_a, experiment$x$gene[match(network$protein_a, x$protein_id)])
  terms <- plot(summary(network, "annotation", experiment$annotation))
  expect_equal(sum(terms$data$n_pairs), nrow(network))
  expect_no_error(ggplot2::ggplot_build(terms))
  expect_refusal(plot(summary(pairs)), "group it")
})
