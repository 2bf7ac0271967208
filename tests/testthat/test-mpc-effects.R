null_rate <- function(n, make, ...) {
  p <- unlist(lapply(seq_len(n), function(seed) prepared_screen(make(seed), ...)$effects$p_value))
  mean(p < 0.05)
}

test_that("without effects, 2 to 8% of the p-values fall below 0.05", {
  null <- function(...) function(seed) simulate_screen(150, inert_groups(12), ..., seed = seed)
  in_batches <- function(seed) {
    screen <- null(batch_sd = 0.5)(seed)
    screen$design$batch <- screen$design$replicate
    screen
  }
  rates <- c(
    plain = null_rate(60, null()), correlated = null_rate(60, null(n_factors = 3)),
    no_control = null_rate(40, null(), control = NULL),
    batches = null_rate(60, in_batches, remove_batch = TRUE)
  )
  expect_true(all(rates >= 0.02 & rates <= 0.08), label = toString(rates))
})

test_that("a two-fold shift of 5% of the features is called, at its true size", {
  effects <- do.call(rbind, lapply(1:20, function(seed) {
    screen <- simulate_screen(600, c(A = 1, B = NA, C = NA), share = 0.05, log2_fc = 1, seed = seed)
    prepared_screen(screen, settings = list(quantile = 0))$effects[1, ]
  }))
  expect_gte(mean(effects$significant), 0.9)
  expect_equal(mean(effects$effect_size), sqrt(0.05), tolerance = 0.05)
})

test_that("a treatment that is only noisier is not taken for an effect", {
  noisy <- function(seed) {
    screen <- simulate_screen(300, inert_groups(4), seed = seed)
    columns <- screen$design$label[screen$design$condition != "DMSO"]
    screen$x[columns] <- screen$x[columns] * 2^rnorm(300 * 12, sd = 0.8)
    screen
  }
  expect_lt(null_rate(25, noisy), 0.12)
})

test_that("for one feature the ratio is the square of Welch's t", {
  design <- data.frame(condition = rep(c("a", "b"), c(3, 5)))
  y <- c(1, 2, 4, 3, 7, 5, 9, 6)
  model <- screen_model(design, FALSE)
  noise <- replicate_noise(tcrossprod(y), model, 1)
  found <- test_against_noise(model$means %*% c(1, -1), tcrossprod(y), noise, TRUE)
  welch <- t.test(y ~ design$condition)
  expect_equal(found[["f_ratio"]], welch$statistic[[1]]^2)
  noise$n_pairs <- Inf
  found <- test_against_noise(model$means %*% c(1, -1), tcrossprod(y), noise, TRUE)
  expect_equal(found[["p_value"]], welch$p.value)
})

test_that("a treatment without replicates gets a size but no test", {
  screen <- planted_screen
  screen$design <- screen$design[-(4:5), ]
  for (control in list("DMSO", NULL)) {
    effects <- expect_note(prepared_screen(screen, control), "No test for \"A1\"")$effects
    expect_equal(sum(is.na(effects$p_value)), 1)
    expect_true(all(effects$rms_log2_change > 0))
  }
})

test_that("gaps leave the test its power, and imputed values have no say", {
  called <- vapply(1:10, function(seed) {
    groups <- c(A = 1, B = NA, C = NA)
    screen <- simulate_screen(1000, groups, share = 0.05, log2_fc = 1, missing = 0.3, seed = seed)
    prepared_screen(screen)$effects$significant[1]
  }, logical(1))
  expect_gte(sum(called), 9)
  x <- with_seed(1, matrix(rnorm(300), 100))
  gaps <- row(x) <= 10 * col(x)
  products <- measured_products(replace(x, gaps, 99), gaps)
  expect_equal(sum(products[1:2, 1:2] * c(1, -1, -1, 1)), mean((x[, 1] - x[, 2])[-(1:20)]^2))
})
