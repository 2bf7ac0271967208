DIANN_ROWS <- data.frame(
  Run = c("b", "b", "a", "a", "a"), Protein.Group = c("P1", "P1", "P1", "P2", ""),
  Protein.Ids = c("P1;P7", "P1", "P1;P8", "P2", ""),
  Protein.Names = c("A_HUMAN", "A_HUMAN", "A_HUMAN", "B_ECOLI", ""),
  Precursor.Id = c("AK2", "CK2", "AK2", "DK2", "EK2"), Precursor.Normalised = 101:105,
  PG.MaxLFQ = c(500, 500, 700, 0, 0), PG.Quantity = c(600, 600, 800, 900, 0),
  Global.PG.Q.Value = c(0.001, 0.001, 0.001, 0.2, 1)
)

test_that("DIA-NN's report is spread, from text and from parquet", {
  path <- withr::local_tempfile()
  data.table::fwrite(DIANN_ROWS, path, sep = "\t")
  x <- expect_note(
    read_proteins(path, filter = FALSE), "left out 1 row.*1 row with a protein q-value"
  )
  expect_identical(as.matrix(x), rbind(P1 = c(b = 500, a = 700), P2 = NA))
  expect_identical(x$species, c("HUMAN", "ECOLI"))
  expect_identical(quant_samples(read_proteins(path, "PG.Quantity", "a")), list(a = 800))
  expect_identical(read_features(path)$a, c(103, NA, 104, 105))
  expect_refusal(read_proteins(path, "ibaq"), "PG.MaxLFQ")
  expect_refusal(read_proteins(path, "Precursor.Normalised"), "several values for \"P1\" in \"b\"")
  skip_if_not_installed("nanoparquet")
  nanoparquet::write_parquet(DIANN_ROWS, path)
  expect_identical(read_proteins(path, filter = FALSE), x)
  nanoparquet::write_parquet(DIANN_ROWS[1:6], path)
  expect_refusal(read_proteins(path), "no usual column of quantities")
})

test_that("channels are samples of their own, and decoys share no row", {
  path <- text_file(
    "Run,Channel,Protein.Group,Decoy,PG.MaxLFQ", "a,L,P1,1,900", "a,L,P1,0,100", "a,H,P1,0,200"
  )
  expect_identical(as.matrix(read_proteins(path)), rbind(P1 = c(a_L = 100, a_H = 200)))
})

test_that("plain long tables are spread, and a transposed one is not misread", {
  path <- text_file("sample,peptide,charge,area", "a,AK,2,100", "a,AK,3,200", "b,AK,2,300")
  expect_identical(
    as.matrix(read_features(path)), rbind("AK/2" = c(a = 100, b = 300), "AK/3" = c(200, NA))
  )
  expect_refusal(read_proteins(text_file("Sample,P1,P2", "a,100,200")), "transpose")
  expect_named(read_proteins(text_file("id,Sample,Blank", "P1,100,200"))[-1], c("Sample", "Blank"))
  expect_refusal(
    read_proteins(text_file("protein,sample,value", "P1,a,9", "P1,,100")), "empty in row 2"
  )
})

test_that("real reports give each precursor's quantity", {
  agrees <- function(file, sep, columns) {
    long <- read_shared("formats", file, sep = sep)[columns]
    long <- long[which(long[[3]] > 0), ]
    x <- as.matrix(read_features(shared_data("formats", file), filter = FALSE))
    expect_equal(x[cbind(long[[1]], sub("[.]wiff$", "", long[[2]]))], long[[3]])
  }
  agrees("diann_report.tsv.gz", "\t", c("Precursor.Id", "Run", "Precursor.Normalised"))
  agrees("spectronaut_report.csv.gz", ",", c("EG.PrecursorId", "R.FileName", "FG.Quantity"))
})

test_that("a long table may name its samples in parts", {
  rows <- paste0(rep(paste0("P", 1:3), each = 4), ",", rep(c("a", "b"), each = 2), ",", 1:2)
  rows <- paste0(rows, ",", 101:112)
  x <- read_proteins(text_file("Protein,Condition,Replicate,Intensity", rows))
  expect_identical(as.matrix(x)["P2", ], c(a_1 = 105, a_2 = 106, b_1 = 107, b_2 = 108))
  unknown <- text_file("Protein,Strain,Flask,Signal", rows)
  expect_warning(expect_warning(read_proteins(unknown), "each measurement"), "\"Flask\"")
  wide <- read_proteins(text_file("Protein,Fraction,Intensity,a,SD_rep1", "P1,3,900,400,500"))
  expect_identical(unlist(quant_samples(wide))[c("a", "SD_rep1")], c(a = 400, SD_rep1 = 500))
})

test_that("a value that fails a q-value is a gap, and its row stays for the other runs", {
  path <- text_file(
    "Run,Channel,Protein.Group,PG.MaxLFQ,Channel.Q.Value,PG.Q.Value", "a,0,P1,100,0,0",
    "a,8,P1,200,0.9,0", "b,0,P1,300,0,0.2", "b,0,P2,400,0,0.05"
  )
  x <- expect_note(read_proteins(path), "left out 2 of 4 values")
  expect_identical(as.matrix(x), rbind(P1 = c(a_0 = 100, a_8 = NA, b_0 = NA), P2 = c(NA, NA, 400)))
})

test_that("a q-value with the other decimal mark still filters", {
  path <- text_file(
    "Run;Protein.Group;PG.MaxLFQ;PG.Q.Value", "a;P1;1.5e3;0,2", "a;P2;2.5e3;1.1e-05"
  )
  expect_identical(read_proteins(path)$protein_id, "P2")
})
