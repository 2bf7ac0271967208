experiment <- simulated_experiment(150, n_rewired = 0)

test_that("groups that runs spell differently are one protein, if the match is clear", {
  a <- single_run(experiment)
  b <- single_run(experiment, "control_2")
  wanted <- sec_network(list(a, b), calibration = experiment$standards)
  b$protein_id[1:30] <- paste0("Q", 1:30, ";", b$protein_id[1:30])
  found <- expect_note(sec_network(list(a, b), calibration = experiment$standards), "30 protein")
  expect_identical(found, wanted)
  b$protein_id[31] <- paste(b$protein_id[31:32], collapse = ";")
  expect_warning(runs <- sec_runs(list(a, b[-32, ])), "1 protein group is split or merged")
  expect_identical(runs[[2]]$protein_id[30:31], c(a$protein_id[30], b$protein_id[31]))
})

test_that("fractions that one condition lacks do not pass for a change", {
  skip_if_not_installed("limma")
  design <- experiment$design
  for (lacking in list(18:22, 36:48)) {
    uneven <- design[!(design$fraction %in% lacking & design$condition == "treated"), ]
    even <- design[!design$fraction %in% lacking, ]
    for (test in list(rewiring_test, elution_change)) {
      found <- expect_note(test(experiment$x, uneven, experiment$standards), "out of every run")
      expect_identical(found, test(experiment$x, even, experiment$standards))
    }
    expect_warning(sec_network(experiment$x, uneven, experiment$standards), "Only some conditions")
  }
  one_gap <- design[design$label != "treated_1_F20", ]
  expect_length(uneven_fractions(sec_runs(experiment$x, one_gap)), 0)
})
