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

# The surveys of all `runs`, and which of the ions are `listed` in the result.
survey_series <- function(job, ids) {
  ions <- job$index$ions
  ids$ion <- job$index$ion
  usable <- is.na(ions$problem[ids$ion])
  if (!any(usable)) {
    ps_abort(c(
      "No identified peptide has a known mass: {count_reasons(ions$problem)}.",
      x = "One is {some_of(ions$peptide[1])}.",
      i = "{.help isotope_envelope} says how to write modifications."
    ))
  }
  runs <- seq_along(job$paths)
  targets <- split(ids[usable, c("ion", "rt", "scan", "q_value")], factor(ids$run[usable], runs))
  data <- list(targets = targets, time_sd = SURVEY$time_sd)
  marked <- function(survey, keep = TRUE) {
    survey$peaks <- with_good_peaks(survey$peaks[rep_len(keep, nrow(survey$peaks)), , drop = FALSE])
    survey$peaks$borrowed <- logical(nrow(survey$peaks))
    survey
  }
  surveys <- lapply(for_each_run(job, runs, survey_runs, data, "Surveying the runs"), marked)
  listed <- rep(TRUE, nrow(ions))
  if (!all(is.na(ions$alkylated))) {
    alkylated <- is_alkylated(surveys, ions)
    listed <- !ions$alkylated %in% !alkylated
    surveys <- lapply(surveys, function(survey) marked(survey, listed[survey$peaks$ion]))
    ps_inform(paste(
      "No modification is written on cysteine. From the spectra, it is taken as",
      "{if (alkylated) 'carbamidomethylated' else 'unmodified'}."
    ))
  }
  for (i in runs) check_survey(surveys[[i]], job$paths[[i]])
  identified <- matrix(FALSE, nrow(ions), length(runs))
  identified[cbind(ids$ion, ids$run)] <- TRUE
  list(runs = with_borrowed_ions(surveys, job), listed = which(listed), identified = identified)
}

# A run with hardly any identifications, such as a heavily labelled one, is calibrated and aligned
# on the strongest ions of the best run.
with_borrowed_ions <- function(surveys, job, most = 500) {
  n_good <- vapply(surveys, function(survey) sum(survey$peaks$good), numeric(1))
  poor <- which(n_good < 2 * FEW_IONS & n_good < max(n_good) / 2)
  if (length(poor) == 0) {
    return(surveys)
  }
  best <- surveys[[which.max(n_good)]]$peaks
  best <- best[utils::head(order(!best$good, -best$total), min(most, max(n_good))), ]
  lent <- new_table(list(ion = best$ion, rt = best$apex, q_value = numeric(nrow(best))))
  data <- list(targets = rep(list(lent), length(surveys)), time_sd = SURVEY$borrowed_time_sd)
  surveys[poor] <- Map(function(own, survey) {
    peaks <- with_good_peaks(survey$peaks)
    peaks$borrowed <- rep(TRUE, nrow(peaks))
    # Chance matches must not calibrate a blank, or another fraction.
    if (sum(peaks$agrees) >= nrow(peaks) / 4) {
      own$peaks <- rbind(own$peaks, peaks[!peaks$ion %in% own$peaks$ion, ])
    }
    own
  }, surveys[poor], for_each_run(job, poor, survey_runs, data, "Aligning the runs"))
  surveys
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

# Whether each identification lies between the feet of its peak, or within `width` of them.
is_on_peak <- function(peaks, width) {
  peaks$rt >= peaks$start - width & peaks$rt <= peaks$end + width
}

check_survey <- function(survey, path) {
  source <- some_of(basename(path))
  if (survey$scans == 0) {
    ps_abort(c(
      "{source} has no MS1 spectra{if (survey$negative_scans > 0) ' of positive ions' else ''}.",
      i = "Isotopologues are measured in MS1. Convert the run again without filtering those out."
    ))
  }
  if (survey$lost > survey$targets / 2) {
    abort_other_run(
      "{survey$lost} of their {survey$targets} scan numbers are not in it.",
      "Check the files, or give retention times in {.field rt}."
    )
  }
  peaks <- survey$peaks
  times <- survey$times
  within <- peaks$rt >= times[1] - SURVEY$time_sd & peaks$rt <= times[2] + SURVEY$time_sd
  if (nrow(peaks) > 0 && !any(within)) {
    abort_other_run(
      "Their times start at {signif(min(peaks$rt), 4)}; it spans {signif(times, 4)} minutes.",
      "Check the files, and that {.field rt} is in minutes."
    )
  }
  check_surveyed_peaks(peaks, sum(within), source)
}

# Of `n` true identifications most have a peak at one mass error. Of others, a fifth of the chance
# matches do, which is the share of the tolerance that agrees.
check_surveyed_peaks <- function(peaks, n, source) {
  if ((n >= FEW_IONS || n < nrow(peaks) / 2) && sum(peaks$agrees) < n / 4) {
    abort_other_run(
      "Only {sum(peaks$agrees)} of {n} identified ions have a peak at their mass and time.",
      paste(
        "Check the files, the modifications and {.arg isotope}. The MS1 spectra must be of high",
        "resolution, and within {SURVEY$tolerance_ppm} ppm of the true masses."
      )
    )
  }
  # Another injection of the same sample has the same ions, at somewhat different times.
  on_peak <- sum(peaks$good & is_on_peak(peaks, stats::median(peaks$width[peaks$good])))
  if (n < 2 * FEW_IONS || on_peak >= 0.4 * n) {
    return(invisible())
  }
  fix <- "Check that the search result is this run's, with its own times, and that it was filtered."
  if (on_peak < 0.2 * n) {
    abort_other_run("Only {on_peak} of {n} ions were identified while their peak eluted.", fix)
  }
  ps_warn(
    c("Only {on_peak} of the {n} ions identified in {source} have a peak at that time.", i = fix),
    class = "proteoshift_other_run"
  )
}

# The texts, and `source`, are filled in from the caller's variables.
abort_other_run <- function(evidence, fix) {
  heading <- "The identifications given for {source} seem to be from another run."
  ps_abort(
    c(heading, x = evidence, i = fix),
    class = "proteoshift_other_run", .envir = parent.frame()
  )
}

# Whether the spectra show the cysteines that were written bare as carbamidomethylated.
is_alkylated <- function(surveys, ions) {
  good <- unlist(lapply(surveys, function(survey) survey$peaks$ion[survey$peaks$good]))
  sum(ions$alkylated[good] %in% TRUE) >= sum(ions$alkylated[good] %in% FALSE)
}
