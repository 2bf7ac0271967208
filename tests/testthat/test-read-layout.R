test_that("separators and quotes change nothing", {
  quoted <- matrix(paste0("\"", CLEAN_CELLS, "\""), 5)
  expect_clean(text_file(cell_lines(sep = ",")))
  for (sep in c("\t", ",", ";", " ", "|")) expect_clean(text_file(cell_lines(quoted, sep)))
})

test_that("titles, comments, empty rows and empty columns are passed over", {
  lines <- cell_lines(sep = ",")
  expect_clean(text_file("Results, final", "# made today", "", lines))
  expect_clean(text_file("sep=,", "Table S1,,,,", ",,Control,Treated,", lines))
  expect_clean(text_file(lines[1:2], "", ",,,,", "  ", lines[3:5], ",,,,", ""))
  expect_clean(text_file(paste0(lines, ",,")))
  expect_clean(text_file(lines[1], paste0(lines[-1], ",")))
  expect_clean(text_file(paste0(lines[1], ",,"), lines[-1]))
  expect_clean(text_file(paste0(",", lines)))
  keyed <- text_file("Author,me,", "Year,2024,", "thing,A,B", "P1,100,200", "P2,300,400")
  expect_named(read_proteins(keyed), c("protein_id", "A", "B"))
  unknown <- text_file("Exported, today", ",early,late", "thing,A,B", "P1,100,200", "P2,300,400")
  expect_named(read_proteins(unknown), c("protein_id", "A", "B"))
})

test_that("spaces and letter case in the header change nothing", {
  cells <- CLEAN_CELLS
  cells[1, ] <- toupper(cells[1, ])
  cells[1, 3:4] <- c("lfq Intensity A1", "LFQ\u00a0intensity  A10")
  expect_clean(text_file(cell_lines(matrix(paste0(" ", cells, "\u00a0"), 5))))
})

test_that("what R writes comes back", {
  x <- clean_table()
  x$meta_score <- c(1.5, 0, NA)
  x <- as_quant_table(x)
  path <- withr::local_tempfile()
  for (write in list(utils::write.csv, utils::write.csv2, utils::write.table)) {
    write(x, path, fileEncoding = "UTF-8")
    expect_identical(read_proteins(path), x)
    write(as.matrix(x), path)
    expect_identical(as.matrix(read_proteins(path)), as.matrix(x))
  }
})

test_that("cells are cut at separators outside quotes", {
  expect_identical(
    split_cells(c('a,"b,""c""",', '5" long,"open,x', '"d\\"e", "f" '), ","),
    list(c("a", 'b,"c"', ""), c('5" long', '"open', "x"), c('d"e', "f"))
  )
})

test_that("fences, wide digits and separate accents change nothing", {
  expect_clean(text_file("```", sub("41", "\uff14\uff11", cell_lines()), "```"))
  skip_if_not_installed("stringi")
  expect_clean(text_file(sub("\u00e9", "e\u0301", cell_lines())))
})
