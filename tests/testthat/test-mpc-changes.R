test_that("variances are moderated as limma does it", {
  skip_if_not_installed("limma")
  df <- rep(2:6, 100)
  variance <- with_seed(1, rchisq(500, df) / df / rchisq(500, 5))
  theirs <- limma::fitFDist(variance, df)
  ours <- screen_variances(variance, df)
  expected <- (df * variance + theirs$df2 * theirs$scale) / (df + theirs$df2)
  expect_equal(ours$variance, expected, tolerance = 1e-6)
  expect_equal(ours$df, df + theirs$df2, tolerance = 1e-6)
})

test_that("the count is that of Benjamini and Hochberg, and one feature alone is no effect", {
  p <- c(with_seed(1, runif(300)^3), NA)
  expect_equal(count_changes(p, 0.05)[["n_changed"]], sum(p.adjust(p, "BH") < 0.05, na.rm = TRUE))
  expect_equal(unname(count_changes(c(1e-30, 1:99 / 99), 0.05)), c(1, 2 / 99 * 100 / 3))
})

test_that("wild single values in a large screen are not counted as changes", {
  design <- data.frame(condition = rep(c("DMSO", paste0("T", 1:20)), each = 3))
  wild <- with_seed(2, matrix(6 * (runif(500 * 63) < 0.01), 500))
  expect_lte(max(whitened_screen(designed_screen(design, wild, 500))$n_changed), 2)
})

test_that("the strains of single subjects are tested, and their greater noise is no effect", {
  design <- data.frame(condition = rep(c("DMSO", LETTERS[1:5]), 3), subject = rep(1:3, each = 6))
  owner <- rep(0:3, c(60, 80, 80, 80))
  found <- vapply(1:12, function(seed) {
    shifts <- outer((owner > 0) * c(3, -3, 0, 0), design$condition == "A")
    noise <- with_seed(50 + seed, ifelse(owner > 0, 0.4, 0.2) * exp(rnorm(300, 0, 0.3)))
    screen <- designed_screen(design, shifts, noise = noise, seed = seed)
    screen$x[owner > 0 & outer(owner, design$subject, "!=")] <- NA
    with(whitened_screen(screen), c(n_changed[1], effects$p_value))
  }, numeric(6))
  # 120 features change. Each was measured once, so even together they are modest evidence.
  expect_gt(min(found[1, ]), 80)
  expect_lt(median(found[2, ]), 0.05)
  expect_lte(mean(found[-(1:2), ] < 0.05), 0.07)
})
