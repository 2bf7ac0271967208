# Heavy and light tails, so that both signs of the contrast are needed.
true_sources <- with_seed(1, cbind(matrix(rt(4000, 4), 1000), runif(1000, -2, 2)))
mixed <- true_sources %*% with_seed(2, matrix(rnorm(45), 5))
whitened <- whiten_features(mixed, whitening_basis(mixed, 5))

ica_settings <- function(...) {
  defaults <- list(n_starts = 10, tolerance = 1e-8, max_ica_features = Inf, n_components = 5)
  c(do.call(mpc_settings, utils::modifyList(defaults, list(...))), seed = 1)
}
best_match <- function(a, b) apply(abs(cor(a, b)), 1, max)

test_that("the number of components follows prcomp() on the samples", {
  x <- with_seed(1, matrix(rnorm(3000), 200) %*% diag(0.7^(1:15)))
  share <- cumsum(prcomp(t(x))$sdev^2) / sum(prcomp(t(x))$sdev^2)
  expect_equal(count_components(x, 0.99), which(share > 0.99)[1])
  expect_equal(abs(sample_components(x)$scores[, 1]), abs(prcomp(t(x))$x[, 1]))
})

test_that("a start ends at FastICA's fixed point, with either kernel", {
  skip_if_not_installed("fastICA")
  theirs <- with_seed(1, fastICA::fastICA(mixed, 5, tol = 1e-10, maxit = 1000)$S)
  run <- function() run_ica_starts(whitened, ica_settings(n_starts = 1), 1, NULL)
  for (start in list(run(), with_portable_kernels(run()))) {
    expect_true(start$converged)
    expect_equal(tcrossprod(start$unmixing), diag(5))
    expect_gt(min(best_match(theirs, whitened %*% t(start$unmixing))), 1 - 1e-6)
  }
})

test_that("the measured curvature leads to the same sources, and sooner where they share a scale", {
  # As in a real screen, a feature that is large in one source tends to be large in all.
  shared_scale <- with_seed(3, matrix(rt(12000, 4), 2000) * exp(rnorm(2000, sd = 0.7)))
  z <- whiten_features(shared_scale, whitening_basis(shared_scale, 5))
  starts <- function(z, measure) cpp_ica_starts(z, 1:5, 1e-8, 1000, 1, kernel_context(1), measure)
  quick <- starts(z, TRUE)
  expect_true(all(quick$converged))
  expect_lt(sum(quick$passes), sum(starts(z, FALSE)$passes))
  plain <- starts(whitened, FALSE)$unmixing[1:5, ]
  for (found in list(starts(whitened, TRUE), with_portable_kernels(starts(whitened, TRUE)))) {
    expect_gt(min(apply(abs(tcrossprod(found$unmixing, plain)), 1, max)), 1 - 1e-6)
  }
})

test_that("robust sources are the true ones, of unit length, with the largest entry positive", {
  found <- robust_sources(mixed, ica_settings(), 2, NULL)
  expect_equal(found$counts, list(n_components = 5, n_robust = 5, n_unconverged = 0))
  expect_gt(min(best_match(true_sources, found$sources)), 0.98)
  expect_equal(colSums(found$sources^2), rep(1, 5), tolerance = 1e-4)
  expect_true(all(apply(found$sources, 2, function(s) s[which.max(abs(s))]) > 0))
  subset <- expect_note(robust_sources(mixed, ica_settings(max_ica_features = 700), 2, NULL), "700")
  expect_gt(min(best_match(true_sources, subset$sources)), 0.95)
})

test_that("merging follows DBSCAN: cores chain, borders join, the rest is noise", {
  angle <- c(0, 0.1, 0.2, pi + 0.5, 0.9, 1.6, 2.2, 2.25, 2.3, 2.35)
  cluster <- cpp_merge_components(cbind(cos(angle), sin(angle)), 0.1, 3, kernel_context())
  expect_equal(cluster, c(1, 1, 1, 1, 1, 0, 2, 2, 2, 2))
})

test_that("starts that do not converge are counted, and principal components stand in", {
  expect_warning(
    expect_warning(
      found <- robust_sources(mixed, ica_settings(max_iterations = 1), 2, NULL), "10 of 10"
    ),
    "0 robust components"
  )
  expect_equal(abs(found$sources), abs(prcomp(mixed)$x[, 1:5]), ignore_attr = TRUE)
})

test_that("data without enough variation are refused", {
  expect_refusal(sample_components(matrix(1:20, 20, 4)), "all samples are the same")
  expect_refusal(whitening_basis(mixed[, c(1, 1, 2, 2)], 3), "only 2 independent")
})
