test_that("a time may carry its unit", {
  times <- function(...) time_column(list(time = c(...)), "design")
  expect_equal(times("0h", "24 h", "1.5 Hours", NA), c(0, 24, 1.5, NA))
  expect_equal(times("0", "day 3", "d7", "D_14"), c(0, 3, 7, 14))
  expect_equal(
    expect_note(times("30 min", "12h", "2 days"), "converted to \"day\""), c(1 / 48, 0.5, 2)
  )
  # T1 counts samples, and a bare 3 beside hours could be anything.
  expect_refusal(times("T0", "T1"), "must hold numbers")
  expect_refusal(times("3", "24h"), "must hold numbers")
})
