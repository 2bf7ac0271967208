test_that("the multiscale fit gives the authors' values from their counts", {
  theirs <- authors_table("ms1_tree")
  counts <- as.matrix(theirs[startsWith(names(theirs), "count_r")])
  ours <- t(apply(counts, 1, multiscale_fit, 1000, floor(37 * BOOTSTRAP_SCALES) / 37))
  expect_equal(ours, as.matrix(theirs[c("au", "se.au", "bp")]), ignore_attr = TRUE)
})

test_that("counts agree with pvclust's within sampling error, with either kernel", {
  skip_if_not_installed("pvclust")
  x <- grouped_profiles(noise = 2)
  theirs <- with_seed(1, pvclust::pvclust(x, nboot = 150, quiet = TRUE))
  run <- function() {
    pools <- list(profiles = list(x), n_modules = 30)
    bootstrap_counts(theirs$hclust, pools, list(n_boot = 1050, seed = 1), 2, NULL)
  }
  ours <- run()
  expect_equal(ours$scales, unlist(theirs$r))
  expect_equal(unname(ours$counts[6, ]), rep(1050, 10))
  expect_lt(max(abs(rowMeans(ours$counts) / 1050 - rowMeans(theirs$count) / 150)), 0.04)
  expect_lte(max(abs(with_portable_kernels(run())$counts - ours$counts)), 2)
})

test_that("ties, copies and resamples without spread end in finite support", {
  x <- cbind(a = c(1, 2, 3), b = c(1, 2, 3), c = c(1, 2, 3), d = c(1, 1, 2), e = c(2, 1, 1))
  expect_true(all(is.finite(mpc_tree(x, 200)$support$au)))
})

test_that("a layer of contrasts is as large as the standard error of its treatment's mean", {
  conditions <- c("a", "b", "a", "c", "a", "b")
  eigenfeatures <- with_seed(1, matrix(rnorm(30), 6))
  profiles <- t(group_row_means(eigenfeatures, conditions))
  pools <- list(
    profiles = list(profiles), eigenfeatures = list(eigenfeatures), conditions = conditions
  )
  found <- pool_layers(pools, c("c", "a", "b"))
  expect_equal(found$contrasts, c(0, 2, 1))
  error <- apply(eigenfeatures[conditions == "a", ], 2, var) / 3
  expect_equal(colMeans(found$pools[[1]][c(5, 8), ]^2), error / var(profiles[, "a"]))
})

test_that("support is high for planted groups and low when nothing has an effect", {
  support <- planted_result()$support
  expect_true(all(support$supported[match(c("A1,A2", "B1,B2", "C1,C2"), support$members)]))
  null <- do.call(rbind, lapply(1:4, function(seed) {
    screen <- simulate_screen(400, inert_groups(8), seed = seed)
    result <- suppressWarnings(quick_screen(screen, settings = quick_settings(n_boot = 300)))
    head(result$support, -1)
  }))
  expect_lt(mean(null$au > 0.9), 0.25)
  expect_lt(mean(null$bp), 0.4)
})

test_that("redrawn errors have the size that they were given", {
  names <- list(c("a", "b"), c("a", "b"))
  likeness <- list(
    correlation = matrix(c(1, 0.2, 0.2, 1), 2, dimnames = names), left = diag(2) * 0.3,
    right = diag(2) * 0.4, spread = matrix(0.1, 2, 2), background = 0.05
  )
  tree <- average_linkage(1 - likeness$correlation)
  run <- function() redrawn_support(tree, likeness, 1, list(n_boot = 2e4, seed = 1), 2, NULL)$pairs
  # Two products with errors, two changes of length, and the pair's own spread.
  sd <- sqrt(2 * 0.12^2 * (1 + 0.2^2) + 0.1^2)
  expect_equal(run()["a", "b"], pnorm(0.15 / sd), tolerance = 0.015)
  expect_equal(with_portable_kernels(run()), run(), tolerance = 1e-3)
})
