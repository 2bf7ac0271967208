graphml_of <- function(..., envir = parent.frame()) {
  write_network(..., path = withr::local_tempfile(fileext = ".graphml", .local_envir = envir))
}

test_that("igraph reads back the same network, to the last digit", {
  skip_if_not_installed("igraph")
  edges <- cbind(edges_of("A-B B-C"), score = c(pi, 1e-300), n = 1:2, known = c(TRUE, FALSE))
  nodes <- data.frame(protein_id = c("A", "B", "C"), gene = c("001", "1e5", "TRUE"))
  graph <- igraph::read_graph(graphml_of(edges, nodes = nodes), "graphml")
  expect_equal(unname(igraph::as_data_frame(graph)), unname(edges), tolerance = 0)
  expect_identical(igraph::vertex_attr(graph, "gene"), nodes$gene)
})

test_that("text stays text, and missing values are left out", {
  skip_if_not_installed("xml2")
  ids <- c("<b>&amp;\"x\"", "a\tb\nc", iconv("\u00b5", "UTF-8", "latin1"))
  edges <- data.frame(a = ids[1], b = ids[2:3], "<i>" = c("=1+1\001", NA), r = c(Inf, NaN))
  names(edges)[3] <- "<i>"
  document <- xml2::xml_ns_strip(xml2::read_xml(graphml_of(edges)))
  find <- function(path) xml2::xml_text(xml2::xml_find_all(document, path))
  expect_identical(find("//node/@id"), enc2utf8(ids))
  expect_identical(find("//edge/@target"), enc2utf8(ids[2:3]))
  expect_identical(find("//edge/data"), "=1+1<01>")
  expect_identical(find("//key/@attr.name"), c("name", "<i>", "r"))
  expect_identical(find("//key/@attr.type"), c("string", "string", "double"))
})

test_that("a network without attributes or edges is well formed", {
  skip_if_not_installed("igraph")
  expect_equal(igraph::ecount(igraph::read_graph(graphml_of(edges_of("A-B")), "graphml")), 1)
  expect_equal(igraph::vcount(igraph::read_graph(graphml_of(data.frame()), "graphml")), 0)
})
