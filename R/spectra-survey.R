# The first pass over each run. It looks at the run's own identifications with wide windows, to
# learn its mass error, its peaks' width and times, and how far the label reaches.

# Wide enough for a time-of-flight instrument that is out of calibration, and for an identification
# on the tail of its peak. Times are in minutes.
SURVEY <- list(
  tolerance_ppm = 30, peak_width = 0.2, time_sd = 0.25, borrowed_time_sd = 0.6,
  detector = list(tall_noise = 3, faint_noise = 3, faint_offset = 0)
)
# On the scale of asin(sqrt()), a binomial has the sd 1 / (2 sqrt(sites)) at any enrichment. These
# steps are one sd for 100 sites.
EXCESS_GRID <- c(0, sin(seq(0.1, 1.5, by = 0.05))^2)
# Runs with fewer ions than this take the other runs' word, and nothing is concluded from them.
FEW_IONS <- 5

# Calls `work(run, i, context)` for each of `tasks`, with one progress bar for them all.
over_runs <- function(tasks, data, context, work) {
  lapply(seq_along(tasks), function(done) {
    i <- data$which[tasks[done]]
    own <- context
    if (!is.null(context$progress)) {
      own$progress <- function(part, whole) context$progress(done - 1 + part / whole, length(tasks))
    }
    run <- data$open[[i]]
    if (is.null(run)) {
      check_file(data$paths[[i]], "spectra")
      run <- open_run(data$paths[[i]])
      on.exit(cpp_close_run(run))
    }
    naming_faults(work(run, i, own), data$paths[[i]])
  })
}

# What `fun` gives for the runs numbered `which`, here or on BiocParallel's workers.
for_each_run <- function(job, which, fun, data, stage) {
  data <- c(job[c("paths", "open", "index", "label")], list(which = which), data)
  do.call(c, run_tasks(length(which), fun, data, job$threads, job$param, stage))
}

# `data$targets` has a table for each run: `ion`, `rt`, `scan` and `q_value`.
survey_runs <- function(tasks, data, context) {
  channels <- channels_needed(data$index, 1)
  settings <- c(SURVEY, data$label, list(excess = EXCESS_GRID, survey = TRUE))
  over_runs(tasks, data, context, function(run, i, context) {
    targets <- data$targets[[i]]
    if (anyNA(targets$rt)) {
      listed <- cpp_list_scans(run, context)
      targets$rt <- first_known(targets$rt, scan_times(targets$scan, listed))
    }
    lost <- sum(is.na(targets$rt))
    best <- best_identifications(targets[!is.na(targets$rt), , drop = FALSE])
    ions <- kernel_ions(data$index, best$ion, channels[best$ion], best$rt, data$time_sd)
    found <- cpp_extract_ions(run, ions, settings, context)
    found$peaks <- new_table(c(best[c("ion", "rt")], list(mz = ions$mz), found$peaks))
    c(found, list(lost = lost, targets = nrow(targets)))
  })
}

# A file of MS1 spectra alone lacks the identified scans, but has those on either side.
scan_times <- function(scans, listed) {
  if (length(listed$scan) < 2 || anyDuplicated(listed$scan) > 0) {
    return(rep(NA_real_, length(scans)))
  }
  stats::approx(listed$scan, listed$time, scans)$y
}

# For each ion, the middle one of its identifications with the lowest q-value.
best_identifications <- function(targets) {
  q <- replace(targets$q_value, is.na(targets$q_value), 0)
  sorted <- order(targets$ion, q, targets$rt)
  ion <- targets$ion[sorted]
  sorted <- sorted[q[sorted] == q[sorted][match(ion, ion)]]
  sizes <- rle(targets$ion[sorted])$lengths
  targets[sorted[cumsum(sizes) - sizes %/% 2], , drop = FALSE]
}

# Marks the peaks whose mass error is the run's usual one as `good`. Chance matches spread over the
# whole tolerance, so the densest stretch of errors is taken as the centre.
with_good_peaks <- function(peaks) {
  half_width <- 6
  errors <- sort(peaks$ppm)
  near <- findInterval(errors + half_width, errors) - findInterval(errors - half_width, errors)
  centre <- stats::median(errors[abs(errors - errors[which.max(near)]) <= half_width])
  off <- abs(peaks$ppm - centre)
  peaks$agrees <- (off <= half_width) %in% TRUE
  spread <- stats::mad(off[which(off <= 2 * half_width)], 0)
  peaks$good <- (off <= max(half_width, 3 * spread)) %in% TRUE
  peaks
}

# Of true identifications most have a peak at one mass error. Of others, a fifth of the chance
# matches do, which is the share of the tolerance that agrees.
check_survey <- function(survey, path) {
  source <- some_of(basename(path))
  if (survey$scans == 0) {
    ps_abort(c(
      "{source} has no MS1 spectra{if (survey$negative_scans > 0) ' of positive ions' else ''}.",
      i = "Isotopologues are measured in MS1. Convert the run again without filtering those out."
    ))
  }
  refuse <- function(evidence, fix = "Check that each search result goes with its own run.") {
    heading <- "The identifications given for {source} seem to be from another run."
    ps_abort(
      c(heading, x = evidence, i = fix),
      class = "proteoshift_other_run", .envir = parent.frame()
    )
  }
  if (survey$lost > survey$targets / 2) {
    refuse(
      "{survey$lost} of their {survey$targets} scan numbers are not in it.",
      "Check the files, or give retention times in {.field rt}."
    )
  }
  peaks <- survey$peaks
  times <- survey$times
  within <- peaks$rt >= times[1] - SURVEY$time_sd & peaks$rt <= times[2] + SURVEY$time_sd
  if (nrow(peaks) > 0 && !any(within)) {
    refuse(
      "Their times start at {signif(min(peaks$rt), 4)}; it spans {signif(times, 4)} minutes.",
      "Check the files, and that {.field rt} is in minutes."
    )
  }
  n <- sum(within)
  if ((n >= FEW_IONS || n < nrow(peaks) / 2) && sum(peaks$agrees) < n / 4) {
    refuse(
      "Only {sum(peaks$agrees)} of {n} identified ions have a peak at their mass and time.",
      "Check the files and the modifications, and that the MS1 spectra are of high resolution."
    )
  }
}

# Whether the spectra show the cysteines that were written bare as carbamidomethylated.
is_alkylated <- function(surveys, ions) {
  good <- unlist(lapply(surveys, function(survey) survey$peaks$ion[survey$peaks$good]))
  sum(ions$alkylated[good] %in% TRUE) >= sum(ions$alkylated[good] %in% FALSE)
}

# A robust curve of y on x, as a function that is level beyond the data. Few points give a constant.
# Each stretch of the curve rests on `least` points or more.
smooth_curve <- function(x, y, least, span = 0.2) {
  if (length(unique(x)) < least) {
    level <- if (length(y) > 0) stats::median(y) else 0
    return(function(at) rep(level, length(at)))
  }
  sorted <- order(x, y)
  curve <- stats::lowess(x[sorted], y[sorted], f = min(1, max(span, 2 * least / length(x))))
  stats::approxfun(curve$x, curve$y, rule = 2, ties = list("ordered", mean))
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
