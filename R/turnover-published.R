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

inside_band <- function(means, n, steady_log2) {
  times <- number_rows(means$curve, means$time)
  change <- abs(mean_by(log2(means$fcp), times$id, times$n))
  max_by(change, means$curve[times$first], n) <= steady_log2
}

# The least-squares slope of `y` on `x` in each group, through the origin or with an intercept.
slope_by <- function(y, x, group, n, intercept) {
  if (intercept) {
    x <- x - mean_by(x, group, n)[group]
    y <- y - mean_by(y, group, n)[group]
  }
  xx <- sum_by(x^2, group, n)
  slope <- finite_or_na(sum_by(x * y, group, n) / xx)
  df <- tabulate(group, n) - 1 - intercept
  squares <- sum_by((y - slope[group] * x)^2, group, n)
  data.frame(slope = slope, se = finite_or_na(sqrt(squares / pmax(df, 0) / xx)), df = df)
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

fit_published <- function(data, min_peptides, steady_log2) {
  n <- nrow(data$curves)
  points <- usable_points(data)
  means <- protein_means(points, min_peptides)
  after_start <- means$time > 0
  fitted <- tabulate(means$curve[after_start], n) > 0
  first_time <- -max_by(-means$time[after_start], means$curve[after_start], n)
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
    n_times = distinct_by(later$time, later$curve, n), fitted = fitted
  )
}

#' Each protein's labelling in each sample
#'
#' Averages the valid peptides of each protein in each sample, adds the fold change in protein, and
#' applies the formulas of Bienvenut et al. (2022) to that sample alone. These are the values behind
#' `kd_ks(method = "published")`, before its steady-state band.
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
