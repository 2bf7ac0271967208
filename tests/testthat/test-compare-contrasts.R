test_that("contrasts are all pairs in order, or those named", {
  conditions <- c("z", "a_vs_b", "m")
  expect_equal(
    contrast_pairs(NULL, conditions), rbind(z_vs_a_vs_b = 1:2, z_vs_m = c(1, 3), a_vs_b_vs_m = 2:3)
  )
  expect_equal(contrast_pairs(c(" M_vs_z", "m_vs_z"), conditions), rbind(m_vs_z = c(3, 1)))
  expect_refusal(contrast_pairs("m_vs_m", conditions), "Unknown")
  expect_refusal(contrast_pairs(1, conditions), "text such as")
})

test_that("a control fixes the direction, in any order of the conditions", {
  for (conditions in list(c("drug", "mock", "heat"), c("mock", "heat", "drug"))) {
    expected <- c("drug_vs_mock", "heat_vs_mock")
    expect_setequal(rownames(contrast_pairs(NULL, conditions, "mock")), expected)
    expect_setequal(rownames(before_after_pairs(conditions, NULL, NULL, "mock", TRUE)), expected)
    pair <- before_after_pairs(conditions, NULL, "heat", "mock")
    expect_identical(conditions[pair], c("heat", "mock"))
  }
  expect_note(before_after_pairs(c("b", "a"), NULL, NULL), "\"b\" comes first")
  expect_refusal(before_after_pairs(letters[1:3], NULL, NULL), "Choose `before` and `after`")
})
