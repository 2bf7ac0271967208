x <- tetramer_run()
gel <- turned_run(x)

test_that("a run numbered from the small end gives the same classes, pairs and complexes", {
  wanted <- sec_candidates(x, rule = "ratio")
  found <- expect_note(sec_candidates(gel, rule = "ratio"), "reverse direction")
  expect_equal(found$peak_fraction, 61 - wanted$peak_fraction)
  same <- c("shift", "apparent_kda", "class")
  expect_equal(found[same], wanted[same])
  pairs <- pairwise_pearson(x, wanted, correlate = "window")
  pairs$window <- 61 - pairs$window
  expect_equal(pairwise_pearson(gel, found, correlate = "window"), pairs)
  expect_equal(sec_network(gel), sec_network(x), tolerance = 1e-6)
  expect_equal(sec_complexes(gel)[1:3], sec_complexes(x)[1:3], tolerance = 1e-4)
})

test_that("standards may rise, and a given direction is obeyed", {
  kda <- c(670, 158, 44, 17)
  expect_warning(sec_calibrate(61 - tetramer_place(kda), kda), "small end")
  rising <- sec_calibrate(61 - tetramer_place(kda), kda, direction = "small_first")
  wanted <- sec_peaks(x, calibration = tetramer_standards())
  expect_equal(sec_peaks(gel, calibration = rising)$class, wanted$class)
  expect_equal(sec_candidates(gel, sec_calibrate(direction = "small_first")), sec_candidates(gel))
  expect_refusal(sec_candidates(gel, sec_calibrate(direction = "large_first")), "direction")
})

test_that("ion exchange has peaks and complexes, but no sizes", {
  none <- sec_calibrate(direction = "none")
  expect_output(print(none), "no line")
  found <- sec_candidates(x, none)
  expect_identical(unique(found$class), "no_mass")
  expect_true(all(is.na(found$apparent_kda) & !is.na(found$peak_fraction)))
  expect_identical(sec_network(x, calibration = none), sec_network(x[-2]))
  expect_equal(sec_complexes(x, calibration = none)[1:3], sec_complexes(x[-2])[1:3])
  expect_refusal(plot(none), "direction")
})

test_that("real gels and columns are each read from their own end", {
  runs <- sec_runs(shared_runs("clpp_wt_1", "clpp_ko_2"))
  expect_identical(run_directions(runs[1], list(NULL)), "small_first")
  expect_identical(run_directions(runs[2], list(NULL)), "small_first")
  for (name in c("connelly_1", "scottbn_medium_3")) {
    expect_identical(run_directions(sec_runs(shared_runs(name)), list(NULL)), "large_first")
  }
  genes <- read_shared("sec", "human_genes.tsv.gz")
  expect_warning(found <- sec_candidates(shared_runs("clpp_wt_1")), "doubtful")
  found <- found[found$protein_id %in% genes$id[grepl("^NDUF[ABCSV][0-9]", genes$gene)], ]
  # Complex I weighs 1 MDa.
  expect_gt(mean(found$class == "complex"), 0.8)
})

test_that("a large run gives its direction from a sample, whatever the order of its rows", {
  large <- do.call(rbind, lapply(1:6, function(seed) tetramer_run(seed = seed)))
  large$protein_id <- paste0("P", seq_len(nrow(large)))
  evidence <- function(x) small_end_evidence(sec_runs(x)[[1]])
  expect_gt(evidence(large), SURE_DIRECTION)
  expect_lt(evidence(large), evidence_in_rows(sec_runs(large)[[1]], seq_len(nrow(large))))
  expect_lt(evidence(turned_run(large)), -SURE_DIRECTION)
  expect_equal(evidence(large[rev(seq_len(nrow(large))), ]), evidence(large))
  large$mass_kda <- with_seed(1, sample(large$mass_kda))
  expect_identical(large_end(sec_runs(large)), NA_character_)
})
