# Four runs of six fractions, as one table. Each run's values are its number.
four_runs <- function(...) {
  design <- data.frame(label = paste0("s", 1:24), fraction = 1:6, lapply(list(...), rep, each = 6))
  values <- matrix(rep(100 * 1:4, each = 12), 2, dimnames = list(c("A", "B"), design$label))
  list(x = values, design = design)
}

test_that("each column of an experiment tells runs apart, and reaches the runs' design", {
  # Without this, two patients or times of one condition are refused as a repeated fraction.
  for (column in RUN_COLUMNS) {
    study <- four_runs(condition = c("a", "a", "b", "b"), own = c(1, 2, 3, 4))
    names(study$design)[4] <- column
    runs <- sec_runs(study$x, study$design)
    expect_named(runs, c("a_1", "a_2", "b_3", "b_4"))
    expect_equal(unname(vapply(runs, function(run) run$values[1], 0)), 100 * 1:4)
    design <- runs_design(runs)
    expect_named(design, c("label", "condition", "replicate", column))
    expect_equal(as.double(design[[column]]), 1:4)
    expect_identical(design$replicate, c("1", "2", "1", "2"))
  }
})

test_that("what differs between the fractions of a run does not cut it up", {
  study <- four_runs(condition = c("a", "a", "b", "b"), replicate = c(1, 2, 1, 2))
  study$design$run_order <- 24:1
  expect_equal(runs_design(sec_runs(study$x, study$design))$run_order, c(19, 13, 7, 1))
  study$design$batch <- rep(c("p", "q"), each = 3)
  expect_warning(runs <- sec_runs(study$x, study$design), "between the fractions")
  expect_length(runs, 4)
  expect_null(runs_design(runs)$batch)
})

test_that("repeat injections of a fraction are averaged in log2, and blanks left out", {
  study <- four_runs(specimen = c("m", "m", "n", "o"), role = c(rep("sample", 3), "blank"))
  runs <- expect_note(sec_runs(study$x, study$design), "qc or blank")
  expect_named(runs, c("run_m", "run_n"))
  expect_equal(c(runs$run_m$values), rep(sqrt(100 * 200), 12))
  study$design$role[1] <- "bait"
  expect_length(sec_runs(study$x, study$design), 3)
})

test_that("a list's runs keep their rows of the design, and their place in the list", {
  two <- profile_table(A = bell(10), B = bell(22))
  design <- data.frame(label = c("b", "a"), condition = "x", replicate = 1, subject = c("q", "p"))
  runs <- sec_runs(list(a = two, b = two), design)
  expect_identical(runs_design(runs), transform(design, replicate = "1"))
  expect_equal(c(runs$a$index, runs$b$index), 1:2)
})
