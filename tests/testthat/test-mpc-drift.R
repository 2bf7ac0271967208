drugs <- rep(c("DMSO", LETTERS[1:7]), each = 3)
with_qc <- data.frame(condition = c(rbind("QC", matrix(drugs, 4)), "QC"), run_order = 1:31)

# Each feature has a slope of its own, and a fall over the first runs.
drifting_screen <- function(design, seed, shifts = 0) {
  order <- design$run_order
  drift <- with_seed(100 + seed, {
    outer(rnorm(300, 0, 0.3), scale(order)[, 1]) + outer(rnorm(300, 0, 0.4), exp(-order / 6))
  })
  designed_screen(design, drift + shifts, noise = 0.15, seed = seed)
}

test_that("with replicates injected together, QC runs stop drift from passing for effects", {
  called <- function(seed, ...) {
    whitened_screen(drifting_screen(with_qc, seed), ...)$effects$p_value < 0.05
  }
  expect_gt(mean(called(1, settings = list(correct_drift = FALSE))), 0.6)
  expect_lte(mean(sapply(1:10, called)), 0.07)
})

test_that("a real effect survives the correction, at its size", {
  shifts <- outer(rep(c(1, -1, 0), c(15, 15, 270)), with_qc$condition == "G")
  result <- expect_note(quick_screen(drifting_screen(with_qc, 1, shifts)), "from the pooled QC")
  expect_equal(result$treatments$significant, LETTERS[1:7] == "G")
  expect_equal(result$treatments$effect_size[7], sqrt(0.1), tolerance = 0.15)
  expect_match(summary(result)$finding, "run order is confounded", all = FALSE)
  qc <- result$runs[result$runs$role == "qc", ]
  expect_lt(sd(qc$drift_after), sd(qc$drift_before) / 5)
  # The correction's error is shared by neighbours in the order, and must not make them alike.
  expect_lt(mean(result$neighbours$support > 0.9), 0.05)
})

test_that("without QC runs, confounding is named, and a mixed order is simply corrected", {
  design <- data.frame(condition = drugs, run_order = 1:24)
  expect_warning(result <- quick_screen(drifting_screen(design, 1)), "confounded")
  expect_false(any(result$treatments$significant))
  expect_match(drift_finding(prepared_screen(drifting_screen(design, 1))$quality), "^The run order")
  design$run_order <- c(t(matrix(1:24, 8)))
  expect_equal(quick_screen(drifting_screen(design, 1))$overview$drift_from, "replicates")
  expect_false(any(whitened_screen(designed_screen(design))$layout$is_drift))
  design$run_order[2] <- NA
  expect_warning(whitened_screen(designed_screen(design)), "cannot be used")
})

test_that("batches drift on their own unless their runs alternate", {
  expect_equal(injection_sequences(1:6, c("a", "a", "a", NA, "b", "b"))[-4], c(1, 1, 1, 2, 2))
  expect_equal(injection_sequences(c(1:3, 1:3), rep(c("a", "b"), each = 3)), rep(1:2, each = 3))
  expect_equal(injection_sequences(1:6, rep(c("a", "b"), 3)), rep(1, 6))
})
