# In the order of Outcome in extract.h.
PEAK_REASONS <- c(NA, "outside the run", "no peak", "overlapped by another ion")
# Small runs stay in memory between the two passes, up to this many bytes for them all.
KEPT_BYTES <- 2^25

#' Extract isotopologues from mzML files
#'
#' Measures the isotope envelope of every identified peptide ion in every run of a labelling series.
#' Use it when you have spectra and a search result and want rates of turnover: its result goes
#' straight into [labelled_fraction()]. `vignette("spectra")` walks through an example.
#'
#' Each file is read twice, as a stream, so memory does not grow with its size. The first pass finds
#' the run's own identifications. They give its mass error, the width of its peaks, the alignment of
#' the runs in time, and how far the label reaches. The second pass looks for every ion in every
#' run, also where it was not identified, because heavy peptides are identified less often and
#' leaving them out would make rates too low.
#'
#' A channel is summed from the lightest to the heaviest mix of isotopes that it can hold, so a high
#' resolution loses no label. The strong channels give the shape of the peak, and each channel is
#' regressed on that shape near the apex. A channel with another shape is overlapped by another ion,
#' and is left out. An ion that elutes at exactly the same time cannot be noticed in this way;
#' [labelled_fraction()] tests for that.
#'
#' An Orbitrap can report every peak too low by about the same amount, which makes faint channels
#' too faint. Each run is tested for this, from how the ratios of its channels change as its peaks
#' rise and fall, and without any theory of the envelopes. A clear loss is added back.
#'
#' If the identifications never write a modification on cysteine, the spectra decide whether it is
#' carbamidomethylated, and `peptide` then says so. Write any other alkylation yourself.
#'
#' @section Spectra:
#' mzML may be indexed or gzipped, with 32- or 64-bit arrays that are plain, zlib-compressed or in
#' MS-Numpress. The MS1 spectra must be of high resolution; profiles are centroided as they are
#' read. Negative scans are skipped. With FAIMS, each ion is measured at the one voltage where it is
#' strongest in the series. Ion mobility must have been combined into one spectrum for each frame.
#' Convert vendors' files with ProteoWizard's `msconvert`.
#'
#' @param spectra Text: the paths of mzML files, or of a folder of them. A sample is its file's name
#'   without the extensions.
#' @param identifications The paths of search results, or a data.frame as from
#'   [read_identifications()], in which `q_value` and one of `rt` and `scan` may be absent. Those of
#'   other runs than `spectra` are left out, with a count.
#' @param isotope Text: the label, `"15N"`, `"2H"` (heavy water) or `"13C"`.
#' @param n_channels Whole number: the isotopologues to measure. `NULL` gives each ion as many as
#'   the label in the data needs, and at least seven.
#' @param fdr Number: the largest q-value of an identification that is used.
#' @param tolerance_ppm Number: how far a peak may lie outside a channel, after the mass error has
#'   been corrected. `NULL` takes five times the scatter of each run's masses, from 6 to 30 ppm.
#' @param correct_faint Flag: add back what the instrument loses of each peak, if the run shows such
#'   a loss? `FALSE` gives the areas as they were recorded.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `isotopologues`, with one row for each ion in each run and a
#'   [plot()][plot.isotopologues] method.
#' * `protein_id`, `peptide`, `charge`, `sample`: as from [read_isotopologues()].
#' * `i0`, `i1`, ...: the areas, in intensity times minutes. A channel under the detection limit is
#'   0. One that is overlapped, outside the scanned range or past what the ion needs is `NA`.
#' * `reason`: why a row has no areas, or `NA`.
#' * `overlapped_channels`: those left out, such as `"i2;i3"`, or `NA`.
#' * `identified`: whether the ion was identified in this run.
#' * `rt`, `rt_start`, `rt_end`: the apex, and the window in which the channels were compared, in
#'   minutes. `rt_expected` is where the peak was looked for.
#' * `mz`, `mass_error_ppm`, `tolerance_ppm`: the calculated monoisotopic m/z, the run's error that
#'   was allowed for, and the tolerance around it.
#' * `faint_offset`: what was added to each peak of the run, as a multiple of the detection limit.
#' * `faims`, `isotope`, `file`: the compensation voltage (0 without FAIMS), the label, and the path
#'   of the spectra.
#' @family turnover
#' @examples
#' # A small simulated series stands in for your own files.
#' source(system.file("scripts", "simulate-spectra.R", package = "proteoshift"))
#' series <- simulate_spectra(tempfile(), n_proteins = 5, n_others = 50, minutes = 3)
#'
#' x <- extract_isotopologues(series$spectra, series$identifications, "15N")
#' x
#' plot(x, x$peptide[1])
#' kd_ks(labelled_fraction(x, series$design, enrichment = 0.06))
#' @export
extract_isotopologues <- function(spectra, identifications, isotope = c("15N", "2H", "13C"),
                                  n_channels = NULL, fdr = 0.01, tolerance_ppm = NULL,
                                  correct_faint = TRUE, threads = NULL,
                                  BPPARAM = NULL) { # nolint: object_name_linter.
  isotope <- check_choice(isotope)
  if (!is.null(n_channels)) check_count(n_channels, min = 2, max = MAX_ISOTOPOLOGUE + 1)
  if (!is.null(tolerance_ppm)) check_number(tolerance_ppm, 0.1, 100)
  check_number(fdr, 0, 1)
  check_flag(correct_faint)
  check_bpparam(BPPARAM)
  threads <- check_threads(threads)
  given <- check_spectra(spectra)
  # Ties between runs are settled by their names, so that their order changes nothing.
  paths <- given[order_text(names(given))]
  ids <- identifications_in_runs(as_identifications(identifications, fdr), names(paths))
  ids <- with_both_cysteines(ids)
  job <- list(
    paths = paths, index = index_ions(ids, isotope, threads), isotope = isotope,
    label = list(label_step = LABEL_STEP[[isotope]], max_shift = LABEL_SHIFT[[isotope]]),
    threads = threads, param = BPPARAM,
    open = if (is.null(BPPARAM)) lapply(paths, open_run, KEPT_BYTES %/% length(paths))
  )
  on.exit(lapply(job$open, cpp_close_run))
  survey <- survey_series(job, ids)
  plan <- extraction_plan(job, survey, n_channels, tolerance_ppm, correct_faint)
  found <- for_each_run(job, seq_along(paths), extract_runs, plan, "Extracting isotopologues")
  x <- isotopologue_table(job, survey, plan, found, match(names(given), names(paths)))
  report_extraction(x, job$index$unknown)
  x
}

extract_runs <- function(tasks, data, context) {
  over_runs(tasks, data, context, function(run, i, context) {
    ions <- kernel_ions(
      data$index, data$ion, data$channels, data$time[, i], data$time_sd[, i], data$ppm[, i],
      data$faims
    )
    settings <- list(
      tolerance_ppm = data$tolerance[i], peak_width = data$widths[i],
      detector = data$detectors[[i]], excess = data$excess[[i]], survey = FALSE
    )
    cpp_extract_ions(run, ions, c(data$label, settings), context)
  })
}

isotopologue_table <- function(job, survey, plan, found, runs) {
  ions <- job$index$ions[survey$listed, , drop = FALSE]
  row <- match(survey$listed, plan$ion)
  stacked <- function(of_run) unlist(lapply(runs, function(i) of_run(i)[row]), use.names = FALSE)
  of_peaks <- function(name) stacked(function(i) found[[i]]$peaks[[name]])
  of_ions <- function(values) rep(values, length(runs))
  of_runs <- function(values) rep(unname(values[runs]), each = nrow(ions))
  channels <- lapply(seq_len(plan$n_channels), function(k) {
    stacked(function(i) found[[i]]$areas[, k])
  })
  names(channels) <- paste0("i", seq_along(channels) - 1)
  unplaced <- replace(ions$problem, is.na(ions$problem) & is.na(row), PEAK_REASONS[2])
  new_table(c(
    lapply(ions[c("protein_id", "peptide", "charge")], of_ions),
    list(sample = of_runs(names(job$paths))), channels,
    list(
      reason = first_known(of_ions(unplaced), PEAK_REASONS[of_peaks("outcome")]),
      overlapped_channels = of_peaks("overlapped"),
      identified = c(survey$identified[survey$listed, runs]),
      rt = of_peaks("apex"), rt_start = of_peaks("start"), rt_end = of_peaks("end"),
      rt_expected = stacked(function(i) plan$time[, i]), mz = of_ions(ions$mz),
      mass_error_ppm = stacked(function(i) plan$ppm[, i]), tolerance_ppm = of_runs(plan$tolerance),
      faint_offset = of_runs(vapply(plan$detectors, `[[`, numeric(1), "faint_offset")),
      faims = of_peaks("faims"), isotope = rep(job$isotope, nrow(ions) * length(runs)),
      file = of_runs(job$paths)
    )
  ), class = "isotopologues")
}

report_extraction <- function(x, unknown) {
  lacking <- x$reason[!is.na(x$reason)]
  inform_plainly(paste0(
    "Measured ", big_number(nrow(x) - length(lacking)), " of ", big_number(nrow(x)), " envelopes",
    if (length(lacking) > 0) paste0("; the others: ", count_reasons(lacking)), ".",
    if (length(unknown) > 0) paste0(" Unknown modifications: ", some_of(unknown), ".")
  ))
}

#' @export
print.isotopologues <- function(x, ...) {
  heading <- paste(big_number(nrow(x)), "isotope envelopes")
  print_table(x, with_counts(heading, x[["reason"]]), columns = 9)
}
