# What a design says about the experiment: which runs are one observation, which observations
# come from one subject, and which condition is the reference. Every test starts here.

STUDY_COLUMNS <- c("specimen", "fraction", "subject", "batch", "time", "role", "run_order")

# Columns whose numbers are names, so that their mean would mean nothing.
FACTOR_COLUMNS <- c("replicate", "fraction", "specimen", "subject", "batch", "block", "pair")

# `design` has passed as_design(), with a row for each run; SEC gives it without `fraction`.
# `honours` names the STUDY_COLUMNS that the caller takes into account; it is told of the others.
# `link_replicates` takes a replicate that recurs over time as one subject, which is the safe
# reading where the design does not say. `apart` names further columns that tell runs apart.
# The result has:
# * `runs`: the design's rows that enter a test, and `aside`: its qc and blank rows;
# * `observation`: for each of `runs`, its row in `observations`;
# * `observations`: a design with a row for each, labelled as its first run. Its `unit` numbers
#   the units of replication: a subject within a condition, or else the observation itself;
# * `conditions` in the design's order, and `control`, one of them or NULL.
resolve_experiment <- function(design, control = NULL, honours = STUDY_COLUMNS,
                               link_replicates = TRUE, apart = character()) {
  role <- run_roles(design)
  warn_unhonoured(design, role, honours)
  warn_misspelt_columns(design)
  tested <- !"role" %in% honours | role %in% c("sample", "control")
  if (!any(tested)) {
    ps_abort("Every run of {.arg design} has the {.field role} qc or blank; none can be tested.")
  }
  runs <- design[tested, , drop = FALSE]
  used <- runs[setdiff(names(runs), setdiff(STUDY_COLUMNS, honours))]
  warn_twin_runs(used, apart)
  warn_misspelt_conditions(runs$condition)
  observation <- number_observations(used)
  observations <- merged_runs(runs, observation)
  observations$unit <- number_units(observations[names(used)], link_replicates)
  list(
    runs = runs, aside = design[!tested, , drop = FALSE], observation = observation,
    observations = observations, conditions = unique(runs$condition),
    control = reference_condition(control, runs$condition, role[tested])
  )
}

# Whether `name` takes several values among the rows that agree in `within`.
varies_within <- function(design, name, within = design["condition"]) {
  !is.null(design[[name]]) &&
    do.call(number_rows, unname(c(within, design[name])))$n > do.call(number_rows, unname(within))$n
}

# Numbers the rows that agree in `columns`, as far as the design has them. A row without a value
# in `filled` stands alone.
number_by <- function(design, columns, filled = NULL) {
  keys <- lapply(design[intersect(columns, names(design))], as_text)
  alone <- if (!is.null(filled)) seq_len(nrow(design)) * (keys[[filled]] %in% c(NA, ""))
  do.call(number_rows, unname(c(keys, list(alone))))$id
}

number_observations <- function(runs) {
  if (!is.null(runs[["specimen"]])) {
    return(number_by(runs, c("condition", "specimen", "subject", "time"), "specimen"))
  }
  if (!varies_within(runs, "fraction")) {
    return(seq_len(nrow(runs)))
  }
  sample <- number_by(runs, c("condition", "replicate", "subject", "time", "batch"))
  if (number_rows(sample, as_text(runs$fraction))$n < nrow(runs)) {
    ps_abort(c(
      "{.arg design} lists fractions, but does not say which of them make up one sample.",
      i = "Add a column {.field specimen}, with one name for all the runs of a sample."
    ))
  }
  sample
}

merged_runs <- function(runs, observation) {
  members <- split_rows(list(observation))
  new_table(Map(function(column, name) {
    first <- column[!duplicated(observation)]
    if (name == "label" || !is.atomic(column) || identical(first[observation], column)) {
      first
    } else if (is.numeric(column) && !name %in% FACTOR_COLUMNS) {
      mean_by(as.double(column), observation, length(members))
    } else {
      join <- function(rows) paste(sort_text(unique(as_text(column[rows]))), collapse = "+")
      vapply(members, join, "")
    }
  }, runs, names(runs)))
}

# The column that says which observations come from one source, or NULL.
subject_column <- function(observations, link_replicates = TRUE) {
  linked <- link_replicates && varies_within(observations, "time")
  found <- intersect(c("subject", "specimen", if (linked) "replicate"), names(observations))
  if (length(found) > 0) found[1]
}

number_units <- function(observations, link_replicates) {
  source <- subject_column(observations, link_replicates)
  if (is.null(source)) {
    return(seq_len(nrow(observations)))
  }
  number_by(observations, c("condition", source), source)
}

# The control as the design spells it.
reference_condition <- function(control, conditions, role) {
  if (!is.null(control)) {
    return(match_condition(control, unique(conditions), "control"))
  }
  marked <- unique(conditions[role == "control"])
  if (length(marked) > 1 || any(role[conditions %in% marked] != "control")) {
    ps_warn(c(
      "The {.field role} control does not mark one whole condition, but runs of {some_of(marked)}.",
      i = "No reference is taken from it. Name one with {.arg control}."
    ))
  } else if (length(marked) == 1) {
    return(marked)
  }
  NULL
}

match_condition <- function(x, conditions, arg) {
  given <- is.atomic(x) && length(x) == 1
  found <- if (given) match(fold_case(trimws(as_text(x))), fold_case(conditions)) else NA
  if (is.na(found) && identical(conditions, ONE_CONDITION)) {
    ps_abort(c(
      "{.arg {arg}} must name a condition, but the design has no column {.field condition}.",
      i = "Add that column, or check how its name is spelled."
    ))
  }
  if (is.na(found)) {
    abort_argument(x, arg, paste("one of the conditions", some_of(conditions)))
  }
  conditions[found]
}

warn_twin_runs <- function(runs, apart) {
  if (is.null(runs[["replicate"]]) || !is.null(runs[["specimen"]])) {
    return(invisible())
  }
  columns <- c("condition", "time", "enrichment", FACTOR_COLUMNS, apart)
  twin <- number_by(runs, columns, "replicate")
  shared <- runs$label[twin %in% twin[duplicated(twin)]]
  if (length(shared) > 0) {
    ps_warn(c(
      "Some runs share a condition and a replicate, yet count as independent:
       {some_of(shared, 4)}.",
      i = "If they are injections of one sample, give them one name in a column {.field specimen}.",
      i = "If they are different samples, give each its own {.field replicate}."
    ), class = "proteoshift_twin_runs")
  }
}

warn_unhonoured <- function(design, role, honours) {
  repeats <- function(name, within = NULL) {
    !is.null(design[[name]]) && anyDuplicated(number_by(design, c(within, name), name)) > 0
  }
  differs <- function(name) length(unique(design[[name]])) > 1
  matters <- c(
    specimen = repeats("specimen", "condition"), fraction = varies_within(design, "fraction"),
    subject = repeats("subject"), batch = differs("batch"), time = varies_within(design, "time"),
    role = any(role %in% c("qc", "blank")), run_order = differs("run_order")
  )
  ignored <- setdiff(names(which(matters)), honours)
  if (length(ignored) > 0) {
    ps_warn(c(
      "This function cannot take the design's {.field {ignored}} into account.",
      i = "Analyse runs that do not differ there, or drop that from the design to accept it."
    ), class = "proteoshift_ignored_column")
  }
}

# A rows x observations matrix of log2 values, from linear `values` with the runs' labels as column
# names. Fractions are summed, and repeat injections are averaged in log2.
observation_values <- function(values, experiment) {
  runs <- experiment$runs
  if (!identical(colnames(values), runs$label)) {
    values <- values[, runs$label, drop = FALSE]
  }
  observation <- experiment$observation
  if (!varies_within(runs, "fraction", list(observation))) {
    return(column_means_by(log2(unname(values)), observation))
  }
  do.call(cbind, lapply(split_rows(list(observation)), function(members) {
    members <- members[order_text(runs$label[members])]
    fractionated_values(unname(values[, members, drop = FALSE]), as_text(runs$fraction[members]))
  }))
}

# The n-th runs of all fractions make up the n-th injection. Where only some fractions were injected
# again, such a sum would lack the others, so each fraction's injections are averaged first.
fractionated_values <- function(values, fraction) {
  total <- function(x, group) {
    sums <- t(rowsum(t(x), group, na.rm = TRUE))
    unname(log2(replace(sums, sums == 0, NA)))
  }
  fraction <- match(fraction, unique(fraction))
  if (length(unique(tabulate(fraction))) > 1) {
    return(total(2^column_means_by(log2(values), fraction), rep(1, max(fraction))))
  }
  injections <- total(values, data.table::rowid(fraction))
  column_means_by(injections, rep(1L, ncol(injections)))
}
