test_that("letter case is folded alike in every locale, and no character moves", {
  capitals <- c("LFQ Intensity ID", "\u00c9\u0141\u0394\u0416\u0130", "\u7ec4A", NA)
  small <- c("lfq intensity id", "\u00e9\u0142\u03b4\u0436i", "\u7ec4a", NA)
  expect_identical(fold_case(capitals), small)
  withr::with_locale(c(LC_CTYPE = "C"), expect_identical(fold_case(capitals), small))
  expect_identical(ascii_capitals("peptIde[ox]"), "PEPTIDE[OX]")
})
