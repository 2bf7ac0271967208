#' Find every peak of each profile, and the share that is assembled
#'
#' Use this to learn how much of a protein is assembled. Many proteins elute twice: in a complex and
#' alone. [sec_candidates()] sees only the taller peak; this function sees each.
#'
#' Failed fractions (see [sec_quality()]) and single missing values are interpolated, and the
#' profile is smoothed with weights 1, 2, 1. It is then cut where the signal ends, and in each
#' valley that lies `min_dip` below the lower of its two sides. A shoulder without a valley belongs
#' to its peak. SILAC ratios are not amounts, so on them the shares say little.
#'
#' @inheritParams sec_candidates
#' @param min_height Number from 0 to 1: the lowest peak, as a share of the highest.
#' @param min_dip Number from 0 to 1: the depth of a valley that separates two peaks.
#' @param min_width Whole number: the observed fractions that a peak needs.
#' @return A data.frame of class `sec_peaks`, with a row for each peak of each protein in each run.
#'   A protein without a peak has one row of class `"sparse"`.
#'   * `protein_id`, `mass_kda`: as in `x`.
#'   * `peak`, `n_peaks`: the peak's number in the order of elution, and the protein's count.
#'   * `peak_fraction`, `first_fraction`, `last_fraction`: its smoothed maximum and its extent.
#'   * `height`: relative to the protein's highest point.
#'   * `share`: its part of the protein's summed signal.
#'   * `apparent_kda`, `mass_ratio`, `class`: as in [sec_candidates()] with `rule = "ratio"`.
#'   * `assembled_share`: of the signal in all the protein's peaks, the part in `"complex"` ones.
#'   * `run`, `condition`, `replicate`: the run; see [sec_runs].
#' @examples
#' profile <- 3e6 * dnorm(1:30, 10, 1.5) + 1e6 * dnorm(1:30, 22, 1.5)
#' x <- data.frame(protein_id = "A", mass_kda = 50, t(profile))
#' sec_peaks(x, calibration = sec_calibrate(c(8, 22), c(2500, 50)))
#' @family SEC-MS
#' @export
sec_peaks <- function(x, design = NULL, calibration = NULL, complex_ratio = 2, min_height = 0.1,
                      min_dip = 0.3, min_width = 3, threads = NULL, assay = NULL) {
  runs <- sec_runs(with_assay(x, assay), design)
  rules <- list(
    check_number(complex_ratio, min = 1), check_number(min_height, 0, 1),
    check_number(min_dip, 0, 1), check_count(min_width), threads
  )
  lines <- run_lines(runs, calibration, required = TRUE)
  tables <- mapply(run_peaks, runs, lines, MoreArgs = rules, SIMPLIFY = FALSE)
  peaks <- stack_runs(tables, runs, "sec_peaks")
  note_unclassified(peaks$class[is.na(peaks$peak) | peaks$peak == 1], lines, "have no peak")
  peaks
}

run_peaks <- function(run, calibration, complex_ratio = 2, min_height = 0.1, min_dip = 0.3,
                      min_width = 3, threads = NULL) {
  run <- mended_run(run)
  found <- run_kernel(
    cpp_elution_peaks(run$values, min_height, min_dip, min_width, kernel_context(threads))
  )
  n_peaks <- tabulate(found$row, length(run$protein_id))
  row <- rep(seq_along(n_peaks), pmax(n_peaks, 1))
  peak <- replace(sequence(pmax(n_peaks, 1)), n_peaks[row] == 0, NA)
  found <- lapply(found, `[`, replace(cumsum(!is.na(peak)), is.na(peak), NA))
  apparent_kda <- apparent_mass_kda(calibration, run$fraction[found$apex])
  mass_ratio <- apparent_kda / run$mass_kda[row]
  class <- replace(ratio_classes(mass_ratio, complex_ratio), is.na(peak), "sparse")
  assembled <- rowsum(found$share * (mass_ratio > complex_ratio), row) / rowsum(found$share, row)
  new_table(list(
    protein_id = run$protein_id[row], mass_kda = run$mass_kda[row], peak = peak,
    n_peaks = n_peaks[row], peak_fraction = run$fraction[found$apex],
    first_fraction = run$fraction[found$first], last_fraction = run$fraction[found$last],
    height = found$height, share = found$share, apparent_kda = apparent_kda,
    mass_ratio = mass_ratio, class = class, assembled_share = assembled[row]
  ))
}

#' @export
print.sec_peaks <- function(x, n = 10, ...) {
  print_table(x, paste("SEC peaks:", big_number(nrow(x)), "rows"), n)
}
