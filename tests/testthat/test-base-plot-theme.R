test_that("any number of groups gets distinct colours", {
  for (n in c(1, 8, 9, 50)) expect_length(unique(group_colours(n)), n)
})

test_that("a long sample name keeps its end", {
  expect_identical(sample_label(c("a_1", "20240101_QE_heat_rep1"), 12), c("a_1", "...heat_rep1"))
})
