#' Hand a network to igraph or Cytoscape
#'
#' Use these to draw or analyse a network with other tools. `as_igraph()` makes an undirected igraph
#' graph, and `write_network()` a file for Cytoscape's
#' *File > Import > Network from File*. Every row of `x` becomes an edge and its other columns
#' attributes, so a pair that is in two conditions has two edges, told apart by `condition`.
#'
#' The ending of `path` chooses the format.
#'
#' * **`.graphml`** holds the edges and the nodes, and declares each column's type, so text stays
#'   text. Missing and infinite values are left out. Control characters, which XML forbids, are
#'   spelled out as `<01>`.
#' * **`.tsv`**, **`.txt`** and **`.csv`** hold the edges, with their ends as `source` and `target`.
#'   Any node table goes beside it, to `<name>_nodes.<ending>`, for *File > Import > Table from
#'   File*. Text that a spreadsheet would run as a formula, such as `=1+1`, gets an apostrophe in
#'   front.
#'
#' @param x An edge table or igraph graph (see [betweenness_change()]), such as the result of
#'   [sec_network()] or [edge_change()].
#' @param nodes A data.frame with `protein_id` and a row for each protein, such as the result of
#'   [betweenness_change()] or [network_modules()]; its columns become node attributes. If it has
#'   several conditions, those of `x` are used. `NULL` adds none.
#' @param path Text: the file to write.
#' @param overwrite `TRUE` replaces existing files.
#' @return `as_igraph()` gives a graph whose vertices have the identifiers as their `name`.
#'   `write_network()` gives the paths written, invisibly.
#' @family SEC-MS
#' @examples
#' edges <- data.frame(protein_a = c("A", "B"), protein_b = c("B", "C"), score = c(2.1, 1.4))
#' nodes <- network_topology(edges, by = "protein")
#' path <- write_network(edges, tempfile(fileext = ".graphml"), nodes)
#' unlink(path)
#' if (requireNamespace("igraph", quietly = TRUE)) as_igraph(edges, nodes)
#' @export
write_network <- function(x, path, nodes = NULL, overwrite = FALSE) {
  path <- path.expand(check_string(path))
  ending <- tools::file_ext(path)
  if (!tolower(ending) %in% c("graphml", "tsv", "txt", "csv")) {
    ps_abort("{.arg path} must end in .graphml, .tsv, .txt or .csv, unlike {.file {path}}.")
  }
  network <- network_tables(x, nodes)
  if (tolower(ending) == "graphml") {
    return(write_whole(path, function(draft) write_graphml(network, draft), overwrite))
  }
  names(network$edges) <- make.unique(c("source", "target", names(network$edges)[-(1:2)]))
  tables <- list(network$edges)
  if (ncol(network$nodes) > 1 || !all(network$nodes$name %in% unlist(network$edges[1:2]))) {
    tables <- c(tables, list(network$nodes))
    path <- c(path, paste0(tools::file_path_sans_ext(path), "_nodes.", ending))
  }
  write_whole(path, function(drafts) Map(write_delimited, tables, drafts), overwrite)
}

#' @rdname write_network
#' @export
as_igraph <- function(x, nodes = NULL) {
  check_installed("igraph", "to make an igraph graph")
  network <- network_tables(x, nodes)
  ends <- rbind(
    match(network$edges$protein_a, network$nodes$name),
    match(network$edges$protein_b, network$nodes$name)
  )
  graph <- igraph::make_graph(as.vector(ends), nrow(network$nodes), directed = FALSE)
  igraph::vertex_attr(graph) <- as.list(network$nodes)
  igraph::edge_attr(graph) <- as.list(network$edges)[-(1:2)]
  graph
}

# `edges`, and `nodes` with a row for each of the network's proteins, which are its `name`.
network_tables <- function(x, nodes) {
  edges <- as_edge_table(x, "x")
  listed <- listed_nodes(x, "x")
  ids <- sorted_ids(edges$protein_a, edges$protein_b, listed)
  own <- if (!is.null(listed)) lapply(igraph::vertex_attr(x), `[`, match(ids, listed))
  own$name <- NULL
  given <- if (!is.null(nodes)) node_attributes(nodes, ids, unique(edges[["condition"]]))
  list(
    edges = exported_columns(edges, nrow(edges), "x"),
    nodes = exported_columns(c(list(name = ids), own, given), length(ids), "nodes")
  )
}

node_attributes <- function(nodes, ids, conditions) {
  nodes <- check_table(nodes, "protein_id")
  if (length(unique(nodes[["condition"]])) > 1 && length(conditions) > 0) {
    nodes <- nodes[nodes$condition %in% conditions, , drop = FALSE]
  }
  known <- trimws(as_text(nodes$protein_id))
  repeated <- intersect(known[duplicated(known)], ids)
  if (length(repeated) > 0) {
    ps_abort(c(
      "{.arg nodes} has several rows for {some_of(repeated, 3)}.",
      i = "Keep one for each protein, for instance by taking one condition at a time."
    ))
  }
  row <- match(ids, known)
  if (length(ids) > 0 && all(is.na(row))) {
    ps_abort(c(
      "{.arg nodes} has no protein of the network.",
      i = "Use the same identifiers in both; the network has {some_of(ids, 3)}."
    ))
  }
  outside <- sum(!known %in% ids)
  if (outside > 0) {
    ps_inform("Left out {outside} row{?s} of {.arg nodes} whose protein is not in the network.")
  }
  lapply(as.list(nodes)[names(nodes) != "protein_id"], `[`, row)
}

# Numbers, flags and text, under unique names.
exported_columns <- function(columns, rows, arg) {
  nested <- vapply(columns, function(column) is.list(column) || !is.null(dim(column)), NA)
  if (any(nested)) {
    ps_abort(c(
      "{.arg {arg}} has lists or matrices as columns: {some_of(names(columns)[nested])}.",
      i = "Remove them, or turn them into text."
    ))
  }
  plain <- function(x) if (is.numeric(x) || is.logical(x)) as.vector(x) else as.character(x)
  new_table(stats::setNames(lapply(columns, plain), make.unique(names(columns))), rows)
}
