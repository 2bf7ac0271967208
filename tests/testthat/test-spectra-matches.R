test_that("q-values from decoys are the lowest rate of any cut that accepts the match", {
  withr::local_seed(1)
  decoy <- stats::runif(300) < 0.3
  score <- round(stats::rnorm(300, 2 * !decoy), 1)
  rate <- vapply(score, function(cut) sum(decoy[score >= cut]) / sum(!decoy[score >= cut]), 1)
  expected <- vapply(score, function(own) min(1, rate[score <= own]), 1)
  expect_equal(q_values(score, decoy, !decoy), expected)
})

test_that("a file's q-values come before its error probabilities, and those before decoys", {
  x <- list(q_value = c(0.3, 0.2, 0.1), pep = c(0, 0.1, 0.5), score = 3:1, decoy = 1:3 == 2)
  expect_equal(match_q_values(x), x$q_value)
  x$q_value[] <- NA
  expect_equal(match_q_values(x), c(0, 0, 0.25))
  x$pep[] <- NA
  expect_equal(match_q_values(x), c(0, 0.5, 0.5))
})

test_that("scores are told by their names, and a peptide's q-value is not the match's", {
  names <- c("MS-GF:PepQValue", "MS-GF:EValue", "MS-GF:QValue", "MS-GF:RawScore")
  scores <- named_scores(names, c("0.5", "1e-3", "0.002", "80"), rep(2, 4), 2)
  expect_equal(scores, list(q_value = c(NA, 0.002), pep = c(NA_real_, NA), score = c(NA, -1e-3)))
})

test_that("modifications land on their residues and ends, in any order", {
  placed <- place_modifications(
    c("ACDMK", "GG", "MK"), c(1, 1, 3, 1, 1), c(4, 0, 1, 2, 6), c("a", "b", "c", "d", "e")
  )
  expect_identical(placed, c("[b]-AC[d]DM[a]K-[e]", "GG", "M[c]K"))
})

test_that("a scan's number comes from the native id, and never from an index", {
  ids <- c(
    "controllerType=0 controllerNumber=1 scan=77", "run.1.00012.00012.2", "31", "index=5",
    "function=2 process=0 scan=9"
  )
  expect_identical(scan_numbers(ids), c(77, 12, 31, NA, NA))
})

test_that("15N is no modification, but deamidation is", {
  peptides <- c("A[+0.9970]K[+1.9941]", "R(Label:15N(4))", "N[+0.9840]K")
  expect_identical(without_nitrogen_label(peptides), c("AK", "R", "N[+0.9840]K"))
})
