planted <- planted_network()
pairs <- data.frame(planted$network[1:2], r = floor(100 * planted$network$score) / 100)
pairs$peak_distance <- ifelse(planted$true, rep_len(0:1, 780), rep_len(0:9, 780))

test_that("the best cutoff is where the two distributions lie furthest apart", {
  cutoffs <- sec_cutoffs(pairs, planted$known)
  best <- cutoffs[cutoffs$best, ]
  distance <- suppressWarnings(stats::ks.test(pairs$r[planted$true], pairs$r[!planted$true]))
  expect_equal(best$share_known[1] - best$share_unknown[1], unname(distance$statistic))
  expect_equal(best$precision[1], mean(planted$true[pairs$r >= best$cutoff[1]]))
  expect_equal(best$cutoff[best$measure == "peak_distance"], 1)
  expect_output(print(cutoffs), "The best of")
  expect_output(print(cutoffs["cutoff"]), "Cutoffs from")
  expect_equal(ggplot2::layer_data(plot(cutoffs), 1)$xintercept, best$cutoff)
})

test_that("no cutoff is offered where known pairs are too few or no better", {
  few <- expect_note(sec_cutoffs(pairs, planted$known[1:7, ]), "too few pairs")
  expect_equal(nrow(few), 0)
  expect_refusal(plot(few), "nothing to plot")
  expect_false(any(sec_cutoffs(transform(pairs[1:3], r = -r), planted$known)$best))
})
