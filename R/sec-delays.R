# How the fractions of one run correspond to another's: turned round, shifted or stretched.

# Statements about the typical protein need this many.
FEWEST_TYPICAL <- 20

# Two runs of one separation keep the order of their peaks at least this well, as Spearman's rho.
LEAST_ORDER <- 0.5

# Proteins x runs: the centre of each maximum and its two neighbours, which resolves less than a
# fraction. NA for profiles that fail the filter.
run_apexes <- function(runs) {
  by_protein(lapply(runs, function(run) {
    profiles <- scan_run(run)
    rows <- seq_along(run$protein_id)
    columns <- outer(match(profiles$peak_fraction, run$fraction), -1:1, "+")
    columns[columns < 1 | columns > length(run$fraction)] <- NA
    weights <- matrix(run$values[cbind(rep(rows, 3), c(columns))], ncol = 3)
    weights <- pmax(weights / weights[, 2] - 0.5, 0)
    apex <- rowSums(weights * run$fraction[columns], na.rm = TRUE) / rowSums(weights, na.rm = TRUE)
    replace(apex, !profiles$passes, NA_real_)
  }), run_proteins(runs))
}

# Runs x runs: the correlation of the peaks' ranks, or 0 where they share too few proteins.
apex_orders <- function(apexes) {
  if (nrow(apexes) < FEWEST_TYPICAL) {
    return(matrix(0, ncol(apexes), ncol(apexes), dimnames = dimnames(apexes)[c(2, 2)]))
  }
  ranks <- apply(apexes, 2, rank, na.last = "keep")
  r <- suppressWarnings(stats::cor(ranks, use = "pairwise.complete.obs"))
  replace(r, is.na(r) | crossprod(!is.na(apexes)) < FEWEST_TYPICAL, 0)
}

apex_offsets <- function(apexes, reference, min_shared = 10) {
  offsets <- vapply(colnames(apexes), function(run) {
    delay <- stats::na.omit(apexes[, run] - apexes[, reference])
    if (length(delay) >= min_shared) stats::median(delay) else NA_real_
  }, numeric(1))
  unname(replace(offsets, reference, 0))
}

# The run of the middle delay, unless one is named. A run that was turned round is not chosen, so
# that the reference's fractions are numbered as the user has them.
reference_run <- function(apexes, reference, turned = FALSE) {
  if (!is.null(reference)) {
    check_string(reference)
    return(check_choice(reference, colnames(apexes)))
  }
  apexes <- apexes[, !turned, drop = FALSE]
  offsets <- apex_offsets(apexes, colnames(apexes)[which.max(colSums(!is.na(apexes)))])
  distance <- abs(offsets - stats::median(offsets, na.rm = TRUE))
  colnames(apexes)[which.min(round(distance, 9))]
}

# Which runs are numbered from the other end than `reference`, or else than most runs.
turned_runs <- function(apexes, reference = NULL) {
  r <- apex_orders(apexes)
  agreeing <- colSums(r >= LEAST_ORDER)
  reference <- reference %||% colnames(r)[order_text(-agreeing, colnames(r))[1]]
  reference <- reference_run(apexes, reference)
  turned <- unname(r[, reference] <= -LEAST_ORDER)
  if (any(turned)) {
    ps_inform(
      "The fractions of {some_of(colnames(r)[turned])} run in the reverse direction to those of
       {some_of(reference)}, and are turned round.",
      class = "proteoshift_direction"
    )
  }
  turned
}

# Records that new fraction = intercept + slope * old fraction, after any earlier correction.
with_correction <- function(run, intercept, slope) {
  earlier <- run$correction %||% c(intercept = 0, slope = 1)
  run$correction <- round(c(intercept = intercept, slope = 0) + slope * earlier, 6)
  run
}

mirrored_run <- function(run) {
  ends <- sum(range(run$fraction))
  run$values <- run$values[, rev(seq_along(run$fraction)), drop = FALSE]
  run$fraction <- rev(ends - run$fraction)
  with_correction(run, ends, -1)
}

shifted_run <- function(run, offset) {
  offset <- if (is.na(offset)) 0 else round(offset)
  run$fraction <- run$fraction - offset
  with_correction(run, 0 - offset, 1)
}

# For each run, whether it is stretched against the reference. In a run that merely ends early, the
# late proteins peak at their next highest place, which looks like a stretch. So the trend must also
# hold among the peaks that lie inside the fractions that both have.
stretched_runs <- function(runs, apexes, reference) {
  vapply(names(runs), function(name) {
    pair <- runs[c(name, reference)]
    sizes <- lengths(lapply(pair, `[[`, "fraction"))
    # Another number of fractions makes a stretch likely, so a smaller one is believed.
    least <- if (sizes[1] == sizes[2]) 1 else 0.5
    if (!has_stretch(apexes[, name], apexes[, reference], least)) {
      return(FALSE)
    }
    common <- intersect(pair[[1]]$fraction, pair[[2]]$fraction)
    if (length(common) < min(sizes) / 2) {
      return(TRUE)
    }
    cut <- run_apexes(lapply(pair, on_fractions, common))
    cut[cut < min(common) + 0.5 | cut > max(common) - 0.5] <- NA
    has_stretch(cut[, 1], cut[, 2], least / 2)
  }, NA, USE.NAMES = FALSE)
}

# Whether the median delays of the first and last third of the proteins differ by `min_fractions`,
# in a trend that noise does not give and that keeps the order of the peaks.
has_stretch <- function(apex, reference, min_fractions, min_z = 4) {
  both <- stats::na.omit(cbind(apex, reference))
  delay <- both[, 1] - both[, 2]
  middle <- rank(rowSums(both)) / (nrow(both) + 1)
  gap <- stats::median(delay[middle > 2 / 3]) - stats::median(delay[middle < 1 / 3])
  if (!isTRUE(abs(gap) >= min_fractions)) {
    return(FALSE)
  }
  z <- sign(gap) * stats::cor(middle, rank(delay)) * sqrt(length(delay))
  ordered <- suppressWarnings(stats::cor(both[, 1], both[, 2], method = "spearman"))
  isTRUE(z >= min_z && ordered >= LEAST_ORDER) && !is.null(stretch_line(apex, reference))
}

# The `intercept` and `slope` that put `apex` onto `reference`, or NULL if none is plausible.
stretch_line <- function(apex, reference, max_stretch = 4) {
  shared <- !is.na(apex + reference)
  middle <- (apex + reference)[shared] / 2
  # Both apexes are noisy, and a fit of one on the other would be too flat. Their difference
  # against their mean treats them alike.
  delay <- quantile_line(middle, (apex - reference)[shared], 0.5)
  slope <- (2 - delay$slope) / (2 + delay$slope)
  if (stats::IQR(middle) >= 2 && slope <= max_stretch && slope >= 1 / max_stretch) {
    list(intercept = -2 * delay$intercept / (2 + delay$slope), slope = slope)
  }
}

stretched_run <- function(run, apex, reference) {
  line <- stretch_line(apex, reference) %||% ps_abort(c(
    "The peaks of run {some_of(run$name)} give no plausible stretch against the reference.",
    i = "Use {.code method = \"shift\"}."
  ))
  run <- mended_run(run)
  moved <- line$intercept + line$slope * run$fraction
  at <- seq(ceiling(min(moved) - 1e-6), floor(max(moved) + 1e-6), fraction_step(run$fraction))
  # Rounding keeps a move by whole fractions from leaking into the neighbours.
  moved <- round(moved, 5)
  nearest <- findInterval(at, (moved[-1] + moved[-length(moved)]) / 2) + 1
  unobserved <- is.na(run$values[, nearest, drop = FALSE])
  # Otherwise profiles would gain observations, and pass the filter for that alone.
  run$values <- replace(interpolated_profiles(run$values, moved, at), unobserved, NA_real_)
  run$fraction <- as.double(at)
  with_correction(run, line$intercept, line$slope)
}

note_stretch <- function(stretched, reference) {
  if (length(stretched) > 0) {
    ps_inform(
      "{some_of(stretched)} {cli::qty(length(stretched))}{?is/are} stretched against
       {some_of(reference)}, and {cli::qty(length(stretched))}{?is/are} interpolated onto its
       fractions."
    )
  }
}

# The `runs` numbered from one end, with their `apexes`, which of them were `turned`, and the
# `reference`. Each run's `correction` starts from the fractions that it came with.
oriented_runs <- function(runs, reference = NULL) {
  runs <- lapply(runs, function(run) run[names(run) != "correction"])
  apexes <- run_apexes(runs)
  turned <- turned_runs(apexes, reference)
  if (any(turned)) {
    runs[turned] <- lapply(runs[turned], mirrored_run)
    apexes <- run_apexes(runs)
  }
  list(
    runs = runs, apexes = apexes, turned = turned,
    reference = reference_run(apexes, reference, turned)
  )
}

# The `runs` on one scale of fractions, but for shifts. If any were `moved`, also the `reference`
# whose fractions those were put on.
rescaled_runs <- function(runs, unstretch = TRUE) {
  oriented <- oriented_runs(runs)
  runs <- oriented$runs
  reference <- oriented$reference
  stretched <- stretched_runs(runs, oriented$apexes, reference)
  if (!unstretch) {
    warn_if_cut_differently(runs[stretched], runs[[reference]])
    stretched[] <- FALSE
  }
  note_stretch(names(runs)[stretched], reference)
  runs[stretched] <- lapply(runs[stretched], function(run) {
    stretched_run(run, oriented$apexes[, run$name], oriented$apexes[, reference])
  })
  moved <- stretched | oriented$turned
  list(runs = runs, moved = moved, reference = if (any(moved)) reference)
}

warn_if_cut_differently <- function(stretched, reference) {
  other <- lengths(lapply(stretched, `[[`, "fraction")) != length(reference$fraction)
  if (any(other)) {
    ps_warn(c(
      "The fractions of {some_of(names(stretched)[other])} differ in number from those of
       {some_of(reference$name)}, and are stretched against them. That will count as change.",
      i = "Use {.fn sec_align} first, or {.code recentre = TRUE}."
    ))
  }
}
