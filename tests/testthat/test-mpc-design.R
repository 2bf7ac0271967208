test_that("the control is found in any letter case, or refused with the choices", {
  expect_equal(check_control(" dmso", planted_screen$design), "DMSO")
  expect_equal(check_control(0, data.frame(condition = c("0", "10"))), "0")
  expect_refusal(check_control("water", planted_screen$design), "DMSO.*A1")
  expect_refusal(check_control(c("A1", "A2"), planted_screen$design), "control")
})

test_that("too few treatments or samples are refused", {
  design <- data.frame(condition = c("c", "a", "b"))
  expect_refusal(check_treatments(design[1:2, , drop = FALSE], "c"), "two treatments")
  expect_refusal(check_treatments(design, "c"), "3 treated samples")
})

test_that("batch removal equals limma's in an unbalanced design", {
  skip_if_not_installed("limma")
  design <- data.frame(condition = rep(c("a", "b", "c"), 3:5))
  design$batch <- rep_len(c(1, 2, 3, 1, 2), 12)
  x <- with_seed(1, matrix(rnorm(240), 20))
  theirs <- limma::removeBatchEffect(x, design$batch, design = model.matrix(~condition, design))
  expect_equal(without_batch(x, design), theirs, ignore_attr = TRUE)
})

test_that("batches are removed only when asked, and only when they can be", {
  screen <- simulate_screen(300, batch_sd = 1)
  expect_refusal(quick_screen(screen, remove_batch = TRUE), "batch")
  screen$design$batch <- screen$design$replicate
  kept <- expect_note(suppressWarnings(quick_screen(screen)), "has batches")
  removed <- quick_screen(screen, remove_batch = TRUE)
  expect_false(any(kept$treatments$significant))
  expect_true(all(removed$treatments$significant))
  screen$design$batch <- screen$design$condition
  expect_refusal(quick_screen(screen, remove_batch = TRUE), "cannot be told apart")
})
