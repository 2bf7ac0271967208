test_that("markup in text is escaped", {
  expect_identical(escape_markup("<b>*a*\nb"), "&#60;b&#62;&#42;a&#42; b")
  html <- html_table(data.frame("<i>" = c("<b>", NA), n = c(12345.6, 1e-9), check.names = FALSE))
  expect_no_match(html, "<[bi]>")
  expect_match(html, "12,346.*1e-09")
  # A title must not turn into a list.
  expect_identical(escape_markup(c("1. Test", "- a", "1.5")), c("1&#46; Test", "&#45; a", "1.5"))
  expect_identical(escape_message("Set `a = <b>`."), "Set <code>a = &#60;b&#62;</code>.")
})

test_that("the locale and the decimal mark change nothing in a table", {
  x <- data.frame(condition = c("t\u00e9moin", "\u5bf9\u7167"), value = c(0.125, 1234.5))
  usual <- html_table(x)
  expect_match(usual, "t\u00e9moin</td><td class=\"number\">0.125<")
  withr::local_locale(c(LC_CTYPE = "C"))
  withr::local_options(OutDec = ",", digits = 1)
  expect_identical(html_table(x), usual)
})

test_that("a few names stand for many", {
  expect_identical(name_some(c("a", "b")), "a and b")
  expect_identical(name_some(letters, 2), "a, b and 24 more")
})

test_that("numbers read well in a sentence", {
  expect_identical(report_number(c(3, 0.123456, 2e9, NA)), c("3", "0.123", "2e+09", "NA"))
})

test_that("a long protein group is shown by its first member", {
  cells <- c("P12345;Q99999", "P12345;Q99999;O11111;O22222", "sugar uptake; nitrogen uptake", NA)
  expect_identical(short_cells(cells), replace(cells, 2, "P12345;..."))
})
