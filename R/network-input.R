# Networks at the door. Inside, a graph is a list of sorted `ids` and of the positions `from` and
# `to` in them: each edge once, in order, with from < to.

EDGE_ENDS <- c("protein_a", "protein_b")
EDGE_GENES <- c("gene_a", "gene_b")

# A plain data.frame that starts with `protein_a` and `protein_b` as text.
as_edge_table <- function(x, arg) {
  if (inherits(x, "igraph")) {
    return(igraph_edges(x, arg))
  }
  if (is.matrix(x) && ncol(x) == 2) {
    x <- as.data.frame(x)
  }
  if (!is.data.frame(x) && !inherits(x, "DataFrame")) {
    abort_argument(x, arg, "an edge table (two columns of proteins) or an igraph graph")
  }
  x <- check_table(x, arg = arg)
  if (ncol(x) == 0 && nrow(x) == 0) {
    x <- data.frame(protein_a = character(), protein_b = character())
  }
  ends <- edge_columns(x, arg)
  proteins <- lapply(ends, function(j) edge_end(x[[j]], names(x)[j], arg))
  others <- as.list(x)[-ends]
  names(others) <- make.unique(c(EDGE_ENDS, names(others)))[-(1:2)]
  new_table(c(stats::setNames(proteins, EDGE_ENDS), others), nrow(x))
}

# Our own names come first, since write.csv() puts row numbers in front of them.
edge_columns <- function(x, arg) {
  if (all(EDGE_ENDS %in% names(x))) {
    return(match(EDGE_ENDS, names(x)))
  }
  if (ncol(x) < 2 || starts_with_other_data(x)) {
    ps_abort(c(
      "{.arg {arg}} must start with two columns of proteins, one for each end of an edge.",
      x = "It starts with {some_of(utils::head(names(x), 2))}.",
      i = "If the proteins are there all the same, name their columns {.field {EDGE_ENDS}}.",
      i = "{.fn sec_network} and {.fn pairwise_pearson} make such a table from profiles."
    ))
  }
  1:2
}

# Row numbers, a protein's annotation or its intensities would otherwise pass for identifiers.
starts_with_other_data <- function(x) {
  unnamed <- ncol(x) > 2 && names(x)[1] %in% c("X", "", "...1")
  numbered <- unnamed && identical(x[[1]], seq_len(nrow(x)))
  annotated <- names(x)[1] %in% ID_COLUMNS && names(x)[2] %in% setdiff(TEXT_ANNOTATION, ID_COLUMNS)
  unlike <- is.numeric(x[[1]]) != is.numeric(x[[2]]) && !any(as_text(x[[1]]) %in% as_text(x[[2]]))
  "condition" %in% names(x)[1:2] || (nrow(x) > 0 && (numbered || annotated || unlike))
}

edge_end <- function(values, column, arg) {
  measured <- is.numeric(values) && any(is.infinite(values) | values != round(values), na.rm = TRUE)
  if (is.list(values) || measured || (is.logical(values) && !all(is.na(values)))) {
    ps_abort(c(
      "Column {some_of(column)} of {.arg {arg}} does not hold identifiers.",
      i = "Put the two proteins of each edge in the first two columns."
    ))
  }
  distinct <- unique(values)
  text <- trimws(enc2utf8(as_text(distinct)))
  blank <- is.na(text) | !nzchar(text)
  if (any(blank)) {
    row <- match(distinct[blank][1], values)
    ps_abort(c(
      "Row {row} of {.arg {arg}} has no protein in {some_of(column)}.",
      i = "Each edge needs two proteins; fill it in or remove the row."
    ))
  }
  if (identical(text, distinct)) as.vector(values) else text[match(values, distinct)]
}

igraph_ids <- function(x, arg) {
  check_installed("igraph", "to read an igraph graph")
  ids <- edge_end(igraph::vertex_attr(x, "name") %||% seq_len(igraph::vcount(x)), "name", arg)
  if (anyDuplicated(ids) > 0) {
    ps_abort(c(
      "Several vertices of {.arg {arg}} share a name: {some_of(unique(ids[duplicated(ids)]))}.",
      i = "Give each its own, or merge them with {.fn igraph::contract}."
    ))
  }
  ids
}

igraph_edges <- function(x, arg) {
  ids <- igraph_ids(x, arg)
  if (igraph::is_directed(x)) {
    ps_inform("{.arg {arg}} is directed; the directions are ignored.")
  }
  ends <- igraph::as_edgelist(x, names = FALSE)
  others <- igraph::edge_attr(x)
  others <- others[setdiff(names(others), EDGE_ENDS)]
  new_table(c(list(protein_a = ids[ends[, 1]], protein_b = ids[ends[, 2]]), others), nrow(ends))
}

# The proteins that a network holds beside those of its edges: only igraph has a place for them.
listed_nodes <- function(x, arg) {
  if (inherits(x, "igraph")) igraph_ids(x, arg)
}

sorted_ids <- function(...) {
  sort_text(unique(as.character(unlist(list(...), use.names = FALSE))))
}

new_graph <- function(edges, nodes, arg) {
  ids <- sorted_ids(unique(edges$protein_a), unique(edges$protein_b), nodes)
  from <- data.table::chmatch(edges$protein_a, ids)
  to <- data.table::chmatch(edges$protein_b, ids)
  graph <- run_kernel(cpp_simple_graph(list(ids = ids, from = from, to = to)))
  loops <- sum(from == to)
  repeats <- length(from) - loops - length(graph$from)
  if (loops + repeats > 0) {
    ps_inform(paste(
      "{.arg {arg}}: left out {loops} self edge{?s} and",
      "{repeats} repeated or reversed edge{?s}."
    ))
  }
  graph
}

one_condition <- function(edges, arg) {
  conditions <- unique(edges[["condition"]])
  if (length(conditions) > 1) {
    ps_abort(c(
      "{.arg {arg}} mixes the conditions {some_of(conditions)}.",
      i = "Give one, as in {.code subset(x, condition == {some_of(conditions[1])})}."
    ))
  }
  edges
}

as_graph <- function(x, arg = rlang::caller_arg(x)) {
  new_graph(one_condition(as_edge_table(x, arg), arg), listed_nodes(x, arg), arg)
}

is_network_list <- function(x) {
  is.list(x) && !is.data.frame(x) && !inherits(x, "igraph")
}

# Networks without a name are called by their position.
named_networks <- function(x, arg) {
  names <- rlang::names2(x)
  names[!nzchar(names)] <- which(!nzchar(names))
  if (length(x) == 0 || anyDuplicated(names) > 0) {
    ps_abort("{.arg {arg}} must list one or more networks, each under a name of its own.")
  }
  stats::setNames(x, names)
}

# A graph for each condition of a table, or for each element of a list, by name.
as_graphs <- function(x, arg = rlang::caller_arg(x)) {
  if (is_network_list(x)) {
    networks <- named_networks(x, arg)
    return(Map(as_graph, networks, paste0(arg, "$", names(networks))))
  }
  edges <- as_edge_table(x, arg)
  nodes <- listed_nodes(x, arg)
  if (is.null(edges[["condition"]]) || nrow(edges) == 0) {
    return(stats::setNames(list(new_graph(edges, nodes, arg)), ONE_CONDITION))
  }
  check_filled(edges, "condition", arg)
  condition <- as_text(edges$condition)
  parts <- split(edges[EDGE_ENDS], factor(condition, unique(condition)))
  # A vertex that has edges in one condition only is no member of the others.
  lapply(parts, new_graph, setdiff(nodes, c(edges$protein_a, edges$protein_b)), arg)
}

# The graphs of a comparison, from arguments given by name.
compared_graphs <- function(...) {
  graphs <- with_common_nodes(Map(as_graph, list(...), ...names()))
  first <- graphs[[1]]$ids
  for (name in names(graphs)) {
    other <- graphs[[name]]$ids
    if (length(other) == 0) {
      ps_inform("{.arg {name}} has no edges, so every protein is absent from it.")
    } else if (length(first) > 0 && !any(other %in% first)) {
      ps_warn(c(
        "{.arg {names(graphs)[1]}} and {.arg {name}} have no protein in common.",
        i = "Check that they use the same identifiers: {some_of(first, 2)}; {some_of(other, 2)}."
      ))
    }
  }
  graphs
}

# Networks from separate searches spell one protein group differently, as their runs do. An
# identifier that was made unique is another row of the same search, and stays as it is.
with_common_nodes <- function(graphs) {
  plain <- function(ids) ids == without_duplicate_tag(ids)
  respelled <- character()
  for (i in seq_along(graphs)[-1]) {
    old <- ids <- graphs[[i]]$ids
    known <- graph_ids(graphs[seq_len(i - 1)])
    ids[plain(ids)] <- earlier_spellings(ids[plain(ids)], known[plain(known)])$ids
    if (any(ids != old)) {
      respelled <- union(respelled, old[ids != old])
      edges <- list(protein_a = ids[graphs[[i]]$from], protein_b = ids[graphs[[i]]$to])
      graphs[[i]] <- new_graph(edges, ids, names(graphs)[i])
    }
  }
  note_respelled(respelled, "network")
  graphs
}

graph_ids <- function(graphs) {
  sorted_ids(lapply(graphs, `[[`, "ids"))
}

graph_degree <- function(graph) {
  tabulate(c(graph$from, graph$to), length(graph$ids))
}

# The graph of the sorted positions `nodes` and of the edges among them.
induced_graph <- function(graph, nodes) {
  from <- match(graph$from, nodes)
  to <- match(graph$to, nodes)
  kept <- !is.na(from + to)
  list(ids = graph$ids[nodes], from = from[kept], to = to[kept])
}

bare_igraph <- function(graph, reason) {
  check_installed("igraph", reason)
  igraph::make_graph(as.vector(rbind(graph$from, graph$to)), length(graph$ids), directed = FALSE)
}

# The gene of each of `ids`, from the columns `gene_a` and `gene_b` of edge tables, or NULL.
edge_genes <- function(ids, ...) {
  tables <- Filter(function(x) is.data.frame(x) && all(EDGE_GENES %in% names(x)), list(...))
  stacked <- function(columns) {
    unlist(lapply(tables, function(x) lapply(as.list(x)[columns], as_text)), use.names = FALSE)
  }
  if (length(tables) > 0) stacked(EDGE_GENES)[match(ids, stacked(EDGE_ENDS))]
}

# One table from a named list of tables, with the names as its first column, `condition`.
stack_conditions <- function(tables, class) {
  new_result(data.table::rbindlist(tables, idcol = "condition"), class)
}
