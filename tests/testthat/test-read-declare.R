test_that("quality filters can be switched off, and marks cannot", {
  name <- "MetaMorpheus: AllQuantifiedProteinGroups"
  expect_identical(read_example(name, filter = FALSE)$protein_id, c("P1;P3", "P2", "P9"))
  expect_identical(read_example(name, keep_contaminants = TRUE)$protein_id, c("P1;P3", "P7", "P2"))
})

test_that("one telling word does not make a format", {
  sheet <- with_header(list(), c("Protein", "spectral_angle", "Missed cleavages", "a"))
  expect_null(recognised_format(quant_formats(), sheet, "feature_id"))
})
