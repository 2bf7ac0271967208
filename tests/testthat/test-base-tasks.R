test_that("each worker gets one batch, results keep their order, and the random state stays", {
  scaled <- portable_function(function(tasks, data, context) tasks * data)
  expect_identical(run_tasks(5, scaled, 10), list(1:5 * 10))
  withr::local_seed(1)
  for (param in cluster_backends()) {
    before <- .Random.seed
    batches <- run_tasks(5, scaled, 10, param = param)
    expect_length(batches, BiocParallel::bpnworkers(param))
    expect_identical(unlist(batches), 1:5 * 10)
    expect_identical(.Random.seed, before)
  }
})

test_that("a worker that fails or dies gives a clear error", {
  backends <- cluster_backends()
  fails <- portable_function(function(tasks, data, context) stop("no disk"))
  dies <- portable_function(function(tasks, data, context) quit(status = 1))
  expect_refusal(run_tasks(2, fails, 0, param = backends$serial), "worker failed.*no disk")
  expect_refusal(run_tasks(2, dies, 0, param = backends$snow, stage = "ICA"), "failed \\(ICA\\)")
  expect_refusal(run_tasks(2, fails, 0, param = 2), "`BPPARAM` must be")
})
