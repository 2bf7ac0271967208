test_that("interpolation agrees with approx()", {
  values <- rbind(c(2, NA, 8, 4), c(1, 3, 5, 7))
  at <- c(1, 1.5, 3, 6)
  expected <- t(apply(zero_filled(values), 1, function(y) approx(c(1, 2, 5, 6), y, at)$y))
  expect_equal(unname(interpolated_profiles(values, c(1, 2, 5, 6), at)), expected)
})

test_that("a short gap is bridged and a long one stays empty", {
  kept <- c(1:4, 7:10, 1001:1004)
  run <- sec_runs(profile_table(a = 100 * kept, fractions = kept))[[1]]
  mended <- expect_note(mended_run(run), "interpolated: 5, 6")
  expect_equal(mended$fraction, c(1:12, 1001:1004))
  expect_equal(c(mended$values), 100 * c(1:10, NA, NA, 1001:1004))
})
