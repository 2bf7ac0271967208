test_that("categories rank the share per mass", {
  x <- data.frame(protein_id = 1:202, mass_kda = c(NA, 1:201), F1 = c(rep(100, 201), 0))
  result <- expect_note(sec_abundance(x), "2 profiles without")
  expect_identical(result$category, c(NA, rep(1:100, each = 2), NA))
  expect_equal(result$share_per_kda[3], 1 / 201 / 2)
  expect_identical(sec_abundance(x[202:1, ])$category, rev(result$category))
  expect_identical(nrow(sec_abundance(x[0, ])), 0L)
  expect_refusal(sec_abundance(x[-2]), "no masses")
})

test_that("a change is positive for a rise, and withheld where replicates disagree", {
  abundance <- data.frame(
    protein_id = c("up", "noisy", "lost"), run = rep(1:4, each = 3),
    condition = rep(c("a", "b"), each = 6), share = rep(c(0.1, 0.4), each = 6),
    category = c(50, 10, 5, 70, 31, 5, 10, 9, NA, 20, 9, NA)
  )
  change <- abundance_change(abundance)
  expect_equal(change$change, c(45, NA, NA))
  expect_equal(change$spread, c(20, 21, 0))
  expect_equal(change$log2_change[1], 2)
  expect_identical(change$status, c("both", "noise", "before_only"))
  expect_identical(change$contrast[1], "b_vs_a")
  expect_equal(abundance_change(abundance, before = "b")$change[1], -45)
  expect_identical(abundance_change(abundance[4:9, ])$spread, rep(NA_real_, 3))
  expect_output(print(change), "1 noise")
})

test_that("a missing mass does not make a measured protein absent", {
  runs <- list(
    a = profile_table(p = bell(9), q = bell(12), r = bell(20), mass_kda = c(NA, 50, NA)),
    b = profile_table(p = bell(9), q = bell(12), r = bell(20), mass_kda = c(30, 50, NA))
  )
  change <- abundance_change(sec_abundance(runs, letter_design(runs)))
  expect_identical(change$status, c("both", "both", "no_mass"))
  expect_equal(change$change, c(0, 0, NA))
})
