# A screen's design: its samples, its control, and the batches, donors and times to adjust for.

# Two modules correlate at 1 or -1 in any two treatments, which gives no tree.
MIN_MODULES <- 3L

# The shared experiment, as a screen uses it. The result has:
# * `design`: a row for each sample, which is a unit of replication and may be several runs;
# * `experiment`, and `sample_of_run` for each of its runs; `qc` and `blank`: those runs' rows;
# * `control` (or NULL) and `treatments`;
# * `blocks`: covariates of the samples for batch, subject and time, which sum to zero over levels;
# * `strata`: the samples' batches and subjects, each of which may have features of its own;
# * `plate`: for each sample, the set of batches that shared conditions join it to;
# * `replicated`: FALSE where only other times could pass for replicates.
screen_study <- function(design, control, method = "whitened", remove_batch = NULL) {
  whitened <- method == "whitened"
  design <- with_one_control(with_named_roles(design, control, whitened), control)
  design <- with_numbered_order(design)
  warn_of_misnamed(design)
  experiment <- resolve_experiment(design, control)
  sample_of_run <- experiment$observations$unit[experiment$observation]
  runs <- experiment$runs
  samples <- merged_runs(runs, sample_of_run)
  samples$label <- vapply(split_rows(list(sample_of_run)), function(i) {
    sort_text(runs$label[i])[1]
  }, "")
  check_treatments(samples, experiment$control)
  role <- run_roles(experiment$aside)
  study <- list(
    design = samples, experiment = experiment, sample_of_run = sample_of_run,
    qc = experiment$aside[role == "qc", , drop = FALSE],
    blank = experiment$aside[role == "blank", , drop = FALSE],
    control = experiment$control, treatments = setdiff(samples$condition, experiment$control),
    remove_batch = remove_batch %||% (whitened && length(unique(runs[["batch"]])) > 1),
    replicated = !varies_within(samples, "time") ||
      anyDuplicated(number_by(samples, c("condition", "time"))) > 0
  )
  study <- c(study, screen_blocks(study, whitened))
  report_study(study, named_control = !is.null(control))
  study
}

# Sample sheets often name these runs without giving them a role.
ROLE_NAMES <- c(
  qc = "^((pool(ed)?[ _.-]*)?qcs?([ _.-]*pool(ed)?)?[ _.-]*[0-9]*|pool(ed)?|quality.?control)$",
  blank = "^((solvent|extraction|process|method)[ _.-]*)?blanks?[ _.-]*[0-9]*$"
)

with_named_roles <- function(design, control, apply) {
  condition <- fold_case(design$condition)
  role <- rep("sample", nrow(design))
  for (name in names(ROLE_NAMES)) {
    role[grepl(ROLE_NAMES[[name]], condition, perl = TRUE)] <- name
  }
  role[condition %in% fold_case(if (is.atomic(control)) trimws(as_text(control)))] <- "sample"
  named <- unique(design$condition[role != "sample"])
  stated <- any(fold_case(design[["role"]]) %in% ROLES)
  if (length(named) == 0 || stated) {
    return(design)
  }
  apply <- apply && is.null(design[["role"]])
  ps_inform(c(
    "By name, {some_of(named)} {cli::qty(length(named))}{?is/are} pooled QC or blank runs,
     {if (apply) 'and so not screened' else 'yet screened as treatments'}.",
    i = "A column {.field role} of the design says which runs are a sample, qc or blank."
  ))
  if (apply) design$role <- role
  design
}

# A time of injection, such as 2024-03-01 14:05, gives the order too.
with_numbered_order <- function(design) {
  order <- design[["run_order"]]
  stamps <- grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9]{2}:[0-9]{2}|$)", as.character(order))
  if (any(stamps) && all(stamps | is.na(order))) {
    order <- as.character(order)
    design$run_order <- match(order, sort_text(unique(order[stamps])))
  }
  design
}

# What sample sheets call these columns. Left unused, they let plates and drift pass for effects.
COLUMN_SYNONYMS <- c(
  batch = "^(plate|donor|batch)([ _.-]?(id|no|number|name))?$",
  run_order = "^((injection|inj|run|acquisition)[ _.-]?)?order$"
)

warn_of_misnamed <- function(design) {
  given <- c(names(design), if (!is.null(design[["subject"]])) "batch")
  varies <- vapply(design, function(column) length(unique(column)) > 1, NA)
  for (name in setdiff(names(COLUMN_SYNONYMS), given)) {
    found <- names(design)[varies & grepl(COLUMN_SYNONYMS[[name]], fold_case(names(design)))]
    if (length(found) > 0) {
      ps_warn(c(
        "The screen does not use the design's {.field {found}}.",
        i = "Name it {.field {name}} to have it taken into account, or drop it."
      ), class = "proteoshift_ignored_column")
    }
  }
}

# Plates may each name their own control. Where no batch has two of them, they are one condition.
with_one_control <- function(design, control) {
  marked <- run_roles(design) == "control"
  names <- sort_text(unique(design$condition[marked]))
  if (!is.null(control) || length(names) < 2 || is.null(design[["batch"]])) {
    return(design)
  }
  whole <- all(marked[design$condition %in% names])
  controls <- design[marked, ]
  if (whole && !varies_within(controls, "condition", controls["batch"])) {
    ps_inform("The batches' own controls are taken as one, under the first name: {some_of(names)}.")
    design$condition[marked] <- names[1]
  }
  design
}

check_treatments <- function(design, control) {
  treatments <- setdiff(design$condition, control)
  if (length(treatments) < 2) {
    ps_abort(c(
      "A screen compares at least two treatments besides the control, not {length(treatments)}.",
      x = "The design's conditions are {some_of(unique(design$condition))}.",
      i = "Name each sample's treatment in the design's {.field condition} column."
    ))
  }
  n_treated <- sum(design$condition %in% treatments)
  if (n_treated < MIN_MODULES) {
    ps_abort("Modules need {MIN_MODULES} treated samples, not {n_treated}; add replicates.")
  }
  if (length(treatments) == 2) {
    ps_inform("Two treatments have only one possible tree; read their effects and modules instead.")
  }
}

# The columns to adjust for, each as the runs' levels.
block_levels <- function(study) {
  runs <- study$experiment$runs
  if (study$remove_batch) {
    check_table(runs, "batch", "design")
  }
  timed <- varies_within(runs, "time")
  pairing <- intersect(c("subject", "block", "pair"), names(runs))
  recurs <- function(name) anyDuplicated(number_by(study$design, name, name)) > 0
  names <- c(if (study$remove_batch) "batch", Filter(recurs, pairing), if (timed) "time")
  for (name in setdiff(names, "subject")) {
    check_filled(runs, name, "design")
  }
  sapply(names, simplify = FALSE, function(name) {
    level <- as_text(runs[[name]])
    level <- ifelse(level %in% c(NA, ""), study$design$label[study$sample_of_run], level)
    match(level, sort_text(unique(level)))
  })
}

screen_blocks <- function(study, whitened) {
  levels <- block_levels(study)
  plate <- separate_plates(study, levels[["batch"]], whitened)
  columns <- Map(function(level, name) {
    within <- if (name == "batch") plate[study$sample_of_run] else rep(1, length(level))
    do.call(cbind, lapply(split(seq_along(level), within), sum_to_zero, level))
  }, levels, names(levels))
  none <- matrix(0, length(study$sample_of_run), 0)
  blocks <- unname(group_row_means(do.call(cbind, c(list(none), columns)), study$sample_of_run))
  check_separable(study$design$condition, blocks, plate, names(levels))
  first <- !duplicated(study$sample_of_run)
  whole <- function(level) all(level == level[first][study$sample_of_run])
  strata <- Filter(whole, levels[setdiff(names(levels), "time")])
  list(
    blocks = blocks, adjusted_for = names(levels), plate = plate,
    strata = if (whitened) lapply(strata, `[`, first) else list()
  )
}

# Effects of the levels that `rows` have. They sum to zero, so that a condition's mean is that of an
# average batch.
sum_to_zero <- function(rows, level) {
  own <- outer(level, sort(unique(level[rows])), "==")
  own[, -1, drop = FALSE] - own[, 1]
}

# Without a control, plates that share no treatment can still each be centred on their own samples,
# if they have `min_treatments`. In any other design all samples count as one plate.
separate_plates <- function(study, batch, whitened, min_treatments = 3) {
  one <- rep(1L, nrow(study$design))
  if (!whitened || is.null(batch) || !is.null(study$control)) {
    return(one)
  }
  condition <- study$experiment$runs$condition
  plate <- joined_batches(condition, batch)
  enough <- all(tabulate(plate[!duplicated(condition)]) >= min_treatments)
  if (enough) plate[!duplicated(study$sample_of_run)] else one
}

# For each run, the number of the set of batches that its own is joined to by shared conditions.
joined_batches <- function(condition, batch) {
  plate <- match(batch, sort_text(unique(batch)))
  repeat {
    joined <- stats::ave(stats::ave(plate, condition, FUN = min), batch, FUN = min)
    if (all(joined == plate)) {
      return(match(plate, sort(unique(plate))))
    }
    plate <- joined
  }
}

# All comparisons within a plate can be estimated if conditions and blocks share only its mean.
check_separable <- function(conditions, blocks, plate, columns) {
  rank <- function(groups) qr(cbind(indicator_matrix(groups), blocks))$rank - length(unique(groups))
  if (ncol(blocks) > 0 && rank(conditions) < rank(plate)) {
    ps_abort(c(
      "The design's {.field {columns}} {?is/are} confounded with the treatments, and cannot be told
       apart from them: some share no condition with the rest.",
      i = "Give a control that is in each of them.",
      i = "To accept that a difference may be theirs, drop the column from the design, or for
           batches set {.code remove_batch = FALSE}."
    ), class = "proteoshift_confounded")
  }
}

report_study <- function(study, named_control) {
  experiment <- study$experiment
  if (named_control) experiment$control <- NULL
  notes <- c(
    describe_experiment(experiment),
    if (ncol(study$blocks) > 0) {
      paste0("The screen adjusts for the design's ", some_of(study$adjusted_for), ".")
    },
    if (max(study$plate) > 1) {
      "Some batches share no treatment, so each treatment is compared with those of its own."
    },
    if (!study$replicated) "Times are no replicates of each other, so no treatment is tested."
  )
  if (length(notes) > 0) {
    ps_inform("{paste(notes, collapse = ' ')}", class = "proteoshift_design_note")
  }
  if (!study$remove_batch && length(unique(study$experiment$runs[["batch"]])) > 1) {
    ps_inform(
      "The design has batches; {.code remove_batch = TRUE} would remove them.",
      class = "proteoshift_doubt"
    )
  }
}

# Linear values with a column for each sample, from those of the runs.
sample_values <- function(runs, study) {
  experiment <- study$experiment
  if (nrow(study$design) == nrow(experiment$runs)) {
    return(unname(runs[, experiment$runs$label, drop = FALSE]))
  }
  2^column_means_by(observation_values(runs, experiment), experiment$observations$unit)
}
