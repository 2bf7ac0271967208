#' Plot the results of SEC profiles
#'
#' Use `plot()` to check a step by eye before you go on.
#'
#' * A calibration: the standards, or the proteins that it was estimated from, with the line.
#' * Candidates: the histogram of shifts, or each protein's peak against its mass.
#' * Quality: the proteins in each fraction, with failed fractions and shifted runs marked.
#' * A change in elution or abundance: each protein, after against before. `"moves"` draws an
#'   arrow for each significant protein, from where it lost signal to where it gained it. The axis
#'   says on which side the larger particles are, if `large_end` of [elution_change()] is known.
#'
#' @param x A result of [sec_calibrate()], [sec_candidates()], [sec_quality()], [elution_change()]
#'   or [abundance_change()].
#' @param type For candidates, `"shift"` or `"mass"`. For a change in elution, `"centre"` or
#'   `"moves"`.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' standards <- read.delim(proteoshift_example("sec_standards.tsv"))
#' calibration <- sec_calibrate(standards$fraction, standards$mass_kda)
#' plot(calibration)
#'
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' plot(sec_candidates(x, calibration, design = design))
#' @family SEC-MS
#' @name sec_plots
NULL

dot_size <- function(n) {
  max(0.3, min(2, 25 / sqrt(n)))
}

run_panels <- function(x) {
  if (length(unique(x$run)) > 1) ggplot2::facet_wrap(~ factor(run, unique(x$run)))
}

#' @rdname sec_plots
#' @export
plot.sec_calibration <- function(x, ...) {
  x <- rows_to_plot(x, c("fraction", "mass_kda", "slope", "intercept", "r_squared", "source"))
  if (!has_line(x)) {
    ps_abort("{.arg x} gives only a direction; {.code sec_calibrate(x = )} estimates a run's line.")
  }
  ends <- data.frame(mass_kda = if (anyNA(x$mass_kda)) c(10, 2000) else range(x$mass_kda))
  ends$fraction <- x$slope[1] * log(ends$mass_kda) + x$intercept[1]
  ggplot2::ggplot(x, ggplot2::aes(.data$mass_kda, .data$fraction)) +
    ggplot2::geom_point(size = dot_size(nrow(x)), colour = "grey30", na.rm = TRUE) +
    ggplot2::geom_line(data = ends, colour = COLOURS[["vermilion"]]) +
    ggplot2::scale_x_log10() +
    ggplot2::labs(
      x = "Mass (kDa)", y = "Peak fraction", title = "Calibration", subtitle = describe_fit(x)
    ) +
    theme_proteoshift()
}

#' @rdname sec_plots
#' @export
plot.sec_candidates <- function(x, type = c("shift", "mass"), ...) {
  type <- check_choice(type)
  x <- check_table(x, c("class", "run", "mass_kda", "peak_fraction", "expected_fraction"))
  x <- rows_to_plot(x[x$class != "sparse", ], character(), "shift")
  colours <- c(complex = COLOURS[["blue"]], monomer = MUTED, degraded = COLOURS[["vermilion"]])
  layers <- if (type == "shift") {
    list(
      ggplot2::geom_bar(ggplot2::aes(.data$shift, fill = .data$class), width = 1),
      ggplot2::labs(x = "Shift in fractions (negative: larger than the monomer)", y = "Proteins")
    )
  } else {
    list(
      ggplot2::geom_point(
        ggplot2::aes(.data$mass_kda, .data$peak_fraction, colour = .data$class),
        size = dot_size(nrow(x))
      ),
      ggplot2::geom_step(ggplot2::aes(.data$mass_kda, .data$expected_fraction)),
      ggplot2::scale_x_log10(),
      ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2))),
      ggplot2::labs(x = "Monomer mass (kDa)", y = "Peak fraction", subtitle = "Line: expected")
    )
  }
  ggplot2::ggplot(x) +
    layers +
    run_panels(x) +
    ggplot2::scale_colour_manual(
      NULL,
      values = colours, breaks = names(colours), aesthetics = c("colour", "fill")
    ) +
    ggplot2::labs(title = "Observed against expected elution") +
    theme_proteoshift()
}

#' @rdname sec_plots
#' @export
plot.sec_quality <- function(x, ...) {
  x <- rows_to_plot(x, c("run", "fraction", "n_proteins", "failed", "offset", "shifted"))
  x$run <- ifelse(x$shifted %in% TRUE, sprintf("%s\nshifted by %+.1f", x$run, x$offset), x$run)
  ggplot2::ggplot(x, ggplot2::aes(.data$fraction, .data$n_proteins)) +
    ggplot2::geom_col(fill = MUTED, width = 1) +
    ggplot2::geom_point(
      data = x[x$failed, ], colour = COLOURS[["vermilion"]], shape = 17, size = 3
    ) +
    run_panels(x) +
    ggplot2::labs(
      x = "Fraction", y = "Proteins observed", title = "Proteins in each fraction",
      subtitle = if (any(x$failed)) "Triangles mark failed fractions" else "No fraction failed"
    ) +
    theme_proteoshift()
}

#' @rdname sec_plots
#' @export
plot.elution_change <- function(x, type = c("centre", "moves"), ...) {
  if (check_choice(type) == "moves") {
    return(moves_plot(x))
  }
  x <- rows_to_plot(x, c("significant", "contrast"), c("centre_before", "centre_after"))
  marked <- x$significant %in% TRUE
  before_after_plot(x, "centre", marked, "Centre of elution in %s (fraction)") +
    ggplot2::labs(title = "Change in elution", subtitle = paste0(
      "Below the line: ", by_large_end(x, "larger", "smaller", "a lower fraction"), ". ",
      if (!all(is.na(x$significant))) paste("Orange:", big_number(sum(marked)), "significant")
    ))
}

# The words for what the rows of a change in elution say of the large end, if they all agree.
by_large_end <- function(x, first, last, unknown) {
  end <- unique(as_text(x[["large_end"]]))
  if (identical(end, "first")) first else if (identical(end, "last")) last else unknown
}

contrast_panels <- function(x) {
  if (length(unique(x$contrast)) > 1) ggplot2::facet_wrap("contrast")
}

moves_plot <- function(x, most = 40) {
  needed <- c("protein_id", "contrast", "significant", "p_value", "moved_share")
  x <- rows_to_plot(x, needed, c("from_fraction", "to_fraction"))
  n_called <- sum(x$significant %in% TRUE)
  shown <- if (n_called > 0) which(x$significant) else seq_len(nrow(x))
  shown <- shown[order(x$p_value[shown], -x$moved_share[shown])]
  x <- x[utils::head(shown, if (n_called > 0) most else most / 4), ]
  x <- x[order(-x$from_fraction, -x$to_fraction), ]
  x$protein <- in_given_order(x$protein_id)
  labels <- stats::setNames(profile_labels(x$protein_id, x[["gene"]]), x$protein_id)
  ggplot2::ggplot(x, ggplot2::aes(.data$from_fraction, .data$protein, colour = .data$moved_share)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$to_fraction, yend = .data$protein),
      linewidth = 0.8, arrow = ggplot2::arrow(length = ggplot2::unit(2, "mm"))
    ) +
    ggplot2::geom_point() +
    contrast_panels(x) +
    ggplot2::scale_y_discrete(labels = labels) +
    ggplot2::scale_colour_viridis_c("Share that\nmoved", limits = c(0, 1), end = 0.85) +
    ggplot2::labs(
      x = by_large_end(
        x, "Fraction (larger particles to the left)", "Fraction (larger particles to the right)",
        "Fraction"
      ),
      y = NULL, title = "From where to where",
      subtitle = if (n_called == 0) {
        "No change is significant; these come closest"
      } else if (n_called > most) {
        paste("The clearest", most, "of", big_number(n_called), "significant changes")
      } else {
        paste(n_called, "significant")
      }
    ) +
    theme_proteoshift() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(nrow(x))))
}

#' @rdname sec_plots
#' @export
plot.abundance_change <- function(x, ...) {
  x <- rows_to_plot(x, c("status", "contrast"), c("category_before", "category_after"))
  noise <- x$status == "noise"
  before_after_plot(x, "category", noise, "Category in %s (1 is highest)") +
    ggplot2::scale_x_reverse() +
    ggplot2::scale_y_reverse() +
    ggplot2::labs(title = "Change in abundance", subtitle = paste0(
      "Above the line: more abundant. ",
      if (any(noise)) paste("Orange:", big_number(sum(noise)), "whose replicates disagree")
    ))
}

before_after_plot <- function(x, measure, marked, axis) {
  columns <- paste0(measure, c("_before", "_after"))
  conditions <- c(sub(".*_vs_", "", x$contrast[1]), sub("(.*)_vs_.*", "\\1", x$contrast[1]))
  if (length(unique(x$contrast)) > 1) {
    conditions[2] <- "the other condition"
  }
  size <- dot_size(nrow(x))
  ggplot2::ggplot(x[!marked, ], ggplot2::aes(.data[[columns[1]]], .data[[columns[2]]])) +
    ggplot2::geom_abline(colour = "grey30") +
    ggplot2::geom_point(colour = MUTED, size = size) +
    ggplot2::geom_point(data = x[marked, ], colour = COLOURS[["vermilion"]], size = 1.4 * size) +
    contrast_panels(x) +
    ggplot2::labs(x = sprintf(axis, conditions[1]), y = sprintf(axis, conditions[2])) +
    theme_proteoshift()
}
