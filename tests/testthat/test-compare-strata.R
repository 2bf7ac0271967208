skip_if_not_installed("limma")

limma_p <- function(logs, formula, design, coefficient) {
  x <- model.matrix(formula, design)
  x <- x[, qr(x)$pivot[seq_len(qr(x)$rank)]]
  unname(limma::eBayes(limma::lmFit(logs, x))$p.value[, coefficient])
}

test_that("a trend is tested within subjects, and a group between them", {
  design <- study_designs()$subjects
  values <- study_values(design, n = 1000)
  test <- function(design, ...) {
    tests <- lfq_test(values, design, formula = ~ condition * time, ...)
    split(tests$P.Value, tests$contrast)
  }
  p <- expect_note(test(design, method = "published"), "Whole subjects")
  design$slope <- design$time * (design$condition == "B")
  within <- limma_p(log2(values), ~ subject + time + slope, design, "slope")
  expect_equal(p[["conditionB:time"]], within)
  means <- limma::avearrays(log2(values), design$subject)
  expect_equal(p$conditionB, limma_p(means, ~condition, design[design$time == 0, ], 2))
  # Also where only the replicates' numbers suggest that flasks were sampled again.
  for (columns in list(names(design), c("label", "condition", "time", "replicate"))) {
    null <- test(design[columns])[c("conditionB", "conditionB:time")]
    expect_lte(max(vapply(null, function(p) mean(p < 0.05), 0)), 0.07)
  }
})

test_that("subjects that pair one factor are the units of the other", {
  design <- expand.grid(drug = c("no", "yes"), subject = 1:8)
  design <- transform(design, label = paste0("run", 1:16), sex = ifelse(subject > 4, "m", "f"))
  values <- study_values(design, n = 200)
  tests <- lfq_test(values, design, formula = ~ drug + sex, method = "published")
  p <- split(tests$P.Value, tests$contrast)
  expect_equal(p$drugyes, limma_p(log2(values), ~ drug + factor(subject), design, 2))
  means <- limma::avearrays(log2(values), design$subject)
  expect_equal(p$sexm, limma_p(means, ~sex, design[design$drug == "no", ], 2))
})

test_that("the formula of the conditions alone gives the plain test, in every kind of study", {
  for (design in study_designs()) {
    values <- study_values(design, 20, n = 100)
    test <- function(...) lfq_test(values, design, "B_vs_A", ...)
    expect_equal(test(formula = ~condition), test(), tolerance = 1e-5)
  }
})
