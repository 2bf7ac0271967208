test_that("numbers and counts are checked against their bounds, by name", {
  alpha <- 2
  expect_refusal(check_number(alpha, 0, 1), "`alpha` must be a number from 0 to 1, not 2")
  expect_refusal(check_number(alpha, max = 1), "of at most 1")
  expect_refusal(check_number(Inf), "not Inf")
  expect_identical(check_number(Inf, infinite = TRUE), Inf)
  expect_refusal(check_number("1"), "not \"1\"")
  expect_refusal(check_number(c(1, 2)), "not 2 numeric values")
  expect_refusal(check_positive(0), "above 0")
  expect_identical(check_count(3), 3L)
  for (bad in list(2.5, NA_real_, 0, 2^31, NULL, list(1))) {
    expect_refusal(check_count(bad), "`bad` must be a whole number of at least 1")
  }
})

test_that("flags, text and files are checked", {
  expect_refusal(check_flag(NA), "TRUE or FALSE")
  expect_refusal(check_string(""), "one piece of text")
  expect_refusal(check_file("no{such}.tsv"), "There is no file.*no\\{such\\}.tsv")
})

test_that("a choice defaults to the first in the caller's signature", {
  pick <- function(method = c("sum", "robust")) check_choice(method)
  expect_identical(pick(), "sum")
  expect_identical(pick("robust"), "robust")
  expect_refusal(pick("rob"), "`method` must be one of \"sum\", \"robust\", not \"rob\"")
})

test_that("a table comes back plain, or its missing columns are named", {
  expect_identical(check_table(data.table::data.table(a = 1:2)), data.frame(a = 1:2))
  expect_refusal(check_table(data.frame(a = 1), c("a", "b", "c")), "columns \"b\", \"c\"")
  expect_refusal(check_table(1:3), "must be a data.frame")
})

test_that("a missing package is asked for by name, with the right installer", {
  expect_refusal(check_installed("absent.package", "here"), "install.packages.*absent.package")
  expect_match(install_command("limma"), 'BiocManager::install("limma")', fixed = TRUE)
})
