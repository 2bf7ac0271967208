study <- function(...) withr::with_preserve_seed(simulate_study(...))

# A rate for each of `unit` by plain least squares, and limma on their logarithms.
limma_by_hand <- function(x, unit, formula) {
  rates <- exp(seq(log(0.01), log(1.5), length.out = 250))
  cell <- interaction(x$protein_id, x[[unit]], drop = TRUE)
  squares <- sapply(rates, function(kd) rowsum((x$lpf - 1 + exp(-kd * x$time))^2, cell))
  log_kd <- matrix(log2(rates[max.col(-squares, "first")]), max(x$protein_id))
  units <- x[match(sort(unique(x[[unit]])), x[[unit]]), ]
  limma::eBayes(limma::lmFit(log_kd, model.matrix(formula, units)))$p.value[, "conditionb"]
}

expect_like_limma <- function(design, effects, unit, formula) {
  x <- study(design, effects, n_proteins = 400, n_changed = 100)
  test <- kd_test(x, control = "a")
  p <- test$P.Value[match(1:400, test$protein_id)]
  expect_lte(mean(p[-(1:100)] < 0.05, na.rm = TRUE), 0.07)
  by_hand <- limma_by_hand(x, unit, formula)
  expect_gt(mean((p[1:100] < 0.05) %in% TRUE), mean(by_hand[1:100] < 0.05) - 0.05)
  expect_equal(median(test$logFC[test$protein_id %in% 1:100]), log2(1.4), tolerance = 0.15)
}

layout <- function(...) {
  design <- expand.grid(..., condition = c("a", "b"), stringsAsFactors = FALSE)
  transform(design, own = paste(condition, replicate), each = paste(condition, replicate, time))
}

test_that("subjects, pairs and batches are tested as limma would by hand", {
  skip_if_not_installed("limma")
  course <- layout(time = c(2, 4, 8), replicate = 1:4)
  expect_like_limma(transform(course, subject = own), c(own = 0.15), "own", ~condition)
  expect_like_limma(
    transform(course, subject = replicate), c(subject = 0.3, own = 0.12), "own",
    ~ factor(subject) + condition
  )
  # The batches hold unequal shares of the conditions.
  batched <- transform(course, batch = (replicate > ifelse(condition == "a", 1, 3)) + 1)
  expect_like_limma(batched, c(batch = 0.3, each = 0.2), "each", ~ factor(batch) + condition)
})

test_that("injections and fractions of a specimen add no evidence", {
  skip_if_not_installed("limma")
  for (design in list(
    layout(time = c(2, 4, 8), replicate = 1:2, injection = 1:3),
    layout(time = c(2, 4, 8), replicate = 1:2, fraction = 1:3)
  )) {
    expect_like_limma(transform(design, specimen = each), c(each = 0.2), "each", ~condition)
  }
})

test_that("the rates' own intervals allow for subjects", {
  x <- study(transform(layout(time = c(1, 2, 4, 8), replicate = 1:3), subject = own), c(own = 0.15))
  expect_lte(mean(kd_test(kd_ks(x))$P.Value < 0.05, na.rm = TRUE), 0.07)
  expect_gt(mean(kd_test(kd_ks(x[names(x) != "subject"]))$P.Value < 0.05, na.rm = TRUE), 0.15)
})

test_that("what a test cannot honour is named", {
  x <- study(layout(time = c(2, 8), replicate = 1:2), c(each = 0.05), n_proteins = 20)
  expect_refusal(kd_test(transform(x, batch = condition)), "confounded")
  expect_warning(kd_test(kd_ks(transform(x, batch = replicate))), "cannot take the design's batch")
  expect_warning(kd_test(transform(x, subject = own), method = "published"), "subject")
  expect_warning(kd_test(transform(x, subject = condition)), "only one subject")
  expect_warning(kd_test(transform(x, run_order = match(each, unique(each)))), "run_order")
})

test_that("the control sets the direction, however the rows are sorted", {
  x <- study(
    layout(time = c(2, 8), replicate = 1:2), c(each = 0.05), n_proteins = 20, n_changed = 5
  )
  test <- kd_test(x, control = "a")
  expect_equal(unique(test$contrast), "b_vs_a")
  expect_equal(kd_test(x[rev(seq_len(nrow(x))), ], control = "A"), test, tolerance = 1e-6)
  x$role <- ifelse(x$condition == "a", "control", "sample")
  expect_equal(kd_test(x), test)
  expect_equal(unique(kd_test(kd_ks(x))$contrast), "b_vs_a")
  expect_refusal(kd_test(x, control = "c"), "one of the conditions")
})
