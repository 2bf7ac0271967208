shares <- function(...) unname(unlist(isotope_envelope(...)[-(1:2)]))

# enviPat's fine structure, summed by extra neutrons. The element X has the label's abundances.
envipat_shares <- function(formula, isotope = "15N", enrichment = 0.5, n_channels = 7) {
  isotopes <- get(utils::data("isotopes", package = "enviPat", envir = environment()))
  label <- isotopes[isotopes$element == sub("^[0-9]+", "", isotope), ][1:2, ]
  label[c("element", "isotope")] <- list("X", c("1X", "2X"))
  label$abundance <- c(1 - enrichment, enrichment)
  isotopes <- rbind(isotopes, label)
  pattern <- enviPat::isopattern(
    isotopes, formula,
    threshold = 1e-9, rel_to = 2, charge = FALSE, verbose = FALSE
  )[[1]]
  counts <- pattern[, -(1:2), drop = FALSE]
  neutrons <- c(
    "13C" = 1, "2H" = 1, "15N" = 1, "17O" = 1, "18O" = 2, "33S" = 1, "34S" = 2, "36S" = 4, "2X" = 1,
    "74Se" = -6, "76Se" = -4, "77Se" = -3, "78Se" = -2, "82Se" = 2
  )[colnames(counts)]
  channel <- c(counts %*% replace(neutrons, is.na(neutrons), 0))
  vapply(seq_len(n_channels) - 1, function(k) sum(pattern[channel == k, 2]), numeric(1))
}

test_that("envelopes equal enviPat's for every residue and label", {
  skip_if_not_installed("enviPat")
  expect_envelope <- function(ours, ...) expect_equal(ours, envipat_shares(...), tolerance = 1e-5)
  expect_envelope(shares("ACDEFGHIK"), "C44H66N12O14S1")
  expect_envelope(shares("LMNPQRSTVWY"), "C63H95N17O17S1")
  expect_envelope(shares("GUK"), "C11H22N4O4Se1")
  expect_envelope(shares("GO"), "C14H24N4O4")
  expect_envelope(shares("PEPTIDEK", "15N", 0.06), "C40H65O16X9", "15N", 0.06)
  expect_envelope(shares("PEPTIDEK", "15N", 0.98, 14), "C40H65O16X9", "15N", 0.98, 14)
  expect_envelope(shares("PEPTIDEK", "13C", 0.2, 12), "H65N9O16X40", "13C", 0.2, 12)
  expect_envelope(shares("PEPTIDEK", "2H", 0.05, sites = 17), "C40H48N9O16X17", "2H", 0.05)
  # The reagent's nitrogen stays natural, and deamidation removes one that was labelled.
  expect_envelope(shares("GC[+57.02]K", "15N", 0.3), "C13H25N1O5S1X4", "15N", 0.3)
  expect_envelope(shares("GN[Deamidated]K", "15N", 0.3), "C12H22O6X4", "15N", 0.3)
})

test_that("envelopes follow closed forms", {
  natural <- shares("PEPTIDEK", n_channels = 60)
  expect_equal(sum(natural), 1)
  expect_equal(natural[1], 0.9893^40 * 0.999885^65 * 0.99636^9 * 0.99757^16)
  expect_equal(shares("PEPTIDEK", "15N", 1, 16)[10:16], shares("PEPTIDEK", "15N", 0))
  # Heavy water moves the mean mass by the excess at each site, also for a fractional number.
  sites <- 2 * 2.59 + 2 * 3.95 + 0.2 + 1 + 1.89 + 0.54
  shift <- sum(0:59 * (shares("PEPTIDEK", "2H", 0.05, 60) - natural))
  expect_equal(shift, sites * (0.05 - 0.000115))
})

test_that("every notation of a modification gives the same envelope", {
  forms <- c(
    "AC[+57.02]M[+15.99]K", "AC[MOD:00397]M[MOD:00425]K", "AC[Carbamidomethyl]M[U:Oxidation]K",
    "AC(UniMod:4)M(UniMod:35)K", "AcmK", "_AC[+57]M(Oxidation (M))K_", "R.AC[57.021464]M(ox)K.A",
    "AC[Formula:C2H3NO]M[Oxidation|INFO:x]K/2", "[Oxidation]?AC[UNIMOD:4]MK"
  )
  envelopes <- isotope_envelope(forms, enrichment = 0.1)[-1]
  expect_equal(nrow(unique(envelopes)), 1)
  expect_false(isTRUE(all.equal(shares(forms[1]), shares("ACMK"))))
  expect_equal(shares("[UNIMOD:1]-AK"), shares("n[+42.01]AK"))
  expect_equal(shares("AK[+42.05]"), shares("AK[Trimethyl]"))
})

test_that("what cannot be computed is NA, with a warning", {
  bad <- c("AXK", "ABK", "AZK", "AsK", "A[+123.4]K", "A[what]K", "A[+16K", "", NA, "A1K", "A[]K")
  expect_warning(result <- isotope_envelope(c("AK", bad)), "11 peptides cannot be computed")
  expect_equal(is.na(result$i0), c(FALSE, rep(TRUE, 11)))
  expect_warning(isotope_envelope("AK", "2H", sites = 99), "impossible number of sites")
  expect_equal(nrow(isotope_envelope(character())), 0)
  expect_refusal(isotope_envelope(1), "must be text")
  expect_refusal(isotope_envelope("AK", enrichment = 6), "0.06075")
  expect_refusal(isotope_envelope("AK", enrichment = c(0.1, 0.2)), "one for each peptide")
})
