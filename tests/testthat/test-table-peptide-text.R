formula_of <- function(peptides, ...) {
  ions <- peptide_formulas(peptides, "15N", ...)
  unname(cbind(ions$atoms, ions$sites))
}

test_that("each program's spelling gives the formula that it means", {
  meaning <- c(
    "Ac-AEPK" = "[Acetyl]-AEPK", "K-AEPK-R" = "AEPK", "--AEPK-R" = "AEPK", "KR.AEPK.GG" = "AEPK",
    "[K].AEPK.[R]" = "AEPK", "[-].AEPK.[RK]" = "AEPK", "-.AEPK.-" = "AEPK", "H-AEPK-OH" = "AEPK",
    "NH2-AM<ox>K-COOH" = "AM[Oxidation]K", "AEPK-NH2" = "AEPK-[Amidated]", "AEPKc[17]" = "AEPK",
    "AEPKc[16]" = "AEPK-[Amidated]", ".(Acetyl)AEPK.(Amidated)" = "[Acetyl]-AEPK-[Amidated]",
    "K.+42.011AM+15.995K.A" = "[Acetyl]-AM[Oxidation]K", "Q-17.027AK" = "Q[UNIMOD:28]AK",
    "Ac[+57.02]K" = "AC[Carbamidomethyl]K", "_(Acetyl (Protein N-term))AK_" = "[Acetyl]-AK",
    "<[Carbamidomethyl]@C>ACCK/2" = "AccK", "AS[Phospho#g1]T[#g1]K" = "AS[Phospho]TK"
  )
  expect_false(anyNA(formula_of(meaning)))
  expect_equal(formula_of(names(meaning)), formula_of(unname(meaning)))
})

test_that("marks that could hide residues or atoms are not skipped", {
  # Each was once read as one longer peptide, or could be.
  unclear <- c("K.AEPK", "AEP-TIDE", "AEP TIDE", "PR(AC)[+15.995]K", "<15N>AEPK", "AEPK_2", "AM*K")
  expect_equal(peptide_formulas(unclear, "15N")$problem, rep("unknown residue", 7))
})

test_that("forms of a peptide share their sequence", {
  forms <- c("AMK", "AmK", "R.AM[147]K.A", "pep1", NA)
  expect_identical(bare_sequences(forms), c("AMK", "AMK", "AMK", "pep1", NA))
  expect_identical(as_proforma("ACMK", "2C(57.0215), 3M(15.9949)"), "AC[+57.0215]M[+15.9949]K")
  expect_identical(as_proforma("ACMK", "613281"), "ACMK")
})

test_that("a modification is placed, or kept as unknown", {
  mods <- c("1Q:-17.03", "2C:MOD:00397", "QC[MOD:00397]K", "3C:57.02", "oxidised", NA)
  expect_identical(as_proforma(rep("QCK", 6), mods), c(
    "Q[-17.03]CK", "QC[MOD:00397]K", "QC[MOD:00397]K", "QCK[unplaced 3C:57.02]",
    "QCK[unplaced oxidised]", "QCK"
  ))
})
