two <- profile_table(A = bell(10), B = bell(22))

test_that("a design splits one table into runs, whatever its order", {
  experiment <- simulated_experiment(n_proteins = 64, n_replicates = 2, n_rewired = 1)
  runs <- sec_runs(experiment$x, experiment$design)
  expect_named(runs, c("control_1", "control_2", "treated_1", "treated_2"))
  expect_equal(runs$treated_2$values[, 7], experiment$x$treated_2_F07, ignore_attr = TRUE)
  reversed <- sec_runs(experiment$x, experiment$design[rev(seq_len(nrow(experiment$design))), ])
  expect_identical(reversed$control_2$values, runs$control_2$values)
  expect_identical(sec_runs(experiment$x, experiment$design[1:3]), runs)
  expect_refusal(sec_runs(experiment$x), "several runs")
  expect_refusal(sec_runs(experiment$x, experiment$design[-3]), "more than once")

  skip_if_not_installed("SummarizedExperiment")
  container <- table_forms(experiment$x)$experiment
  for (name in names(experiment$design)[-1]) container[[name]] <- experiment$design[[name]]
  expect_identical(sec_runs(container), runs)
  expect_identical(sec_runs(list(container)), runs)
  design <- data.frame(label = "a", condition = "b")
  expect_refusal(sec_runs(list(a = container), design), "holds 4 runs")
})

test_that("a list holds replicates, unless a design labels it", {
  runs <- sec_runs(list(two, two))
  expect_identical(run_field(runs, "replicate"), c("1", "2"))
  expect_identical(run_field(runs, "condition"), c("all", "all"))
  design <- data.frame(label = c("b", "a", "c"), condition = c("x", "y", "x"))
  runs <- sec_runs(list(a = two, b = two[1, ], c = two), design)
  expect_identical(run_field(runs, "replicate"), c("1", "1", "2"))
  expect_identical(runs$b$protein_id, "A")
  runs <- expect_note(sec_runs(list(two[1, ], two, two), design), "in that order")
  expect_identical(runs$b$protein_id, "A")
  design$label <- c(3, 1, 2)
  expect_identical(sec_runs(list(two[1, ], two, two), design)[["1"]]$condition, "y")
  expect_refusal(sec_runs(list(p = two), design), "No label")
  expect_refusal(sec_runs(list()), "empty list")
  expect_refusal(sec_runs(list(two, "file")), "x\\[\\[2\\]\\]")
})

test_that("a design with fractions describes the samples of a list's tables", {
  other <- stats::setNames(two, sub("^F", "G", names(two)))
  design <- data.frame(
    label = c(names(two)[-(1:2)], names(other)[-(1:2)]), condition = rep(c("f", "g"), each = 30),
    fraction = 11:40
  )
  runs <- expect_no_warning(sec_runs(list(two, other), design))
  expect_identical(run_field(runs, "condition"), c("f", "g"))
  expect_equal(runs[[2]]$fraction, 11:40)
})

test_that("masses in Da are converted, and impossible ones refused", {
  with_masses <- function(masses) sec_runs(transform(two, mass_kda = masses))[[1]]$mass_kda
  expect_warning(masses <- with_masses(c(5e4, 2e4)), class = "proteoshift_daltons")
  expect_identical(masses, c(50, 20))
  expect_identical(with_masses(c(0, 3816)), c(NA, 3816))
  expect_refusal(with_masses(c(50, -1)), "row 2")
  expect_refusal(with_masses(c(50, 9000)), "mix Da and kDa")
})
