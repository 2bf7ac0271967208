
test_that("a bare cysteine takes the fixed modification, and a written one keeps its own", {
  ions <- function(...) peptide_formulas(..., isotope = "15N")[c("atoms", "sites")]
  expect_equal(
    ions(c("ACCK", "AC[Methylthio]CK", "C[-17.027]AK"), cysteine = "Carbamidomethyl"),
    ions(c("AccK", "AC[Methylthio]cK", "C[Pyro-carbamidomethyl]AK"))
  )
  expect_identical(fixed_cysteine(c("ACK", "AM[+16]K", "C[-17.027]AK")), "Carbamidomethyl")
  expect_null(fixed_cysteine(c("ACK", "AcR")))
  expect_null(fixed_cysteine("AK[Acetyl]"))
  expect_refusal(isotope_envelope("ACK", cysteine = "other"), "such as")
})
