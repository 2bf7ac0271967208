test_that("another isotope than the one named is noticed, and the right one is not doubted", {
  for (isotope in c("15N", "2H", "13C")) {
    enrichment <- if (isotope == "13C") 0.03 else 0.046
    series <- label_series(isotope = isotope, enrichment = enrichment)
    for (named in c("15N", "2H", "13C")) {
      said <- capture_warnings(labelled_fraction(series$x, series$design, named))
      if (named == isotope) expect_length(said, 0)
      if (named != isotope) expect_match(said, paste("like", isotope), all = FALSE)
    }
  }
})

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

test_that("a bare cysteine is alkylated, unless the user or the envelopes say otherwise", {
  with_cysteine <- function(written) {
    series <- label_series(
      times = c(2, 6, 16), edit = function(p) paste0("AC", written, "C", written, p)
    )
    series$x$peptide <- gsub("\\[[^]]*\\]", "", series$x$peptide)
    series
  }
  bias <- function(fit, series) abs(median(fit$lpf - series$lpf))
  usual <- with_cysteine("[+57.02]")
  fit <- expect_note(fractions_of(usual, 0.06), "taken as carbamidomethyl")
  expect_lt(bias(fit, usual), 0.002)
  expect_equal(
    envelope_parts(fit)$measured, unname(with(envelope_parts(fit), old + new)), tolerance = 0.02
  )
  expect_gt(bias(suppressWarnings(fractions_of(usual, 0.06, cysteine = "none")), usual), 0.02)
  bare <- with_cysteine("")
  expect_lt(bias(expect_note(fractions_of(bare, 0.06), "unmodified cysteines"), bare), 0.002)
  other <- with_cysteine("[Methylthio]")
  expect_lt(bias(fractions_of(other, 0.06, cysteine = "Methylthio"), other), 0.002)
})
