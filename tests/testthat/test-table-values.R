test_that("logarithms of any base are noticed, and ratios and counts are not", {
  values <- study_values(study_designs()$pairs, n = 100)
  for (base in c(2, exp(1), 10)) {
    expect_warning(as_quant_table(log(values, base)), class = "proteoshift_maybe_log2")
  }
  expect_silent(as_quant_table(values / rowMeans(values)))
  expect_silent(as_quant_table(ceiling(40 * values / max(values))))
})

test_that("a placeholder becomes missing, but a count of 1 stays", {
  values <- study_values(study_designs()$pairs, n = 100)
  gaps <- seq(1, 1000, by = 7)
  expect_warning(x <- as_quant_table(replace(values, gaps, 1)), "placeholder")
  expect_identical(as.matrix(x), replace(values, gaps, NA))
  counts <- ceiling(values / stats::quantile(values, 0.3))
  expect_identical(as.matrix(expect_silent(as_quant_table(counts))), counts)
})
