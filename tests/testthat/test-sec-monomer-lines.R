test_that("standards in mL, or of other fractions, are noticed", {
  kda <- c(670, 158, 44, 17)
  in_ml <- sec_calibrate(7 + tetramer_place(kda) / 4, kda)
  expect_no_warning(sec_candidates(tetramer_run(), tetramer_standards()))
  expect_warning(sec_candidates(tetramer_run(), in_ml), "under half of their own mass")
  for (step in list(sec_candidates, sec_peaks, sec_network, sec_complexes)) {
    expect_warning(step(tetramer_run(48), calibration = tetramer_standards(60)), "own monomers")
  }
  # A sample without monomers says nothing against its standards.
  expect_no_warning(sec_candidates(tetramer_run()[1:80, ], tetramer_standards()))
})

test_that("real runs fit their own standards", {
  for (x in gilbert_replicates()) expect_no_warning(sec_candidates(x, thesis_line()))
})

test_that("a run without a line borrows one, or else stays without classes", {
  x <- tetramer_run()
  found <- expect_note(sec_candidates(list(a = x[1:10, ], b = x)), "other runs' mean")
  expect_identical(found$expected_fraction[1:10], found$expected_fraction[11:20])
  runs <- list(`{a}` = tetramer_run(50)[1:10, ], b = x)
  expect_warning(found <- sec_candidates(runs, complex_shift = "dip"), "without a class")
  expect_identical(unique(found$class[1:10]), "no_mass")
  expect_warning(network <- sec_network(runs, method = "published"), "without a class")
  expect_identical(network, sec_network(x, method = "published"))
})

test_that("standards that are numbered from the other end than the run are noticed", {
  expect_warning(
    sec_candidates(turned_run(tetramer_run()), tetramer_standards()), "reverse direction",
    class = "proteoshift_calibration_misfit"
  )
})
