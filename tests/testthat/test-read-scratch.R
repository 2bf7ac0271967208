test_that("a short write blames the temporary folder, not the input", {
  short <- function(connection) {
    writeBin(raw(3), connection)
    5
  }
  expect_refusal(write_scratch(withr::local_tempfile(), short, "a.gz"), "no room.*TMPDIR")
  expect_refusal(write_scratch_lines(file.path(tempfile(), "gone"), "x", "a.gz"), "no room")
})
