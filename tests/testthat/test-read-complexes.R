subunits <- function(...) {
  x <- read_complexes(text_file(...))
  unname(split(x$protein_id, factor(x$complex, unique(x$complex))))
}
TWO_COMPLEXES <- list(c("P11111", "P22222", "P33333"), c("Q11111", "Q22222"))

test_that("each download gives the same complexes", {
  files <- list(
    c("P11111 | P22222 | P33333", "Q11111 | Q22222"),
    c("P11111 P22222 P33333", "Q11111 Q22222"),
    c("First complex | P11111 | P22222 | P33333", "Second | Q11111 | Q22222"),
    c("A | na | P11111 | P22222 | P33333", "B | na | Q11111 | Q22222"),
    c(
      "ComplexID | ComplexName | Organism | subunits(UniProt IDs)",
      "1 | A | Human | P11111;P22222;P33333", "2 | B | Rat | Q11111;Q22222"
    ),
    c(
      "complex_id | complex_name | comment | subunits_uniprot_id",
      "1 | A | \"two\nlines\" | P11111;P22222;P33333", "2 | B |  | Q11111;Q22222"
    ),
    c(
      "HuMAP2_ID,Confidence,Uniprot_ACCs,genenames", "H1,1,P11111 P22222 P33333,A B C",
      "H2,4,Q11111 Q22222,D E"
    ),
    c(
      paste0(
        "#Complex ac | Recommended name | ",
        "Identifiers (and stoichiometry) of molecules in complex | Expanded participant list"
      ),
      "CPX-1 | A | CPX-7(1)|P33333(2) | P11111(1)|P22222-PRO_0000012345(1)|P33333(2)",
      "CPX-2 | B | CHEBI:29105(2)|[Q11111,Q22222](0) | [Q11111,Q22222](0)|CHEBI:29105(2)"
    ),
    c("complex,protein_id", "A,P11111;P22222", "B,Q11111", "A,P33333", "B,Q22222")
  )
  for (lines in files) expect_identical(subunits(lines), TWO_COMPLEXES, label = lines[1])
  expect_identical(read_complexes(text_file(files[[5]]), "rat")$protein_id, TWO_COMPLEXES[[2]])
  expect_refusal(read_complexes(text_file(files[[5]]), "Yeast"), "\"Human\", \"Rat\"")
})

test_that("a table of pairs is not taken for lines of complexes", {
  for (lines in list(c("bait,prey", "P11111,P22222"), c("a,b,c", "P11111,P22222,0.9"))) {
    path <- text_file(lines)
    expect_refusal(read_complexes(path), "not a list of complexes")
    expect_identical(read_known(path), read_sheet(path))
  }
})

test_that("EPIC's own file loses no complex and no subunit", {
  path <- shared_data("formats/epic_complexes.txt.gz")
  lines <- lapply(strsplit(readLines(path), "\t"), unique)
  expect_identical(read_complexes(path)$protein_id, unlist(lines))
})
