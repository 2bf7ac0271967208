mass_shift <- function(peptides) {
  mass <- function(peptides) peptide_formulas(peptides, "15N")$mass
  mass(peptides) - mass(bare_sequences(peptides))
}

test_that("whole masses and short names are read by their site", {
  # The shifts are UniMod's.
  shifts <- c(
    "AM[147]K" = 15.994915, "AM[147.0354]K" = 15.994915, "AC[160]K" = 57.021464,
    "AC[57]K" = 57.021464, "AN[115]K" = 0.984016, "AS[167]K" = 79.966331, "Q[111]AK" = -17.026549,
    "E[111]AK" = -18.010565, "C[143]AK" = 39.994915, "n[43]AK" = 42.010565,
    "n[43.0184]AK" = 42.010565, "n[42.0106]AK" = 42.010565, "n[43.0058]AK" = 43.005814,
    "[+43]-AK" = 43.005814, "_(gl)QAK_" = -17.026549, "_(gl)EAK_" = -18.010565,
    "AK(gl)R" = 114.042927, "AR[+28]K" = 28.0313, "AK[128]R" = 0,
    "AC[Common Fixed:Carbamidomethyl on C]K" = 57.021464
  )
  expect_equal(mass_shift(names(shifts)), unname(shifts), tolerance = 1e-6)
})

test_that("a spelling with two meanings, or with heavy isotopes, has none", {
  unclear <- c(
    "AK[+42]R", "AK[+28]R", "AK[170]R", "AK[+32]R", "_(gl)AAK_", "AK[Methyl (2H3)]", "AK[+8.0142]",
    "AY[+79.9568]K"
  )
  expect_equal(peptide_formulas(unclear, "15N")$problem, rep("unknown modification", 8))
})

test_that("real programs' peptides have the masses that they report", {
  evidence <- read_shared("formats", "maxquant_evidence.txt.gz")
  peptides <- evidence[[grep("^Modified.sequence$", names(evidence))]]
  ions <- peptide_formulas(peptides, "15N", cysteine = fixed_cysteine(peptides))
  expect_lt(max(abs(ions$mass - evidence$Mass)), 0.001)
  proforma <- read_shared("formats", "i2masschroq_ions.tsv.gz")$ProForma
  expect_false(anyNA(peptide_formulas(proforma, "15N")$mass))
})
