test_that("agreement matches a table worked out by hand", {
  run_at <- function(peaks) do.call(profile_table, lapply(stats::setNames(peaks, 1:5), bell))
  a <- c(8, 10, 22, 22, 12)
  b <- c(9, 21, 22, 24, 99)
  candidates <- sec_candidates(list(run_at(a), run_at(b)[5:1, ]), thesis_line())
  result <- sec_agreement(candidates)
  expect_equal(result$peak_r, cor(a[1:4], b[1:4]))
  expect_equal(
    unlist(result[c("n_shared", "same_peak", "same_class", "kappa", "n_complex_a")]),
    c(n_shared = 4, same_peak = 0.5, same_class = 0.75, kappa = 0.5, n_complex_a = 3)
  )
  expect_identical(sec_agreement(subset(candidates, protein_id == "5"))$kappa, NA_real_)
  expect_refusal(sec_agreement(candidates[1:5, ]), "two runs")
  expect_refusal(sec_agreement(candidates[0, ]), "two runs")
  expect_refusal(sec_agreement(rbind(candidates, candidates)), "more than once")
})
