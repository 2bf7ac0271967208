long_lines <- function(n = 400) {
  c("id\tDescription\tA\tB", sprintf("P%d\tprotein\t%d\t%d", 1:n, 100 + 1:n, 5000 + 1:n))
}

test_that("stray quotes end no table and swallow no row, wherever they stand", {
  for (row in c(2, 200, 399)) {
    for (words in list(c('"open', "protein"), c('"open', 'shut"'), c('5" long', '"a" b'))) {
      lines <- long_lines()
      lines[row + 0:1] <- mapply(sub, "protein", words, lines[row + 0:1])
      for (sep in c("\t", ",")) {
        x <- read_proteins(text_file(gsub("\t", sep, lines)))
        expect_identical(x$B, 5000 + 1:400)
        expect_identical(x$description[row - 1:0], words)
      }
    }
  }
})

test_that("a late cell of another kind is read right or refused", {
  late <- function(cell) {
    text_file(sub("\t400\t", paste0("\t", cell, "\t"), long_lines()), envir = parent.frame())
  }
  expect_identical(read_proteins(late("30000000000"))$A[299:301], c(399, 3e10, 401))
  expect_identical(read_proteins(late("Filtered"))$A[299:301], c(399, NA, 401))
  expect_identical(read_proteins(late("1,5"))$A[299:301], c(399, 1.5, 401))
  for (cell in c("high", "2020-01-02", "TRUE", "0x1A")) {
    expect_refusal(read_proteins(late(cell)), "\"A\".*row 300")
  }
})

test_that("the number of threads changes nothing", {
  path <- text_file(long_lines(5000))
  one <- withr::with_options(list(proteoshift.threads = 1), read_proteins(path))
  expect_identical(withr::with_options(list(proteoshift.threads = 3), read_proteins(path)), one)
})

test_that("lines are counted across blocks", {
  lines <- c(strrep("x", c(2^17 - 1, 2^17, 5)), "", "\r", "y\r")
  scan <- cpp_scan_lines(text_file(lines), 2^17, kernel_context(1))
  expect_identical(scan, list(filled_lines = 4, has_nul = FALSE, has_long_line = FALSE))
  expect_true(cpp_scan_lines(text_file(lines), 2^17 - 9, kernel_context(1))$has_long_line)
})

test_that("the fast way with decimal commas and words for gaps gives what the careful way gives", {
  lines <- c(
    "id;Gene;a;b",
    sprintf("P%d;-;%d,25;%s", 1:200, 1:200 * 37, c(rbind("-", paste0(1:100 * 70, ",5"))))
  )
  x <- read_proteins(text_file(lines))
  expect_identical(x$a, 1:200 * 37 + 0.25)
  expect_identical(x$b, c(rbind(NA, 1:100 * 70 + 0.5)))
  expect_identical(x$gene, rep("-", 200))
  expect_identical(read_proteins(text_file(lines, "", "A remark below")), x)
  expect_identical(read_proteins(text_file(lines, "Q;x;1.234;7"))$a[201], 1234)
})

test_that("NaN and zero become R's own NA, and nothing else changes", {
  expect_identical(
    cpp_blank_gaps(c(NaN, 0, -0, NA, -Inf, 1e-310) + 0, TRUE), c(NA, NA, NA, NA, -Inf, 1e-310)
  )
  expect_identical(cpp_blank_gaps(c(NaN, 0, Inf) + 0, FALSE), c(NA, 0, Inf))
})
