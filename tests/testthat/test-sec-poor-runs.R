test_that("a run whose rows are mixed up does not spoil the pairs and complexes", {
  runs <- Map(tetramer_run, c(a = 60, b = 60, c = 60), 1:3)
  runs$b$protein_id <- with_seed(1, sample(runs$b$protein_id))
  runs$b$mass_kda <- runs$a$mass_kda[match(runs$b$protein_id, runs$a$protein_id)]
  for (find in list(sec_network, sec_complexes)) {
    expect_warning(found <- find(runs), "unlike every other run", class = "proteoshift_poor_run")
    expect_equal(found, find(runs[-2]))
  }
  kept <- list(a = NULL, b = sec_calibrate(direction = "none"), c = NULL)
  expect_identical(max(sec_network(runs, calibration = kept, max_edges = 10)$n_runs), 3L)
})

test_that("another separation is kept, since its partners stay together", {
  runs <- Map(tetramer_run, c(a = 60, b = 60), 1:2)
  # Each tetramer, and each four monomers, go to a place that has nothing to do with their size.
  runs$charge <- tetramer_run(60, 3, function(shapes) {
    exp(-outer(rep(with_seed(2, sample(6:55)), each = 4), 1:60, "-")^2 / 6)
  })
  expect_identical(unlike_runs(sec_runs(runs)), c(FALSE, FALSE, TRUE))
  expect_identical(max(sec_network(runs, max_edges = 10)$n_runs), 3L)
})

test_that("a run that stops early does not hide the rest of the column", {
  skip_if_not_installed("limma")
  runs <- Map(tetramer_run, c(a1 = 60, a2 = 60, a3 = 60, b1 = 60, b2 = 60), 1:5)
  runs$a3 <- runs$a3[1:32]
  change <- function(runs) elution_change(runs, letter_design(runs))
  expect_warning(found <- change(runs), "only a part of the column")
  expect_equal(found, change(runs[-3]))
  expect_warning(change(runs[-1]), "Only the fractions 1 to 30")
})
