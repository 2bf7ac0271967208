test_that("each table of peptides gives its own quantities", {
  expect_examples(c(long_formats(), peptide_formats()))
})

test_that("ions are told apart, and know their peptide and all its proteins", {
  x <- read_example("FragPipe: combined_ion")
  expect_identical(x$feature_id, c("MK/2", "M[15.9949]K/2"))
  expect_identical(x$meta_peptide, c("MK", "MK"))
  expect_identical(x$meta_proteins, c("P1;P2;P3", "P1"))
  expect_identical(
    read_example("Proteome Discoverer: peptide")$feature_id[2], "MK_1xOxidation [M1]"
  )
  expect_identical(
    read_example("MaxQuant: tables of modified sites")$feature_id, c("P1_S_5", "P1_T_8")
  )
  expect_identical(read_example("Spectronaut: long")$meta_peptide, c("AK", "CK"))
  expect_identical(read_example("PEAKS: peptides")$meta_proteins[1], "P1;P2")
  expect_identical(read_example("Sage: lfq")$feature_id, c("AK", "CK"))
})

test_that("peptides are not passed off as proteins, nor a mixture as one sample", {
  expect_refusal(read_proteins(text_file(FORMAT_EXAMPLES[["Sage: lfq"]])), "read_features")
  evidence <- FORMAT_EXAMPLES[["MaxQuant: evidence"]]
  labelled <- text_file(paste0(evidence, ",", c("Reporter intensity 1", 101:106)))
  expect_refusal(read_features(labelled), "labelled samples")
})

test_that("real tables of peptides agree with base R", {
  agrees <- function(file, columns, kept) {
    raw <- read_shared("formats", file)
    wanted <- unname(as.matrix(raw[kept(raw), grep(columns, names(raw))]))
    x <- as.matrix(read_features(shared_data("formats", file)))
    expect_equal(unname(x), replace(wanted, wanted == 0, NA))
  }
  is_kept <- function(proteins) !grepl("^(sp\\||tr\\|)?(Cont|contam)_", proteins)
  agrees("sage_lfq.tsv.gz", "mzML", function(raw) is_kept(raw$proteins))
  agrees("fragpipe_combined_ion.tsv.gz", " Intensity$", function(raw) is_kept(raw$Protein))
  agrees("diann_pr_matrix.tsv.gz", "mzML", function(raw) TRUE)
  raw <- read_shared("formats/maxquant_evidence.txt.gz")
  marked <- grepl("[+]", paste(raw$Reverse, raw$`Potential contaminant`))
  raw <- raw[!marked & is_kept(raw$Proteins), ]
  x <- read_features(shared_data("formats/maxquant_evidence.txt.gz"))
  totals <- tapply(raw$Intensity, raw$`Raw file`, sum, na.rm = TRUE)
  expect_equal(colSums(as.matrix(x), na.rm = TRUE)[names(totals)], c(totals))
})

test_that("DIA-NN's library q-values count beside the global ones", {
  path <- text_file(
    "Run,Protein.Group,PG.MaxLFQ,Global.PG.Q.Value,Lib.PG.Q.Value", "a,P1,1000,0,0",
    "a,P2,2000,0,0.2", "a,P3,3000,0.2,0"
  )
  expect_identical(read_proteins(path)$protein_id, "P1")
})

test_that("sites and ions get names that tell them apart", {
  expect_identical(read_example("FragPipe: ion.tsv")$feature_id, c("MK/2", "M[147]K/2"))
  sites <- read_example("DIA-NN: matrices of modified sites")
  expect_identical(sites$feature_id, c("P1_S_1200", "P1_T_1500"))
})
