skip_if_not_installed("limma")

test_that("proteins cluster by the shape of their change", {
  mix <- lfq_mixes(effects = outer(rep(c(3, -3, 0), c(8, 4, 388)), rep(1:0, each = 3)))
  mix$x[1, 3] <- NA
  ratios <- lfq_ratio(mix$x, method = "robust")
  tests <- lfq_test(ratios, mix$design)
  clusters <- lfq_clusters(ratios, tests, mix$design, 2)
  expect_equal(clusters$cluster[match(paste0("a_", 1:12), clusters$protein_id)], rep(1:2, c(8, 4)))
  logs <- log2(unname(as.matrix(ratios)["a_9", ]))
  expect_equal(clusters$log2_centred[clusters$protein_id == "a_9"], logs - mean(logs))
  expect_equal(n_drawn(plot(clusters)), 72)
  expect_output(print(clusters), "heat map")
  expect_equal(max(lfq_clusters(ratios, tests[1:3, ], mix$design)$cluster), 3)
  none <- lfq_clusters(ratios, tests[-(1:12), ], mix$design)
  expect_equal(nrow(none), 0)
  expect_refusal(plot(none), "nothing to plot")
  expect_refusal(lfq_clusters(ratios[-1, ], tests, mix$design), "lacks tested")
})
