# One protein and its neighbours, drawn in both networks.

#' @rdname network_plots
#' @export
plot.edge_change <- function(x, protein = NULL, conditions = c("before", "after"), ...) {
  conditions <- check_two_names(conditions)
  edges <- rows_to_plot(x, NULL, complete = c(EDGE_ENDS, "status"))
  protein <- central_protein(edges, protein)
  nodes <- neighbour_circle(edges, protein)
  links <- neighbourhood_links(edges, nodes, protein, conditions)
  counts <- table(factor(nodes$status, c("lost", "kept", "gained")))
  among <- sum(!links$spoke)
  # More lines than this would only shade the circle.
  legible <- among <= 4000
  ends <- ggplot2::aes(xend = .data$x_end, yend = .data$y_end)
  colours <- c(lost = COLOURS[["blue"]], kept = "grey30", gained = COLOURS[["vermilion"]])
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y, colour = .data$status)) +
    ggplot2::geom_segment(
      ends, links[!links$spoke & legible, ],
      colour = "grey60", linewidth = 0.25, alpha = min(0.7, 400 / among)
    ) +
    ggplot2::geom_segment(ends, links[links$spoke, ], linewidth = min(0.6, 30 / nrow(nodes))) +
    ggplot2::geom_point(size = min(2.2, 120 / nrow(nodes))) +
    ggplot2::annotate("point", 0, 0, size = 4) +
    neighbour_names(nodes) +
    ggplot2::facet_wrap(~ .data$network, drop = FALSE) +
    ggplot2::scale_colour_manual(values = colours, breaks = names(colours)) +
    ggplot2::coord_equal(xlim = c(-1.4, 1.4), ylim = c(-1.4, 1.4), clip = "off") +
    ggplot2::labs(
      title = paste("Neighbours of", first_member_label(protein)), x = NULL, y = NULL,
      colour = "Partner", subtitle = paste(counts, names(counts), collapse = ", "),
      caption = paste(
        "Edges among the neighbours:", if (legible) "pale lines" else "too many to draw"
      )
    ) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2, linewidth = 1))) +
    theme_proteoshift() +
    ggplot2::theme(
      axis.text = ggplot2::element_blank(), axis.ticks = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_blank(), legend.position = "bottom"
    )
}

central_protein <- function(edges, protein) {
  ends <- c(edges$protein_a, edges$protein_b)
  ids <- sorted_ids(ends)
  if (is.null(protein)) {
    changed <- rep(edges$status != "kept", 2)
    return(ids[which.max(tabulate(match(ends[changed], ids), length(ids)))])
  }
  found <- find_proteins(check_string(protein), ids, edge_genes(ids, edges))
  if (is.na(found)) {
    ps_abort(c(
      "{some_of(protein)} has no edge in either network.",
      i = "Give {.arg protein} as the networks spell it, such as {some_of(ids[1])}."
    ))
  }
  ids[found]
}

# The neighbours on a circle: lost, kept and gained in turn, with partners side by side.
neighbour_circle <- function(edges, protein) {
  spokes <- edges[edges$protein_a == protein | edges$protein_b == protein, ]
  ids <- ifelse(spokes$protein_a == protein, spokes$protein_b, spokes$protein_a)
  among <- edges[edges$protein_a %in% ids & edges$protein_b %in% ids, ]
  graph <- list(ids = ids, from = match(among$protein_a, ids), to = match(among$protein_b, ids))
  group <- graph_paths(graph, threads = 1)$component
  rows <- order(match(spokes$status, c("lost", "kept", "gained")), group)
  angle <- pi / 2 + 2 * pi * (seq_along(ids) - 0.5) / length(ids)
  data.frame(
    protein_id = ids[rows], status = spokes$status[rows], x = cos(angle), y = sin(angle),
    degrees = (angle * 180 / pi) %% 360
  )
}

# A row for each edge in each network that has it.
neighbourhood_links <- function(edges, nodes, protein, conditions) {
  ids <- c(protein, nodes$protein_id)
  edges <- edges[edges$protein_a %in% ids & edges$protein_b %in% ids, ]
  rows <- list(which(edges$status != "gained"), which(edges$status != "lost"))
  edges <- edges[unlist(rows), ]
  a <- match(edges$protein_a, ids)
  b <- match(edges$protein_b, ids)
  data.frame(
    network = factor(rep(conditions, lengths(rows)), conditions), status = edges$status,
    spoke = a == 1 | b == 1, x = c(0, nodes$x)[a], y = c(0, nodes$y)[a],
    x_end = c(0, nodes$x)[b], y_end = c(0, nodes$y)[b]
  )
}

# Names point outwards and are never upside down. Beyond `most` they could not be read.
neighbour_names <- function(nodes, most = 100) {
  if (nrow(nodes) > most) {
    return(NULL)
  }
  ggplot2::geom_text(
    ggplot2::aes(
      1.06 * .data$x, 1.06 * .data$y,
      label = first_member_label(.data$protein_id), angle = .data$degrees + 180 * (.data$x < 0),
      hjust = as.double(.data$x < 0)
    ),
    size = 0.3 * label_size(nrow(nodes) / 2) - 0.3, show.legend = FALSE
  )
}
