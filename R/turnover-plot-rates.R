# Plots of rates and of their tests. Their help page is in turnover-plot.R.

#' @rdname turnover_plots
#' @export
plot.kd_ks <- function(x, type = c("distribution", "curve"), proteins = NULL, fractions = NULL,
                       time_unit = "design's unit", ...) {
  if (missing(type) && !is.null(proteins %||% fractions)) type <- "curve"
  switch(check_choice(type),
    distribution = plot_kd_distribution(x, time_unit),
    curve = plot_labelling_curves(x, proteins, fractions, time_unit)
  )
}

plain_numbers <- function(x) {
  format(x, scientific = FALSE, drop0trailing = TRUE, trim = TRUE)
}

plot_kd_distribution <- function(x, time_unit) {
  rates <- valid_turnover_rows(x, c("condition", "kd"))
  rates$panel <- factor(rates$condition, unique(rates$condition))
  half_life <- ggplot2::sec_axis(
    ~ log(2) / ., paste0("Half-life (", check_string(time_unit), ")"),
    labels = plain_numbers
  )
  ggplot2::ggplot(rates, ggplot2::aes(.data$kd, fill = .data$condition)) +
    ggplot2::geom_histogram(bins = max(10, min(60, round(1.5 * sqrt(nrow(rates)))))) +
    list(if (nlevels(rates$panel) > 1) ggplot2::facet_grid(ggplot2::vars(.data$panel))) +
    ggplot2::scale_x_log10(labels = plain_numbers, sec.axis = half_life) +
    condition_colours(rates$condition) +
    ggplot2::theme(legend.position = "none") +
    ggplot2::labs(
      title = "Degradation rates",
      subtitle = paste(big_number(nrow(rates)), "valid fits of", big_number(nrow(x))),
      x = paste0("Kd (per ", time_unit, ")"), y = "Proteins"
    )
}

proteins_to_plot <- function(x, proteins) {
  if (is.null(proteins)) {
    rates <- valid_turnover_rows(x, c("protein_id", "kd"))
    ranked <- unique(rates$protein_id[order(rates$kd)])
    return(unique(ranked[ceiling(length(ranked) * (1:6 - 0.5) / 6)]))
  }
  if (!is_text(proteins) || !length(proteins) %in% 1:24) {
    abort_argument(proteins, "proteins", "the identifiers of 1 to 24 proteins")
  }
  found <- find_proteins(as.character(proteins), x$protein_id, x[["gene"]])
  if (anyNA(found)) {
    ps_abort("{.arg x} has no protein {some_of(proteins[is.na(found)])}.")
  }
  unique(x$protein_id[found])
}

plot_labelling_curves <- function(x, proteins, fractions, time_unit) {
  if (is.null(fractions)) {
    ps_abort("This plot needs {.arg fractions}, the table that {.fn kd_ks} was given.")
  }
  x <- check_table(x, c("protein_id", "condition", "kd", "ks", "valid"))
  fractions <- check_table(fractions, c("protein_id", "time", "lpf"))
  ids <- proteins_to_plot(x, proteins)
  fractions$lpf <- lpf_as_fitted(fractions, x)
  points <- fractions[valid_column(fractions) & fractions$protein_id %in% ids, ]
  points$condition <- condition_column(points)
  points$time <- time_column(points, "fractions")
  points <- points[!is.na(points$lpf + points$time) & points$condition %in% x$condition, ]
  if (nrow(points) == 0) {
    ps_abort("{.arg fractions} has no valid row of {some_of(ids)}.")
  }
  curves <- model_curves(x[x$protein_id %in% ids, ], points)
  implied <- is.null(points[["fcp"]]) && !isTRUE(all.equal(curves$kd, curves$ks))
  ggplot2::ggplot(points, ggplot2::aes(.data$time, .data$lpf, colour = .data$condition)) +
    ggplot2::geom_point(alpha = 0.4, size = 1) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$valid), curves, linewidth = 0.7) +
    ggplot2::scale_linetype_manual(values = c(`TRUE` = 1, `FALSE` = 2), guide = "none") +
    ggplot2::facet_wrap(ggplot2::vars(factor(.data$protein_id, ids, make.unique(shorten(ids))))) +
    ggplot2::expand_limits(y = 0:1) +
    condition_colours(x$condition) +
    ggplot2::labs(
      title = "Labelling curves",
      subtitle = paste0(
        if (implied) "Points, and the curve of a constant Kd and Ks" else "Points and their fit",
        if (!all(curves$valid)) "; dashed: not valid"
      ),
      x = time_axis(time_unit), y = "Labelled fraction"
    )
}

#' @rdname turnover_plots
#' @export
plot.kd_test <- function(x, ...) {
  tests <- valid_turnover_rows(x, c("contrast", "logFC", "P.Value", "significant"))
  volcano_plot(tests, "contrast", calls = c("Faster", "Slower"), x_title = "log2 ratio of Kd") +
    ggplot2::labs(title = "Changes in degradation")
}
