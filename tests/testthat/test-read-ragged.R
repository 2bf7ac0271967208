test_that("a separator or a line break inside a description moves no value", {
  expect_clean(text_file(sub("5'-end #1", "5'-end\t#1", cell_lines())))
  x <- read_proteins(text_file("id,description,A", "P1,Keratin, type I,100", "P2,Actin,200"))
  expect_identical(x$description, c("Keratin, type I", "Actin"))
  x <- read_proteins(text_file("id,description,A", "P1,\"two\nlines, here\",100", "P2,Actin,200"))
  expect_identical(x$description, c("two\nlines, here", "Actin"))
  expect_identical(x$A, c(100, 200))
})

test_that("a surplus number is never mended into a shifted row", {
  start <- c("id | Protein names | Gene names | A | B | Reverse", "P1 | Actin | ACT | 100 | 200 |")
  expect_refusal(read_proteins(text_file(start, "P2 | Lyase | LY | 300 | 1 | 400 |")), "Line 3")
  expect_refusal(read_proteins(text_file("id,A,B", "P1,100,200", "P2,1,5,300")), "Line 3.*4 cells")
})

test_that("short rows are refused, unless the writer leaves out empty ends", {
  lines <- cell_lines()
  expect_refusal(read_proteins(text_file(lines[1:4], "P4\tLyase\t987")), "Line 5.*truncated")
  expect_refusal(read_proteins(text_file(lines[1:2], "P2\t0", lines[4:5])), "Line 3.*Complete")
  trimmed <- text_file(sub("\t$", "", lines))
  expect_warning(expect_clean(trimmed), "3 rows.*fewer")
  expect_refusal(read_proteins(text_file(utils::head(file_bytes(trimmed), -2))), "truncated")
  expect_clean(text_file(lines, "# the end", "", "Values are LFQ intensities."))
  expect_refusal(read_proteins(text_file("id,A,B", "P1,1", "00,200", "P2,300,400")), "Line 2")
})

test_that("a file too large to mend is refused at once", {
  withr::local_options(proteoshift.max_memory_gb = 1e-7)
  expect_refusal(read_proteins(text_file(cell_lines(), "P5")), "would need")
})

test_that("a protein group that commas split is mended only where numbers follow it", {
  path <- text_file("protein_group,a,b", "P1,1000,2000", "P2,P3,3000,4000", "P4,5000,6000")
  expect_identical(read_proteins(path)$b, c(2000, 4000, 6000))
  path <- text_file("protein_group,gene,b", "P1,A,2000", "P2,B,C,4000", "P4,D,6000")
  expect_refusal(read_proteins(path), "Line 3")
})
