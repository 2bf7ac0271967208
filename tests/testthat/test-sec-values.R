test_that("peptide rows are summed to their proteins", {
  x <- tetramer_run()
  peptides <- x[rep(1:200, 3), ]
  peptides[-(1:2)] <- peptides[-(1:2)] * rep(c(0.5, 0.3, 0.2), each = 200)
  found <- expect_note(sec_candidates(peptides), "taken as peptides")
  expect_equal(found, sec_candidates(x))
  expect_equal(pairwise_pearson(peptides), pairwise_pearson(x))
  features <- data.frame(feature_id = 1:600, meta_proteins = peptides$protein_id, peptides[-1])
  expect_equal(sec_runs(features), sec_runs(x))
})

test_that("scarce spectral counts are smoothed, and then scored", {
  counts <- tetramer_run()[-2]
  counts[-1] <- with_seed(1, rpois(200 * 60, 2 * scaled_profiles(as.matrix(counts[-1]))))
  run <- sec_runs(counts)
  smooth <- expect_note(smoothed_counts(run), "spectral counts")[[1]]
  expect_equal(
    zero_filled(unname(smooth$values[1, 2:59])),
    c(stats::filter(unlist(counts[1, -1]), c(1, 2, 1) / 4))[2:59]
  )
  expect_gt(mean(scan_run(smooth)$passes), mean(scan_run(run[[1]])$passes) + 0.2)
  expect_true(all(smooth$n_spectra[scan_run(smooth)$passes] >= 4))
  edges <- sec_network(counts, max_edges = Inf)
  expect_setequal(c(edges$protein_a, edges$protein_b), counts$protein_id[scan_run(smooth)$passes])
  expect_false(holds_counts(sec_runs(replace(counts, -1, 1000 * counts[-1]))[[1]]))
})

test_that("peptides are summed after a reader has tagged them, and when few proteins have two", {
  run <- tetramer_run()
  totals <- function(x) unname(rowSums(sec_runs(x)[[1]]$values, na.rm = TRUE))
  tagged <- run[c(1:200, 1:200), ]
  tagged$protein_id[201:400] <- paste0(run$protein_id, "_dup1")
  expect_equal(totals(tagged), 2 * totals(run))
  few <- run[c(1:200, 1:3), ]
  expect_length(totals(few), 203)
  few$peptide <- paste0("PEPTIDE", strrep("K", 1:203))
  expect_equal(totals(few), totals(run) * rep(2:1, c(3, 197)))
})
