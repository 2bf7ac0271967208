test_that("a template has the file's own labels, and is a design once it is complete", {
  path <- withr::local_tempfile(fileext = ".tsv")
  table <- proteoshift_example("lfq_proteinGroups.txt.gz")
  design_template(table, path)
  truth <- utils::read.delim(proteoshift_example("lfq_design.tsv"))
  expect_equal(as.list(read_design(path))[names(truth)], as.list(truth))
  expect_refusal(design_template(table, path), "already exists")
})

test_that("conditions are proposed only where the names show replicates", {
  guess <- function(...) design_template(paste0(c(...), ".mzML"))$condition
  expect_identical(guess("t1A", "t1B", "t2A", "t2B"), c("t1", "t1", "t2", "t2"))
  expect_identical(guess("wt_rep1", "wt_rep2", "ko R1", "ko R2"), c("wt", "wt", "ko", "ko"))
  expect_identical(guess("liver1", "liver2", "Fe+ 1", "Fe+ 2"), c("liver", "liver", "Fe+", "Fe+"))
  expect_true(all(is.na(guess("S1", "S2", "S3", "S4"))))
  expect_true(all(is.na(guess("a1", "a2", "b1"))))
})

test_that("a template that is not filled in is refused, and spectra are named by their files", {
  path <- withr::local_tempfile(fileext = ".csv")
  design <- design_template(c("a/day0.mzML", "b/day1.MZML.gz"), path, "turnover")
  expect_identical(design$label, c("day0", "day1"))
  expect_named(design, c("label", "condition", "replicate", "time"))
  expect_refusal(read_design(path), "condition")
})

test_that("a table for each SEC run gives a row for each run, by the report's labels", {
  files <- file.path(withr::local_tempdir(), c("wt_1.tsv", "wt_2.tsv", "ko_1.tsv.gz", "ko_2.csv"))
  file.create(files)
  expected <- data.frame(
    label = c("wt_1", "wt_2", "ko_1", "ko_2"), condition = rep(c("wt", "ko"), each = 2),
    replicate = c(1L, 2L, 1L, 2L)
  )
  sec <- function(x) design_template(x, workflow = "sec")
  expect_identical(sec(files), expected)
  expect_identical(sec(c(a = files[1], b = files[2]))$label, c("a", "b"))
  expect_identical(sec(list(a = data.frame(), data.frame()))$label, c("a", "run_2"))
  expect_refusal(sec(c(a = files[1], a = files[2])), "Name each")
  expect_refusal(design_template(files), "takes one table")
})
