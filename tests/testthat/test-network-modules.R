module_sets <- function(...) {
  summary(network_modules(...))$proteins
}

# MCODE the slow way, on igraph's k-cores.
mcode_by_igraph <- function(graph, node_score_cutoff, max_depth) {
  score <- vapply(igraph::make_ego_graph(graph), function(around) {
    k <- igraph::coreness(around)
    core <- igraph::induced_subgraph(around, k == max(k))
    if (length(k) > 2) max(k) * igraph::edge_density(core) else 0
  }, numeric(1))
  partners <- lapply(igraph::as_adj_list(graph), function(v) sort(as.integer(v)))
  owner <- rep(0, length(score))
  grow <- function(v, seed, depth) {
    owner[v] <<- seed
    if (depth > max_depth || length(partners[[v]]) < 2) {
      return()
    }
    for (w in partners[[v]]) {
      close <- score[w] >= score[seed] - score[seed] * node_score_cutoff
      if (owner[w] == 0 && close) grow(w, seed, depth + 1)
    }
  }
  for (seed in order(-score)) if (owner[seed] == 0) grow(seed, seed, 1)
  cores <- vapply(split(seq_along(owner), owner), function(members) {
    k <- igraph::coreness(igraph::induced_subgraph(graph, members))
    paste(sort(names(k)[k >= 2]), collapse = " ")
  }, "")
  unname(cores[nzchar(cores)])
}

test_that("MCODE agrees with a plain version on igraph", {
  graph <- named_graph(igraph::sample_grg(160, 0.12))
  for (setting in list(c(0.2, 100), c(0.05, 100), c(0.5, 3))) {
    ours <- module_sets(graph, node_score_cutoff = setting[1], max_depth = setting[2])
    expect_gt(length(ours), 5)
    expect_setequal(ours, mcode_by_igraph(graph, setting[1], setting[2]))
  }
  expect_identical(network_modules(graph, threads = 1), network_modules(graph, threads = 3))
})

test_that("a clique of n scores n, and its members n - 1", {
  edges <- rbind(clique_of(LETTERS[1:3]), clique_of(LETTERS[11:16]), edges_of("A-K P-Z"))
  modules <- network_modules(edges)
  expect_identical(modules$protein_id, c(LETTERS[c(11:16, 1:3)], "Z"))
  expect_identical(modules$module, rep(c(1L, 2L, NA), c(6, 3, 1)))
  expect_identical(modules$node_score, rep(c(5, 2, NA), c(6, 3, 1)))
  expect_identical(modules$protein_id[which(modules$is_seed)], c("K", "A"))
  expect_identical(
    as.list(summary(modules)[c("n_proteins", "n_edges", "density", "score")]),
    list(n_proteins = c(6L, 3L), n_edges = c(15L, 3L), density = c(1, 1), score = c(6, 3))
  )
  expect_output(print(modules), "Modules: 2")
  expect_identical(module_sets(edges, k_core = 3), "K L M N O P")
  # B and C now score 0, so A cannot take them.
  expect_identical(module_sets(edges, degree_cutoff = 3), "K L M N O P")
})

test_that("the haircut trims to the 2-core, and fluff adds free neighbours", {
  edges <- edges_of("A-B B-C A-C C-D D-E")
  expect_identical(module_sets(edges, node_score_cutoff = 1), "A B C")
  expect_identical(module_sets(edges, node_score_cutoff = 1, haircut = FALSE), "A B C D E")
  expect_identical(module_sets(edges, fluff = TRUE), "A B C D")
  expect_identical(module_sets(edges, fluff = TRUE, fluff_density = 0.7), "A B C")
  # What the haircut removes is taken all the same, so it cannot return as fluff.
  expect_identical(module_sets(edges, node_score_cutoff = 1, fluff = TRUE), "A B C")
  twins <- edges_of("A-B B-C A-C C-M M-X X-Y Y-Z X-Z")
  expect_identical(module_sets(twins, fluff = TRUE), c("A B C M", "M X Y Z"))
})

test_that("communities recover planted complexes and leave the random state alone", {
  skip_if_not_installed("igraph")
  edges <- rbind(clique_of(LETTERS[1:6]), clique_of(LETTERS[7:11]), edges_of("A-G Z-Z"))
  withr::local_seed(3)
  state <- .Random.seed
  for (method in c("louvain", "walktrap", "infomap")) {
    expect_identical(module_sets(edges, method), c("A B C D E F", "G H I J K"))
    expect_identical(network_modules(edges_of("A-A"), method)$module, NA_integer_)
  }
  expect_identical(.Random.seed, state)
})

test_that("modules can be held within a peak fraction, in each condition", {
  skip_if_not_installed("igraph")
  edges <- merge(clique_of(LETTERS[1:6]), data.frame(condition = c("fed", "starved")))
  peaks <- data.frame(
    protein_id = LETTERS[1:6], condition = rep(c("fed", "starved", "starved"), each = 6),
    peak_fraction = c(5, 5, 5, 9, 9, 9, 7, 7, 7, 7, 7, NA, 8, 7, 7, 7, 7, NA)
  )
  modules <- summary(expect_note(network_modules(edges, "louvain", peaks), "6 of 15 edges"))
  expect_identical(modules$proteins, c("A B C", "D E F", "A B C D E"))
  expect_identical(modules$module, 1:3)
  expect_identical(modules$peak_fraction, c(5, 9, 7))
  expect_refusal(network_modules(edges[1:2], peaks = peaks), "not among them")
  peaks$protein_id <- tolower(peaks$protein_id)
  expect_refusal(network_modules(edges, peaks = peaks), "no protein of the network")
})

test_that("modules go into term_enrichment() with the network as background", {
  modules <- network_modules(rbind(clique_of(LETTERS[1:5]), edges_of("E-X X-Y Y-Z")))
  found <- term_enrichment(modules, data.frame(protein_id = LETTERS[1:5], term = "ribosome"))
  expect_equal(c(found$n_background, found$p_value), c(8, 1 / choose(8, 5)))
})

test_that("networks without modules and wrong settings are handled", {
  expect_identical(network_modules(edges_of("A-B B-C"))$module, rep(NA_integer_, 3))
  expect_identical(nrow(summary(network_modules(data.frame()))), 0L)
  expect_refusal(network_modules(edges_of("A-B"), depth = 3), "named in full")
  expect_refusal(network_modules(edges_of("A-B"), node_score_cutoff = 20), "node_score_cutoff")
})

test_that("the modules of two networks stay apart when their tables are joined", {
  one <- network_modules(rbind(clique_of(LETTERS[1:5]), clique_of(LETTERS[6:9])))
  other <- network_modules(clique_of(LETTERS[11:15]))
  both <- summary(rbind(one, other))
  expect_identical(both$module, 1:3)
  expect_identical(both$proteins, c(summary(one)$proteins, summary(other)$proteins))
  expect_identical(as.list(rbind(one[1:2, ], one[6:9, ])), as.list(one[c(1:2, 6:9), ]))
  expect_refusal(summary(rbind.data.frame(one, other)), "several networks")
  other$condition <- "heat"
  expect_identical(summary(rbind.data.frame(one, other))$proteins, both$proteins)
})
