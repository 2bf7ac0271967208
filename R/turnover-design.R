# The design of a labelling series. labelled_fraction() copies its columns into each row, and the
# kinetics resolve the experiment from those, so that it survives subsetting and a CSV file.

study_columns <- function(x) {
  x[intersect(c("replicate", setdiff(STUDY_COLUMNS, "time")), names(x))]
}

# The `design`, and for each of `labels` its row in `samples`. A sample without a time takes no
# part, for its `reason`.
turnover_samples <- function(design, labels) {
  design <- as_design(design)
  if (is_text(design[["time"]])) design$time <- without_time_units(design$time)
  design <- as_design(design, "time")
  design$time <- time_column(design, "design")
  labels <- trimws(labels)
  matched <- match_design(design, unique(labels[!is.na(labels)]))
  aside <- run_roles(matched) %in% c("qc", "blank")
  matched$time[aside] <- NA_real_
  row <- match(labels, matched$label)
  samples <- matched[row, , drop = FALSE]
  samples$reason <- first_reason(
    "sample not in the design" = is.na(row), "qc or blank run" = aside[row]
  )
  list(samples = samples, design = design)
}

# Numbers the runs of a table of fractions, as number_rows() does. Each run has its `time`, its
# `observation` (NA if it takes no part) and its `fraction`, and each observation its `unit` and
# one of `labels`. `experiment` is NULL if the table says nothing about the study.
fraction_runs <- function(x, time, condition, control, honours) {
  study <- study_columns(x)
  sample <- if (!is.null(x[["sample"]])) key_column(x, "sample")
  # A column `fraction` that changes within a sample is no fraction of that sample.
  if (is.null(sample) || varies_within(x, "fraction", list(sample))) {
    study$fraction <- NULL
  }
  # Without names or peptides, each row is a sample.
  own <- if (length(study) + length(sample) + length(x[["peptide"]]) == 0) seq_len(nrow(x))
  keys <- if (is.null(sample)) study else study[names(study) != "replicate"]
  runs <- do.call(number_rows, unname(c(list(sample, own, time, condition), keys)))
  runs[c("time", "observation", "unit")] <- list(time[runs$first], seq_len(runs$n), seq_len(runs$n))
  runs$labels <- sample[runs$first] %||% rep(NA_character_, runs$n)
  placed <- which(!is.na(runs$time) & !is.na(condition[runs$first]))
  if (length(study) == 0 || length(placed) == 0) {
    return(runs)
  }
  rows <- runs$first[placed]
  runs$label <- make.unique(first_known(runs$labels, paste("run", seq_len(runs$n))))
  design <- new_table(c(
    list(label = runs$label[placed], condition = condition[rows], time = time[rows]),
    take_rows(study, rows)
  ))
  # Replicate 1 of each time is, as a rule, another plant or animal.
  experiment <- resolve_experiment(design, control, honours, link_replicates = FALSE)
  row <- match(runs$label, experiment$runs$label)
  runs$observation <- experiment$observation[row]
  runs$fraction <- experiment$runs[["fraction"]][row]
  runs$labels <- runs$labels[match(experiment$observations$label, runs$label)]
  runs$unit <- replicated_units(experiment$observations)
  c(runs, list(experiment = experiment))
}

# One subject cannot show how subjects differ, so in such a condition its samples stand in.
replicated_units <- function(observations) {
  condition <- number_rows(observations$condition)
  alone <- distinct_by(observations$unit, condition$id, condition$n)[condition$id] == 1
  number_rows(observations$unit, alone * seq_along(alone))$id
}

# Makes one point of an ion's rows in one observation. `sample` comes as the run.
observed_points <- function(points, runs) {
  run <- points$sample
  if (!identical(runs$observation, seq_len(runs$n))) {
    points$sample <- runs$observation[run]
  }
  if (anyDuplicated(runs$observation, incomparables = NA) > 0) {
    points <- merged_points(points, runs$fraction[run])
  }
  independent <- identical(runs$unit, seq_along(runs$unit))
  points$unit <- if (independent) points$sample else runs$unit[points$sample]
  points
}

# Labelled fractions are averaged by their precision. Intensities are averaged in logarithms over
# repeat injections, and summed over the fractions of a sample.
merged_points <- function(points, fraction) {
  cells <- number_rows(points$curve, points$ion, points$sample)
  merged <- take_rows(points, cells$first)
  weight <- point_weights(points) * !is.na(points$lpf)
  total <- sum_by(weight, cells$id, cells$n)
  for (name in intersect(c("lpf", "lpf_se", "offset", "censored", "label_share"), names(points))) {
    merged[[name]] <- finite_or_na(sum_by(weight * points[[name]], cells$id, cells$n) / total)
  }
  if (!is.null(points[["fcp"]])) {
    merged$fcp <- exp(mean_by(log(points$fcp), cells$id, cells$n))
  }
  if (!is.null(points$intensity)) {
    parts <- number_rows(cells$id, fraction)
    intensity <- exp(mean_by(log(points$intensity), parts$id, parts$n))
    merged$intensity <- sum_by(intensity, cells$id[parts$first], cells$n)
  }
  merged
}

point_weights <- function(points) {
  se <- points[["lpf_se"]]
  if (all(is.na(se))) {
    return(rep(1, length(points$time)))
  }
  if (anyNA(se)) se[is.na(se)] <- stats::median(se, na.rm = TRUE)
  1 / pmax(se, 1e-6)^2
}

# The columns that a comparison must adjust for: batches, and subjects in several conditions.
study_blocks <- function(observations) {
  first <- number_rows(observations$condition, observations[["subject"]])$first
  subjects <- stats::na.omit(as_text(observations[["subject"]][first]))
  c(
    if (length(unique(observations[["batch"]])) > 1) "batch",
    if (anyDuplicated(subjects[nzchar(subjects)]) > 0) "subject"
  )
}
