test_that("the order of leaves by name does not depend on the order of the treatments", {
  distance <- 1 - cor(grouped_profiles())
  names_of <- function(i) {
    tree <- average_linkage(distance[i, i])
    tree$labels[leaves_by_name(tree)]
  }
  expect_equal(names_of(7:1), names_of(1:7))
  expect_equal(names_of(7:1)[1:2], c("A1", "A2"))
})
