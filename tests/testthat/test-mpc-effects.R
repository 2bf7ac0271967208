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
})

test_that("the whitened test keeps its error rate, also with gaps, heavy tails or a noisy drug", {
  design <- data.frame(condition = rep(c("DMSO", LETTERS[1:8]), each = 3))
  with_noise <- function(draw) {
    function(seed) {
      designed_screen(design, with_seed(100 + seed, matrix(draw(), 200)), 200, 0.1, seed)
    }
  }
  makers <- list(
    function(seed) simulate_screen(200, inert_groups(8), n_factors = 3, missing = 0.1, seed = seed),
    with_noise(function() rt(5400, 3) * 0.3),
    with_noise(function() rnorm(5400) * rep(c(0.2, 0.6, 0.2), 200 * c(3, 3, 21))),
    with_noise(function() outer(rnorm(200, 0, 0.6), rnorm(27)))
  )
  rates <- vapply(makers, null_rate, 0, n = 15, method = "whitened")
  expect_lte(mean(rates), 0.07)
  expect_lte(max(rates), 0.12)
})

test_that("one strong pattern among the samples hides neither a few large changes nor many small", {
  design <- data.frame(condition = rep(c("DMSO", "Few", "Many", "None"), each = 3))
  shifts <- with_seed(2, {
    outer(rnorm(1000, 0, 0.6), rnorm(12)) + outer(rnorm(1000, 0, 0.15), design$condition == "Many")
  })
  shifts[1:50, 4:6] <- shifts[1:50, 4:6] + c(2, -2)
  screen <- designed_screen(design, shifts, 1000)
  expect_equal(whitened_screen(screen)$effects$significant, c(TRUE, TRUE, FALSE))
  expect_false(prepared_screen(screen)$effects$significant[2])
})

test_that("the high dose in a gut metaproteome is found, with about limma's 168 peptides", {
  found <- whitened_screen(shared_screen("pepfunk_peptides.csv.gz", 1, "_.*"))
  expect_lt(found$effects$fdr[1], 0.001)
  expect_equal(found$n_changed[1], 168, tolerance = 0.25)
  expect_lt(found$p_value, 0.05)
})
