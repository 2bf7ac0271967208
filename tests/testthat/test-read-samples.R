test_that("usual annotation is no sample, and the choice is said", {
  path <- text_file(
    "Accession,Peptides,Sequence coverage [%],protein_mw,Score,p-value,T,SD_1,SD mean,Pathway",
    "P1,7,33.1,50.5,120,0.01,1000,2000,1500,glycolysis"
  )
  x <- expect_note(read_proteins(path), "2 samples: \"T\", \"SD_1\".*annotation: \"Sequence")
  expect_identical(colnames(as.matrix(x)), c("T", "SD_1"))
  expect_identical(c(x$n_peptides, x$mass_kda, x$meta_score), c(7, 50.5, 120))
  expect_identical(x$meta_pathway, "glycolysis")
  expect_identical(sample_names(read_proteins(path, samples = c("Score", "t"))), c("Score", "T"))
  expect_refusal(read_proteins(path, samples = c("T", "U")), "lacks: \"U\"")
  expect_refusal(read_proteins(path, samples = TRUE), "samples")
  expect_refusal(read_proteins(path, quantity = "lfq"), "Leave `quantity` out")
})

test_that("labels stay as the file has them", {
  labels <- c("1", "007", "2 h-a", "C:\\runs\\a.raw", "A1", "A10", "F1.mean")
  path <- text_file(cell_lines(rbind(c("id", labels), c("P1", 101:107))))
  expect_identical(sample_names(read_proteins(path)), labels[-7])
  expect_identical(read_proteins(path, samples = 1)[["1"]], 101)
  means <- text_file("id,F1.mean,F2.mean", "P1,100,200")
  expect_identical(sample_names(read_proteins(means)), c("F1.mean", "F2.mean"))
})

test_that("names without spaces are recognised, and a sample full of words is refused", {
  path <- text_file("id,NumberPSM,Entrez Gene ID,mAPP_1,HighMW_1", "P1,5,7157,100,200")
  expect_identical(sample_names(read_proteins(path)), c("mAPP_1", "HighMW_1"))
  path <- text_file("id,A,B", paste0("P", 1:5, ",", c(rep("<LOD", 4), 500), ",100"))
  expect_refusal(read_proteins(path), "<LOD")
})

test_that("an empty column is a sample without values", {
  x <- read_proteins(text_file("id,F1,F2", "P1,,100", "P2,,200"))
  expect_identical(x$F1, c(NA_real_, NA_real_))
})

test_that("a quantity's words must hold for most samples of a plain table", {
  expect_named(read_proteins(text_file("id,A,B,Intensity all", "P1,100,200,300"))[2:3], c("A", "B"))
  path <- text_file("id,Area A,Area B,Height A", "P1,100,200,300")
  expect_named(read_proteins(path, "area"), c("protein_id", "A", "B"))
  expect_identical(read_proteins(text_file(cell_lines()), samples = "A10")$A10, c(5e9, 250.25, 41))
})

test_that("samples with one name, no name or none at all are refused", {
  expect_refusal(read_proteins(text_file("id,A,B,A", "P1,100,200,300")), "same name: \"A\"")
  expect_refusal(read_proteins(text_file("id,A,A", "P1,100,200"), samples = "A"), "same name")
  expect_refusal(read_proteins(text_file("id,A,,B", "P1,100,200,300")), "without a name")
  expect_refusal(read_proteins(text_file("id,Intensity gene", "P1,100")), "named like annotation")
  expect_refusal(read_proteins(text_file("id,Rank,kind", "P1,1,x")), "no sample.*\"Rank\"")
})
