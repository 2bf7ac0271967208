# What the reports do to their input before the analysis.

names_species <- function(x) {
  !all(is.na(stated_species(quietly(as_quant_table(x)))))
}

# Gene names and descriptions only: the species were settled by assign_species(), and a database
# may cover just one of them.
with_database_names <- function(x, database) {
  known <- database[!is_artefact(database$protein_id), , drop = FALSE]
  is_quant <- inherits(x, "quant_table")
  ids <- if (is_quant) all_member_ids(x) else feature_proteins(x)
  found <- match_groups(unique(ids), known$protein_id)[match(ids, unique(ids))]
  named <- if (is_quant) as.list(quant_annotation(x)) else x
  for (name in intersect(c("gene", "description"), names(known))) {
    values <- first_known(named[[name]], known[[name]][found])
    if (!all(is.na(values))) named[[name]] <- values
  }
  if (is_quant) keep_design(new_quant_table(named, quant_samples(x)), x) else named
}

# A run that was deleted from the design must not be normalised with the others, or warned of.
designed_samples <- function(x, design) {
  samples <- quant_samples(x)
  kept <- seq_along(samples) %in% match_labels(as_design(design)$label, names(samples))
  # Labels that match nothing are for the test to explain.
  if (all(kept) || sum(kept) < nrow(design)) {
    return(x)
  }
  ps_inform("Left out, as the design does not list them: {some_of(names(samples)[!kept])}.")
  x[setdiff(names(x), names(samples)[!kept])]
}

# A screen's feature is a protein itself, unless its table says which it comes from.
feature_proteins <- function(x) {
  x[["protein_id"]] %||% x[["meta_proteins"]] %||% x[["feature_id"]]
}

# A named list with a table for each measure of amount that the file has.
further_metrics <- function(path, arguments) {
  tables <- lapply(METRIC_QUANTITIES, function(quantity) {
    tryCatch(
      quietly(do.call(read_proteins, c(list(path, quantity), arguments))),
      proteoshift_error = function(error) NULL
    )
  })
  Filter(Negate(is.null), tables)
}

# A row for each protein of a list of tables, with whatever names and masses they give it.
report_proteins <- function(tables) {
  parts <- lapply(unname(tables), function(table) {
    annotation <- as.list(quant_annotation(quietly(as_quant_table(table))))
    names(annotation)[names(annotation) == id_column(annotation)] <- "protein_id"
    annotation[intersect(c("protein_id", "gene", "description", "mass_kda"), names(annotation))]
  })
  proteins <- as.data.frame(data.table::rbindlist(parts, fill = TRUE))
  proteins[!duplicated(proteins$protein_id), , drop = FALSE]
}

# The comparisons of a SEC report: each other condition against `before`, the control or the first,
# unless `after` names one.
report_pairs <- function(x, design, before, after, control) {
  runs <- quietly(sec_runs(x, design))
  conditions <- unique(run_field(runs, "condition"))
  roles <- vapply(runs, function(run) run_roles(new_table(as.list(run$design), 1)), "")
  control <- reference_condition(control, unname(run_field(runs, "condition")), roles)
  pairs <- before_after_pairs(conditions, before, after, control, several = TRUE)
  data.frame(after = conditions[pairs[, 1]], before = conditions[pairs[, 2]])
}
