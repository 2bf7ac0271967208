test_that("a seed gives the same draws under any generator, and restores the caller's state", {
  withr::local_seed(5, .rng_kind = "L'Ecuyer-CMRG")
  before <- .Random.seed
  expect_equal(with_seed(1, runif(1)), 0.2655086631)
  expect_identical(.Random.seed, before)
})

test_that("a caller without a random state is left without one", {
  withr::local_seed(1)
  rm(".Random.seed", envir = globalenv())
  with_seed(1, runif(1))
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("no seed means one drawn from R's state", {
  drawn <- function(state) withr::with_seed(state, check_seed(NULL))
  expect_identical(drawn(1), drawn(1))
  expect_false(drawn(1) == drawn(2))
  expect_refusal(check_seed("a"), "`seed` must be a whole number")
})
