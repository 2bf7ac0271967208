edges <- data.frame(
  protein_a = c("P11111;Q99999", "P11111;Q99999", "sp|P22222-2|B_HUMAN", "P33333", "P33333"),
  protein_b = c("sp|P22222-2|B_HUMAN", "P33333", "P44444", "P44444", "O00000")
)
expected <- c(TRUE, FALSE, FALSE, TRUE, NA)
labels_by <- function(known, network = edges, size = Inf) labelled_edges(network, known, size)$label

test_that("every layout of a gold standard gives the same labels", {
  proteins <- c("Q99999", "P22222", "P33333", "P44444")
  complex <- c("one", "one", "two", "two")
  layouts <- list(
    list = split(proteins, complex), unnamed = unname(split(proteins, complex)),
    long = data.frame(complex, protein_id = proteins),
    reversed = data.frame(id = factor(proteins), group = complex),
    same_names = data.frame(complex_id = c(1, 1, 2, 2), complex_name = "x", protein_id = proteins),
    corum = data.frame(
      ComplexID = 1:2, ComplexName = c("a", "b"), `subunits(Gene name)` = c("A;B", "C;D"),
      `subunits(UniProt IDs)` = c("Q99999;P22222-1", "P33333;P44444"), check.names = FALSE
    ),
    portal = data.frame(
      `#Complex ac` = c("CPX-1", "CPX-2"),
      Identifiers = c("CHEBI:291(0)|Q99999(2)|P22222-PRO_001(1)", "[P33333,P55555](1)|P44444(0)"),
      check.names = FALSE
    ),
    string = data.frame(
      protein1 = paste0("9606.", proteins[1:3]), protein2 = paste0("9606.", proteins[c(2, 1, 4)]),
      combined_score = 900
    ),
    pairs = data.frame(bait = c("q99999", "sp|P33333|C_HUMAN"), prey = c("P22222", "P44444")),
    matrix = matrix(proteins, 2, byrow = TRUE)
  )
  for (name in names(layouts)) expect_equal(labels_by(layouts[[name]]), expected, info = name)
  expect_equal(match_known(layouts$portal, "P44444")$complexes$n_subunits, 2:3)
  path <- withr::local_tempfile(fileext = ".txt")
  utils::write.table(layouts$string, path, quote = FALSE, row.names = FALSE)
  expect_equal(expect_note(labels_by(path), "read as pairs"), expected)
})

test_that("gene models match in any letter case", {
  network <- data.frame(protein_a = "AT1G01010.1;AT1G01010.2", protein_b = "AT2G02020")
  expect_true(labels_by(list(c("At1g01010", "3702.AT2G02020.3")), network))
})

test_that("isoforms of one protein, and pairs within a large complex, count neither way", {
  network <- data.frame(protein_a = c("P11111", "P11111", "A"), protein_b = c("P11111-2", "A", "B"))
  known <- list(c("P11111", "A"), c("B", "C"), c("A", "B", "C", "D"))
  expect_equal(labels_by(known, network), c(NA, TRUE, TRUE))
  expect_equal(labels_by(known, network, size = 3), c(NA, TRUE, NA))
})

test_that("what is no gold standard is refused or reported", {
  expect_refusal(sec_overlap_test(edges), "`known` is missing")
  expect_refusal(labels_by(5), "must be a table")
  expect_refusal(labels_by("absent.tsv"), "no file")
  expect_refusal(labels_by(data.frame(protein_id = "P33333")), "two columns")
  expect_refusal(labels_by(data.frame(complex = NA, protein_id = "P33333")), "names no complex")
  expect_warning(labels <- labels_by(list(c("X", "Y"))), "No protein is in")
  expect_equal(labels, rep(NA, 5))
  expect_warning(labels_by(data.frame(complex = "a", protein_id = "b")[0, ]), "No protein is in")
  both_ways <- rbind(edges, stats::setNames(edges[2:1], names(edges)))
  expect_refusal(labels_by(list(), both_ways), "repeats")
  planted <- planted_network()
  unclear <- data.frame(group = rep(c("P01", "big"), 20), id = planted$known$protein_id)
  expect_refusal(labels_by(unclear, planted$network), "unclear")
})
