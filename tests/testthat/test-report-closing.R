skip_if_not_installed("knitr")

test_that("a setting shows a file's name but not its folder", {
  path <- withr::local_tempfile(lines = "a")
  expect_identical(describe_setting(c(ecoli = path)), paste("ecoli =", basename(path)))
  expect_identical(describe_setting(data.frame()), "")
  expect_match(describe_setting(data.frame(a = 1)), "data.frame")
})

test_that("the closing cites the workflow's paper, and gives the seed and the versions", {
  closing <- report_tools(list(seed = 7))$closing("sec")
  expect_match(closing, paste0("Gilbert.*seed&#58; 7.*proteoshift ", packageVersion("proteoshift")))
  expect_no_match(closing, "Bienvenut")
})
