test_that("repeated, reversed and self edges are counted and left out", {
  graph <- expect_note(as_graph(edges_of("B-A A-B A-B B-C D-D")), "1 self edge and 2 repeated")
  expect_identical(graph, list(ids = c("A", "B", "C", "D"), from = 1:2, to = 2:3))
})

test_that("every form of a network gives the same graph", {
  for (package in c("igraph", "tibble")) skip_if_not_installed(package)
  edges <- edges_of("A-B B-C C-D A-C")
  table <- data.table::as.data.table(edges)
  forms <- list(
    table, tibble::as_tibble(edges), as.matrix(edges), edges[4:1, 2:1],
    data.frame(from = factor(edges[[1]]), to = factor(paste0(edges[[2]], " ")), weight = 0),
    stats::setNames(edges, c("protein_id", "partner")),
    cbind(X = 1:4, edges, condition = "fed"), igraph::graph_from_data_frame(edges, FALSE)
  )
  for (form in forms) expect_identical(as_graph(form), as_graph(edges))
  expect_identical(table, data.table::as.data.table(edges))
  directed <- expect_note(as_graph(igraph::graph_from_data_frame(edges)), "directions")
  expect_identical(directed, as_graph(edges))
})

test_that("numbers and other encodings name the same proteins", {
  expect_identical(as_graph(data.frame(a = c(1e5, 2), b = c(2L, 100000L)))$ids, c("100000", "2"))
  accented <- c("\u00e9", iconv("\u00e9", "UTF-8", "latin1"))
  expect_identical(graph_degree(as_graph(data.frame(a = accented, b = c("x", "y")))), c(1L, 1L, 2L))
})

test_that("igraph keeps its lone vertices, and needs distinct names", {
  skip_if_not_installed("igraph")
  graph <- igraph::make_graph(1:2, n = 3, directed = FALSE)
  expect_identical(as_graph(graph)$ids, c("1", "2", "3"))
  twins <- igraph::set_vertex_attr(graph, "name", value = c("A", "B", "A"))
  expect_refusal(as_graph(twins), "share a name")
})

test_that("what is no edge table is refused", {
  expect_refusal(as_graph("edges.tsv"), "an edge table")
  expect_refusal(as_graph(diag(3)), "an edge table")
  expect_refusal(as_graph(data.frame(a = "A")), "two columns")
  expect_refusal(as_graph(data.frame(ID = "A", F1 = 100)), "two columns")
  expect_refusal(as_graph(data.frame(protein_id = "A", gene = "a")), "two columns")
  expect_refusal(as_graph(data.frame(X = 1:2, from = 2:3, to = 3:4)), "two columns")
  expect_refusal(as_graph(data.frame(x = 1, r = 0.7)), "does not hold identifiers")
  expect_refusal(as_graph(data.frame(a = c("A", "B"), b = c("B", NA))), "Row 2")
  expect_refusal(as_graph(cbind(edges_of("A-B A-B"), condition = c("x", "y"))), "mixes")
})

test_that("conditions and lists give a graph each", {
  edges <- cbind(edges_of("A-B B-C C-D"), condition = c("z", "a", "z"))
  expect_identical(lapply(as_graphs(edges), `[[`, "ids"), list(z = LETTERS[1:4], a = c("B", "C")))
  expect_named(as_graphs(list(fed = edges[1, ], edges[2, ])), c("fed", "2"))
  expect_named(as_graphs(edges[0, ]), "all")
  expect_refusal(as_graphs(list(a = edges[1, ], a = edges[2, ])), "name of its own")
  edges$condition[2] <- NA
  expect_refusal(as_graphs(edges), "row 2")
})

test_that("a wrong call cannot crash the kernels", {
  graph <- list(ids = c("A", "B"), from = 1L, to = 3L)
  expect_refusal(run_kernel(cpp_simple_graph(graph)), "lacks")
  graph$to <- NA_integer_
  expect_refusal(graph_paths(graph, 1), "lacks")
})

test_that("a group that two networks spell differently is one protein", {
  before <- data.frame(protein_a = c("A", "B;X"), protein_b = c("B;X", "C"))
  after <- data.frame(protein_a = c("A", "X;B"), protein_b = c("X;B", "C"))
  expect_equal(betweenness_change(before, after), betweenness_change(before, before))
  expect_identical(edge_change(before, after)$status, c("kept", "kept"))
  # A repeated identifier is another row of the same search.
  after$protein_b[2] <- "C_dup1"
  expect_setequal(edge_change(before, after)$status, c("kept", "lost", "gained"))
})
