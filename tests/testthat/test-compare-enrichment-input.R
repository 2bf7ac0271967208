test_that("a list and a grouped table give the same tests", {
  annotation <- data.frame(id = paste0("P", 1:8), kegg = rep(c("a", "b"), each = 4))
  modules <- data.frame(protein_id = annotation$id, module = c(2, 2, 2, 10, 10, 10, NA, NA), k = 1)
  grouped <- term_enrichment(modules, annotation)
  listed <- expect_note(
    term_enrichment(split(modules$protein_id, modules$module), annotation), "background is all"
  )
  expect_equal(grouped$module, c(2, 10, 10))
  expect_equal(grouped[-1], listed[-1])
})

test_that("groups, isoforms and letter case are seen through, and a group counts once", {
  annotation <- data.frame(
    protein_id = c("P02768", "Q9Y6K9", "'at1g01010.1'", "O00001"), term = c("t", "t", "t", "u")
  )
  ids <- c("sp|P02768-2|ALBU_HUMAN;Q9Y6K9", "AT1G01010", "O00001")
  expect_equal(term_enrichment(ids[1:2], annotation, ids)$n_hits, 2)
  expect_equal(term_enrichment(ids[1:2], annotation)$n_hits, 2)
  expect_equal(term_enrichment("Q9Y6K9", annotation, ids)$proteins, ids[1])
  expect_note(term_enrichment(c(ids, "other"), annotation, ids), "Left out 1 protein")
})

test_that("commas split codes but not names", {
  cells <- c("GO:0006412,GO:0003735", "transcription, DNA-templated; 1,4-glucan", "-", NA, "a|b")
  expect_equal(
    split_terms(cells, NULL)$term,
    c("GO:0006412", "GO:0003735", "transcription, DNA-templated", "1,4-glucan", "a", "b")
  )
  expect_equal(split_terms("a;b/c", "/")$term, c("a;b", "c"))
})

test_that("input that cannot be matched is refused", {
  annotation <- data.frame(protein_id = "P1", term = "t")
  expect_refusal(term_enrichment("Q1", annotation, "Q1"), "No protein has a term")
  expect_refusal(term_enrichment("Q1", annotation), "is in the background")
  expect_refusal(term_enrichment(1:3, annotation), "character vector")
  expect_refusal(term_enrichment(list("P1"), annotation), "name of its own")
  expect_refusal(term_enrichment("P1", annotation[1]), "column of terms")
  expect_refusal(term_enrichment("P1", annotation, direction = "up"), "applies only")
  expect_refusal(term_enrichment(data.frame(protein_id = "P1", a = 1, b = 2), annotation), "group")
})
