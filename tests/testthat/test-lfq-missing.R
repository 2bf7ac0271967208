skip_if_not_installed("limma")

test_that("draws follow Perseus's distribution", {
  seen <- qnorm(ppoints(1000), 20, 2)
  filled <- withr::with_seed(1, impute_perseus(cbind(c(seen, rep(NA, 5000)), NA)))
  expect_equal(filled[1:1000, 1], seen)
  expect_equal(mean(filled[-(1:1000), 1]), 20 - 1.8 * 2, tolerance = 0.002)
  expect_equal(sd(filled[-(1:1000), 1]), 0.3 * 2, tolerance = 0.03)
  expect_true(all(is.na(filled[, 2])))
})

test_that("imputation is seeded, and blind to the other species' scale", {
  mix <- lfq_mixes(limit_log2 = 23)
  run <- function(x = mix$x, ...) lfq_test(x, mix$design, impute = "perseus", ...)
  withr::local_seed(5)
  state <- .Random.seed
  tests <- run()
  expect_identical(.Random.seed, state)
  expect_identical(run(), tests)
  expect_false(identical(run(seed = 2)$logFC, tests$logFC))
  mix$x[201:400, 3:8] <- mix$x[201:400, 3:8] * 1000
  expect_equal(run(mix$x)$logFC, tests$logFC)
})

test_that("an absence counts only where the protein would have been seen", {
  mix <- lfq_mixes(c(rare = 0.1, common = 0.9), n_proteins = 500, limit_log2 = 22.5)
  abundant <- order(-mix$x$common_1[1:500])[30:31]
  mix$x[abundant[1], 3:5] <- NA
  mix$x[abundant[2], 6:8] <- NA
  ratios <- lfq_ratio(mix$x, method = "robust")
  tests <- lfq_test(ratios, mix$design)
  expect_gt(sum(tests$n_a == 0 & tests$n_b == 3), 100)
  expect_equal(tests$on_off[abundant], c("off", "on"))
  expect_setequal(which(!is.na(tests$on_off)), abundant)
  expect_equal(lfq_test(mix$x, mix$design)$on_off, tests$on_off)

  called <- function(...) which(lfq_test(ratios, mix$design, impute = "perseus", ...)$significant)
  expect_true(all(abundant %in% called()))
  expect_lt(length(called()), 15)
  expect_gt(length(called(min_margin = -Inf, method = "published")), 50)
})

test_that("values that are missing at random give no on/off calls", {
  mix <- lfq_mixes(n_proteins = 1000)
  mix$x[3:8][withr::with_seed(1, matrix(runif(12000) < 0.3, 2000))] <- NA
  tests <- lfq_test(mix$x, mix$design)
  expect_gt(sum(tests$n_a == 0), 30)
  expect_true(all(is.na(tests$on_off)))
})

test_that("a rare species' real losses are not called off, but abundant proteins that go are", {
  x <- assign_species(read_proteins(shared_data("lfq", "astral_hye_diann_pg_matrix.tsv.gz")))
  x <- x[x$species %in% "ECOLI", ]
  design <- data.frame(label = sample_names(x), condition = rep(c("A", "B"), each = 3))
  gone <- order(-x$n_peptides)[c(20, 40, 60)]
  x[gone, design$label[1:3]] <- NA
  ratios <- lfq_ratio(x, method = "robust")
  expect_setequal(which(!is.na(lfq_test(ratios, design)$on_off)), gone)
  expect_gt(sum(!is.na(lfq_test(ratios, design, method = "published")$on_off)), 10)
})
