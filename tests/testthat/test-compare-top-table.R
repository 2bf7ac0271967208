test_that("every test's result gets limma's names, also after a trip through CSV", {
  skip_if_not_installed("limma")
  saved <- readRDS(test_path("fixtures", "release-0.99.0.rds"))$results
  effects <- c(
    changes = "logFC", faster = "logFC", moved = "elution_change", tested = "betweenness_change"
  )
  for (name in names(effects)) {
    result <- saved[[name]]
    top <- as_top_table(result)
    expect_identical(top$effect[1], effects[[name]])
    expect_identical(top$logFC, result[["logFC"]] %||% result$change)
    expect_identical(top$adj.P.Val, result[["adj.P.Val"]] %||% result$fdr)
    expect_false(anyNA(top$significant))
    path <- withr::local_tempfile(fileext = ".csv")
    utils::write.csv(result, path)
    expect_equal(as_top_table(utils::read.csv(path))[1:7], top[1:7])
    expect_identical(as_top_table(top), top)
  }
  expect_refusal(as_top_table(saved$network), "not the result of a test")
})
