test_that("results print and summarise, also as subsets", {
  fractions <- fractions_of(turnover_series(10, conditions = c("a", "b"), fold = 2))
  rates <- kd_ks(fractions)
  test <- kd_test(rates, alpha = 0.001)
  for (result in list(fractions, rates, test)) {
    expect_output(print(result), "rows, [0-9,]+ valid")
    expect_output(print(result[0, 1:2]), "0 rows")
    expect_equal(nrow(summary(result[0, ])), 0)
    expect_refusal(summary(result[1:2]), "lacks the column")
  }
  expect_equal(sum(summary(fractions)$n_valid), sum(fractions$valid))
  expect_equal(summary(rates)$median_kd, as.vector(tapply(rates$kd, rates$condition, median)))
  expect_equal(unlist(summary(test)[c("n_faster", "n_slower")]), c(n_faster = 0, n_slower = 1))
})
