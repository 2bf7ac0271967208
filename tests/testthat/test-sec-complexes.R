experiment <- simulated_experiment(200, n_replicates = 2)
control <- experiment$design[experiment$design$condition == "control", ]
complexes <- sec_complexes(experiment$x, experiment$design, experiment$standards)

test_that("the planted complexes lead the list, with or without standards", {
  planted <- split(experiment$complexes$protein_id, experiment$complexes$complex)
  plain <- sec_complexes(experiment$x, control)
  for (found in list(subset(complexes, condition == "control"), plain)) {
    found <- found[is.na(found$variant_of), ]
    best <- split(found$protein_id, found$complex)[seq_along(planted)]
    exact <- vapply(planted, function(set) any(vapply(best, setequal, NA, set)), NA)
    expect_gte(mean(exact), 0.75)
    expect_false(is.unsorted(-found$score))
  }
  expect_true(all(is.na(found$apparent_kda)))
  # With standards, monomers of like mass are no complex.
  expect_gt(min(summary(complexes)$apparent_kda), 80)
})

test_that("a complex has its peak and its masses", {
  runs <- lapply(1:3, tetramer_run, n = 60)
  found <- sec_complexes(runs, calibration = tetramer_standards())
  found <- subset(found, protein_id == "P001")[1, ]
  expect_equal(found$peak_fraction, tetramer_place(2500), tolerance = 0.1)
  expect_equal(found$apparent_kda, 2500, tolerance = 0.1)
  expect_equal(found$summed_kda, sum(runs[[1]]$mass_kda[1:4]))
})

test_that("the result is the same for any order, scale or number of threads", {
  x <- experiment$x[with_seed(1, sample(200)), ]
  x[control$label] <- 8 * x[control$label]
  expect_equal(sec_complexes(x, experiment$design, experiment$standards, threads = 3), complexes)
})

test_that("conditions do not share names, and a summary has a row for each complex", {
  each <- summary(complexes)
  expect_identical(anyDuplicated(each$complex), 0L)
  expect_identical(each$n_proteins, lengths(strsplit(each$genes, " ")))
  variants <- each[!is.na(each$variant_of), ]
  principal <- each[match(variants$variant_of, each$complex), ]
  expect_true(all(principal$condition == variants$condition & principal$rank < variants$rank))
  expect_output(print(each), paste(nrow(each) - 10, "more rows"))
  expect_identical(class(as.data.frame(each)), "data.frame")
  expect_output(print(complexes), "variants")
  expect_output(print(complexes[1:2]), "members")
})

test_that("limits are kept, and too little data gives an empty list", {
  few <- sec_complexes(experiment$x, control, min_size = 2, max_size = 2, max_complexes = 5)
  expect_identical(as.vector(table(few$complex[few$membership == "core"])), rep(2L, 5))
  for (n in 0:2) {
    expect_warning(none <- sec_complexes(experiment$x[seq_len(n), ], control), "no complexes")
    expect_identical(setdiff(names(complexes), c(names(none), "gene")), character())
    expect_identical(nrow(summary(none)), 0L)
  }
  expect_refusal(sec_complexes(experiment$x, control, min_size = 5, max_size = 4), "max_size")
  withr::local_options(proteoshift.max_memory_gb = 1e-4)
  expect_error(sec_complexes(experiment$x, control), class = "proteoshift_too_large")
})

test_that("a complex with two peaks is not placed between them", {
  # The first tetramer also elutes with the last, and the runs differ in which peak is higher.
  runs <- Map(function(seed, second) {
    tetramer_run(60, seed, function(shapes) {
      shapes[1:4, ] <- shapes[1:4, ] + second * shapes[77:80, ]
      shapes
    })
  }, c(a = 1, b = 2), c(0.4, 1.6))
  found <- sec_complexes(runs, calibration = tetramer_standards())
  found <- found[found$protein_id == "P001" & found$membership == "core", ][1, ]
  expect_lt(min(abs(found$peak_fraction - tetramer_place(c(2500, 350)))), 1)
  expect_lt(min(abs(log(found$apparent_kda / c(2500, 350)))), 0.15)
})
