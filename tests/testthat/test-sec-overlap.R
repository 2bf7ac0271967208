test_that("the thesis's table gives its chi-square and enrichment", {
  tests <- overlap_tests(65, 23618, 614, 403651)
  expect_equal(round(c(tests$chi_square, tests$fold_enrichment), 2), c(21.31, 1.81))
})

test_that("counts and tests agree with base R, overall and by a column", {
  planted <- planted_network()
  kept <- planted$network$score > 0.45
  network <- transform(planted$network[kept, ], far = score < 0.55)
  true <- planted$true[kept]
  result <- sec_overlap_test(network, planted$known)
  expect_equal(unname(unlist(result[2:5])), c(sum(kept), sum(true), 780, 80))
  binomial <- function(p) stats::binom.test(sum(true), sum(kept), p, "greater")$p.value
  expect_equal(log(result$p_binomial), log(binomial(80 / 780)))
  expect_equal(sec_overlap_test(network, planted$known, chance = 0.3)$p_binomial, binomial(0.3))
  table <- rbind(c(sum(true), sum(!true)), c(80, 700))
  expect_equal(log(result$p_chi_square), log(stats::chisq.test(table, correct = FALSE)$p.value))
  by_far <- sec_overlap_test(network, planted$known, by = "far")
  expect_equal(by_far$n_known, as.vector(tapply(true, network$far, sum)))
  by_score <- sec_overlap_test(network, planted$known, by = "score")
  expect_equal(by_score$n_edges[by_score$score == 0.5], sum(network$score %/% 0.05 == 10))
  expect_refusal(sec_overlap_test(network, planted$known, by = "peak_distance"), "must be one of")
})

test_that("no known pair, or no edge, gives no NaN", {
  network <- data.frame(protein_a = "A", protein_b = "B")
  result <- sec_overlap_test(network, list(c("A", "C"), c("B", "D")))
  expect_identical(unname(unlist(result[6:9])), c(NA, 1, NA, NA))
  expect_equal(dim(sec_overlap_test(network[0, ], list(c("A", "C")))), c(0, 9))
})
