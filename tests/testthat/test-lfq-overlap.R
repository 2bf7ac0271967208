test_that("the diagrams show the counts of each side and of the overlap", {
  words <- function(x) ggplot2::layer_data(plot(x), 2)$label
  peptides <- data.frame(species = c("a", "a", "a", "a;b", "b", "b"))
  expect_equal(words(new_result(peptides, "shared_peptides")), c("3", "1", "2", "a", "b"))
  searches <- data.frame(species = "a", n_lost = 7, n_both = 1200, n_gained = 2)
  expect_equal(words(new_result(searches, "search_comparison"))[1:3], c("7", "1,200", "2"))
})
