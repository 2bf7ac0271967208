# GraphML as Cytoscape reads it: a node's `id` becomes its name. igraph's writer would number the
# nodes instead, and write missing text as "NA".

write_graphml <- function(network, path) {
  nodes <- network$nodes
  edges <- network$edges
  attributes <- as.list(edges)[-(1:2)]
  lines <- c(
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>",
    "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">",
    graphml_keys(nodes, "node"),
    graphml_keys(attributes, "edge"),
    "<graph id=\"network\" edgedefault=\"undirected\">",
    sprintf("<node id=\"%s\">%s</node>", xml_text(nodes$name), graphml_data(nodes, "node")),
    sprintf(
      "<edge source=\"%s\" target=\"%s\">%s</edge>",
      xml_text(edges$protein_a), xml_text(edges$protein_b), graphml_data(attributes, "edge")
    ),
    "</graph>",
    "</graphml>"
  )
  write_text(lines, path)
}

graphml_keys <- function(columns, kind) {
  types <- c(logical = "boolean", integer = "int", double = "double", character = "string")
  sprintf(
    "<key id=\"%s%d\" for=\"%s\" attr.name=\"%s\" attr.type=\"%s\"/>",
    kind, seq_along(columns), kind, xml_text(names(columns)), types[vapply(columns, typeof, "")]
  )
}

graphml_data <- function(columns, kind) {
  cells <- Map(function(values, key) {
    text <- switch(typeof(values),
      logical = tolower(values),
      character = xml_text(values),
      sprintf("%.17g", as.double(values))
    )
    cell <- sprintf("<data key=\"%s%d\">%s</data>", kind, key, text)
    replace(cell, is.na(values) | is.infinite(values), "")
  }, unname(columns), seq_along(columns))
  if (length(cells) > 0) do.call(paste0, cells) else ""
}

xml_text <- function(x) {
  distinct <- unique(as.character(x))
  text <- iconv(enc2utf8(distinct), "UTF-8", "UTF-8", sub = "byte")
  forbidden <- c(1:8, 11:12, 14:31, 0xFFFE, 0xFFFF)
  # A parser would turn a raw tab or line end in an attribute into a space.
  from <- c(intToUtf8(forbidden, multiple = TRUE), "&", "<", ">", "\"", "\t", "\n", "\r")
  to <- c(sprintf("<%02x>", forbidden), "&amp;", "&lt;", "&gt;", "&quot;", "&#9;", "&#10;", "&#13;")
  for (i in seq_along(from)) {
    text <- gsub(from[i], to[i], text, fixed = TRUE)
  }
  text[match(x, distinct)]
}
