test_that("each protein's way back gets its status", {
  reversal <- rewiring_reversal(
    edges_of("A-X B-X C-X D-X E-X"), edges_of("A-X B-X C-X D-X E-X A-B A-C B-C"),
    edges_of("A-X B-X C-X D-X B-C B-D"),
    measure = "degree"
  )
  reversal <- reversal[order(reversal$protein_id), ]
  expect_identical(
    reversal$status, c("reversed", "persists", "halfway", "unchanged", "absent", "unchanged")
  )
  expect_equal(reversal$undone, c(1, 0, 0.5, NA, NA, NA))
  expect_equal(reversal$recovery_log2_change[1], -log2(3))
  expect_identical(summary(reversal)$share_reversed, 0.5)
  expect_output(print(reversal), "6 proteins")
})

test_that("noise alone correlates the changes, but reverses only half", {
  graphs <- lapply(1:3, function(seed) named_graph(igraph::sample_gnm(600, 3000), seed))
  noise <- summary(rewiring_reversal(graphs[[1]], graphs[[2]], graphs[[3]]))
  expect_lt(noise$spearman, -0.4)
  expect_lt(abs(noise$share_reversed - 0.5), 0.06)
  back <- summary(rewiring_reversal(graphs[[1]], graphs[[2]], graphs[[1]]))
  expect_equal(c(back$share_reversed, back$spearman), c(1, -1))
})

test_that("empty networks give an empty result", {
  empty <- summary(rewiring_reversal(data.frame(), data.frame(), data.frame()))
  expect_identical(c(empty$n_reversed, empty$share_reversed, empty$spearman), c(0, NA, NA))
})
