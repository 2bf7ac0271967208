experiment <- simulated_experiment(400, n_replicates = 1)
run <- single_run(experiment)
test_run <- function(known, x = run, ...) {
  sec_complex_test(x, known, NULL, experiment$standards, ...)
}

test_that("planted complexes pass, and random sets give even p-values", {
  result <- sec_complex_test(experiment$x, experiment$complexes, experiment$design)
  expect_equal(as.vector(table(result$condition)), c(25, 25))
  expect_gt(mean(result$significant), 0.9)
  expect_output(print(result), "beyond their decoys")
  random <- with_seed(1, replicate(400, sample(run$protein_id, 4), simplify = FALSE))
  null <- test_run(random, n_decoys = 200)
  expect_lt(abs(mean(null$p_value, na.rm = TRUE) - 0.5), 0.05)
  expect_lt(mean(null$p_value < 0.05, na.rm = TRUE), 0.08)
  expect_equal(sum(null$significant), 0)
})

test_that("monomers of like mass do not pass for a complex", {
  monomers <- run[is.na(experiment$truth$complex), ]
  by_mass <- monomers$protein_id[order(monomers$mass_kda)]
  sets <- lapply(c(30, 60, 90, 120), function(first) by_mass[first + c(0, 5, 10, 15)])
  expect_false(any(test_run(sets, monomers)$significant))
  expect_true(all(test_run(sets, monomers[-2])$significant))
})

test_that("r is the mean correlation of the subunits, each counted once", {
  subunits <- run$protein_id[1:4]
  values <- as.matrix(run[1:4, -(1:2)])
  r <- stats::cor(t(sqrt(replace(values, is.na(values), 0))))
  poorer <- transform(run[1, ], protein_id = paste0(protein_id, ";other"))
  poorer[which(!is.na(poorer))[3]] <- NA
  result <- test_run(list(c(subunits, "absent")), rbind(poorer, run)[-2], n_decoys = 5)
  expect_equal(result$r, mean(r[upper.tri(r)]))
  expect_equal(c(result$n_subunits, result$n_observed), c(5, 4))
})

test_that("the seed alone decides the result", {
  first <- test_run(experiment$complexes, n_decoys = 50, threads = 1)
  expect_identical(test_run(experiment$complexes, run[400:1, ], n_decoys = 50, threads = 4), first)
  expect_false(identical(test_run(experiment$complexes, n_decoys = 50, seed = 2), first))
})

test_that("what cannot be tested says why", {
  result <- test_run(list(lone = run$protein_id[1], most = run$protein_id[1:9]), run[1:12, ])
  expect_equal(result$reason, c("too few subunits observed", "too few other proteins for decoys"))
  expect_false(any(result$significant))
  expect_false(any(test_run(experiment$complexes, run[0, ])$valid))
  pairs <- data.frame(protein_a = "SIM00001", protein_b = "SIM00002")
  expect_refusal(test_run(pairs), "lists pairs")
})
