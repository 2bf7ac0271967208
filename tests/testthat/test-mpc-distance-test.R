test_that("for one feature the ratio is the square of Welch's t", {
  design <- data.frame(condition = rep(c("a", "b"), c(3, 5)))
  y <- c(1, 2, 4, 3, 7, 5, 9, 6)
  model <- screen_model(design$condition)
  noise <- replicate_noise(tcrossprod(y), model, 1)
  found <- test_against_noise(model$means %*% c(1, -1), tcrossprod(y), noise, TRUE)
  welch <- t.test(y ~ design$condition)
  expect_equal(found[["f_ratio"]], welch$statistic[[1]]^2)
  noise$n_pairs <- Inf
  found <- test_against_noise(model$means %*% c(1, -1), tcrossprod(y), noise, TRUE)
  expect_equal(found[["p_value"]], welch$p.value)
})

test_that("products are those of the measured values", {
  x <- with_seed(1, matrix(rnorm(300), 100))
  gaps <- row(x) <= 10 * col(x)
  products <- measured_products(replace(x, gaps, 99), gaps)
  expect_equal(sum(products[1:2, 1:2] * c(1, -1, -1, 1)), mean((x[, 1] - x[, 2])[-(1:20)]^2))
})
