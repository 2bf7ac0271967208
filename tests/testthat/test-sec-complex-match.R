test_that("matches and precision are counted as by hand", {
  ids <- c(LETTERS, "A-2")
  known <- list(one = c("A", "B", "C", "unseen"), two = LETTERS[4:9], three = LETTERS[10:12])
  members <- list(1:3, c(4:6, 20L), c(1L, 4L, 10L), 21:23, 1:2, 10:12)
  principal <- c(TRUE, TRUE, TRUE, TRUE, FALSE, TRUE)
  found <- matched_complexes(members, ids, known_complexes(known, ids), principal, min_judged = 2)
  expect_identical(found$match, c("one", "two", NA, NA, "one", "three"))
  expect_equal(found$match_overlap, c(1, 9 / 24, NA, NA, 4 / 6, 1))
  # The fourth has no known member and the fifth is a variant, so neither counts.
  expect_equal(found$precision, c(NA, 1, 2 / 3, 2 / 3, 2 / 3, 3 / 4))
})

test_that("known complexes change nothing but their own columns", {
  x <- tetramer_run()
  plain <- sec_complexes(x)
  expect_warning(named <- sec_complexes(x, known = list(a = c("X", "Y"))), "No protein")
  expect_identical(named[names(plain)], plain)
  expect_true(all(is.na(named$precision)))
})
