test_that("the chance of an absence is that of the nearest peers", {
  missing <- cbind(1:10 <= 4, 1:10 %in% c(1, 10))
  expect_equal(
    chance_of_absence(c(0, 11), 10:1, missing[10:1, ], n_nearest = 4),
    c(4.5 * 1.5, 0.5 * 1.5) / 25
  )
})
