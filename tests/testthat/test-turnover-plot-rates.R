test_that("a growing pool's curve passes through its points", {
  pool <- exact_pool(0.1, 0.3, time = c(0, 2, 5, 10))
  curve <- ggplot2::layer_data(plot(kd_ks(pool), fractions = pool), 2)
  expect_equal(curve$y[c(1, 21, 51, 101)], pool$lpf)
  expect_refusal(plot(kd_ks(pool), type = "curve"), "needs .fractions")
  expect_refusal(plot(kd_ks(pool), proteins = "B", fractions = pool), "no protein \"B\"")
})

test_that("the distribution and the test show every valid fit", {
  rates <- kd_ks(fractions_of(turnover_series(10, conditions = c("a", "b"))))
  expect_equal(sum(ggplot2::layer_data(plot(rates))$count), sum(rates$valid))
  test <- kd_test(rates)
  expect_equal(ggplot2::layer_data(plot(test), 2)$x, rev(test$logFC))
})

test_that("a growing pool's curve runs through its exact points", {
  pool <- data.frame(protein_id = "A", time = c(0, 2, 4, 8), fcp = 2^(c(0, 2, 4, 8) / 4))
  pool$lpf <- 1 - exp(-0.1 * pool$time) / pool$fcp
  line <- ggplot2::layer_data(plot(kd_ks(pool), fractions = pool), 2)
  expect_equal(line$y[match(pool$time, round(line$x, 9))], pool$lpf, tolerance = 1e-6)
})
