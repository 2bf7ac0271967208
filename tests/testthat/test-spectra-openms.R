fake_step <- function(input, dir, options = NULL) {
  output <- file.path(dir, "out.txt")
  openms_step(Sys.which("Step"), input, output, options, file.path(dir, "step.log"), 1)
}

test_that("a missing program is named, with the way to install it", {
  withr::local_envvar(PATH = withr::local_tempdir())
  expect_refusal(openms_programs("TextExporter"), "TextExporter.*apt install topp")
})

test_that("a file's name reaches the program as it is, and the check for updates is off", {
  calls <- local_fake_openms("Step", "echo \"updates: $OPENMS_DISABLE_UPDATE_CHECK\"")
  withr::local_envvar(OPENMS_DISABLE_UPDATE_CHECK = NA)
  dir <- withr::local_tempdir()
  input <- text_file("peaks", name = "a b; $HOME 'c' \"d\" *.mzML")
  fake_step(input, dir)
  expect_identical(calls()[2:3], c("-in", input))
  expect_identical(readLines(file.path(dir, "out.txt")), "peaks")
  expect_identical(readLines(file.path(dir, "step.log")), "updates: ON")
})

test_that("a step is done again only if its input, its options or its result changed", {
  local_fake_openms("Step")
  dir <- withr::local_tempdir()
  input <- text_file("one")
  expect_true(fake_step(input, dir))
  expect_false(fake_step(input, dir))
  expect_true(fake_step(input, dir, "-other"))
  writeLines("other", input)
  expect_true(fake_step(input, dir, "-other"))
  writeLines("", file.path(dir, "out.txt"))
  expect_true(fake_step(input, dir, "-other"))
  expect_identical(readLines(file.path(dir, "out.txt")), "other")
})

test_that("a step that fails or is killed quotes its log and leaves no result", {
  dir <- withr::local_tempdir()
  input <- text_file("one")
  for (ending in c("exit 3", "kill -9 $$")) {
    local_fake_openms("Step", c("echo half >\"$4\"", "echo 'Error: no {peaks}' >&2", ending))
    expect_refusal(fake_step(input, dir), "Step failed.*Error: no \\{peaks\\}.*step.log")
    expect_setequal(list.files(dir, all.files = TRUE, no.. = TRUE), c("step.log", "step.done"))
  }
  local_fake_openms("Step", "exit 0")
  expect_refusal(fake_step(input, dir), "wrote no result")
  local_fake_openms("Step")
  expect_true(fake_step(input, dir))
})

test_that("a file that someone else made is not replaced", {
  local_fake_openms("Step")
  mine <- text_file("mine", name = "out.txt")
  expect_refusal(fake_step(text_file("one"), dirname(mine)), "in the way")
  expect_identical(readLines(mine), "mine")
})
