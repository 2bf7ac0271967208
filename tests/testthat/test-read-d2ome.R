test_that("a folder is stacked, and a shared peptide gets all its proteins once", {
  dir <- withr::local_tempdir()
  one <- text_file(D2OME_LINES, name = "ONE_MOUSE.Quant.csv", dir = dir)
  text_file(sub("^ONE", "TWO", D2OME_LINES[-5]), name = "TWO_MOUSE.Quant.csv", dir = dir)
  text_file("other", name = "ONE_MOUSE.RateConst.csv", dir = dir)
  x <- read_isotopologues(dir)
  expect_identical(x, data.frame(
    protein_id = rep(c("ONE_MOUSE", "ONE_MOUSE;TWO_MOUSE"), each = 2),
    peptide = rep(c("AcDK", "mLLK"), each = 2), charge = c(2, 2, 3, 3), sample = c("day0", "day7"),
    sites = c(14, 14, 9, 9), i0 = c(1000, 700, 300, NA), i1 = c(500, 0, 200, NA)
  ))
  expect_equal(expect_note(read_isotopologues(one), "left out 1 peptide"), x[1:2, ])
  expect_refusal(read_isotopologues(text_file(D2OME_LINES[-3])), "not a whole d2ome file")
  expect_refusal(read_features(one), "read_isotopologues")
})

test_that("d2ome's own file agrees with the table that was reshaped from it", {
  x <- read_isotopologues(shared_data("turnover", "d2ome_ALBU_MOUSE.Quant.csv"))
  liver <- read_isotopologues(shared_data("turnover", "liver_isotopologues.tsv.gz"))
  measured <- rowSums(x[paste0("i", 0:5)], na.rm = TRUE) > 0
  expect_equal(x[measured, ], liver[liver$protein_id == "ALBU_MOUSE", ], ignore_attr = TRUE)
})

test_that("a file without its name lines is known by its file name", {
  path <- text_file(D2OME_LINES[3:5], name = "TWO_MOUSE.Quant.csv")
  expect_identical(read_isotopologues(path)$protein_id, rep("TWO_MOUSE", 2))
  real <- read_isotopologues(shared_data("turnover", "d2ome_HVM17_MOUSE.Quant.csv"))
  expect_identical(unique(real$protein_id), "d2ome_HVM17_MOUSE")
})
