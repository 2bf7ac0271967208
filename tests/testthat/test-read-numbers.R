values_of <- function(cells, sep = "\t", ...) {
  lines <- paste0(c("id", paste0("P", seq_along(cells))), sep, c("A", cells))
  read_proteins(text_file(lines), ...)$A
}

test_that("decimal commas and thousands separators are told apart", {
  wanted <- c(1234567.5, 1234, 12)
  expect_identical(values_of(c("1,234,567.5", "1,234", "12")), wanted)
  expect_identical(values_of(c("1.234.567,5", "1.234", "12")), wanted)
  expect_identical(values_of(c("1234567,5", "1,234E+03", "12"), ";"), wanted)
  expect_identical(values_of(c("1 234 567,5", "1\u202f234", "12"), ";"), wanted)
  expect_identical(values_of(c("1'234'567.5", "1234", "+12"), ";"), wanted)
  expect_identical(values_of(c("\"12,34,567.5\"", "\"1,234\"", "12"), ","), wanted)
})

test_that("one column's decimal mark holds for the others", {
  path <- text_file("id | A | B", "P1 | 1.234 | 2.000.000", "P2 | 5.678 | 7")
  expect_identical(read_proteins(path)$A, c(1234, 5678))
})

test_that("a mark that could be either is asked for", {
  expect_refusal(values_of(c("1,234", "567")), "\"A\" has \"1,234\".*decimal")
  expect_refusal(values_of(c("1.234", "567"), ";"), "decimal")
  expect_identical(values_of(c("1,234", "567"), decimal = "."), c(1234, 567))
  expect_identical(values_of(c("1,234", "567"), decimal = ","), c(1.234, 567))
  expect_identical(values_of(c("1.234", "567"), decimal = ","), c(1234, 567))
  expect_warning(values_of(c(paste0(1:6, ".234"), "567")), "marks thousands")
  expect_refusal(values_of(c("1.5", "2.5", "300,5")), "row 3.*decimal mark")
  expect_refusal(values_of("100", decimal = ";"), "decimal")
})

test_that("every word for a gap is NA", {
  gaps <- c("0", "", "NA", "NaN", "#N/A", "Filtered", "n.d.", "N.D.", "null", "#DIV/0!", "-", "0.0")
  for (gap in gaps) expect_identical(values_of(c("100", gap)), c(100, NA))
})

test_that("impossible values are refused with their place", {
  expect_refusal(values_of(c("100", "-5")), "table.txt.*-5.*\"A\", row 2")
  expect_refusal(values_of(c("100", "\u22125")), "negative")
  expect_refusal(values_of(c("100", "Inf")), "infinite")
  expect_refusal(values_of(c("100", "1e999")), "infinite")
  expect_refusal(values_of(c("100", "<5")), "\"A\".*\"<5\" in row 2")
})

test_that("a bad cell of annotation costs only that cell", {
  path <- text_file("id | MW | A", "P1 | heavy | 100", "P2 | 20;35 | 200", "P3 | Inf | 300")
  expect_warning(x <- read_proteins(path), "heavy")
  expect_identical(x$mass_kda, c(NA, 20, NA))
})

test_that("gaps are found in any language, also in a sample that has little else", {
  gaps <- c(
    "\u2013", "\u2014", "--", "#WERT!", "#N/D", "#\u00a1VALOR!", "#\u041d/\u0414",
    "\u672a\u68c0\u51fa"
  )
  for (gap in gaps) expect_identical(values_of(c(rep(gap, 28), 100, 200)), c(rep(NA, 28), 100, 200))
  path <- text_file("id,a,b", "P1,100,brak", "P2,brak,200")
  expect_warning(x <- read_proteins(path), "\"brak\".*not measured")
  expect_identical(x$a, c(100, NA))
  expect_refusal(values_of(c(rep("brak", 28), 100)), "brak")
  expect_refusal(values_of(c("100", "#####")), "not a number")
})

test_that("a time with a decimal comma has no thousands, even beside samples with points", {
  path <- text_file(
    "id | rt | foo score | a", "f1 | 106,869 | 0,25 | 1.5e+06", "f2 | 110,125 | 0,75 | 2.5e+06"
  )
  expect_identical(read_features(path)$rt, c(106.869, 110.125))
})
