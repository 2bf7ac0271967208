# Each check is one of the things that LFQ-Analyst does to a name.

test_that("conditions survive the tool, whatever they hold", {
  pieces <- c(
    "Fe", "+", "-", " ", "_", ".", "0", "T", "F", "NA", "condition", "diff", "vs", "if", "\u0394",
    "\u00e9", "(", "X", "Inf", "true"
  )
  random <- withr::with_seed(1, replicate(400, paste(sample(pieces, sample(4, 1)), collapse = "")))
  given <- unique(c("Fe+", "Fe++", "Fe_plus", "C_difficile", "conditioned", "diff", random))
  written <- analyst_names(list(label = "a", condition = given))$condition
  expect_equal(anyDuplicated(written), 0)
  expect_identical(gsub("[^A-Za-z0-9_|]+", "_", written), written)
  expect_identical(make.names(written), written)
  expect_true(all(vapply(written, function(x) is.character(type.convert(x, as.is = TRUE)), NA)))
  expect_false(any(grepl("condition|_diff|_vs_", paste0("_", written, "_"))))
  expect_equal(written[2:3], c("Fe_plus_plus", "Fe_plus"))
  expect_equal(rev(analyst_names(list(label = "a", condition = rev(given)))$condition), written)
})

test_that("labels still match their columns once the common start is stripped", {
  stripped <- function(x) make.names(gsub(paste0("^", substr(x[1], 1, common_start(x))), "", x))
  for (labels in list(
    c("Syn+Ec_1", "Syn+Ec_2"), c("Sample (1)", "Sample (2)"), c("01", "02"), c("a-1", "a.1", "a 1"),
    c("s1", "sX1"), c("T", "F"), c("\u65e5", "\u672c")
  )) {
    written <- analyst_labels(labels)
    expect_type(type.convert(written, as.is = TRUE), "character")
    expect_equal(stripped(make.names(paste("LFQ intensity", written))), stripped(written))
    expect_equal(anyDuplicated(stripped(written)), 0)
  }
  expect_equal(analyst_labels(c("day0_1", "0.5h")), c("day0_1", "0.5h"))
})
