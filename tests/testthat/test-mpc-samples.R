test_that("deep runs go to a typical replicate of each cluster's strongest treatment first", {
  treatments <- data.frame(
    condition = c("a", "b", "c", "d"), cluster = c(1, 1, 2, 3), rank = 1:4,
    significant = c(TRUE, TRUE, TRUE, FALSE)
  )
  conditions <- rep(c("control", treatments$condition), each = 3)
  ranking <- deep_run_ranking(conditions, treatments, tcrossprod(rep(c(0, 1, 5), 5)))
  expect_equal(order(ranking$priority)[1:4], c(5, 11, 8, 4))
  expect_equal(which(ranking$deep_run), c(2, 5, 8, 11))
  expect_true(all(is.na(ranking$priority[1:3])))
  expect_setequal(ranking$priority[13:15], 10:12)
})

test_that("replicates are each other's nearest sample where treatments are distinct", {
  result <- quick_screen(simulate_screen(400, c(A = 1, B = 2, C = 3, D = 4)))
  expect_equal(result$overview$replicate_share, 1)
  expect_equal(result$overview$direct_replicate_share, 1)
  expect_equal(is.na(result$samples$nearest), result$samples$is_control)
})
