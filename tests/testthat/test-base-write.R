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

test_that("a header stays text, and numbers keep their point under any option", {
  path <- withr::local_tempfile(fileext = ".tsv")
  withr::with_options(list(OutDec = ","), write_delimited(list2DF(list(`=cmd()` = 1.5)), path))
  expect_identical(readLines(path), c("'=cmd()", "1.5"))
})

test_that("a replaced file keeps its permissions, and a link its target", {
  skip_on_os("windows")
  path <- write_words(file.path(withr::local_tempdir(), "a.txt"), "old")
  Sys.chmod(path, "640")
  link <- paste0(path, ".link")
  file.symlink(path, link)
  write_words(link, "new", overwrite = TRUE)
  expect_identical(c(readLines(path), format(file.mode(path))), c("new", "640"))
  expect_identical(Sys.readlink(link), path)
})

test_that("folders may have spaces and accents", {
  skip_if_not(l10n_info()[["UTF-8"]])
  path <- file.path(withr::local_tempdir(), "Donn\u00e9es de Zo\u00eb", "r\u00e9seau 1.tsv")
  edges <- edges_of("A-B B-C")
  for (overwrite in c(FALSE, TRUE)) write_network(edges, path, overwrite = overwrite)
  expect_equal(read_sheet(path)[1:2], edges, ignore_attr = TRUE)
})

test_that("if one of several files cannot be replaced, the others come back", {
  paths <- write_words(file.path(withr::local_tempdir(), c("a.txt", "b.txt")), "old")
  drafts <- c(write_words(paste0(paths[1], ".draft"), "new"), paste0(paths[2], ".absent"))
  expect_refusal(move_into_place(drafts, paths, c(TRUE, TRUE)), "b.txt.*has it open")
  expect_identical(unlist(lapply(paths, readLines)), c("old", "old"))
})

test_that("on a full disk the old file stays, in every format", {
  skip_on_os("windows")
  skip_on_cran()
  folder <- withr::local_tempdir()
  paths <- write_words(file.path(folder, paste0("network.", c("csv", "tsv", "graphml"))), "old")
  script <- withr::local_tempfile(lines = c(
    "edges <- data.frame(protein_a = paste0('A', 1:20000), protein_b = paste0('B', 1:20000))",
    "write <- function(path) proteoshift::write_network(edges, path, overwrite = TRUE)",
    "for (path in commandArgs(TRUE)) writeLines(class(tryCatch(write(path), error = identity))[1])"
  ))
  # A limit on the size of files stands in for the disk.
  command <- paste(shQuote(c(file.path(R.home("bin"), "Rscript"), script, paths)), collapse = " ")
  said <- system(paste("trap '' XFSZ; ulimit -f 64;", command), intern = TRUE)
  expect_identical(said, rep("proteoshift_disk_full", 3))
  expect_identical(unlist(lapply(paths, readLines)), rep("old", 3))
  expect_length(list.files(folder, all.files = TRUE, no.. = TRUE), 3)
})
