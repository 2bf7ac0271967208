test_that("contrasts are all pairs in order, or those named", {
  conditions <- c("z", "a_vs_b", "m")
  expect_equal(
    contrast_pairs(NULL, conditions), rbind(z_vs_a_vs_b = 1:2, z_vs_m = c(1, 3), a_vs_b_vs_m = 2:3)
  )
  expect_equal(contrast_pairs(c(" M_vs_z", "m_vs_z"), conditions), rbind(m_vs_z = c(3, 1)))
  expect_refusal(contrast_pairs("m_vs_m", conditions), "Unknown")
  expect_refusal(contrast_pairs(1, conditions), "text such as")
})
