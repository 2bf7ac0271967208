two_samples <- function(label = c("01", "02")) {
  new_design(data.frame(label = label, condition = c("ctrl", "heat"), replicate = 1:2))
}

test_that("labels stay text, and usual names are recognised", {
  path <- text_file("Label | Condition | Replicate", "01 | ctrl  | 1", " 02 | heat | 2")
  expect_identical(read_design(path), two_samples())
  path <- text_file("My design", "Rep;Sample;Group", "1;01;ctrl", "2;02;heat")
  expect_identical(expect_note(read_design(path), "\"Sample\" as label"), two_samples())
  timed <- read_design(text_file("label;time;enrichment", "a;0;0", "b;0,5;0,06"))
  expect_identical(c(timed$time, timed$enrichment), c(0, 0.5, 0, 0.06))
})

test_that("the user can name the columns", {
  path <- text_file("Well,Drug,condition", "A1,x,old", "A2,y,old")
  design <- read_design(path, c(label = "well", condition = "Drug"))
  expect_identical(
    design,
    new_design(data.frame(label = c("A1", "A2"), condition = c("x", "y"), file_condition = "old"))
  )
  expect_refusal(read_design(path), "no column of sample labels")
  expect_refusal(read_design(path, c(lable = "Well")), "columns")
  expect_refusal(read_design(path, c(label = "Plate")), "lacks")
})

test_that("faults in a design are named", {
  path <- text_file("label,condition", "a,Ctrl", "b,ctrl")
  expect_warning(x <- read_design(path), "\"Ctrl\", \"ctrl\"")
  expect_identical(x$condition, c("Ctrl", "Ctrl"))
  expect_refusal(read_design(text_file("label,condition", "a,x", "a,y")), "same name: \"a\"")
  expect_refusal(read_design(text_file("label,condition", "a,x", "b,")), "table.txt.*row 2")
  expect_refusal(read_design(text_file("label,condition")), "no rows")
})

test_that("a sheet without a header is never guessed at in silence", {
  path <- text_file("a,1,ctrl", "b,2,ctrl", "c,1,heat")
  expect_warning(design <- read_design(path), "no header")
  expect_identical(design$label, c("a", "b", "c"))
  expect_identical(read_design(path, c("label", "replicate", "condition")), design)
  expect_refusal(read_design(path, c("label", "condition")), "a name for each")
  expect_refusal(read_design(text_file("a,1,4,x", "b,2,4,x")), "no header")
})

test_that("FragPipe's annotation and manifest give a row for each sample", {
  path <- text_file(
    "file | sample | sample_name | condition | replicate", "a1.raw | ctrl_1 | c | ctrl | 1",
    "a2.raw | ctrl_1 | c | ctrl | 1", "b.raw | heat_2 | h | heat | 2"
  )
  expect_identical(read_design(path)[1:3], two_samples(c("ctrl_1", "heat_2")))
  path <- text_file(
    "plex | channel | sample | sample_name | condition | replicate",
    "p | 126 | ctrl_1 | c | ctrl | 1", "p | 127N | heat_2 | h | heat | 2"
  )
  expect_identical(read_design(path)[1:3], two_samples(c("ctrl_1", "heat_2")))
  path <- text_file("C:\\a.raw | ctrl | 1 | DDA", "C:\\b.raw | heat | 2 | DDA")
  expect_identical(read_design(path)[1:3], two_samples(c("ctrl_1", "heat_2")))
})

test_that("SDRF is labelled by raw file, or by source where files are multiplexed", {
  lines <- c(
    paste(
      "source name | characteristics[biological replicate] | assay name | comment[label] |",
      "comment[data file] | comment[fraction identifier] | factor value[treatment]"
    ),
    "s1 | 1 | run 1 | label free sample | a.raw | 1 | ctrl",
    "s2 | 2 | run 2 | label free sample | b.raw | 1 | heat"
  )
  design <- read_design(text_file(lines))
  expect_identical(design[1:3], two_samples(c("a", "b")))
  expect_null(design[["fraction"]])
  expect_identical(read_design(text_file(sub("b.raw", "a.raw", lines)))$label, c("s1", "s2"))
  two <- text_file(paste(lines, "|", c("factor value[dose]", 1, 5)))
  expect_identical(read_design(two)$condition, c("ctrl_1", "heat_5"))
})

test_that("the columns that describe a study keep their names and their meaning", {
  path <- text_file(
    "Label,Specimen,Subject,Role,Injection order,weight", "a,1.1,07,control,2,21.5",
    "b,1.10,7,qc,1,\"23,5\""
  )
  expect_identical(as.list(read_design(path))[-(1:2)], list(
    specimen = c("1.1", "1.10"), subject = c("07", "7"), role = c("control", "qc"),
    run_order = c(2, 1), weight = c("21.5", "23,5")
  ))
  path <- text_file("label,Patient", "a,Ann", "b,Ann")
  expect_note(read_design(path), "\"Patient\" is not used")
  expect_identical(read_design(path, c(subject = "Patient"))$subject, c("Ann", "Ann"))
})

test_that("a rule of dashes and a row of sums are no runs, but a sample may be called Total", {
  rows <- paste0("s", 1:6, ",", 1:6)
  expect_identical(read_design(text_file("label,time", ",-", rows, "Total,21"))$time, 1:6 + 0)
  expect_identical(nrow(read_design(text_file("label,time", rows, "Total,6"))), 7L)
})

test_that("a stray period or wide letters make no extra condition", {
  path <- text_file("label,condition", "a,ko.", "b,ko", "c,\uff4b\uff4f", "d,wt.")
  expect_warning(design <- read_design(path), "is taken as")
  expect_identical(design$condition, c("ko", "ko", "ko", "wt."))
})

test_that("a last row called Total is a run only if it has a label", {
  path <- text_file("Raw file,Experiment", "r1,a", "r2,b", "Total,")
  expect_identical(read_design(path)$label, c("a", "b"))
  expect_identical(read_design(text_file("label", "a", "Total"))$label, c("a", "Total"))
})
