skip_if_not_installed("limma")

test_that("each species gets limma's table, with missing values too", {
  mix <- lfq_mixes(c(z = 0.3, a = 0.5, m = 0.7), limit_log2 = 23)
  ratios <- lfq_ratio(mix$x)
  tests <- lfq_test(ratios, mix$design, method = "published")
  expect_equal(unique(tests$contrast), c("z_vs_a", "z_vs_m", "a_vs_m"))
  model <- model.matrix(~ 0 + factor(mix$design$condition, c("z", "a", "m")))
  logs <- log2(as.matrix(ratios))[201:400, ]
  logs <- logs[apply((!is.na(logs)) %*% model, 1, max) >= 2, ]
  fit <- limma::contrasts.fit(suppressWarnings(limma::lmFit(logs, model)), c(1, 0, -1))
  expected <- limma::topTable(limma::eBayes(fit), number = Inf, sort.by = "none", confint = TRUE)
  ours <- tests[tests$contrast == "z_vs_m" & tests$protein_id %in% rownames(logs), ]
  expect_equal(as.list(ours)[names(expected)], as.list(expected))
  expect_equal(tests$valid, !is.na(tests$P.Value))
})

test_that("planted changes are found with their sign, and alpha and lfc are the cuts", {
  effects <- outer(c(rep(c(2, -2), 5), numeric(390)), rep(0:1, each = 3))
  mix <- lfq_mixes(effects = effects)
  ratios <- lfq_ratio(mix$x, method = "robust")
  for (method in c("calibrated", "published", "treat", "pooled")) {
    tests <- lfq_test(ratios, mix$design[6:1, ], method = method)
    expect_equal(which(tests$significant), 1:10)
    expect_equal(sign(tests$logFC[1:2]), c(1, -1))
  }
  tests <- lfq_test(ratios, mix$design, alpha = 0.6, lfc = 0.3)
  expect_equal(tests$significant, tests$adj.P.Val <= 0.6 & abs(tests$logFC) >= 0.3)
})

test_that("every row stays, with the reason why it was not tested", {
  mix <- lfq_mixes()
  x <- cbind(mix$x, n_peptides = c(1, rep(2, 399)))
  x$species[2] <- NA
  x[3, c(3:4, 6:7)] <- NA
  x[4, 3:5] <- NA
  x[5, 3:4] <- NA
  tests <- expect_note(lfq_test(x, mix$design, min_values = 2), "5 of 400 rows")
  expect_equal(tests$reason[1:6], c(
    "too few peptides", "no species", "too few values", "no value in a condition",
    "too few values", NA
  ))
  expect_false(any(tests$significant[1:5]))
  expect_equal(tests$n_a[3:6], c(1, 0, 1, 3))
})

test_that("a table that was not normalised is pointed out", {
  mix <- lfq_mixes()
  expect_note(lfq_test(mix$x, mix$design), "Whole species shift by up to 2 log2")
  swollen <- mix$x
  swollen[1, 3:5] <- 1e11
  ratios <- suppressWarnings(lfq_ratio(swollen))
  expect_note(lfq_test(ratios, mix$design), "does not follow the typical protein")
  withr::local_options(proteoshift.quiet = FALSE)
  expect_silent(lfq_test(lfq_ratio(mix$x), mix$design))
})

test_that("without replicates there are fold changes and a reason", {
  mix <- lfq_mixes(n_replicates = 1)
  expect_warning(tests <- lfq_test(mix$x, mix$design), "no replicates")
  expect_equal(tests$logFC, log2(mix$x$low_1 / mix$x$high_1))
  expect_identical(unique(tests$P.Value), NA_real_)
})

test_that("a species that a condition lacks is neither imputed nor called off", {
  mix <- lfq_mixes(c(alone = 1, mixed = 0.5))
  tests <- lfq_test(lfq_ratio(mix$x), mix$design, impute = "perseus")[201:400, ]
  expect_equal(unique(tests$reason), "species absent from a condition")
  expect_true(all(is.na(tests$logFC) & is.na(tests$on_off)))
})

test_that("every form is taken, and degenerate input is explained", {
  mix <- lfq_mixes(n_proteins = 20)
  x <- mix$x[1:20, ]
  for (form in table_forms(x)) {
    expect_equal(lfq_test(form, mix$design)$t, lfq_test(x, mix$design)$t)
  }
  one <- unlist(log2(x[1, 3:8]))
  plain <- t.test(one[1:3], one[4:6], var.equal = TRUE)
  expect_equal(lfq_test(x[1, ], mix$design)$P.Value, plain$p.value)
  expect_refusal(lfq_test(x), "design")
  expect_refusal(lfq_test(x, mix$design[1:3, ]), "two conditions")
  expect_refusal(lfq_test(x, mix$design, impute = "knn"), "perseus")
  expect_refusal(lfq_test(replace(x, 3:8, NA), mix$design), "no measured value")
  expect_warning(lfq_test(replace(x, 3:8, 1e6), mix$design), "No protein could be tested")
  expect_warning(lfq_test(cbind(x, n_peptides = 1), mix$design), "No protein could be tested")
})

test_that("normalising removes the false calls of the Cox benchmark", {
  cox <- lfq_benchmark("cox_lfq.tsv.gz")
  called <- function(x) with(summary(lfq_test(x, cox$design)), (n_up + n_down) / n_tested)
  expect_gt(called(cox$x)[1], 0.7)
  expect_lt(max(called(lfq_ratio(cox$x)), called(lfq_ratio(cox$x, method = "robust"))), 0.01)
})
