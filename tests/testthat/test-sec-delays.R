test_that("a gel that is numbered from the other end is turned round", {
  runs <- Map(tetramer_run, c(a1 = 60, a2 = 60, b1 = 60, b2 = 60), 1:4)
  mixed <- replace(runs, 3:4, lapply(runs[3:4], turned_run))
  aligned <- sec_align(mixed, letter_design(runs))
  expect_equal(summary(aligned)$slope, c(1, 1, -1, -1))
  expect_equal(summary(aligned)$intercept, c(0, 0, 61, 61))
  expect_equal(as.data.frame(aligned), as.data.frame(sec_align(runs, letter_design(runs))))
  expect_equal(summary(sec_align(mixed, reference = "b2"))$slope, c(-1, -1, 1, 1))

  skip_if_not_installed("limma")
  change <- function(runs) elution_change(runs, letter_design(runs), test = "profile")
  expect_equal(change(mixed)$p_value, change(runs)$p_value)
})

test_that("complexes of runs with other fractions have one peak, and not one for each run", {
  runs <- Map(tetramer_run, c(a = 60, b = 40, c = 30), 1:3)
  runs$a <- turned_run(runs$a)
  found <- sec_complexes(runs)
  member <- found[found$protein_id == "P080", ][1, ]
  profile <- unlist(member[startsWith(names(member), "profile_")])
  high <- which(profile > 0.2)
  expect_identical(unname(diff(high)), rep(1L, length(high) - 1))
  expect_lt(min(abs(member$peak_fraction - tetramer_place(350, c(30, 40)))), 0.6)
  expect_lt(abs(which.max(profile) - member$peak_fraction), 1)
})

test_that("a run that ends early is not stretched, though its late proteins peak earlier", {
  # Each monomer has a minor peak in a complex, which is its highest once the run is cut.
  minor <- function(shapes) shapes + 0.3 * (row(shapes) > 80) * shapes[rep_len(1:80, 200), ]
  runs <- Map(tetramer_run, c(a = 60, b = 60), 1:2, list(minor))
  runs$b <- runs$b[1:44]
  expect_equal(summary(sec_align(runs, reference = "a"))$slope, c(1, 1))
})

test_that("a stretch that is kept is named", {
  skip_if_not_installed("limma")
  runs <- Map(tetramer_run, c(a1 = 60, a2 = 60, b1 = 56, b2 = 56), 1:4)
  expect_warning(elution_change(runs, letter_design(runs), recentre = FALSE), "count as change")
})
