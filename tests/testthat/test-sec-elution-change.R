two_conditions <- data.frame(label = c("a", "b"), condition = c("a", "b"))

test_that("without replicates the change is measured but not tested", {
  runs <- list(
    a = profile_table(moves = bell(22), half = bell(22), lost = bell(9)),
    b = profile_table(half = bell(10) + bell(22), moves = bell(10), new = bell(9))
  )
  change <- expect_note(elution_change(runs, two_conditions, thesis_line()), "no p-values")
  expect_equal(change$change, c(-12, -6, NA, NA))
  expect_equal(change$distance, c(1, 0.5, NA, NA), tolerance = 1e-3)
  expect_equal(change$assembled_after, c(1, 0.5, NA, 1), tolerance = 1e-3)
  expect_equal(change$peak_after[1], 10)
  expect_identical(change$status, c("both", "both", "before_only", "after_only"))
  expect_identical(change$significant, rep(NA, 4))
  expect_identical(nrow(elution_change(lapply(runs, head, 0), two_conditions)), 0L)
  one_row <- lapply(runs, subset, protein_id == "half")
  expect_equal(elution_change(one_row, two_conditions)$change, -6)
  runs$b <- profile_table(moves = bell(10), fractions = 101:130)
  expect_refusal(elution_change(runs, two_conditions), "in common")
})

test_that("planted changes are found, and a delay of one condition's runs is not", {
  skip_if_not_installed("limma")
  experiment <- simulated_experiment(n_proteins = 800, offsets = rep(c(0, 1.5), each = 3))
  planted <- experiment$truth$change
  for (paired in c(FALSE, TRUE)) {
    change <- elution_change(experiment$x, experiment$design, paired = paired)
    expect_true(all(change$significant[planted %in% c("joins", "leaves")]))
    expect_true(all(change$change[planted == "joins"] < 0))
    expect_lt(mean(change$significant[planted == "none"], na.rm = TRUE), 0.01)
    expect_lt(mean(change$p_value[planted == "none"] < 0.05, na.rm = TRUE), 0.08)
  }
  expect_output(print(change), "significant")
  kept <- elution_change(experiment$x, experiment$design, recentre = FALSE)
  expect_equal(median(kept$change, na.rm = TRUE), 1.5, tolerance = 0.05)
  unpaired <- experiment$design[-(1:48), ]
  expect_refusal(elution_change(experiment$x, unpaired, paired = TRUE), "same replicates")
})

test_that("copies are not replicates", {
  skip_if_not_installed("limma")
  runs <- lapply(c(a = 22, b = 22, c = 10, d = 10), function(at) profile_table(A = bell(at)))
  design <- data.frame(label = names(runs), condition = c(1, 1, 2, 2))
  expect_warning(change <- elution_change(runs, design), "copies")
  expect_identical(change$p_value, NA_real_)
})

test_that("a minor peak that sinks below the detection limit is no change in elution", {
  detected <- function(values) replace(values, values < 5e3, 0)
  profile <- bell(8) + 0.15 * bell(22)
  runs <- lapply(list(a = profile, b = profile / 10), function(x) profile_table(A = detected(x)))
  expect_lt(abs(elution_change(runs, two_conditions)$change), 0.1)
  expect_lt(elution_change(runs, two_conditions, censored = FALSE)$change, -1)
})

# Runs of proteins with one peak each. `shift` is a proteins x runs matrix of delays.
shifted_runs <- function(design, shift) {
  peaks <- seq(6, 10, length.out = nrow(shift))
  runs <- lapply(seq_len(nrow(design)), function(k) {
    values <- 1e6 * stats::dnorm(outer(peaks + shift[, k], 1:15, "-"), sd = 1.5)
    values <- values * exp(stats::rnorm(length(values), 0, 0.05))
    `dimnames<-`(values, list(paste0("P", seq_along(peaks)), paste0("F", 1:15)))
  })
  stats::setNames(runs, design$label)
}

test_that("injections, pairs, batches and repeated subjects are tested as limma would by hand", {
  skip_if_not_installed("limma")
  withr::local_seed(1)
  condition <- rep(c("a", "b"), each = 6)
  twice <- rep(1:6, each = 2)
  studies <- list(
    list(columns = data.frame(specimen = twice), shared = twice, unit = twice),
    list(columns = data.frame(subject = twice, time = 1:2), shared = twice, unit = twice),
    list(columns = data.frame(subject = rep(1:6, 2)), shared = rep(1:6, 2), unit = 1:12),
    list(columns = data.frame(batch = rep(c(1, 2, 1, 2), c(4, 2, 2, 4))), unit = 1:12)
  )
  moved <- seq_len(900) %% 10 == 0
  for (study in studies) {
    design <- data.frame(label = paste0("r", 1:12), condition, study$columns)
    shared <- study$shared %||% design$batch
    shift <- matrix(rnorm(900 * 6, 0, 0.25), 900)[, shared] + rnorm(900 * 12, 0, 0.1) +
      outer(moved * c(1, -1)[1 + seq_len(900) %/% 10 %% 2], 0.8 * (condition == "b"))
    runs <- shifted_runs(design, shift)
    centres <- sapply(runs, function(values) values %*% 1:15 / rowSums(values))
    first <- !duplicated(study$unit)
    model <- if (all(first)) ~ factor(shared) + condition else ~ condition[first]
    fit <- limma::eBayes(limma::lmFit(t(rowsum(t(centres), study$unit)), model.matrix(model)))
    power <- mean(fit$p.value[moved, ncol(fit)] < 0.05)
    for (test in c("centre", "profile")) {
      p_value <- elution_change(runs, design, test = test)$p_value
      expect_lte(mean(p_value[!moved] < 0.05), 0.07)
      # A shift of the whole peak is what the centre is made for.
      expect_gte(mean(p_value[moved] < 0.05), power - if (test == "centre") 0.03 else 0.25)
    }
  }
  design$batch <- design$condition
  expect_refusal(elution_change(runs, design), "confounded")
  design <- data.frame(design[1:2], run_order = 1:12)
  expect_warning(elution_change(runs, design), "run_order")
})

test_that("the control sets the direction, whatever the order of the design", {
  skip_if_not_installed("limma")
  runs <- lapply(c(a1 = 1, a2 = 2, b1 = 3, b2 = 4, c1 = 5, c2 = 6), tetramer_run, n = 40)
  design <- letter_design(runs)
  change <- elution_change(runs, design, test = "profile", control = "b")
  expect_identical(unique(change$contrast), c("a_vs_b", "c_vs_b"))
  design$role <- ifelse(design$condition == "b", "control", "sample")
  turned <- elution_change(runs, design[6:1, ], test = "profile", after = "a")
  expect_equal(turned, change[1:200, ])
  expect_named(elution_change(runs, design), names(change))
  expect_s3_class(plot(change), "ggplot")
  expect_no_error(ggplot2::ggplot_build(plot(change, type = "moves")))
})

test_that("a well-measured protein is compared, and a sparse one is not called absent", {
  sharp <- bell(10, width = 0.5) + 1e3
  gappy <- bell(15, width = 5) * (1:30 %% 3 > 0)
  only <- function(at) replace(numeric(30), at, 1e5)
  runs <- list(
    a = profile_table(sharp, gappy, few = only(9:11), stray = only(9), gone = bell(9)),
    b = profile_table(sharp = bell(20), gappy = bell(15), few = bell(10), stray = bell(9))
  )
  change <- elution_change(runs, two_conditions)
  expect_identical(change$status, c("both", "both", "unclear", "after_only", "before_only"))
  expect_equal(change$change[1], 10, tolerance = 0.01)
  back <- elution_change(runs, two_conditions, control = "b")
  expect_identical(back$status, c("both", "both", "unclear", "before_only", "after_only"))
})

test_that("the CLPP gels compare ATP synthase, and have their large end last", {
  skip_if_not_installed("limma")
  runs <- shared_runs("clpp_wt_1", "clpp_wt_2", "clpp_ko_1", "clpp_ko_2")
  design <- data.frame(label = names(runs), condition = c("wt", "wt", "ko", "ko"))
  change <- elution_change(sec_align(runs, design), test = "profile", control = "wt")
  synthase <- change[match(c("P06576", "P25705", "P36542"), change$protein_id), ]
  expect_identical(synthase$n_before, rep(2L, 3))
  expect_identical(synthase$significant, rep(FALSE, 3))
  expect_identical(unique(change$large_end), "last")
})
