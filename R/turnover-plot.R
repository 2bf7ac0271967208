#' Plots of turnover results
#'
#' Look at the fractions before you fit rates, and at a protein's curve before you build on its
#' rate.
#'
#' * Labelled fractions: `"labelling"` shows the peptides' apparent enrichment over time, under the
#'   enrichment of new protein; for a labelled amino acid it shows the fractions. `"apparent"` shows
#'   its whole distribution at each time, as on the poster of Bienvenut et al. `"envelope"` shows
#'   one ion's measured channels against their fit. `"predicted"` shows the shares of I1 to I5 in up
#'   to 2,000 envelopes against the predicted ones, with the poster's verdict on each. A channel
#'   that was set aside as overlapped is grey.
#' * Rates: `"distribution"` shows Kd of the valid proteins. `"curve"` shows the labelled fractions
#'   of some proteins with their fitted curves.
#' * A test: the log ratio of Kd against its p-value.
#' * An estimate of enrichment: its value and interval at each time.
#'
#' @param x The result of [labelled_fraction()], [kd_ks()], [kd_test()] or [label_enrichment()].
#' @param type Text: the plot to draw. Naming a `peptide` or `proteins` chooses its plot.
#' @param peptide Text: the peptide to show, in its most intense charge state. `NULL` takes the most
#'   intense of all.
#' @param samples Text: the samples to show. `NULL` takes one for each condition and time, up to 12,
#'   or with `"predicted"` all.
#' @param proteins Text: the proteins to show, up to 24, by identifier or, if `x` has a column
#'   `gene`, by that. `NULL` takes six, from slow to fast.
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
#' plot(fractions, type = "apparent", time_unit = "day")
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
plot.labelled_fraction <- function(x, type = c("labelling", "envelope", "apparent", "predicted"),
                                   peptide = NULL, samples = NULL, time_unit = "design's unit",
                                   ...) {
  if (missing(type) && !is.null(peptide)) type <- "envelope"
  type <- check_choice(type)
  if (type != "labelling" && !is.null(x[["heavy"]])) {
    ps_abort("This plot needs envelopes, and {.arg x} holds light and heavy peptides.")
  }
  switch(type,
    labelling = plot_labelling(x, time_unit),
    envelope = plot_envelope_fit(x, peptide, samples),
    apparent = plot_apparent(x, time_unit),
    predicted = plot_predicted(x, peptide, samples)
  )
}

plot_labelling <- function(x, time_unit) {
  pairs <- !is.null(x[["heavy"]])
  shown <- if (pairs) "lpf" else "apparent_enrichment"
  x <- valid_turnover_rows(x, c("condition", "time", shown, "enrichment", "isotope"))
  times <- labelling_quantiles(x, x[[shown]])
  spread <- ggplot2::position_dodge(0.03 * max(times$time))
  ggplot2::ggplot(times, ggplot2::aes(.data$time, .data$middle, colour = .data$condition)) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$enrichment), times[times$time > 0 & !pairs, ],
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
      title = if (pairs) "Labelling of the peptides" else "Apparent labelling of the peptides",
      subtitle = paste0("Median, middle 50% and middle 90%", if (!pairs) "; dashed: new protein"),
      x = time_axis(time_unit), y = if (pairs) "Heavy (%)" else paste0(x$isotope[1], " (atom %)")
    )
}

plot_apparent <- function(x, time_unit) {
  x <- valid_turnover_rows(
    x, c("condition", "time", "apparent_enrichment", "enrichment", "isotope")
  )
  x$condition <- factor(x$condition, unique(x$condition))
  bounds <- 100 * c(NATURAL_ABUNDANCE[[x$isotope[1]]], max(x$enrichment))
  mapping <- ggplot2::aes(100 * .data$apparent_enrichment, colour = factor(.data$time))
  ggplot2::ggplot(x, mapping) +
    ggplot2::geom_vline(xintercept = bounds, linetype = "dashed", colour = MUTED) +
    ggplot2::geom_freqpoly(ggplot2::aes(y = ggplot2::after_stat(.data$ncount)), bins = 30) +
    list(if (nlevels(x$condition) > 1) ggplot2::facet_grid(ggplot2::vars(.data$condition))) +
    ggplot2::scale_colour_viridis_d(end = 0.9) +
    theme_proteoshift() +
    ggplot2::labs(
      title = "Apparent labelling over time", subtitle = "Dashed: natural, and fully labelled",
      x = paste0(x$isotope[1], " (atom %)"), y = "Peptides (tallest bin = 1)",
      colour = paste0("Time\n(", check_string(time_unit), ")")
    )
}

ENVELOPE_COLUMNS <- c(
  "protein_id", "peptide", "charge", "sample", "condition", "time", "lpf", "intensity", "valid",
  "offset", "overlapped", "isotope", "enrichment"
)

plot_predicted <- function(x, peptide, samples, most = 2000) {
  x <- check_table(x, c(ENVELOPE_COLUMNS, "passes_published"))
  rows <- fitted_rows(x, !is.na(x$lpf), peptide, samples)
  shares <- channel_shares(x[rows[evenly_spaced(length(rows), most)], ])
  verdicts <- c(Passes = COLOURS[["blue"]], Fails = COLOURS[["vermilion"]], Overlapped = MUTED)
  shares$verdict <- names(verdicts)[ifelse(shares$overlapped, 3, 2 - shares$passes)]
  ggplot2::ggplot(shares, ggplot2::aes(.data$predicted, .data$measured, colour = .data$verdict)) +
    ggplot2::geom_abline(
      slope = c(PUBLISHED_RULE$min_slope, 1, PUBLISHED_RULE$max_slope), intercept = 0,
      linetype = c("dashed", "solid", "dashed"), colour = MUTED
    ) +
    ggplot2::geom_point(size = if (nrow(shares) > 500) 0.6 else 1.8, alpha = 0.5) +
    ggplot2::scale_colour_manual("The poster's rule", values = verdicts, limits = names(verdicts)) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2.5, alpha = 1))) +
    ggplot2::expand_limits(x = 0, y = 0) +
    theme_proteoshift() +
    ggplot2::labs(
      title = "Measured against predicted envelopes",
      subtitle = "I1 to I5 of each envelope; dashed: the rule's limits on the slope",
      x = "Predicted share of the envelope", y = "Measured share"
    )
}

# The fitted rows of `peptide`, or else those that are `wanted`, in `samples`.
fitted_rows <- function(x, wanted, peptide, samples) {
  if (!is.null(peptide)) wanted <- x$peptide == check_string(peptide)
  rows <- which(!is.na(x$lpf) & wanted)
  if (!is.null(samples)) rows <- rows[x$sample[rows] %in% samples]
  if (length(rows) == 0) {
    ps_abort(c(
      "There is no fitted envelope to plot.",
      i = "Spell {.arg peptide} and {.arg samples} as {.arg x} does."
    ))
  }
  rows
}

# The rows of one ion that the envelope plot shows.
envelope_rows <- function(x, peptide, samples) {
  rows <- fitted_rows(x, x$valid, peptide, samples)
  ions <- number_rows(x$protein_id[rows], x$peptide[rows], x$charge[rows])
  rows <- rows[ions$id == which.max(sum_by(as.double(x$intensity[rows]), ions$id, ions$n))]
  rows <- rows[order(match(x$condition[rows], x$condition[rows]), x$time[rows])]
  if (is.null(samples)) {
    rows <- rows[number_rows(x$condition[rows], x$time[rows])$first]
    rows <- rows[evenly_spaced(length(rows), 12)]
  }
  x[rows, ]
}

plot_envelope_fit <- function(x, peptide, samples) {
  x <- envelope_rows(check_table(x, ENVELOPE_COLUMNS), peptide, samples)
  shares <- envelope_parts(x)
  panel <- paste0(x$sample, "\nLPF ", round(x$lpf, 2), ifelse(x$valid, "", ", not valid"))
  parts <- data.frame(
    lapply(shares, function(share) 100 * c(share)),
    panel = factor(panel, unique(panel)), channel = c(col(shares$old)) - 1,
    use = ifelse(c(col(shares$old) - 1 == x$overlapped) %in% TRUE, "Overlapped", "Measured")
  )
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
