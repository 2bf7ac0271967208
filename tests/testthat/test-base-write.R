write_words <- function(paths, word, overwrite = FALSE) {
  write_whole(paths, function(drafts) for (draft in drafts) writeLines(word, draft), overwrite)
}

test_that("nothing is replaced unless asked", {
  paths <- file.path(withr::local_tempdir(), "new", c("a.txt", "b.txt"))
  write_words(paths[2], "old")
  expect_refusal(write_words(paths, "new"), "b.txt.*already exists")
  expect_false(file.exists(paths[1]))
  write_words(paths, "new", overwrite = TRUE)
  expect_identical(readLines(paths[2]), "new")
  expect_refusal(write_words(dirname(paths[1]), "new", TRUE), "is a folder")
  expect_refusal(write_words(file.path(paths[1], "c.txt"), "new"), "Cannot write in")
})

test_that("a failure leaves the old file and no draft", {
  path <- write_words(file.path(withr::local_tempdir(), "a.txt"), "old")
  fails <- function(draft) {
    writeLines("half", draft)
    stop("disk full")
  }
  expect_error(write_whole(path, fails, TRUE), "disk full")
  expect_identical(list.files(dirname(path), all.files = TRUE, no.. = TRUE), "a.txt")
  expect_identical(readLines(path), "old")
})

test_that("text stays text in a spreadsheet, and numbers stay numbers", {
  path <- withr::local_tempfile(fileext = ".csv")
  write_delimited(data.frame(gene = c("=1+1", "+", "a,b"), value = c(-1, NA, 1 / 3)), path)
  expect_equal(read.csv(path), data.frame(gene = c("'=1+1", "+", "a,b"), value = c(-1, NA, 1 / 3)))
})
