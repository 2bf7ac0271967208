test_that("a design is tidied, and has one condition if it names none", {
  design <- as_design(data.frame(Time = c("0", "2"), " LABEL" = c(1e5, 2), check.names = FALSE))
  expect_identical(design, data.frame(label = c("100000", "2"), condition = "all", time = c(0, 2)))
})

test_that("conditions that differ in letter case never make an extra group", {
  design <- data.frame(label = 1:3, condition = c("Ctrl", "ctrl ", "drug"))
  expect_warning(design <- as_design(design), "\"Ctrl\", \"ctrl\"")
  expect_identical(design$condition, c("Ctrl", "Ctrl", "drug"))
})

test_that("a faulty design is refused with the row or the label", {
  expect_refusal(as_design(data.frame(name = "a")), "lacks the column \"label\"")
  expect_refusal(as_design(data.frame(label = character())), "no rows")
  expect_refusal(as_design(data.frame(label = c("a", "a"))), "same name: \"a\"")
  expect_refusal(as_design(data.frame(label = 1:2, time = c(1, NA)), "time"), "time in row 2")
})

test_that("labels match in any order, and what is left over is named", {
  design <- as_design(data.frame(label = c("A10", "A1", "B1")))
  expect_warning(
    matched <- expect_note(match_design(design, c("A1", "A10", "A2")), "lacks: \"A2\""),
    "left out: \"B1\""
  )
  expect_identical(matched$label, c("A10", "A1"))
  expect_refusal(match_design(design, "C1"), "No label of the design matches")
})

test_that("labels match loosely only where that leaves no doubt", {
  samples <- c("X12500amol.1", "LFQ intensity h1", "D:\\raw\\run_7.raw", "a-1", "a_1")
  labels <- c("H1", "12500amol-1", "run_7", "A+1", "a_1")
  expect_identical(match_labels(labels, samples)[-4], c(2L, 1L, 3L, 5L))
  expect_identical(match_labels("ab", c("AB", "Ab")), NA_integer_)
  expect_identical(match_labels("KO+", "KO-"), NA_integer_)
})

test_that("labels that read.csv() has made alike are never matched by guess", {
  labels <- c("Fe+1", "Fe+2", "Fe-1", "Fe-2")
  samples <- make.names(labels, unique = TRUE)
  for (listed in list(labels, labels[3:4])) {
    expect_refusal(match_design(data.frame(label = listed), samples), "check.names")
  }
  expect_identical(match_labels(c("A-1-1", "A-1"), c("A.1", "A.1.1")), 2:1)
  expect_identical(match_labels(c("-N", "+N"), c("Intensity +N", "Intensity -N"))[2], 1L)
})

test_that("a time needs to be a number only where it is used", {
  design <- data.frame(label = c("a", "b"), time = c("T0", "T1"))
  expect_identical(as_design(design)$time, design$time)
  expect_refusal(as_design(design, "time"), "must hold numbers")
})
