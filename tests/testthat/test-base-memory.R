test_that("a request over the limit is refused with its size and the way out", {
  expect_refusal(check_memory(1e18, "That", "Raise min_r."), "Raise min_r")
  withr::local_options(proteoshift.max_memory_gb = 1)
  expect_identical(check_memory(9e8, "That", "Raise min_r."), 9e8)
  expect_refusal(check_memory(2.5e9, "That", "Raise min_r."), "need 2.5 GB; the limit is 1 GB")
})
