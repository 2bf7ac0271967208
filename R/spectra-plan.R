# From the surveys to the settings of the second pass: where, how widely and how far to look.

# The usual enrichments of partial labelling. Channels always reach that far, since a label that
# low hides in the natural envelope until much of the protein is new.
USUAL_EXCESS <- c("15N" = 0.07, "2H" = 0.05, "13C" = 0.02)
# Above this, new protein stands apart from old, with an envelope of its own.
HIGH_EXCESS <- 0.2

# What the second pass needs. Matrices have a row for each ion of `ion` and a column for each run.
extraction_plan <- function(job, survey, n_channels, tolerance_ppm, correct_faint) {
  ions <- job$index$ions
  peaks <- lapply(survey$runs, `[[`, "peaks")
  widths <- vapply(peaks, function(run) stats::median(run$width[run$good]), numeric(1))
  usual_width <- if (all(is.na(widths))) SURVEY$peak_width else stats::median(widths, na.rm = TRUE)
  widths[is.na(widths)] <- usual_width
  windows <- search_windows(survey$runs, ions$form, widths)
  unaligned <- names(job$paths)[windows$shared < min(FEW_IONS, max(ions$form) / 2)]
  if (length(job$paths) > 1 && length(unaligned) > 0) {
    ps_warn(c(
      "Too few peptides are shared with the other runs to align {some_of(unaligned)}.",
      i = "Ions that were not identified there may be missed or mistaken; see {.field identified}."
    ))
  }
  ion <- intersect(survey$listed, which(!is.na(ions$mz + windows$time[ions$form, 1])))
  time <- windows$time[ions$form[ion], , drop = FALSE]
  calibrations <- lapply(peaks, mass_calibration)
  ppm <- time
  for (i in seq_along(peaks)) ppm[, i] <- calibrations[[i]]$error(time[, i], ions$mz[ion])
  label <- label_reach(peaks, job$isotope)
  needed <- channels_needed(job$index, label$most)[ion]
  tolerance <- tolerance_ppm %||% vapply(calibrations, `[[`, numeric(1), "tolerance")
  list(
    ion = ion, time = time, time_sd = windows$sd[ions$form[ion], , drop = FALSE], ppm = ppm,
    # Few channels may be asked for, but it takes the whole envelope to recognise an ion.
    channels = pmax(needed, n_channels %||% 0), n_channels = n_channels %||% max(needed, 7),
    faims = strongest_voltages(peaks, nrow(ions))[ion], excess = label$excess, widths = widths,
    tolerance = rep_len(tolerance, length(peaks)),
    detectors = lapply(peaks, run_detector, correct_faint)
  )
}

# The patterns' `excess` to look for in each run, and the `most` that the channels must reach. A
# high label is spread far wider than a binomial in real samples, and few ions cannot show that
# there is none, so then the channels reach to full labelling.
label_reach <- function(peaks, isotope) {
  usual <- USUAL_EXCESS[[isotope]]
  is_known <- vapply(peaks, function(run) sum(run$good), numeric(1)) >= 2 * FEW_IONS
  seen <- lapply(peaks, labels_seen)
  seen[!is_known] <- list(if (any(is_known)) unlist(seen[is_known]) else seq_along(EXCESS_GRID))
  excess <- lapply(seen, function(steps) {
    EXCESS_GRID[sort(union(which(EXCESS_GRID <= usual), steps))]
  })
  most <- max(unlist(excess), usual)
  list(excess = excess, most = if (most > HIGH_EXCESS) 1 else most)
}

# One FAIMS voltage for each ion, so that its areas compare between runs.
strongest_voltages <- function(peaks, n_ions) {
  peaks <- data.table::rbindlist(lapply(peaks, `[`, c("ion", "faims", "total", "good")))
  rows <- order(-peaks$total)
  rows <- rows[peaks$good[rows]]
  peaks$faims[rows][match(seq_len(n_ions), peaks$ion[rows])]
}

# The run's mass `error(time, mz)` and the `tolerance` around it, both in ppm.
mass_calibration <- function(peaks) {
  peaks <- peaks[peaks$good, , drop = FALSE]
  by_time <- smooth_curve(peaks$apex, peaks$ppm, 30)
  by_mz <- smooth_curve(peaks$mz, peaks$ppm - by_time(peaks$apex), 30, span = 2 / 3)
  error <- function(time, mz) by_time(time) + by_mz(mz)
  between <- stats::mad(peaks$ppm - error(peaks$apex, peaks$mz), 0)
  scatter <- sqrt(between^2 + stats::median(peaks$ppm_sd)^2)
  # Faint isotopologues stray further than the tall peaks that were surveyed.
  least <- if (nrow(peaks) < FEW_IONS) 15 else 6
  list(error = error, tolerance = min(SURVEY$tolerance_ppm, max(least, 5 * scatter, na.rm = TRUE)))
}

# How a run's intensities scatter and fall short, as Detector in detector.h has it. The floor keeps
# a run with hardly any noise from seeing an overlap in every ripple.
run_detector <- function(peaks, correct_faint) {
  peaks <- peaks[peaks$good, , drop = FALSE]
  is_tall <- peaks$total > stats::median(peaks$total)
  noise <- function(of) {
    of <- of[!is.na(of)]
    if (length(of) < FEW_IONS) SURVEY$detector$tall_noise else max(0.2, stats::median(of))
  }
  list(
    tall_noise = noise(peaks$noise[is_tall]), faint_noise = noise(peaks$noise[!is_tall]),
    faint_offset = if (correct_faint) faint_offset(peaks$faint_offset) else 0
  )
}

# By how many detection limits a run's peaks fall short: the ions' median, drawn towards 0 by its
# error as James and Stein do. Resolved fine structure that sinks under the limit mimics up to a
# quarter, so less than `least`, or than twice the error, leaves the run alone.
faint_offset <- function(offsets, least = 0.4, most = 3) {
  offsets <- offsets[!is.na(offsets)]
  centre <- stats::median(offsets)
  if (length(offsets) < FEW_IONS || centre < least) {
    return(0)
  }
  variance <- pi / 2 * stats::mad(offsets)^2 / length(offsets)
  if (variance > centre^2 / 4) 0 else min(most, centre - variance / centre)
}

# The steps of EXCESS_GRID at which a run shows label. Another ion can mimic label on one peptide,
# so several of the stronger half must agree.
labels_seen <- function(peaks) {
  peaks <- peaks[peaks$good, , drop = FALSE]
  strong <- peaks$total >= stats::median(peaks$total) | nrow(peaks) < 2 * FEW_IONS
  step <- match(peaks$excess[strong & peaks$labelled_share > 0.03], EXCESS_GRID)
  counts <- tabulate(step, length(EXCESS_GRID))
  support <- as.vector((abs(outer(seq_along(counts), seq_along(counts), "-")) <= 1) %*% counts)
  which(counts > 0 & support >= max(0.15 * sum(strong), min(3, sum(strong) / 2)))
}
