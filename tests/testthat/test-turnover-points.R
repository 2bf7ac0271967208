test_that("empty and all-missing tables give empty and invalid results", {
  pool <- exact_pool(0.1)
  for (method in c("joint", "published")) {
    empty <- kd_ks(pool[0, ], method = method)
    expect_equal(lapply(empty, class), lapply(kd_ks(pool, method = method), class))
    expect_equal(nrow(empty), 0)
    expect_false(kd_ks(transform(pool, lpf = NA), method = method)$valid)
    expect_false(kd_ks(transform(pool, valid = FALSE), method = method)$valid)
    expect_equal(kd_ks(transform(pool, fcp = NA), method = method)$reason, "no FCP")
  }
  expect_equal(nrow(protein_labelling(pool[0, ])), 0)
})

test_that("impossible values are refused by row", {
  pool <- exact_pool(0.1)
  expect_refusal(kd_ks(transform(pool, time = -time)), "time -1 in row 2")
  expect_refusal(kd_ks(transform(pool, fcp = -1)), "fcp -1 in row 1")
  expect_refusal(kd_ks(transform(pool, lpf = Inf)), "lpf Inf in row 1")
  expect_refusal(kd_ks(transform(pool, lpf = 100 * lpf)), "percentages")
  expect_refusal(kd_ks(transform(pool, valid = "maybe")), "TRUE or FALSE")
  expect_refusal(kd_ks(pool[-3]), "lacks the column")
  expect_note(kd_ks(transform(pool, time = replace(time, 2, NA))), "Left out 1 row")
})

test_that("fractions survive a round trip through CSV", {
  series <- turnover_series(12)
  series$x$protein_id[series$x$peptide == series$x$peptide[1]] <- "P00001;P00002"
  fractions <- fractions_of(series)
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(fractions, path)
  fit <- kd_ks(read.csv(path))
  expect_equal(fit, kd_ks(fractions), tolerance = 1e-6)
  expect_equal(fit$reason[1], "only shared peptides")
})
