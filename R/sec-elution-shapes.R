# The runs of a comparison, brought onto common fractions and rows, and the centres of their
# profiles.

# The `fraction`s that all runs cover, and each run's `values` there for the proteins `ids`: 0 for
# not observed, and NA for a protein that is not well measured.
common_profiles <- function(runs, ids) {
  ranges <- vapply(runs, function(run) range(run$fraction), numeric(2))
  fraction <- all_fractions(runs)
  fraction <- fraction[fraction >= max(ranges[1, ]) & fraction <= min(ranges[2, ])]
  check_common_fractions(length(fraction))
  list(fraction = fraction, values = lapply(runs, function(run) {
    columns <- match(fraction, run$fraction)
    values <- if (anyNA(columns)) {
      interpolated_profiles(run$values, run$fraction, fraction)
    } else if (length(columns) < length(run$fraction)) {
      run$values[, columns, drop = FALSE]
    } else {
      run$values
    }
    values <- zero_filled(values)
    dimnames(values) <- NULL
    usable <- scan_run(run)$measured & rowSums(values) > 0
    values[match(ids, replace(run$protein_id, !usable, NA)), , drop = FALSE]
  }))
}

# Aligning runs costs a few fractions at the ends. Beyond that, the reader should know.
warn_if_range_is_short <- function(runs, least_share = 0.8) {
  ranges <- vapply(runs, function(run) range(run$fraction), numeric(2))
  common <- c(max(ranges[1, ]), min(ranges[2, ]))
  if (diff(common) > 0 && diff(common) < least_share * max(ranges[2, ] - ranges[1, ])) {
    ps_warn(
      "Only the fractions {common[1]} to {common[2]} are in every run, so a change outside them is
       not seen.",
      class = "proteoshift_poor_run"
    )
  }
}

# Each run's `profiles`, summing to 1, and proteins x runs matrices of their `centres` and `widths`.
elution_shapes <- function(common, ids, censored) {
  fraction <- common$fraction
  profiles <- lapply(common$values, function(values) values / row_maxima(values))
  floor <- if (censored) common_floor(profiles) else 0
  profiles <- lapply(profiles, function(values) {
    values <- pmax(values - floor, 0)
    values / rowSums(values)
  })
  centres <- lapply(profiles, function(values) drop(values %*% fraction))
  # With independent relative errors in the fractions, a centre's variance is proportional to this.
  widths <- Map(function(values, centre) {
    rowSums((values * outer(centre, fraction, "-"))^2)
  }, profiles, centres)
  same_ids <- rep(list(ids), length(profiles))
  list(
    fraction = fraction, profiles = profiles, centres = by_protein(centres, same_ids),
    widths = by_protein(widths, same_ids)
  )
}

# A protein that merely becomes scarcer loses its minor peaks to the detection limit, and so seems
# to move. Each of its profiles is therefore lowered by the highest limit among its runs: the
# smallest height observed in a profile that has missing values.
common_floor <- function(profiles, highest = 0.5) {
  limits <- lapply(profiles, function(values) lowest_observed(values) * (rowSums(values == 0) > 0))
  pmin(highest, do.call(pmax, c(unname(limits), na.rm = TRUE)))
}

lowest_observed <- function(values) {
  -row_maxima(-replace(values, which(values == 0), Inf))
}

recentred <- function(centres, min_shared = FEWEST_TYPICAL) {
  complete <- centres[stats::complete.cases(centres), , drop = FALSE]
  if (nrow(complete) < min_shared) {
    ps_inform("Fewer than {min_shared} proteins are well measured in every run; none is recentred.")
    return(centres)
  }
  delays <- apply(complete - rowMeans(complete), 2, stats::median)
  delays <- delays - stats::median(delays)
  large <- abs(delays) >= 0.5
  if (any(large)) {
    removed <- toString(sprintf("%+.1f in %s", delays[large], colnames(centres)[large]))
    ps_inform("Delays that the median protein shows were removed, in fractions: {removed}.")
  }
  sweep(centres, 2, delays)
}

compare_mean_profiles <- function(shapes, is_after) {
  means <- lapply(list(before = !is_after, after = is_after), function(side) {
    total <- Reduce(`+`, lapply(shapes$profiles[side], zero_filled))
    sums <- rowSums(total)
    total / replace(sums, sums == 0, NA)
  })
  list(
    peak_before = shapes$fraction[max.col(means$before, "last")],
    peak_after = shapes$fraction[max.col(means$after, "last")],
    distance = rowSums(abs(means$after - means$before)) / 2
  )
}
