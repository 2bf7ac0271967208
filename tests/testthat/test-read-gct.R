test_that("a GCT file's counts tell its samples from its annotation", {
  # The row of doses and the column of heights are numbers like any other.
  expect_examples(gct_formats())
  old <- text_file("#1.2", "1 | 2", "Name | Description | a | b", "P1 | Kinase | 1000 | 2000")
  expect_identical(as.matrix(read_proteins(old)), rbind(P1 = c(a = 1000, b = 2000)))
})

test_that("a GCT file that was cut short is refused", {
  cut <- text_file(utils::head(FORMAT_EXAMPLES[["GCT: 1.2"]], -1))
  expect_refusal(read_features(cut), "announces 2 rows")
})
