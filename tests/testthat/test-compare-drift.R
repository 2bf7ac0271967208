test_that("drift is measured, and a warning comes only where the order is confounded", {
  design <- data.frame(label = paste0("r", 1:12), condition = rep(c("A", "B"), 6), run_order = 1:12)
  values <- log2(study_values(design))
  slopes <- withr::with_seed(2, stats::rnorm(nrow(values), sd = 0.05))
  drifting <- values + outer(slopes, design$run_order)
  report <- function(values, design) {
    report_drift(values, resolve_experiment(design), contrast_pairs(NULL, c("A", "B")))
  }
  expect_equal(drift_per_run(drifting, resolve_experiment(design)), 0.05, tolerance = 0.1)
  expect_identical(drift_per_run(values, resolve_experiment(design)), 0)
  expect_note(report(drifting, design), "drifts by 0.5")
  design$condition <- sort(design$condition)
  expect_warning(report(drifting, design), "confounded with \"A_vs_B\".*by 0.[23]")
  expect_silent(report(stop("not needed"), design[1:2]))
})
