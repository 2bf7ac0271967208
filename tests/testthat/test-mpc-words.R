test_that("long lists of names are cut with a count", {
  expect_equal(listed_names(letters, 2), "a, b and 24 more")
  expect_equal(listed_names(c("a", "b"), 2), "a, b")
})
