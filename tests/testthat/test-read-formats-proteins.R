# A table whose first row is P1 and then 102, 103, ...: each value tells its column.
numbered <- function(..., envir = parent.frame()) {
  header <- c(...)
  text_file(cell_lines(rbind(header, c("P1", 100 + seq_along(header)[-1]))), envir = envir)
}

first_row <- function(path, ...) {
  unlist(quant_samples(read_proteins(path, ...)))
}

MAXQUANT_HEADER <- c(
  "Protein IDs", "Peptides", "Razor + unique peptides", "Mol. weight [kDa]", "Sequence length",
  "Peptides H", "Razor + unique peptides H", "Unique peptides H", "Sequence coverage H [%]",
  "Intensity", "Intensity H", "iBAQ peptides", "iBAQ", "iBAQ H", "LFQ intensity H",
  "MS/MS count H", "MS/MS count"
)

test_that("each of MaxQuant's quantities is reached, also after make.names()", {
  columns <- c(
    peptides = 106, razor_peptides = 107, "Unique peptides" = 108, Intensity = 111, iBAQ = 114,
    LFQ = 115, "LFQ intensity" = 115, "MS/MS count" = 116, msms_count = 116
  )
  for (header in list(MAXQUANT_HEADER, make.names(MAXQUANT_HEADER))) {
    path <- numbered(header)
    expect_identical(
      as.list(read_proteins(path)),
      list(protein_id = "P1", n_peptides = 103, mass_kda = 104, length = 105, H = 115)
    )
    for (name in names(columns)) expect_identical(first_row(path, name), c(H = columns[[name]]))
  }
})

test_that("without LFQ the intensity is used, and that is said", {
  path <- numbered(MAXQUANT_HEADER[1:14])
  expect_identical(expect_note(first_row(path), "no LFQ.*Intensity"), c(H = 111))
  expect_refusal(first_row(path, "lfq"), "no quantity \"lfq\".*\"intensity\"")
  expect_refusal(first_row(numbered(MAXQUANT_HEADER[1:9])), "no intensities.*\"peptides\"")
  expect_error(
    first_row(numbered(MAXQUANT_HEADER[c(1:3, 11)]), "unique_peptides"),
    class = "proteoshift_no_quantity"
  )
  single <- numbered("Protein IDs", "Peptide counts (all)", "Intensity", "Intensity L", "Ratio H/L")
  expect_identical(first_row(single, "ratio_hl"), c("Ratio H/L" = 105))
})

test_that("SILAC's ratios, channels and statistics are kept apart", {
  path <- numbered(
    "Protein IDs", "Ratio H/L", "Ratio H/L normalized", "Ratio H/L a", "Ratio H/L normalized a",
    "Ratio H/L variability [%] a", "Ratio H/L count a", "Ratio H/L iso-count a", "Intensity L",
    "Intensity a", "Intensity L a", "Intensity H a"
  )
  wanted <- c(ratio_hl = 104, "Ratio H/L normalized" = 105, intensity = 110, intensity_h = 112)
  for (name in names(wanted)) expect_identical(first_row(path, name), c(a = wanted[[name]]))
})

test_that("FragPipe, Proteome Discoverer and Spectronaut give their samples", {
  path <- numbered(
    "Protein ID", "Protein Probability", "Combined Spectral Count", "a_1 Spectral Count",
    "a_1 Unique Spectral Count", "a_1 Intensity", "a_1 MaxLFQ Intensity", "a_1 Unique Intensity",
    "a_1 Total Intensity", "a_1 MaxLFQ Unique Intensity", "a_1 MaxLFQ Total Intensity"
  )
  expect_identical(first_row(path, "unique_intensity"), c(a_1 = 108))
  expect_identical(first_row(path), c(a_1 = 107))
  expect_identical(first_row(path, "intensity"), c(a_1 = 106))
  expect_identical(first_row(path, "Spectral Count"), c(a_1 = 104))
  path <- numbered(
    "Accession", "# Peptides", "Abundance Ratio: (b) / (a)", "Abundance: F1: Sample, a",
    "Abundances (Normalized): F1: Sample, a", "Abundances Count: F1: Sample, a"
  )
  expect_identical(first_row(path), c("F1: Sample, a" = 105))
  expect_identical(first_row(path, "abundance"), c("F1: Sample, a" = 104))
  path <- numbered("PG.ProteinGroups", "[1] a.raw.PG.NrOfPrecursors", "[1] a.raw.PG.Quantity")
  expect_identical(first_row(path), c(a = 103))
})

test_that("DIA-NN's paths become run names where these differ", {
  header <- c("Protein.Group", "First.Protein.Description", "N.Sequences")
  expect_named(first_row(numbered(header, "D:\\x\\1-a.raw", "/y/b.d")), c("1-a", "b"))
  expect_named(first_row(numbered(header, "/x/a.raw", "/y/a.raw")), c("/x/a.raw", "/y/a.raw"))
})

test_that("MaxQuant's reporter intensities are read corrected, and never their counts", {
  path <- numbered(
    "Protein IDs", "Reporter intensity corrected 1 a", "Reporter intensity 1 a",
    "Reporter intensity count 1 a", "Intensity", "Intensity a"
  )
  expect_identical(first_row(path), c("1 a" = 102))
  expect_identical(first_row(path, "reporter"), c("1 a" = 103))
})

test_that("each table of proteins gives its samples, and groups are joined by semicolons", {
  expect_examples(protein_formats())
  expect_identical(read_example("MetaMorpheus: AllQuantifiedProteinGroups")$protein_id[1], "P1;P3")
  peaks <- read_example("PEAKS: proteins")
  expect_identical(peaks$meta_other_members, c("P3", NA))
  expect_identical(peaks$mass_kda, c(51, 30))
})

test_that("one FragPipe experiment is one sample, not three measures of it", {
  path <- numbered(
    "Protein", "Protein Probability", "Total Intensity", "Unique Intensity", "Razor Intensity"
  )
  expect_identical(first_row(path), c("Razor Intensity" = 105))
})

test_that("one FragPipe experiment gives its reporter channels, not their sum", {
  path <- text_file(
    "Protein,Protein Probability,Razor Intensity,Indistinguishable Proteins,wt,ko",
    "P1,1,9000,,1000,2000", "P2,1,8000,P3,3000,4000"
  )
  expect_identical(as.matrix(read_proteins(path))["P2", ], c(wt = 3000, ko = 4000))
})

test_that("TMT-Integrator's ratios are made linear only if they are logs", {
  ratios <- function(...) read_proteins(text_file("Index,NumberPSM,ReferenceIntensity,a,b", ...))
  expect_identical(ratios("P1,3,20,-1,0", "P2,3,20,1,2")$a, c(0.5, 2))
  expect_identical(ratios("P1,3,20,0.5,1.5", "P2,3,20,2,3.5")$a, c(0.5, 2))
})
