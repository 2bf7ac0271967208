# The kinetics of Bienvenut et al., step by step.

# The poster's rates from one sample. Ks tends to (FCP - 1) / t as Kd tends to 0.
per_time_rates <- function(lpf, fcp, time) {
  old <- ifelse(time > 0 & 1 - lpf > 1e-10, fcp * (1 - lpf), NA_real_)
  kd <- -log(old) / time
  lost <- -expm1(-kd * time)
  ks <- ifelse(abs(lost) < 1e-12, (fcp - 1) / time, kd * (fcp - 1 + lost) / lost)
  list(kd = as.double(kd), ks = as.double(ks))
}

# One entry for each protein in each sample where it has `min_peptides` peptides.
protein_means <- function(points, min_peptides) {
  cells <- number_rows(points$curve, points$sample)
  means <- c(take_rows(points[c("curve", "sample", "time")], cells$first), list(
    n_peptides = distinct_by(points$peptide, cells$id, cells$n),
    lpf = mean_by(points$lpf, cells$id, cells$n),
    fcp = exp(mean_by(points$log_fcp, cells$id, cells$n))
  ))
  take_rows(means, which(means$n_peptides >= min_peptides))
}

# The poster takes a protein as steady only after measuring its amount, so that is the default here.
fcp_for_band <- function(fcp, data) {
  points <- data$points
  if (!is.null(fcp) || !is.null(points[["fcp"]])) {
    return(fcp)
  }
  if (any(points$time == 0 & points[["intensity"]] > 0, na.rm = TRUE)) {
    ps_inform("The steady-state band is checked on FCP from the intensities.
               {.code fcp = \"steady\"} takes every protein as steady.")
    return("measured")
  }
  ps_inform("There are no intensities at time 0 and no {.arg fcp}, so the steady-state band cannot
             be checked: every protein is taken as steady.", class = "proteoshift_doubt")
  NULL
}

# The half-width in log2 FCP that noise alone exceeds, at any time, for 5% of steady proteins. The
# noise is that between replicates. Without those, it is the spread of the proteins at the first
# time, when they have had least time to change. NA with fewer than `min_count` values.
noise_band <- function(means, min_count = 10) {
  cells <- number_rows(means$curve, means$time)
  n <- tabulate(cells$id, cells$n)
  time <- means$time[cells$first]
  change <- mean_by(log2(means$fcp), cells$id, cells$n)
  variance <- sum_by((log2(means$fcp) - change[cells$id])^2, cells$id, cells$n) / (n - 1)
  replicated <- which(n > 1 & time > 0)
  first <- change[time == min(Inf, time[time > 0])]
  sd <- if (length(replicated) >= min_count) {
    noise <- stats::median(variance[replicated] / median_of_variance(n[replicated] - 1))
    n_start <- if (any(time == 0)) stats::median(n[time == 0]) else Inf
    sqrt(noise * (1 / stats::median(n[time > 0]) + 1 / n_start))
  } else if (length(first) >= min_count) {
    stats::mad(first)
  }
  stats::qnorm(1 - 0.025 / max(1, length(unique(time[time > 0])))) * (sd %||% NA_real_)
}

chosen_band <- function(steady_log2, means, measured) {
  band <- if (measured) noise_band(means) else NA_real_
  if (is.numeric(steady_log2)) {
    if (!is.na(band)) {
      ps_inform("The band is {steady_log2} in log2 FCP. The noise of these data gives
                 {signif(band, 2)}, which {.code steady_log2 = \"estimate\"} would use.")
    }
    return(steady_log2)
  }
  if (is.na(band)) {
    ps_abort(c(
      "The steady-state band cannot be derived: that needs the measured FCP of ten proteins.",
      i = "Give {.arg steady_log2} as a number, or give {.arg fcp}."
    ))
  }
  ps_inform("The steady-state band from these data is {signif(band, 3)} in log2 FCP.")
  # Noise-free data must not fail by rounding.
  max(band, 1e-6)
}

inside_band <- function(means, n, steady_log2) {
  times <- number_rows(means$curve, means$time)
  change <- abs(mean_by(log2(means$fcp), times$id, times$n))
  max_by(change, means$curve[times$first], n) <= steady_log2
}

# The slope of the free regression, or of that through the origin where there is only one time.
steady_rates <- function(means, n) {
  y <- -log1p(-means$lpf)
  free <- slope_by(y, means$time, means$curve, n, intercept = TRUE)
  later <- which(means$time > 0)
  origin <- slope_by(y[later], means$time[later], means$curve[later], n, intercept = FALSE)
  one_time <- distinct_by(means$time, means$curve, n) < 2
  free[one_time, ] <- origin[one_time, ]
  cbind(free, origin = origin$slope)
}

fit_published <- function(data, points, min_peptides, steady_log2) {
  n <- nrow(data$curves)
  means <- protein_means(points, min_peptides)
  after_start <- means$time > 0
  fitted <- tabulate(means$curve[after_start], n) > 0
  first_time <- -max_by(-means$time[after_start], means$curve[after_start], n)
  steady_log2 <- chosen_band(steady_log2, means, !is.null(points$shared_variance))
  steady <- inside_band(means, n, steady_log2)
  defined <- 1 - means$lpf > 1e-10
  if (!all(defined)) {
    ps_inform("Left out {sum(!defined)} mean fraction{?s} of 1 or more, which give{?s/} no Kd.")
  }
  means <- take_rows(means, which(defined))
  line <- steady_rates(means, n)

  later <- take_rows(means, which(means$time > 0))
  each <- per_time_rates(later$lpf, later$fcp, later$time)
  average <- lapply(each, slope_by, rep(1, length(later$time)), later$curve, n, intercept = FALSE)
  n_points <- tabulate(later$curve, n)
  pick <- function(if_steady, otherwise) {
    as.double(ifelse(n_points == 0, NA, ifelse(steady, if_steady, otherwise)))
  }
  list(
    kd = pick(line$slope, average$kd$slope), kd_se = pick(line$se, average$kd$se),
    ks = pick(line$slope, average$ks$slope), ks_se = pick(line$se, average$ks$se),
    df = pick(line$df, average$kd$df), kd_origin = pick(line$origin, NA), steady = steady,
    first_time = first_time, last_time = max_by(later$time, later$curve, n),
    n_peptides = distinct_by(points$peptide, points$curve, n), n_points = n_points,
    n_times = distinct_by(later$time, later$curve, n), fitted = fitted,
    steady_log2 = rep(steady_log2, n)
  )
}

#' Each protein's labelling in each sample
#'
#' Use this to look at single samples, or to export one value for each protein and sample. It
#' averages the valid peptides, adds the fold change in protein, and applies the formulas of
#' Bienvenut et al. (2022) to that sample alone. These are the values behind
#' `kd_ks(method = "published")`, before its steady-state band. Its rates hold only for a pulse that
#' arrives at once and in full.
#'
#' @inheritParams kd_ks
#' @param min_peptides Whole number: the peptides that a protein needs in a sample.
#' @return A data.frame with one row for each protein in each sample that has enough peptides:
#' * `protein_id`, `condition`, `sample`, `time`.
#' * `n_peptides`, `lpf`: the number of peptides (`NA` if `x` names none) and their mean fraction.
#' * `fcp`: the protein's abundance against time 0, with `growth`.
#' * `kd`: `-log(fcp * (1 - lpf)) / time`; `NA` at time 0 and where `lpf` is 1 or more.
#' * `ks`: Ks/A, `kd * (fcp - exp(-kd * time)) / (1 - exp(-kd * time))`.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' design <- read_design(proteoshift_example("turnover_design.tsv"))
#' fractions <- labelled_fraction(x, design, enrichment = 0.06075)
#' tail(protein_labelling(fractions, fcp = "measured"))
#' @export
protein_labelling <- function(x, fcp = NULL, min_peptides = 2, growth = NULL, normalise = TRUE) {
  min_peptides <- check_count(min_peptides)
  data <- add_fcp(index_fractions(x), fcp, growth, normalise)
  means <- protein_means(usable_points(data), 1)
  enough <- means$n_peptides >= min_peptides | !data$has_peptides
  if (!all(enough)) {
    ps_inform("Left out {sum(!enough)} mean{?s} of fewer than {min_peptides} peptides.")
  }
  means <- take_rows(means, intersect(order(means$curve, means$time), which(enough)))
  if (!data$has_peptides) means$n_peptides[] <- NA_integer_
  new_table(c(
    take_rows(data$curves[c("protein_id", "condition")], means$curve),
    list(sample = data$labels[means$sample]), means[c("time", "n_peptides", "lpf", "fcp")],
    per_time_rates(means$lpf, means$fcp, means$time)
  ))
}
