# Venn diagrams of two sets, as in Figure 2 of Shi et al. (2024).

# `x` has a row for each `panel`, with the sets' names `a` and `b` and the counts `only_a`, `both`
# and `only_b`. The circles are not to scale: an overlap of 0.2% could not be seen.
overlap_plot <- function(x) {
  x$panel <- factor(x$panel, unique(x$panel))
  angle <- seq(0, 2 * pi, length.out = 100)
  centres <- c(a = -0.55, b = 0.55)
  circles <- expand.grid(angle = angle, side = names(centres), panel = x$panel)
  circles$x <- centres[circles$side] + cos(circles$angle)
  circles$y <- sin(circles$angle)
  words <- data.frame(
    panel = x$panel, x = rep(c(-1, 0, 1, -0.85, 0.85), each = nrow(x)),
    y = rep(c(0, 0, 0, 1.2, 1.2), each = nrow(x)),
    label = c(big_number(c(x$only_a, x$both, x$only_b)), shorten(c(x$a, x$b), 20))
  )
  ggplot2::ggplot(circles, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_polygon(ggplot2::aes(fill = .data$side), alpha = 0.3, show.legend = FALSE) +
    ggplot2::geom_text(ggplot2::aes(label = .data$label), words, size = 3.4) +
    ggplot2::facet_wrap(~panel, labeller = ggplot2::label_wrap_gen(36)) +
    ggplot2::coord_equal(xlim = c(-1.7, 1.7), ylim = c(-1.05, 1.35)) +
    scale_groups(circles$side, "fill") +
    ggplot2::labs(x = NULL, y = NULL) +
    theme_proteoshift() +
    ggplot2::theme(
      axis.text = ggplot2::element_blank(), axis.ticks = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_blank()
    )
}
