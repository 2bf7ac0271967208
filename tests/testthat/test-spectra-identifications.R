MATCH_LINES <- c(
  "protein_id,peptide,charge,sample,rt,q_value", "P1,AAK,2,a,1,0.01", "P1,LLK,2,a,2,0.011",
  "rev_P1,KAA,2,a,3,0", "DECOY_P1;P2,GGK,2,a,4,0", "CON__P3,SSK,2,a,5,0", "P4,TTK,,a,6,0"
)

test_that("decoys, contaminants and matches above the FDR are left out, with a count", {
  path <- text_file(MATCH_LINES)
  x <- expect_note(read_identifications(path), "kept 2 of 6")
  expect_identical(paste(x$protein_id, x$peptide), c("P1 AAK", "P2 GGK"))
  expect_setequal(
    how_read(x)$filters$filter, c("decoy", "above the FDR", "contaminant", "incomplete")
  )
  expect_identical(read_identifications(path, 0.05, keep_contaminants = TRUE)$rt, c(1, 2, 4, 5))
  expect_refusal(read_identifications(text_file(MATCH_LINES[c(1, 3)])), "raise `fdr`")
})

test_that("several files are joined, and `sample` renames their runs", {
  paths <- c(text_file(MATCH_LINES[1:2]), text_file(MATCH_LINES[c(1, 5)]))
  expect_identical(read_identifications(paths, sample = c("x", "y"))$sample, c("x", "y"))
  expect_refusal(read_identifications(paths, sample = "x"), "one name for each file")
  expect_refusal(read_identifications(paths, fdr = 5), "fdr")
})

test_that("a search that cannot be filtered is not passed on in silence", {
  path <- text_file(
    '<IdXML><PeptideIdentification score_type="XTandem" RT="60">',
    '<PeptideHit score="3" sequence="AAK" charge="2"/></PeptideIdentification></IdXML>'
  )
  expect_warning(x <- read_identifications(path), "no q-values")
  expect_identical(x$q_value, NA_real_)
})

test_that("a table gets the checks that a file gets, and stays as it was", {
  table <- data.table::fread(text = MATCH_LINES)
  before <- data.table::copy(table)
  expect_identical(as_identifications(table, 0.01)$peptide, c("AAK", "GGK", "SSK"))
  expect_identical(table, before)
  expect_refusal(as_identifications(transform(ONE_ION, charge = -2), 0.01), "charge")
  expect_refusal(as_identifications(transform(ONE_ION, rt = -1), 0.01), "retention time")
  expect_refusal(as_identifications(transform(ONE_ION, q_value = 5), 0.01), "q-value")
  expect_refusal(as_identifications(ONE_ION[-4], 0.01), "sample")
  expect_refusal(as_identifications(ONE_ION[0, ], 0.01), "needs rows")
  expect_refusal(as_identifications(list(), 0.01), "paths or a data.frame")
})
