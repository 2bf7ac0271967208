three_drugs <- data.frame(condition = rep(c("DMSO", "A", "B", "C"), each = 3), replicate = 1:3)

study_of <- function(design, control = "DMSO", ...) {
  design$label <- paste0("s", seq_len(nrow(design)))
  screen_study(as_design(design), control, ...)
}

test_that("the control is found in any letter case or by its role, or refused with the choices", {
  expect_equal(study_of(three_drugs, " dmso")$control, "DMSO")
  expect_equal(study_of(data.frame(condition = rep(0:3, 2)), 0)$control, "0")
  expect_refusal(study_of(three_drugs, "water"), "DMSO.*A")
  expect_refusal(study_of(three_drugs, c("A", "B")), "control")
  three_drugs$role <- ifelse(three_drugs$condition == "B", "control", "sample")
  expect_equal(study_of(three_drugs, NULL)$treatments, c("DMSO", "A", "C"))
})

test_that("too few treatments or samples are refused", {
  design <- data.frame(condition = c("c", "a", "b"))
  expect_refusal(check_treatments(design[1:2, , drop = FALSE], "c"), "two treatments")
  expect_refusal(check_treatments(design, "c"), "3 treated samples")
})

test_that("QC runs and blanks are known by name, unless a role or the control says otherwise", {
  design <- data.frame(condition = rep(c("A", "B", "Qcumber", "Pooled QC", "blank_1"), 2))
  study <- expect_note(study_of(design, NULL), "Pooled QC.*blank_1")
  expect_equal(study$treatments, c("A", "B", "Qcumber"))
  expect_equal(c(nrow(study$qc), nrow(study$blank)), c(2, 2))
  expect_equal(study_of(design, "blank_1")$control, "blank_1")
  expect_length(study_of(cbind(design, role = "sample"), NULL)$treatments, 5)
  released <- expect_note(study_of(design, NULL, "consensus"), "screened as treatments")
  expect_length(released$treatments, 5)
})

test_that("plates that each name their own control have one", {
  design <- data.frame(condition = rep(c("v1", "A", "B", "v2", "C", "D"), each = 2))
  design$batch <- rep(1:2, each = 6)
  design$role <- ifelse(startsWith(design$condition, "v"), "control", "sample")
  expect_equal(study_of(design, NULL)$treatments, c("A", "B", "C", "D"))
})

test_that("batches are removed by default only in the whitened method, and only if they can be", {
  screen <- simulate_screen(300, batch_sd = 1)
  expect_refusal(prepared_screen(screen, remove_batch = TRUE), "batch")
  screen$design$batch <- screen$design$replicate
  expect_false(any(expect_note(prepared_screen(screen), "has batches")$effects$significant))
  expect_true(all(prepared_screen(screen, remove_batch = TRUE)$effects$significant))
  expect_true(all(whitened_screen(screen)$effects$significant))
  screen$design$batch <- screen$design$condition
  expect_refusal(prepared_screen(screen, remove_batch = TRUE), "confounded")
  expect_refusal(whitened_screen(screen, control = NULL), "confounded")
})

test_that("repeat injections, fractions and a subject's times give the screen of their samples", {
  single <- designed_screen(three_drugs, n = 100)
  expected <- whitened_screen(single)$effects
  twice <- single$design[rep(1:12, 2), ]
  twice$label <- paste0(twice$label, rep(c("a", "b"), each = 12))
  split_into <- function(x, ...) {
    colnames(x) <- twice$label
    whitened_screen(list(x = x, design = cbind(twice, ...)))$effects
  }
  error <- with_seed(1, matrix(runif(1200, 0.2, 0.8), 100))
  injections <- cbind(single$x * error, single$x / error)
  half <- rep(1:2, each = 12)
  expect_equal(split_into(injections, specimen = 1:12), expected)
  expect_equal(split_into(injections, subject = 1:12, time = half), expected)
  fractions <- cbind(single$x * error, single$x * (1 - error))
  expect_equal(split_into(fractions, specimen = 1:12, fraction = half), expected)
})

test_that("times alone are no replicates", {
  screen <- designed_screen(data.frame(condition = three_drugs$condition, time = 1:3), n = 100)
  expect_true(all(is.na(expect_note(whitened_screen(screen), "Times")$effects$p_value)))
})

test_that("in studies as they are run, the null holds and the power is that of limma by hand", {
  skip_if_not_installed("limma")
  base <- data.frame(condition = rep(c("DMSO", LETTERS[1:7]), each = 4), replicate = 1:4)
  twice <- rep(1:32, 2)
  studies <- list(
    injections = cbind(base[twice, ], specimen = twice),
    pairs = cbind(base, subject = base$replicate),
    batches = cbind(base, batch = base$replicate > 2),
    subjects = cbind(base[twice, ], subject = twice, time = rep(1:2, each = 32))
  )
  results <- lapply(studies, function(design) {
    unit <- rep_len(1:32, nrow(design))
    block <- factor(if (nrow(design) == 32) design[[3]] else design$replicate * 0)
    by_hand <- cbind(model.matrix(~ factor(condition, unique(condition)), base), 0)
    by_hand <- cbind(by_hand[, 1:8], indicator_matrix(block[1:32])[, -1, drop = FALSE])
    vapply(1:8, function(seed) {
      draw <- function(level, sd) matrix(rnorm(200 * max(level), 0, sd), 200)[, level]
      shifts <- with_seed(100 + seed, draw(unit, 0.3) + draw(as.integer(block), 1))
      shifts[1:40, design$condition == "A"] <- shifts[1:40, design$condition == "A"] + c(0.8, -0.8)
      screen <- designed_screen(design, shifts, 200, noise = 0.1, seed = seed)
      found <- whitened_screen(screen)
      fit <- limma::eBayes(limma::lmFit(column_means_by(log2(screen$x), unit), by_hand))
      theirs <- sum(p.adjust(fit$p.value[, 2], "BH") < 0.05)
      p <- found$effects$p_value
      ours <- found$n_changed[1]
      c(null = mean(p[-1] < 0.05), called = p[1] < 0.001, ours = ours, theirs = theirs)
    }, numeric(4))
  })
  means <- vapply(results, rowMeans, numeric(4))
  expect_lte(mean(means["null", ]), 0.07)
  expect_equal(unname(means["called", ]), rep(1, 4))
  expect_gt(min(means["ours", ] / means["theirs", ]), 0.8)
})

test_that("plates and the order of injection under other names are not passed over in silence", {
  expect_warning(study_of(cbind(three_drugs, Plate = 1:3)), "Plate.*batch")
  expect_warning(study_of(cbind(three_drugs, injection_order = 1:12)), "run_order")
  expect_no_warning(study_of(cbind(three_drugs, plate = 1:3, batch = 1:3)))
  expect_no_warning(study_of(cbind(three_drugs, plate = 1)))
})

test_that("times of injection give the order", {
  order <- c(7:12, 1:6)
  times <- as.POSIXct("2024-03-01 22:00", tz = "UTC") + 900 * order
  for (given in list(times, format(times, "%Y-%m-%dT%H:%M"))) {
    expect_equal(study_of(cbind(three_drugs, run_order = given))$design$run_order, order)
  }
})
