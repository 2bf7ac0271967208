test_that("the identifier is found by name, else as the first text", {
  ids <- function(..., id = NULL) read_proteins(text_file(...), id = id)$protein_id
  expect_identical(ids("id,Locus tag,A", "1,b0001,100"), "b0001")
  expect_identical(ids("A,Gene,Uniprot ID", "100,abc,P1"), "P1")
  expect_identical(ids("Gene,A", "abc,100"), "abc")
  expect_identical(ids("Gene,Accession,A", "abc,P1,100", id = "gene"), "abc")
  expect_identical(ids("id,A", "0012,100"), "0012")
  expect_refusal(ids("A,B", "100,200"), "no column of identifiers")
  expect_refusal(ids("P12345,100.5,200", "P67890,300,400"), "no header")
})

test_that("features keep their coordinates and proteins", {
  x <- read_features(text_file("m/z,RT,z,A", "400.25,12.5,2,100"))
  expect_identical(
    as.list(x), list(feature_id = "400.2500_12.50", mz = 400.25, rt = 12.5, charge = 2, A = 100)
  )
  path <- text_file(
    "Sequence | Missed cleavages | Proteins | Leading razor protein | id | Intensity | Intensity a",
    "ACDK | 0 | P1;P2 | P1 | 0 | 100 | 100", "LLK | 0 | CON__P3 | CON__P3 | 1 | 200 | 200"
  )
  expect_identical(
    as.list(read_features(path)), list(feature_id = "ACDK", meta_proteins = "P1;P2", a = 100)
  )
  expect_refusal(read_proteins(path), "read_features")
})

test_that("a Perseus export is converted where it shows that it is in log2", {
  perseus <- function(header, values) {
    lines <- c(paste(header, "| Intensity c | Protein IDs"), "#!{Type}E | E | N | T")
    text_file(lines, "#!{C:Group}x | y |  |", paste(values, "| 9000 | P1"), envir = parent.frame())
  }
  lfq <- "LFQ intensity a | LFQ intensity b"
  x <- expect_note(read_proteins(perseus(lfq, "20 | NaN")), "converted from log2")
  expect_identical(as.list(x), list(protein_id = "P1", a = 2^20, b = NA_real_))
  expect_identical(read_proteins(perseus(lfq, "20 | 21"), scale = "log2")$a, 2^20)
  expect_identical(read_proteins(perseus(lfq, "20 | 21"), scale = "linear")$a, 20)
  expect_identical(read_proteins(perseus(lfq, "20 | 5000"))$a, 20)
  expect_warning(read_proteins(perseus(lfq, "6.5 | 9")), "log10")
  expect_identical(quant_samples(read_proteins(perseus("a | b", "0.5 | 2"))), list(a = 0.5, b = 2))
  tagged <- text_file("a | N: Peptides | T: Protein IDs", "100 | 3 | P1")
  expect_named(read_proteins(tagged), c("protein_id", "n_peptides", "a"))
})
