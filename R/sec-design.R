# Which samples of a design make up each run, and what the design says of that run.

# The columns that can tell two runs of one condition and replicate apart, in the order tried.
RUN_COLUMNS <- c("specimen", "subject", "time", "batch", "run_order")

# Quality controls and blanks are no elution of a sample.
study_samples <- function(design) {
  warn_misspelt_columns(design)
  role <- tolower(trimws(as_text(design[["role"]] %||% NA)))
  aside <- role %in% c("qc", "blank")
  if (!all(role %in% c("sample", "control", "qc", "blank", "", NA))) {
    return(design[names(design) != "role"])
  }
  if (!any(aside)) {
    return(design)
  }
  if (all(aside)) {
    ps_abort("Every sample's {.field role} is qc or blank; {.arg design} needs samples too.")
  }
  ps_inform("Left out as qc or blank: {some_of(design$label[aside], 4)}.")
  design[!aside, , drop = FALSE]
}

# A list with the design's rows for each run.
run_samples <- function(design) {
  by_columns <- function(samples, columns) {
    lapply(split_rows(samples[columns]), function(rows) samples[rows, , drop = FALSE])
  }
  groups <- by_columns(design, intersect(c("condition", "replicate"), names(design)))
  for (column in intersect(RUN_COLUMNS, names(design))) {
    groups <- do.call(c, lapply(groups, function(samples) {
      parts <- if (!is_one_run(samples)) by_columns(samples, column)
      if (are_whole_runs(parts)) parts else list(samples)
    }))
  }
  groups
}

is_one_run <- function(samples) {
  if (is.null(samples[["fraction"]])) {
    return(names_one_run(samples$label))
  }
  anyDuplicated(fraction_numbers(samples$fraction)) == 0
}

# A column such as the plate or the order of injection may cut across runs. Its parts are then
# single samples, or hold different fractions.
are_whole_runs <- function(parts) {
  if (length(parts) < 2 || any(vapply(parts, nrow, integer(1)) == 1)) {
    return(FALSE)
  }
  fractions <- lapply(parts, function(samples) unique(fraction_numbers(samples[["fraction"]])))
  everywhere <- Reduce(intersect, fractions)
  length(everywhere) >= length(unique(unlist(fractions))) / 2
}

# <condition>_<replicate>, and then whatever else it takes to tell the runs apart.
run_names <- function(groups) {
  first <- do.call(rbind, lapply(groups, utils::head, 1))
  unnamed <- first$condition == ONE_CONDITION
  name <- replace(first$condition, unnamed, "run")
  if (!is.null(first[["replicate"]])) {
    name <- paste(name, first$replicate, sep = "_")
  }
  for (column in intersect(RUN_COLUMNS, names(first))) {
    longer <- paste(name, as_text(first[[column]]), sep = "_")
    helps <- name %in% name[duplicated(name) & !duplicated(longer)]
    name[helps] <- longer[helps]
  }
  replace(name, name == "run", "run_1")
}

# For each run, a list of its values in the columns that describe whole runs.
run_descriptions <- function(groups) {
  columns <- intersect(c("replicate", RUN_COLUMNS, "role"), names(groups[[1]]))
  varies <- vapply(columns, function(column) {
    any(vapply(groups, function(samples) length(unique(samples[[column]])) > 1, logical(1)))
  }, logical(1))
  unusable <- setdiff(columns[varies], "run_order")
  if (length(unusable) > 0) {
    ps_warn(c(
      "{.field {unusable}} of {.arg design} differ{?s/} between the fractions of one run, and
       cannot be used.",
      i = "Give all fractions of a run one value, or remove the column."
    ))
  }
  lapply(unname(groups), function(samples) {
    # Each fraction is an injection of its own; the run counts as made when its first one was.
    first <- order(samples[["run_order"]] %||% 1)[1]
    description <- lapply(samples[setdiff(columns, unusable)], `[`, first)
    description[names(description) != "replicate" | !is.na(description)]
  })
}
