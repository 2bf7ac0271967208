probe <- function(tasks, threads, failure = "", wait_ms = 0, seed = 1, stage = NULL) {
  run_kernel(cpp_probe_threads(tasks, wait_ms, failure, seed, kernel_context(threads, stage)))
}

test_that("draws depend on the seed and the task, not on the threads", {
  draws <- probe(2000, 1)
  expect_identical(probe(2000, 5), draws)
  expect_identical(probe(10, 2), draws[1:10])
  expect_false(any(probe(2000, 1, seed = 2) == draws))
  expect_gt(stats::ks.test(draws, "pnorm")$p.value, 0.01)
  expect_length(probe(0, 2), 0)
})

test_that("a worker's exception or failed allocation becomes an R error", {
  expect_refusal(probe(50, 3, "error"), "a task failed")
  expect_refusal(probe(50, 3, "memory"), "ran out of memory")
  expect_length(probe(50, 3), 50)
})

test_that("threads come from the argument, then the option, then 2", {
  withr::local_options(proteoshift.threads = NULL)
  expect_identical(check_threads(NULL), 2L)
  withr::local_options(proteoshift.threads = 5)
  expect_identical(c(check_threads(NULL), check_threads(3)), c(5L, 3L))
  expect_refusal(check_threads(0), "`threads` must be a whole number")
})

test_that("the portable switch turns AVX2 off", {
  expect_false(with_portable_kernels(cpp_uses_avx2(kernel_context())))
})

test_that("a progress bar names its stage", {
  withr::local_options(proteoshift.progress = TRUE, cli.progress_show_after = 0)
  expect_note(probe(4, 1, wait_ms = 100, stage = "Counting"), "Counting")
})

test_that("an error while polling stops the workers", {
  context <- kernel_context(2)
  context$progress <- function(done, total) stop("enough")
  expect_error(cpp_probe_threads(4, 3600000, "", 1, context), "enough")
})

test_that("an interrupt stops a kernel that would run for an hour, and R carries on", {
  skip_if_not_installed("callr")
  skip_on_cran()
  skip_on_os("windows")
  outcome <- callr::r(timeout = 120, function() {
    package <- asNamespace("proteoshift")
    context <- package$kernel_context(2)
    context$progress <- function(done, total) tools::pskill(Sys.getpid(), tools::SIGINT)
    stopped <- tryCatch(
      package$run_kernel(package$cpp_probe_threads(4, 3600000, "", 1, context)),
      interrupt = function(condition) "interrupted"
    )
    list(stopped, package$cpp_probe_threads(3, 0, "", 1, package$kernel_context(2)))
  })
  expect_identical(outcome, list("interrupted", probe(3, 1)))
})
