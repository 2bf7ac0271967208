test_that("runs cut into different numbers of fractions show no change", {
  skip_if_not_installed("limma")
  for (n in c(56, 30)) {
    runs <- Map(tetramer_run, c(a1 = 60, a2 = 60, a3 = 60, b1 = n, b2 = n, b3 = n), 1:6)
    for (test in c("centre", "profile")) {
      change <- expect_note(elution_change(runs, letter_design(runs), test = test), "stretched")
      expect_gt(mean(!is.na(change$p_value)), 0.9)
      expect_lte(sum(change$significant, na.rm = TRUE), 2)
    }
  }
})

test_that("one empty or scrambled run is left out, and the others are compared", {
  skip_if_not_installed("limma")
  runs <- lapply(c(a1 = 1, a2 = 2, b1 = 3, b2 = 4, b3 = 5), tetramer_run, n = 40)
  wanted <- elution_change(runs[1:4], letter_design(runs[1:4]), test = "profile")
  scrambled <- transform(runs$b3, protein_id = with_seed(1, sample(protein_id)))
  for (poor in list(scrambled, replace(runs$b3, -(1:2), 0))) {
    runs$b3 <- poor
    expect_warning(change <- elution_change(runs, letter_design(runs), test = "profile"), "b3")
    expect_equal(change, wanted)
  }
})
