#' Plots of turnover results
#'
#' * Labelled fractions: `"labelling"` shows the peptides' apparent enrichment over time, under the
#'   enrichment of new protein. `"envelope"` shows one ion's measured channels against their fit.
#' * Rates: `"distribution"` shows Kd of the valid proteins. `"curve"` shows the labelled fractions
#'   of some proteins with their fitted curves.
#' * A test: the log ratio of Kd against its p-value.
#' * An estimate of enrichment: its value and interval at each time.
#'
#' @param x The result of [labelled_fraction()], [kd_ks()], [kd_test()] or [label_enrichment()].
#' @param type Text: the plot to draw. Naming a `peptide` or `proteins` chooses its plot.
#' @param peptide Text: the peptide to show, in its most intense charge state. `NULL` takes the most
#'   intense of all.
#' @param samples Text: the samples to show. `NULL` takes one for each condition and time, up to 12.
#' @param proteins Text: the proteins to show, up to 24. `NULL` takes six, from slow to fast.
#' @param fractions The data.frame that [kd_ks()] was given, for the points of `"curve"`.
#' @param time_unit Text: the unit of the design's `time`, for the axes.
#' @param ... Not used.
#' @return A ggplot.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' fractions <- labelled_fraction(x, read_design(proteoshift_example("turnover_design.tsv")))
#' rates <- kd_ks(fractions)
#' plot(fractions, type = "envelope")
#' plot(rates, time_unit = "day")
#' plot(rates, proteins = rates$protein_id[1], fractions = fractions, time_unit = "day")
#' @name turnover_plots
NULL

time_axis <- function(time_unit) {
  paste0("Labelling time (", check_string(time_unit), ")")
}

valid_turnover_rows <- function(x, columns) {
  x <- check_table(x, c(columns, "valid"))
  if (!any(x$valid, na.rm = TRUE)) {
    ps_abort(c("There is no valid row to plot.", i = "The {.field reason} column says why."))
  }
  x[which(x$valid), columns, drop = FALSE]
}

# A legend for one condition would say nothing.
condition_colours <- function(condition) {
  list(
    scale_groups(condition, c("colour", "fill"), name = "Condition", limits = unique(condition)),
    theme_proteoshift(),
    if (length(unique(condition)) == 1) ggplot2::theme(legend.position = "none")
  )
}

#' @rdname turnover_plots
#' @export
plot.labelled_fraction <- function(x, type = c("labelling", "envelope"), peptide = NULL,
                                   samples = NULL, time_unit = "design's unit", ...) {
  if (missing(type) && !is.null(peptide)) type <- "envelope"
  switch(check_choice(type),
    labelling = plot_labelling(x, time_unit),
    envelope = plot_envelope_fit(x, peptide, samples)
  )
}

plot_labelling <- function(x, time_unit) {
  columns <- c("condition", "time", "apparent_enrichment", "enrichment", "isotope")
  x <- valid_turnover_rows(x, columns)
  groups <- number_rows(x$condition, x$time)
  times <- x[groups$first, ]
  times$enrichment <- 100 * mean_by(x$enrichment, groups$id, groups$n)
  times[c("lowest", "low", "middle", "high", "highest")] <- 100 * do.call(rbind, lapply(
    split(x$apparent_enrichment, groups$id), stats::quantile, c(0.05, 0.25, 0.5, 0.75, 0.95)
  ))
  spread <- ggplot2::position_dodge(0.03 * max(times$time))
  ggplot2::ggplot(times, ggplot2::aes(.data$time, .data$middle, colour = .data$condition)) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$enrichment), times[times$time > 0, ],
      linetype = "dashed"
    ) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lowest, ymax = .data$highest),
      position = spread
    ) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      position = spread, linewidth = 1.3
    ) +
    condition_colours(times$condition) +
    ggplot2::labs(
      title = "Apparent labelling of the peptides",
      subtitle = "Median, middle 50% and middle 90%; dashed: new protein",
      x = time_axis(time_unit), y = paste0(x$isotope[1], " (atom %)")
    )
}

# The rows of one ion that the envelope plot shows.
envelope_rows <- function(x, peptide, samples) {
  if (!is.null(peptide)) check_string(peptide)
  rows <- which(!is.na(x$lpf) & (if (is.null(peptide)) x$valid else x$peptide == peptide))
  if (!is.null(samples)) rows <- rows[x$sample[rows] %in% samples]
  if (length(rows) == 0) {
    ps_abort(c(
      "There is no fitted envelope to plot.",
      i = "Spell {.arg peptide} and {.arg samples} as {.arg x} does."
    ))
  }
  ions <- number_rows(x$protein_id[rows], x$peptide[rows], x$charge[rows])
  rows <- rows[ions$id == which.max(sum_by(as.double(x$intensity[rows]), ions$id, ions$n))]
  rows <- rows[order(match(x$condition[rows], x$condition[rows]), x$time[rows])]
  if (is.null(samples)) {
    rows <- rows[number_rows(x$condition[rows], x$time[rows])$first]
    rows <- rows[evenly_spaced(length(rows), 12)]
  }
  x[rows, ]
}

# One row for each channel of each envelope, in percent of the whole envelope.
envelope_parts <- function(x) {
  measured <- do.call(cbind, channel_columns(x))
  isotope <- x$isotope[1]
  ions <- peptide_formulas(as.character(x$peptide), isotope, x[["sites"]])
  variance <- (x[["enrichment_sd"]] %||% 0)[1]^2 / (x$enrichment[1] * (1 - x$enrichment[1]))
  spread <- if (isTRUE(variance > 0)) variance / (1 - variance) else 0
  lpf <- x$lpf + data.table::fcoalesce(as.double(x$offset), 0)
  natural <- envelopes_of(ions, rep(NATURAL_ABUNDANCE[[isotope]], nrow(x)), 0, ncol(measured))
  panel <- paste0(x$sample, "\nLPF ", round(x$lpf, 2), ifelse(x$valid, "", ", not valid"))
  data.frame(
    panel = factor(panel, unique(panel)), channel = c(col(measured)) - 1,
    measured = 100 * c(ifelse(measured > 0, measured, NA) / x$intensity),
    old = 100 * c((1 - lpf) * natural),
    new = 100 * c(lpf * envelopes_of(ions, x$enrichment, spread, ncol(measured))),
    use = ifelse(c(col(measured) - 1 == x$overlapped) %in% TRUE, "Overlapped", "Measured")
  )
}

plot_envelope_fit <- function(x, peptide, samples) {
  x <- envelope_rows(check_table(x, c(
    "protein_id", "peptide", "charge", "sample", "condition", "time", "lpf", "intensity", "valid",
    "offset", "overlapped", "isotope", "enrichment"
  )), peptide, samples)
  parts <- envelope_parts(x)
  ggplot2::ggplot(parts, ggplot2::aes(.data$channel)) +
    ggplot2::geom_col(ggplot2::aes(y = .data$old + .data$new, fill = "New protein"), width = 0.7) +
    ggplot2::geom_col(
      ggplot2::aes(y = pmax(0, .data$old + pmin(0, .data$new)), fill = "Old protein"),
      width = 0.7
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$measured, shape = .data$use), parts[!is.na(parts$measured), ]
    ) +
    ggplot2::facet_wrap(ggplot2::vars(.data$panel)) +
    ggplot2::scale_fill_manual(NULL, values = c(COLOURS[["orange"]], MUTED)) +
    ggplot2::scale_shape_manual(NULL, values = c(Measured = 16, Overlapped = 4)) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    theme_proteoshift() +
    ggplot2::theme(legend.position = "bottom") +
    ggplot2::labs(
      title = "An envelope against its fit", subtitle = paste(x$peptide[1], "of", x$protein_id[1]),
      x = "Isotopologue (extra neutrons)", y = "Share of the envelope (%)"
    )
}

#' @rdname turnover_plots
#' @export
plot.label_enrichment <- function(x, time_unit = "design's unit", ...) {
  x <- valid_turnover_rows(x, c("condition", "time", paste0("enrichment", c("", "_low", "_high"))))
  if (anyNA(x$time)) {
    ps_abort("This plot needs an estimate for each time; use {.code by = \"time\"}.")
  }
  spread <- ggplot2::position_dodge(0.02 * max(x$time))
  ggplot2::ggplot(x, ggplot2::aes(.data$time, 100 * .data$enrichment, colour = .data$condition)) +
    list(if (anyDuplicated(x$condition) > 0) ggplot2::geom_line(position = spread)) +
    ggplot2::geom_point(position = spread) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = 100 * .data$enrichment_low, ymax = 100 * .data$enrichment_high),
      position = spread, na.rm = TRUE
    ) +
    ggplot2::expand_limits(x = 0, y = 0) +
    condition_colours(x$condition) +
    ggplot2::labs(
      title = "Enrichment of new protein", subtitle = "From the envelopes, with 95% intervals",
      x = time_axis(time_unit), y = "Heavy isotope (atom %)"
    )
}
