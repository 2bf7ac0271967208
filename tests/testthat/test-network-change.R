test_that("absent and zero proteins get a status, and nothing is infinite", {
  change <- betweenness_change(edges_of("A-B B-C C-D D-G"), edges_of("N-A A-B B-C C-D"))
  row <- function(id) as.list(change[change$protein_id == id, ])
  expect_identical(
    change$status[order(change$protein_id)],
    c("zero_before", "both", "both", "zero_after", "absent_after", "absent_before")
  )
  expect_equal(c(row("B")$change, row("B")$log2_change), c(1 / 6, log2(4 / 3)))
  expect_identical(row("A")[c("change", "log2_change")], list(change = 0.5, log2_change = NA_real_))
  expect_identical(row("G")$betweenness_after, NA_real_)
  expect_identical(row("A")$degree_log2_change, 1)
  expect_identical(row("A")$clustering_status, "zero_both")
  expect_identical(change$direction, c("rises", "falls", "rises", "falls", NA, NA))
  numbers <- unlist(Filter(is.numeric, change))
  expect_false(any(is.infinite(numbers) | is.nan(numbers)))
  expect_identical(names(change)[1:6], c(
    "protein_id", "betweenness_before", "betweenness_after", "change", "log2_change", "status"
  ))
})

test_that("swapping the networks negates the changes, and shuffling edges changes no bit", {
  runs <- simulated_networks(n_complexes = 12)$x
  change <- betweenness_change(runs[[1]], runs[[4]])
  expect_identical(betweenness_change(runs[[4]], runs[[1]])$change, -change$change)
  shuffled <- runs[[1]][withr::with_seed(1, sample(nrow(runs[[1]]))), 2:1]
  expect_identical(betweenness_change(unname(shuffled), runs[[4]]), change)
})

test_that("empty networks give empty or absent rows", {
  one <- edges_of("A-B")
  empty <- betweenness_change(one[0, ], data.frame())
  expect_identical(lapply(empty, typeof), lapply(betweenness_change(one, one)[0, ], typeof))
  expect_identical(nrow(empty), 0L)
  expect_identical(summary(empty)$n_rises, rep(0L, 5))
  lost <- expect_note(betweenness_change(one, one[0, ]), "`after` has no edges")
  expect_identical(lost$status, rep("absent_after", 2))
})

test_that("likely mistakes are pointed out", {
  expect_warning(betweenness_change(edges_of("A-B"), edges_of("a-b")), "no protein in common")
  large <- clique_of(paste0("P", 1:40))
  expect_note(
    betweenness_change(rbind(large, edges_of("A-B B-C")), rbind(large, edges_of("A-B A-C"))),
    "Small components hold 2"
  )
  expect_refusal(betweenness_change(large, large, scale = "whole"), "scale")
  expect_refusal(betweenness_change(large, NULL), "after")
})

test_that("the summary counts each measure, also in a subset", {
  change <- betweenness_change(edges_of("A-B B-C C-D D-G"), edges_of("N-A A-B B-C C-D"))
  expect_identical(
    as.list(summary(change)[2, 1:5]),
    list(measure = "degree", n_rises = 1L, n_falls = 1L, n_unchanged = 2L, n_absent = 2L)
  )
  expect_identical(summary(change[1:6])$measure, "betweenness")
  expect_refusal(summary(change[1:2]), "lacks")
  expect_output(print(change[1:2, 1:2]), "2 proteins")
})

test_that("the proteins that rise go into term_enrichment()", {
  truth <- simulated_networks(n_complexes = 20, n_links = 0, n_false = 0, found = 1)
  change <- betweenness_change(truth$x[[1]], truth$x[[4]])
  terms <- data.frame(protein_id = truth$bridges, term = "signalling")
  found <- term_enrichment(change, terms, group = "direction", adjust = "bonferroni")
  expect_identical(found$direction[found$significant], "rises")
})

test_that("HeLa in interphase and mitosis agrees with igraph", {
  skip_if_not_installed("igraph")
  networks <- lapply(c("interphase", "mitosis"), function(phase) {
    x <- read_proteins(shared_data("sec", paste0("heusel2020_hela_", phase, ".tsv.gz")))
    sec_network(x, max_edges = 8000)
  })
  change <- betweenness_change(networks[[1]], networks[[2]], scale = "network")
  expected <- igraph::betweenness(as_igraph(networks[[2]]), normalized = TRUE)
  expect_equal(change$betweenness_after, unname(expected[change$protein_id]))
  expect_gt(sum(change$status == "both"), 100)
})
