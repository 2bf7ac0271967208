encoded <- function(encoding, mark = NULL, end = "\n") {
  text <- paste0(cell_lines(), end, collapse = "")
  c(as.raw(mark), iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]])
}

packed <- function(open, lines = cell_lines()) {
  path <- withr::local_tempfile()
  connection <- open(path, "wb")
  writeLines(lines, connection, useBytes = TRUE)
  close(connection)
  file_bytes(path)
}

test_that("encodings and line ends change nothing", {
  expect_clean(text_file(encoded("UTF-8")))
  expect_clean(text_file(encoded("UTF-8", c(0xef, 0xbb, 0xbf), "\r\n")))
  expect_clean(text_file(encoded("UTF-8", end = "\r")))
  expect_clean(text_file(encoded("UTF-16LE", c(0xff, 0xfe), "\r\n")))
  expect_clean(text_file(encoded("UTF-16BE", c(0xfe, 0xff))))
  expect_clean(text_file(encoded("UTF-16LE")))
  expect_clean(text_file(encoded("CP1252", end = "\r")))
  expect_clean(text_file(utils::head(encoded("UTF-8"), -1)))
})

test_that("a guessed code page is said, and another can be named", {
  expect_note(expect_clean(text_file(encoded("CP1252"))), "read as Windows-1252")
  word <- "\u0411\u0435\u043b\u043e\u043a"
  bytes <- iconv(paste0("name\tn\n", word, "\t1\n"), "UTF-8", "CP1251", toRaw = TRUE)[[1]]
  expect_identical(read_sheet(text_file(bytes), encoding = "CP1251")$name, word)
  expect_refusal(read_sheet(text_file(bytes), encoding = "UTF-8"), "not in the encoding")
  expect_refusal(read_sheet(text_file(bytes), encoding = "Klingon"), "encoding")
  mixed <- rawToChar(as.raw(c(0xc3, 0xa9, 0x20, 0xeb, 0x81)))
  expect_identical(repair_utf8(mixed), "\u00e9 \u00eb\u0081")
})

test_that("compression is found from the content, and a cut is noticed", {
  for (open in list(gzfile, bzfile, xzfile)) expect_clean(text_file(packed(open)))
  expect_clean(text_file(packed(gzfile, cell_lines()[1:2]), packed(gzfile, cell_lines()[3:5])))
  long <- c("id\tA", paste0("P", 1:3000, "\t", 1:3000 * 7919))
  for (open in list(gzfile, bzfile, xzfile)) {
    bytes <- packed(open, long)
    expect_refusal(read_proteins(text_file(bytes[seq_len(length(bytes) / 2)])), "cut short|empty")
  }
})

test_that("a workbook gives the result of the text file", {
  for (package in c("readxl", "openxlsx")) skip_if_not_installed(package)
  cells <- stats::setNames(as.data.frame(CLEAN_CELLS[-1, ]), CLEAN_CELLS[1, ])
  cells[3:4] <- lapply(cells[3:4], as.double)
  path <- withr::local_tempfile(fileext = ".xlsx")
  notes <- data.frame(note = c("a \"b\"", "c\nd"), third = 1 / 3)
  openxlsx::write.xlsx(list(data = cells, notes = notes), path, startRow = 3, startCol = 2)
  expect_note(expect_clean(path), "first sheet")
  expect_clean(text_file(file_bytes(path), name = "misnamed.csv"), sheet = 1)
  expect_equal(read_sheet(path, sheet = "notes"), transform(notes, note = c("a \"b\"", "c d")))
  expect_refusal(read_proteins(path, sheet = "other"), "data.*notes")
  expect_refusal(read_proteins(text_file(file_bytes(path)[1:300])), "Excel workbook")
  expect_refusal(read_proteins(text_file(cell_lines()), sheet = 2), "not one")
})

test_that("what is no table is refused", {
  expect_refusal(read_proteins(text_file(raw())), "table.txt.* is empty")
  expect_refusal(read_proteins(text_file("", " ", ",,")), "is empty")
  expect_refusal(read_proteins(text_file(as.raw(c(137, 80, 78, 71, 0:255)))), "binary")
  expect_refusal(read_proteins(text_file(rep(as.raw(1:40), 9))), "binary")
  expect_refusal(read_proteins(tempdir()), "folder")
  expect_refusal(read_proteins("absent.txt"), "no file")
  expect_refusal(read_proteins(1), "path")
})

test_that("odd file names are only names, and no temporary file stays", {
  path <- text_file(packed(gzfile), name = "echo {a} b.gz")
  before <- list.files(tempdir())
  expect_clean(path)
  expect_identical(list.files(tempdir()), before)
})

test_that("enormous lines and JSON are refused before they are parsed", {
  expect_refusal(read_proteins(text_file(strrep("a,", 2^20))), "far too long")
  expect_refusal(read_proteins(text_file("a,b", strrep("1,", 6e4))), "60,001 cells")
  expect_refusal(read_proteins(text_file("{\"rows\": [1, 2]}")), "JSON")
})
