test_that("faster proteins are found, and the others' p-values are uniform", {
  series <- turnover_series(300, conditions = c("a", "b"), peptide_sd = 0.1)
  fractions <- fractions_of(series)
  paired <- kd_test(fractions, "b_vs_a")
  changed <- paired$protein_id %in% series$truth$protein_id[series$truth$changed]
  expect_gte(mean(paired$significant[changed]), 0.9)
  expect_equal(median(paired$logFC[changed]), log2(1.5), tolerance = 0.02)
  expect_lte(abs(mean(paired$P.Value[!changed] < 0.05) - 0.05), 0.03)
  expect_equal(paired$adj.P.Val, p.adjust(paired$P.Value, "BH"))

  # The peptides' own rates cancel only when they are paired.
  apart <- kd_test(kd_ks(fractions))
  expect_equal(unique(apart$contrast), "a_vs_b")
  expect_equal(sort(-apart$logFC), sort(paired$logFC))
  expect_gt(median(apart$CI.R - apart$CI.L), 3 * median(paired$CI.R - paired$CI.L))
})

test_that("rates are compared by Welch's test, and only where both are valid", {
  a <- c(0.9, 1, 1.15, 0.95)
  b <- c(0.8, 1.3, 0.9)
  rates <- data.frame(
    protein_id = c("P", "P", "Q"), condition = c("a", "b", "a"), kd = c(2, 1, 1), df = c(3, 2, 3),
    kd_se = c(2 * sd(a) / 2, sd(b) / sqrt(3), 0.1), valid = TRUE
  )
  test <- expect_note(kd_test(rates), "1 no valid Kd in b")
  expect_equal(test$P.Value, c(t.test(a + log(2), b)$p.value, NA))
  expect_equal(test$significant, c(TRUE, FALSE))
  expect_equal(kd_test(transform(rates, valid = FALSE))$valid, c(FALSE, FALSE))
  expect_refusal(kd_test(rates[1, ]), "needs two conditions")
  expect_refusal(kd_test(rates[c(1, 1, 2), ]), "repeated protein_id")
  expect_refusal(kd_test(rates, "a_vs_c"), "Unknown")
  expect_refusal(kd_test(rates, fcp = "steady"), "only with labelled fractions")
})

test_that("settings reach the fit", {
  fractions <- fractions_of(turnover_series(6, conditions = c("a", "b")))
  published <- kd_ks(fractions, method = "published")
  expect_equal(kd_test(fractions, method = "published"), kd_test(published))
  expect_false(any(kd_test(fractions, min_peptides = 6)$valid))
})
