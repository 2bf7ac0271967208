test_that("blank and repeated identifiers are made unique, with a message", {
  ids <- expect_note(unique_ids(c("a", "a", NA), "x"), "1 row without.*1 repeated")
  expect_identical(ids, c("a", "a_dup1", "row_3"))
})

test_that("groups match through members, accessions and isoforms", {
  known <- c("P12345", "P12345-2", "AT1G01010.1", "AT1G01010.2", "orf19.1", "sp|Q99999|X_HUMAN")
  ids <- c("zz;P12345-2", "sp|P12345-7|A_B", "AT1G01010_dup1", "orf19.2", "Q99999;P12345", NA, "")
  expect_identical(match_groups(ids, known), c(2L, 1L, 3L, NA, 6L, NA, NA))
  expect_length(match_groups(character(), known), 0)
})

test_that("a protein is found inside a group, unless it has a row of its own", {
  ids <- c("P12345;Q99999", "sp|O11111|X_HUMAN;O22222-2", "Q99999")
  proteins <- c("P12345", "Q99999", "O22222", "zz;O11111", "zz")
  expect_identical(find_proteins(proteins, ids), c(1L, 3L, 2L, 2L, NA))
})

test_that("a gene name finds its protein, after every identifier", {
  ids <- c("P1;P2", "P3", "P4", "P4", "ACTB")
  genes <- c("Tuba1a;Tuba1b", "ACTB eno", "eno", "eno", NA)
  found <- find_proteins(c("TUBA1B", "ACTB", "P2", "x"), ids, genes)
  expect_identical(found, c(1L, 5L, 1L, NA))
  expect_identical(expect_note(find_proteins("eno", ids, genes), "Several proteins.*P3"), 2L)
  expect_silent(find_proteins("eno", ids[3:4], genes[3:4]))
})
