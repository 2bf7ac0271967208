pairs <- new_result(data.frame(
  protein_a = c("A", "A", "B", "C"), protein_b = c("B", "C", "C", "D"), r = c(0.7, 0.8, 0.96, 0.72),
  window = c(20, 10, 10, 10), shift_a = c(-6, -6, -9, -9), shift_b = c(-9, -9, -9, -7)
), "sec_pairs")

summary <- function(...) as.data.frame(base::summary(...))

test_that("pairs are counted and averaged in each group", {
  expect_equal(summary(pairs), data.frame(
    condition = "all", n_pairs = 4L, n_proteins = 4L, mean_r = 0.795, median_r = 0.76
  ))
  expect_equal(summary(pairs, "window")$median_r, c(0.8, 0.7))
  expect_equal(summary(pairs, "r")[2:3], data.frame(r = c(0.7, 0.8, 0.95), n_pairs = c(2, 1, 1)))
  by_protein <- summary(pairs, "protein")
  expect_equal(by_protein$n_pairs, c(2, 2, 3, 1))
  expect_equal(by_protein$mean_r[by_protein$protein_id == "B"], 0.83)
  expect_equal(
    summary(pairs, "shift")[2:4],
    data.frame(shift = c(-9, -7, -6), n_pairs = c(5, 1, 2), n_proteins = c(2, 1, 1))
  )
})

test_that("an edge counts once for each pair of terms", {
  annotation <- data.frame(protein_id = c("A", "B", "C"), term = c("x;y", "x;y", "x"))
  expect_equal(
    summary(pairs, "annotation", annotation)[2:4],
    data.frame(
      term_a = c("x", "x", "x", "y"), term_b = c("x", "y", NA, "y"), n_pairs = c(3, 3, 1, 1)
    )
  )
  expect_equal(nrow(summary(pairs[0, ], "annotation", annotation)), 0)
  expect_refusal(summary(pairs, "annotation"), "go together")
})

test_that("a network is summarised by score in each condition", {
  network <- data.frame(pairs[1:2], condition = c("z", "z", "a", "a"), score = pairs$r)
  network <- new_result(network, "sec_network")
  expect_equal(summary(network)$condition, c("z", "a"))
  expect_equal(summary(network)$mean_score, c(0.75, 0.84))
  expect_refusal(summary(network, "shift"), "need the result")
})
