# One look for every plot. Colours come from the Okabe-Ito set, which colour-blind readers can
# tell apart.

COLOURS <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", orange = "#E69F00",
  purple = "#CC79A7", sky = "#56B4E9", black = "#000000", yellow = "#F0E442"
)
MUTED <- "grey65"

theme_proteoshift <- function() {
  ggplot2::theme_bw(base_size = 11) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_line(colour = "grey93"),
      strip.background = ggplot2::element_rect(fill = "grey95", colour = NA),
      plot.title.position = "plot",
      plot.subtitle = ggplot2::element_text(colour = "grey30")
    )
}

group_colours <- function(n) {
  if (n <= length(COLOURS)) unname(COLOURS[seq_len(n)]) else grDevices::hcl.colors(n, "viridis")
}

scale_groups <- function(groups, aesthetics = "colour", ...) {
  ggplot2::scale_colour_manual(
    values = group_colours(length(unique(groups))), aesthetics = aesthetics, na.value = MUTED, ...
  )
}

# For values with a meaningful zero, such as fold changes and correlations.
scale_fill_signed <- function(...) {
  ggplot2::scale_fill_gradient2(
    low = COLOURS[["blue"]], mid = "white", high = COLOURS[["vermilion"]], na.value = "grey80", ...
  )
}

scale_fill_amount <- function(...) {
  ggplot2::scale_fill_viridis_c(na.value = "grey90", ...)
}

# Axis text for `n` names, smaller as they get more.
label_size <- function(n) {
  max(4, min(9, 330 / max(n, 1)))
}

upright_x_labels <- function(n) {
  ggplot2::theme(
    axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5, size = label_size(n))
  )
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}

rows_to_plot <- function(x, columns, complete = character()) {
  x <- check_table(x, c(columns, complete), "x")
  x <- x[rowSums(is.na(x[complete])) == 0, , drop = FALSE]
  if (nrow(x) == 0) {
    ps_abort("{.arg x} has no rows that can be plotted.")
  }
  x
}

# Samples' names usually start alike, and differ at their end.
sample_label <- function(x, width = 28) {
  long <- which(nchar(x, allowNA = TRUE) > width)
  x[long] <- paste0("...", substring(x[long], nchar(x[long]) - width + 4))
  x
}
