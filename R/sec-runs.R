# The door of the SEC workflow: tables and designs become a list of runs.

#' SEC runs
#'
#' A run is one pass of one sample over the column. The SEC functions take runs in three forms.
#'
#' * **One table without a design** is one run. The fraction numbers come from the sample names
#'   (`F1 ... F60`, `Ratio.H/L.12`), in numeric order. Names that differ in more than their number
#'   may belong to several runs, and are refused.
#' * **One table with a design** holds a run for each `condition` and `replicate`. The design's
#'   `fraction` numbers the samples; without that column, their names do. The `colData` of a
#'   `SummarizedExperiment` serves as the design. Where a fraction still occurs twice, `specimen`,
#'   `subject`, `time`, `batch` and `run_order` tell the runs apart, in that order. Repeat
#'   injections of one specimen's fraction are averaged in log2, and samples whose `role` is `qc` or
#'   `blank` are left out.
#' * **A list of tables** holds replicates of one condition. A design whose `label` is the list's
#'   names gives each its `condition` and `replicate`. A design with `fraction` describes the
#'   tables' samples instead. A protein group that a later table spells differently (`A;B`, `B;A`,
#'   `A`) takes the earlier name, if they share a member and neither has another match.
#'
#' In one table, two rows that share a member and are never seen in the same run are one protein
#' too. Rows of **peptides** are summed to their proteins: a quarter of the rows repeat a
#' `protein_id`, or some do beside a column `peptide`, or the table comes from [read_features()].
#' **Spectral counts** are recognised as small whole numbers, and are smoothed for [sec_network()],
#' [sec_complexes()] and [elution_change()]. For gels and ion exchange, see [sec_calibrate()].
#'
#' Fractions are whole numbers in the order of collection. They may start anywhere; a gap counts
#' as fractions in which nothing was observed. Monomer masses come from the column `mass_kda`,
#' which [add_annotation()] fills from a FASTA file or a table. Masses in Da are recognised and
#' converted, with a warning.
#'
#' A run is named after its element of the list, or else `<condition>_<replicate>` (`run_1` and so
#' on without conditions). The result of [sec_align()] stands for the runs that went in, with
#' their design.
#'
#' @param x A [quant_table] (or anything that stands for one) or a list of them; see [sec_runs].
#' @param design A data.frame with `label`, and any of `fraction`, `condition` and `replicate`; see
#'   [sec_runs]. `NULL` takes each table as one run.
#' @return These are arguments of other functions.
#' @family SEC-MS
#' @name sec_runs
NULL

# A named list of runs. Each is a list of `name`, `condition`, `replicate` (all text),
# `protein_id`, `mass_kda`, `fraction` (ascending), `values` (proteins x fractions, NA for not
# measured, with the identifiers and the samples' labels as dimnames), `gene`, `design` (what the
# design says of the run as a whole), and `index` (its place in `x`) among `n_runs`.
sec_runs <- function(x, design = NULL) {
  check_not_calibration(design)
  runs <- if (is_aligned(x)) {
    if (!is.null(design)) {
      ps_abort("Aligned runs know their conditions and fractions; leave {.arg design} out.")
    }
    if (inherits(x, "sec_runs")) unclass(x) else list(x)
  } else if (is.list(x) && !is.data.frame(x)) {
    with_common_identifiers(listed_runs(x, design))
  } else {
    with_joined_groups(table_runs(x, design))
  }
  names(runs) <- make.unique(run_field(runs, "name"), sep = "_")
  place <- if (is_aligned(x)) seq_along(runs) else vapply(runs, `[[`, numeric(1), "index")
  index <- rank(unname(place), ties.method = "first")
  for (i in seq_along(runs)) {
    runs[[i]][c("name", "index", "n_runs")] <- list(names(runs)[i], index[i], length(runs))
  }
  runs
}

# The result of sec_align(), or one element of it.
is_aligned <- function(x) {
  is_element <- rlang::is_bare_list(x) && all(c("values", "correction") %in% names(x))
  inherits(x, "sec_runs") || is_element
}

# sec_candidates() takes the calibration second, and the other functions the design.
check_not_calibration <- function(design) {
  if (is_bare_line(design) || setequal(names(design), c("fraction", "mass_kda"))) {
    ps_abort("{.arg design} was given a calibration; name it, as in {.code calibration = }.")
  }
}

table_runs <- function(x, design, arg = "x") {
  input <- protein_input(x, design, arg)
  design <- study_samples(input$design)
  if (!is.null(design[["replicate"]])) {
    check_filled(design, "replicate", "design")
    design$replicate <- trimws(as_text(design$replicate))
  }
  table <- input$table
  proteins <- list(
    protein_id = quant_ids(table), gene = table[["gene"]],
    mass_kda = monomer_masses(table[["mass_kda"]] %||% rep(NA_real_, nrow(table)), arg)
  )
  groups <- run_samples(design)
  columns <- colnames(x) %||% design$label
  runs <- Map(function(samples, name, description) {
    fraction <- sample_fractions(samples, name)
    values <- as.matrix(new_quant_table(proteins["protein_id"], as.list(table)[samples$label]))
    c(
      list(name = name, condition = samples$condition[1]),
      list(replicate = samples[["replicate"]][1] %||% NA_character_), proteins,
      averaged_injections(values, fraction),
      list(design = description, index = min(match(samples$label, columns, length(columns))))
    )
  }, groups, run_names(groups), run_descriptions(groups))
  number_replicates(runs)
}

# The `fraction`s in order, and their `values`: the mean in log2 where one was injected again.
averaged_injections <- function(values, fraction) {
  if (isFALSE(is.unsorted(fraction, strictly = TRUE))) {
    return(list(fraction = unname(fraction), values = values))
  }
  sorted <- order_text(fraction, colnames(values))
  values <- values[, sorted, drop = FALSE]
  fraction <- fraction[sorted]
  for (repeated in unique(fraction[duplicated(fraction)])) {
    injections <- which(fraction == repeated)
    values[, injections[1]] <- 2^observed_means(log2(values[, injections, drop = FALSE]))
  }
  list(fraction = unique(fraction), values = values[, !duplicated(fraction), drop = FALSE])
}

listed_runs <- function(x, design) {
  if (length(x) == 0) {
    ps_abort("{.arg x} is an empty list; it needs a table for each run.")
  }
  labels <- rlang::names2(x)
  args <- paste0("x[[", seq_along(x), "]]")
  names(x) <- ifelse(nzchar(labels), labels, paste0("run_", seq_along(x)))
  check_unique_samples(names(x), "`x`")
  if (!is.null(design)) {
    design <- as_design(design)
    if (is.null(design[["fraction"]])) {
      return(labelled_runs(x, design, args, named = any(nzchar(labels))))
    }
  }
  runs <- do.call(c, unname(Map(element_runs, x, names(x), args, list(design))))
  number_replicates(Map(replace, runs, "index", seq_along(runs)))
}

# The runs of one table of a list, under the part of the design that speaks of its samples.
element_runs <- function(x, name, arg, design) {
  if (!is.null(design)) {
    samples <- sample_candidates(suppressMessages(input_columns(x, "protein_id", arg)))
    own <- !is.na(match_labels(design$label, samples))
    design <- if (any(own)) design[own, , drop = FALSE] else design
  }
  runs <- table_runs(x, design, arg)
  if (length(runs) == 1) {
    runs[[1]]$name <- name
  }
  runs
}

labelled_runs <- function(x, design, args, named) {
  if (!named && nrow(design) == length(x) && !any(design$label %in% names(x))) {
    by_number <- setequal(design$label, seq_along(x))
    names(x) <- if (by_number) seq_along(x) else design$label
    ps_inform("{.arg x} has no names, so its runs are taken as {some_of(names(x))}, in that order.")
  }
  design <- study_samples(match_design(design, names(x)))
  if (!is.null(design[["replicate"]])) {
    design$replicate <- trimws(as_text(design$replicate))
  }
  descriptions <- run_descriptions(split(design, seq_len(nrow(design))))
  runs <- lapply(seq_len(nrow(design)), function(i) {
    at <- match(design$label[i], names(x))
    runs <- element_runs(x[[at]], design$label[i], args[at], NULL)
    if (length(runs) > 1) {
      ps_abort(c(
        "{.arg {args[at]}} holds {length(runs)} runs, but the design labels it as one.",
        i = "Give each run a table of its own."
      ))
    }
    replace(runs[[1]], c("condition", "replicate", "design", "index"), list(
      design$condition[i], design[["replicate"]][i] %||% NA_character_, descriptions[[i]], at
    ))
  })
  number_replicates(runs)
}

# Where a condition's runs have no replicate labels that tell them apart, they are counted.
number_replicates <- function(runs) {
  for (members in split(seq_along(runs), run_field(runs, "condition"))) {
    replicate <- run_field(runs[members], "replicate")
    if (anyNA(replicate) || anyDuplicated(replicate) > 0) {
      for (i in seq_along(members)) runs[[members[i]]]$replicate <- as.character(i)
    }
  }
  runs
}

monomer_masses <- function(mass, arg) {
  impossible <- which(mass < 0 | is.infinite(mass))
  if (length(impossible) > 0) {
    ps_abort(c(
      "{.arg {arg}} has the {.field mass_kda} {mass[impossible[1]]} in row {impossible[1]}.",
      i = "Correct it, or set it to NA."
    ))
  }
  mass[which(mass == 0)] <- NA_real_
  mass <- as_kilodaltons(mass, paste0("`", arg, "`"))
  heavy <- which(mass > HEAVIEST_MONOMER_KDA)
  if (length(heavy) > 0) {
    ps_abort(c(
      "{.arg {arg}} has a {.field mass_kda} in row {heavy[1]} that no single protein reaches.",
      i = "The column seems to mix Da and kDa; give all masses in kDa."
    ))
  }
  mass
}
