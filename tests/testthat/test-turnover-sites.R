test_that("the sites of a cell culture are learned", {
  # Cells label only the amino acids that they make.
  made <- c(A = 2.8, D = 1.2, E = 1.9, G = 0.7, N = 0.6, P = 1, Q = 0.4, S = 0.9, K = 0.1, R = 0.1)
  sites <- function(peptides) c(sapply(names(made), count_residues, sequences = peptides) %*% made)
  series <- label_series(0.02 * 1.08^(0:49), isotope = "2H", enrichment = 0.06, sites = sites)
  expect_match(capture_warnings(fractions_of(series, 0.06, isotope = "2H")), "learn", all = FALSE)
  fit <- expect_note(fractions_of(series, 0.06, isotope = "2H", sites = "learn"), "A 2\\.[78]")
  expect_lt(median(abs(fit$sites / sites(fit$peptide) - 1)), 0.03)
  expect_lt(rate_error(kd_ks(fit), series), 0.04)
  expect_refusal(fractions_of(series, NULL, isotope = "2H", sites = "learn"), "needs `enrichment`")
  expect_refusal(fractions_of(series, 0.06, sites = "learn"), "cannot be used with")
  series$x <- series$x[series$x$protein_id == "P1", ]
  expect_refusal(fractions_of(series, 0.06, isotope = "2H", sites = "learn"), "needs 100 ions")
})
