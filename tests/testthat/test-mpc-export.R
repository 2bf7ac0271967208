test_that("a screen is a data.frame of its treatments", {
  expect_identical(as.data.frame(planted_result()), planted_result()$treatments)
  path <- withr::local_tempfile()
  write.csv(planted_result(), path, row.names = FALSE)
  expect_equal(read.csv(path), planted_result()$treatments)
})

test_that("limma gets the eigenfeatures, with their design", {
  skip_if_not_installed("limma")
  result <- planted_result()
  y <- as_elist(result)
  expect_equal(c(t(y$E)), result$eigenfeatures$eigenfeature)
  expect_equal(y$targets$replicate, rep(1:3, 6))
  fit <- limma::lmFit(y, model.matrix(~ 0 + condition, y$targets))
  expect_equal(c(fit$coefficients), result$associations$score)
  expect_equal(as_elist(result, planted_screen$design[21:1, ])$E, y$E[, 18:1])
  result[c("design", "runs")] <- NULL
  expect_equal(as_elist(result)$E, y$E)
})
