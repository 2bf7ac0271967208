test_that("a name that is only a file's finds its run, but never a neighbour's", {
  runs <- c("BSA1", "BSA10", "BSA2")
  expect_identical(match_runs(c("BSA10_OMSSA", "interact-BSA1"), c(TRUE, TRUE), runs), 2:1)
  expect_identical(match_runs(c("/d/bsa2.raw", "BSA1_b"), c(FALSE, FALSE), runs), c(3L, NA))
  expect_identical(match_runs("day1", TRUE, c("day1_a", "day1_b")), NA_integer_)
  expect_identical(match_runs("day1_2", TRUE, c("day1", "day2")), NA_integer_)
  expect_identical(match_runs("search", TRUE, "BSA2"), 1L)
  expect_identical(match_runs("BSA1_OMSSA", TRUE, "BSA2"), NA_integer_)
})

test_that("identifications of other runs are counted, or refused if there are no others", {
  ids <- rbind(ONE_ION, transform(ONE_ION, sample = "other", peptide = "LLK"))
  expect_equal(nrow(expect_note(extract_one(ids = ids), "Left out 1 ident")), 1)
  expect_refusal(extract_one(ids = ids[2, ]), "other runs.*\"other\".*\"run\"")
})

test_that("spellings of an ion are one ion, and isomers are not", {
  ids <- list(
    peptide = c("AM[+15.9949]MK", "AM(Oxidation)MK", "AMM[Oxidation]K", "AM[Oxidation]MK"),
    charge = c(2L, 2L, 2L, 3L), protein_id = c("P2", "P1", "P1", "P2"), alkylated = NA
  )
  index <- index_ions(ids, "15N", 1)
  expect_identical(index$ion, c(1L, 1L, 3L, 2L))
  expect_identical(index$ions$protein_id, c("P1;P2", "P1;P2", "P1"))
  # C19H37N5O6S2 weighs 495.21853.
  expect_equal(index$ions$mz[1:2], 495.21853 / 2:3 + 1.007276, tolerance = 1e-7)
})

test_that("the channels that are needed hold the labelled envelope", {
  peptides <- c("AEFVEVTK", "RPCFSALTPDETYVPKHLVDEPQNLIK")
  for (isotope in c("15N", "13C", "2H")) {
    ids <- list(peptide = peptides, charge = 2:3, protein_id = c("a", "b"), alkylated = NA)
    index <- index_ions(ids, isotope, 1)
    for (excess in c(0.06, 0.5, 1)) {
      needed <- channels_needed(index, excess)
      shares <- as.matrix(isotope_envelope(peptides, isotope, excess, 200)[-(1:2)])
      expect_true(all(rowSums(shares * (col(shares) <= needed)) > 0.998))
    }
  }
})
