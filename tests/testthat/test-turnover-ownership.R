test_that("proteins are told apart under any separator", {
  for (separator in c(";", ",", ", ", " ", "\t", "/", " / ", "|", ":", "+", "&", " and ", "~")) {
    ids <- c("P01", paste0("P01", separator, "P20"), paste0("P03", separator, "P04"))
    expect_equal(is_shared_id(ids), c(FALSE, TRUE, FALSE), info = separator)
  }
  uniprot <- c("sp|P1|A_HUMAN", "sp|P2|B_HUMAN")
  for (separator in c(" ", "|")) {
    ids <- c(uniprot, paste(uniprot, collapse = separator))
    expect_equal(is_shared_id(ids), c(FALSE, FALSE, TRUE), info = separator)
  }
  # An isoform's number is no protein.
  expect_equal(is_shared_id(c("P01", "P02", "P01-P02", "P01-2")), c(FALSE, FALSE, TRUE, FALSE))
})

test_that("the words of a name are not proteins", {
  names <- c(
    "Actin", "Actin 2", "Actin, aortic smooth muscle", "Actin, cytoplasmic 1", "gi|12", "gi|13"
  )
  expect_false(any(is_shared_id(c(names, NA, ""))))
})

test_that("peptides that differ only in I and L are shared", {
  expect_equal(
    ion_ownership(c("A", "B", "B"), c("AIK", "ALK", "GGK")), c(rep("shared peptide", 2), NA)
  )
})
