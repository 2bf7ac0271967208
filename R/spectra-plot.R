#' Plot an ion's chromatograms
#'
#' Shows what [extract_isotopologues()] saw of one ion in each run. Use it when a fraction or a rate
#' surprises you. In a clean peak all channels rise and fall together inside the shaded window.
#'
#' The shading is the window in which the channels were compared, and the dotted line is where the
#' peak was expected. A dashed channel was left out, since another ion overlaps it. The
#' chromatograms are not kept in `x`, so the files named in its column `file` are read again.
#'
#' @param x A result of [extract_isotopologues()].
#' @param peptide Text: the peptide as `x` has it, or its bare sequence. `NULL` takes the first.
#' @param charge Whole number. `NULL` takes the charge that was measured in most runs.
#' @param samples Text: the runs to show. `NULL` takes up to 12, evenly spaced.
#' @param ... Not used.
#' @return A ggplot.
#' @family turnover
#' @examples
#' source(system.file("scripts", "simulate-spectra.R", package = "proteoshift"))
#' series <- simulate_spectra(tempfile(), n_proteins = 5, n_others = 50, minutes = 3)
#' x <- extract_isotopologues(series$spectra, series$identifications)
#' plot(x, x$peptide[2], samples = c("day0", "day8"))
#' @export
plot.isotopologues <- function(x, peptide = NULL, charge = NULL, samples = NULL, ...) {
  rlang::check_dots_empty()
  rows <- rows_of_ion(x, peptide, charge, samples)
  traces <- ion_chromatograms(rows)
  # A panel's strip is too narrow for the longest reason.
  reason <- sub(" by another ion$", "", rows$reason)
  panels <- paste0(rows$sample, ifelse(is.na(reason), "", paste0("\n", reason)))
  rows$panel <- factor(panels, unique(panels))
  traces$panel <- rows$panel[match(traces$sample, rows$sample)]
  ggplot2::ggplot(traces) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$rt_start, xmax = .data$rt_end), rows[!is.na(rows$rt), ],
      ymin = -Inf, ymax = Inf, fill = "grey88"
    ) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$rt_expected), rows, linetype = "dotted") +
    ggplot2::geom_line(ggplot2::aes(
      .data$time, .data$intensity,
      colour = .data$channel, group = .data$channel, linetype = .data$state
    )) +
    ggplot2::facet_wrap("panel", scales = "free") +
    ggplot2::scale_colour_viridis_c(end = 0.9, breaks = whole_breaks) +
    (if (nrow(traces) > 0) ggplot2::scale_linetype_manual(values = CHANNEL_LINES)) +
    ggplot2::scale_x_continuous(n.breaks = 4) +
    ggplot2::scale_y_continuous(labels = function(y) format(y, scientific = TRUE)) +
    ggplot2::labs(
      x = "Retention time (minutes)", y = "Intensity", colour = "Channel", linetype = NULL,
      title = paste0(rows$peptide[1], ", charge ", rows$charge[1]),
      subtitle = "Shaded: the window that was used. Dotted: the expected time."
    ) +
    theme_proteoshift()
}

CHANNEL_LINES <- c(used = "solid", "left out" = "22")

rows_of_ion <- function(x, peptide, charge, samples, most = 12) {
  x <- rows_to_plot(x, c(
    "peptide", "charge", "sample", "i0", "reason", "overlapped_channels", "rt", "rt_start",
    "rt_end", "mz", "mass_error_ppm", "tolerance_ppm", "faims", "isotope", "file"
  ), "rt_expected")
  peptide <- check_string(peptide %||% x$peptide[1], "peptide")
  peptides <- unique(x$peptide)
  if (!peptide %in% peptides) {
    peptide <- c(peptides[peptide_formulas(peptides, "13C")$sequence %in% peptide], peptide)[1]
  }
  x <- x[x$peptide == peptide, , drop = FALSE]
  if (nrow(x) == 0) {
    ps_abort("{.arg x} has no chromatograms of {some_of(peptide)}. It has {some_of(peptides, 3)}.")
  }
  measured <- c(x$charge[is.na(x$reason)], unique(x$charge))
  charge <- check_count(charge %||% most_common(measured), arg = "charge")
  if (!charge %in% x$charge) {
    ps_abort("{some_of(peptide)} was not looked for at charge {charge}, but {unique(x$charge)}.")
  }
  x <- x[x$charge == charge, , drop = FALSE]
  if (!is.null(samples) && (length(samples) == 0 || !all(samples %in% x$sample))) {
    abort_argument(samples, "samples", paste("among", some_of(x$sample)))
  }
  x[if (is.null(samples)) evenly_spaced(nrow(x), most) else match(unique(samples), x$sample), ]
}

# The `intensity` of each `channel` over `time`, for one ion's rows of an extraction.
ion_chromatograms <- function(rows) {
  gone <- rows$file[!file.exists(rows$file)]
  if (length(gone) > 0) {
    ps_abort(c(
      "The chromatograms are read from the spectra, and {.file {gone[1]}} is not there.",
      i = "If the files have moved, put their paths in the column {.field file}."
    ))
  }
  index <- index_ions(c(rows[1, c("peptide", "charge")], protein_id = "", alkylated = NA),
                      rows$isotope[1], 1)
  overlapped <- strsplit(as.character(rows$overlapped_channels), ";", fixed = TRUE)
  # Empty channels at the heavy end would only use up the colours.
  areas <- rows[grep("^i[0-9]+$", names(rows))]
  shown <- colSums(areas > 0, na.rm = TRUE) > 0 | names(areas) %in% unlist(overlapped)
  n_channels <- max(which(shown), if (!any(shown)) length(shown))
  centre <- first_known(rows$rt, rows$rt_expected)
  # Three times the window shows what elutes before and after it.
  reach <- 1.5 * max(rows$rt_end - rows$rt_start, 2 * SURVEY$peak_width, na.rm = TRUE)
  traces <- lapply(seq_len(nrow(rows)), function(i) {
    run <- open_run(rows$file[i])
    on.exit(cpp_close_run(run))
    ion <- kernel_ions(index, 1, n_channels, centre[i], 1, rows$mass_error_ppm[i], rows$faims[i])
    cells <- naming_faults(cpp_chromatograms(
      run, ion, reach, LABEL_STEP[[rows$isotope[i]]], rows$tolerance_ppm[i], kernel_context()
    ), rows$file[i])
    channel <- rep(seq_len(n_channels) - 1, each = nrow(cells))
    left_out <- paste0("i", channel, recycle0 = TRUE) %in% overlapped[[i]] | !is.na(rows$reason[i])
    list(
      sample = rep(rows$sample[i], length(channel)), time = rep(cells[, 1], n_channels),
      channel = channel, intensity = c(cells[, -1]), state = c("used", "left out")[left_out + 1]
    )
  })
  as.data.frame(data.table::rbindlist(traces))
}
