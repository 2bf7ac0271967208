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

test_that("a merged table's two spellings of a group are one protein", {
  x <- experiment$x
  treated <- experiment$design$label[experiment$design$condition == "treated"]
  extra <- x[1:5, ]
  extra$protein_id <- paste0("Z", 1:5, ";sp|", extra$protein_id, "|X_HUMAN")
  extra[setdiff(experiment$design$label, treated)] <- NA_real_
  x[1:5, treated] <- NA
  runs <- expect_note(sec_runs(rbind(x, extra), experiment$design), "5 protein groups")
  expect_equal(runs, sec_runs(experiment$x, experiment$design))
  # Isoforms that one run tells apart are two proteins.
  extra$control_1_F10 <- 1e6
  expect_length(sec_runs(rbind(x, extra), experiment$design)[[1]]$protein_id, 155)
})

test_that("conditions with other identifiers are noticed", {
  runs <- list(a = single_run(experiment), b = single_run(experiment, "treated_1"))
  runs$b$protein_id[1:100] <- paste0("X", 1:100)
  for (step in list(elution_change, sec_network, sec_complexes, sec_abundance)) {
    expect_warning(step(runs, letter_design(runs)), "identifiers")
  }
})

test_that("a part of the identifiers that differs between conditions is noticed", {
  skip_if_not_installed("limma")
  runs <- Map(tetramer_run, c(a1 = 60, a2 = 60, b1 = 60, b2 = 60), 1:4)
  for (k in 3:4) runs[[k]]$protein_id[1:40] <- paste0("X", 1:40)
  expect_warning(elution_change(runs, letter_design(runs)), "40 and 40 identifiers")
})
