# Pictures of a screen's runs: where they lie, how well they repeat, and what they hold.

# Each treatment has its own pair of colour and shape, for as long as a legend can list them.
plot_screen_samples <- function(x, components, colour, shape) {
  samples <- samples_on_components(x, components)
  axis <- function(i) {
    share <- x$overview[[paste0("pc", i, "_share")]]
    sprintf("Principal component %d (%.0f%% of variance)", i, 100 * share)
  }
  points <- if (is.null(colour) && is.null(shape)) {
    points_by_treatment(samples)
  } else {
    points_by_design(samples, result_part(x, "design"), colour, shape)
  }
  ggplot2::ggplot(samples, ggplot2::aes(.data$across, .data$up)) +
    points +
    ggplot2::labs(
      title = "Samples by their log2 fold changes", subtitle = "Lines join replicates.",
      x = axis(components[1]), y = axis(components[2])
    ) +
    theme_proteoshift()
}

samples_on_components <- function(x, components) {
  samples <- x$samples
  known <- which(paste0("pc", 1:3) %in% names(samples))
  if (!is.numeric(components) || length(unique(components)) != 2 || !all(components %in% known)) {
    abort_argument(components, "components", paste("two different numbers among", toString(known)))
  }
  samples <- samples[order(!samples$is_control, match(samples$condition, x$treatments$condition)), ]
  samples$condition <- factor(samples$condition, unique(samples$condition))
  samples[c("across", "up")] <- samples[paste0("pc", unique(components))]
  samples$centre1 <- stats::ave(samples$across, samples$condition)
  samples$centre2 <- stats::ave(samples$up, samples$condition)
  samples
}

# Filled shapes first, as they show colour best.
POINT_SHAPES <- c(16, 17, 15, 1, 2, 0, 18, 5, 6, 3, 4, 8)

points_by_treatment <- function(samples, max_legend = 36) {
  n <- nlevels(samples$condition)
  turn <- seq_len(n - any(samples$is_control)) - 1
  colours <- c(if (any(samples$is_control)) "black", unname(COLOURS[turn %% 6 + 1]))
  shapes <- c(if (any(samples$is_control)) 4, POINT_SHAPES[turn %/% 6 %% 6 + 1])
  legend <- if (n <= max_legend) ggplot2::guide_legend(ncol = ceiling(n / 14)) else "none"
  # Of names that would overlap, the first is drawn, and the outermost matter most.
  outermost <- samples[order(-samples$centre1^2 - samples$centre2^2), ]
  names <- ggplot2::geom_text(
    ggplot2::aes(.data$centre1, .data$centre2, label = .data$condition, colour = .data$condition),
    outermost[!duplicated(outermost$condition), ],
    size = 2.5, vjust = -0.9, check_overlap = TRUE
  )
  list(
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$centre1, yend = .data$centre2, colour = .data$condition),
      alpha = 0.4, show.legend = FALSE
    ),
    ggplot2::geom_point(ggplot2::aes(colour = .data$condition, shape = .data$condition), size = 2),
    if (n > max_legend) names,
    ggplot2::scale_colour_manual(NULL, values = colours, guide = legend),
    ggplot2::scale_shape_manual(NULL, values = shapes, guide = legend)
  )
}

points_by_design <- function(samples, design, colour, shape) {
  column <- function(name, arg) {
    if (is.null(name)) {
      return(factor(rep("", nrow(samples))))
    }
    values <- design[[check_choice(check_string(name, arg), names(design), arg)]]
    levels <- if (is.factor(values) || is.numeric(values)) sort(unique(values)) else unique(values)
    levels <- c(as_text(levels[!is.na(levels)]), if (anyNA(values)) "none")
    text <- as_text(values)[match(samples$sample, design$label)]
    factor(replace(text, is.na(text), "none"), unique(levels))
  }
  samples$colour <- column(colour, "colour")
  samples$shape <- column(shape, "shape")
  if (nlevels(samples$shape) > length(POINT_SHAPES)) {
    ps_abort("{.arg shape} shows {length(POINT_SHAPES)} values; give {.val {shape}} as the colour.")
  }
  guide <- function(name) if (is.null(name)) "none" else "legend"
  list(
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$centre1, yend = .data$centre2),
      colour = "grey80"
    ),
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$colour, shape = .data$shape), samples,
      size = 2
    ),
    scale_groups(samples$colour, name = colour, guide = guide(colour)),
    ggplot2::scale_shape_manual(shape, values = POINT_SHAPES, guide = guide(shape))
  )
}

plot_screen_runs <- function(runs) {
  ordered <- !anyNA(runs$run_order)
  place <- if (ordered) runs$run_order else seq_len(nrow(runs))
  # Batches that each count from 1 are set side by side.
  if (anyDuplicated(place) > 0) place <- order(order_text(runs$batch, place))
  measures <- c(
    scatter = "Distance from its replicates (log2)", n_missing = "Missing values",
    drift_before = "Main drift, as measured (log2)", drift_after = "Main drift, corrected (log2)"
  )
  points <- data.frame(
    place = place, role = factor(runs$role, ROLES), value = unlist(runs[names(measures)]),
    measure = factor(rep(measures, each = nrow(runs)), measures), row.names = NULL
  )
  points <- points[!is.na(points$value), ]
  # Before and after share a scale, and the other panels start at zero.
  limits <- points[points$measure %in% measures[3:4], ]
  limits <- rbind(limits, transform(limits, measure = rev(limits$measure)))
  ggplot2::ggplot(points, ggplot2::aes(.data$place, .data$value)) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$role, shape = .data$role)) +
    ggplot2::geom_blank(data = limits) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::facet_wrap("measure", ncol = 2, scales = "free_y") +
    ggplot2::scale_colour_manual(
      NULL,
      values = c(sample = "grey55", control = COLOURS[["blue"]], qc = COLOURS[["vermilion"]])
    ) +
    ggplot2::scale_shape_manual(NULL, values = c(sample = 16, control = 15, qc = 17)) +
    ggplot2::labs(
      title = "The quality of each run", subtitle = "A run far above the rest may have failed.",
      x = if (ordered) "Order of injection" else "Order in the design", y = NULL
    ) +
    theme_proteoshift()
}

plot_screen_intensities <- function(bars, threshold, scale) {
  bars$quartile <- factor(bars$quartile, 1:4, c("0-25%", "25-50%", "50-75%", "75-100%"))
  filtered <- threshold > 0
  ggplot2::ggplot(bars) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$from_log2, xmax = .data$to_log2, ymin = 0, ymax = .data$density,
      fill = .data$quartile
    )) +
    (if (filtered) ggplot2::geom_vline(xintercept = log2(threshold), linetype = 2)) +
    ggplot2::scale_fill_viridis_d("Quartile", end = 0.9) +
    ggplot2::labs(
      title = "All measured values, before any filter",
      subtitle = if (filtered) "The filter counts values left of the line as missing.",
      x = if (scale == "intensity") "Log2 intensity" else "Log2 ratio", y = "Density"
    ) +
    theme_proteoshift()
}

# A part of a screen that results saved by earlier versions lack.
result_part <- function(x, name) {
  x[[name]] %||% ps_abort(c(
    "This result was saved by an earlier version, and lacks the {.field {name}} to be drawn.",
    i = "Compute it again."
  ))
}
