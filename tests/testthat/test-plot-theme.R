test_that("any number of groups gets distinct colours", {
  for (n in c(1, 8, 9, 50)) expect_length(unique(group_colours(n)), n)
})
