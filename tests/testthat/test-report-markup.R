test_that("markup in text is escaped", {
  expect_identical(escape_markup("<b>*a*\nb"), "&#60;b&#62;&#42;a&#42; b")
  html <- html_table(data.frame("<i>" = c("<b>", NA), n = c(12345.6, 1e-9), check.names = FALSE))
  expect_no_match(html, "<[bi]>")
  expect_match(html, "12,346.*1e-09")
})

test_that("numbers read well in a sentence", {
  expect_identical(report_number(c(3, 0.123456, 2e9, NA)), c("3", "0.123", "2e+09", "NA"))
})

test_that("a setting shows a file's name but not its folder", {
  path <- withr::local_tempfile(lines = "a")
  expect_identical(describe_setting(c(ecoli = path)), paste("ecoli =", basename(path)))
  expect_identical(describe_setting(data.frame()), "")
  expect_match(describe_setting(data.frame(a = 1)), "data.frame")
})

test_that("a long protein group is shown by its first member", {
  cells <- c("P12345;Q99999", "P12345;Q99999;O11111;O22222", "sugar uptake; nitrogen uptake", NA)
  expect_identical(short_cells(cells), replace(cells, 2, "P12345;..."))
})
