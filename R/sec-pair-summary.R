#' Summarise pairs by protein, shift, window or annotation
#'
#' Use this to see what kind of pairs a network holds, or which functions it links.
#' It counts the pairs, and gives their mean and median `r` (or `score`), in the groups of Gilbert's
#' thesis or in those of any other column.
#'
#' @param object A result of [pairwise_pearson()], [sec_network()] or [sec_validate()].
#' @param by `NULL` for each condition as a whole, or one of:
#'   * `"protein"` or `"shift"`. A pair counts once for each of its two proteins. Shifts need pairs
#'     from [pairwise_pearson()] with `candidates`.
#'   * `"annotation"`. A pair counts once for each pair of terms that its proteins have.
#'   * The name of a column, such as `"window"`, `"n_window"`, `"n"` or `"peak_distance"`. Numbers
#'     that are not whole go in bins of 0.05, named by their lower end.
#' @param annotation For `by = "annotation"`: a data.frame of `protein_id` and `term`, as for
#'   [term_enrichment()]. Proteins without a term go under `NA`.
#' @param ... Not used.
#' @seealso [plot.sec_pairs()] draws the result.
#' @return A data.frame of class `sec_pair_summary`, with a row for each `condition` and group
#'   (`protein_id`, `shift`, `term_a` and `term_b`, or the column named).
#'   * `n_pairs`: the pairs.
#'   * `n_proteins`: the proteins in them; by protein or shift, the proteins of that group.
#'   * `mean_r`, `median_r`, or `mean_score`, `median_score` where there is no `r`.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' run <- design[design$condition == "control" & design$replicate == 1, ]
#' pairs <- pairwise_pearson(x, sec_candidates(x, design = run), design = run)
#' summary(pairs, by = "peak_distance")
#' annotation <- read_sheet(proteoshift_example("sec_annotation.tsv"))
#' head(summary(pairs, by = "annotation", annotation = annotation))
#' @export
summary.sec_pairs <- function(object, by = NULL, annotation = NULL, ...) {
  edges <- check_table(object, EDGE_ENDS)
  if (identical(by, "annotation") == is.null(annotation)) {
    ps_abort("{.code by = \"annotation\"} and {.arg annotation} go together; give both.")
  }
  measure <- score_column(edges, "object", c("r", "score"))
  entries <- summary_entries(edges, by, annotation)
  groups <- grouped_rows(entries$keys)
  values <- lapply(groups$rows, function(i) edges[[measure]][entries$row[i]])
  n_proteins <- vapply(groups$rows, function(i) {
    length(unique(unlist(lapply(entries$proteins, `[`, i))))
  }, integer(1))
  averages <- list(vapply(values, mean, numeric(1)), vapply(values, stats::median, numeric(1)))
  new_table(c(
    groups$keys, list(n_pairs = lengths(values), n_proteins = n_proteins),
    stats::setNames(averages, paste0(c("mean_", "median_"), measure))
  ), class = "sec_pair_summary")
}

#' @rdname summary.sec_pairs
#' @export
summary.sec_network <- summary.sec_pairs

# What is counted: each entry's `row` of `edges`, its group as a row of `keys`, and its `proteins`.
summary_entries <- function(edges, by, annotation) {
  row <- seq_len(nrow(edges))
  if (identical(by, "annotation")) {
    terms <- term_pairs(edges, annotation)
    row <- terms$row
    keys <- c(list(condition = edge_conditions(edges)[row]), as.list(terms)[c("term_a", "term_b")])
    return(list(row = row, keys = new_table(keys), proteins = lapply(edges[EDGE_ENDS], `[`, row)))
  }
  if (!identical(by, "protein") && !identical(by, "shift")) {
    return(list(row = row, keys = edge_groups(edges, by), proteins = edges[EDGE_ENDS]))
  }
  ends <- paste0(by, c("_a", "_b"))
  if (!all(ends %in% names(edges))) {
    ps_abort("Shifts need the result of {.fn pairwise_pearson} with {.arg candidates}.")
  }
  keys <- list(rep(edge_conditions(edges), 2), unlist(edges[ends], use.names = FALSE))
  names(keys) <- c("condition", if (by == "protein") "protein_id" else by)
  proteins <- list(c(edges$protein_a, edges$protein_b))
  list(row = c(row, row), keys = new_table(keys), proteins = proteins)
}

# A row for each edge and unordered pair of its proteins' terms.
term_pairs <- function(edges, annotation) {
  proteins <- unique(c(edges$protein_a, edges$protein_b))
  terms <- terms_of_proteins(proteins, annotation_pairs(annotation, NULL, NULL))
  codes <- data.table::data.table(protein = terms$protein_id, code = as.integer(terms$term))
  ends <- lapply(edges[EDGE_ENDS], function(protein) {
    ends <- data.table::data.table(row = seq_along(protein), protein = as.character(protein))
    merge(ends, codes, by = "protein", all.x = TRUE, allow.cartesian = TRUE)
  })
  check_pairs_fit(
    sum(as.double(tabulate(ends[[1]]$row)) * tabulate(ends[[2]]$row)), 100,
    "Use an annotation with fewer terms for each protein, or fewer edges."
  )
  both <- merge(ends[[1]], ends[[2]], by = "row", allow.cartesian = TRUE)
  unique(data.table::data.table(
    row = both$row, term_a = levels(terms$term)[pmin(both$code.x, both$code.y, na.rm = TRUE)],
    term_b = levels(terms$term)[pmax(both$code.x, both$code.y)]
  ))
}

# The width of a bin of correlations or scores.
PAIR_BIN <- 0.05

# A table of each edge's condition and, unless `by` is NULL, its value or bin in that column.
edge_groups <- function(edges, by) {
  keys <- list(condition = edge_conditions(edges))
  if (!is.null(by) && check_string(by) != "condition") {
    values <- edges[[check_choice(by, setdiff(names(edges), EDGE_ENDS))]]
    measured <- is.double(values) && any(values != round(values), na.rm = TRUE)
    keys[[by]] <- if (measured) floor_to(values, PAIR_BIN) else values
  }
  new_table(keys)
}

# The margin keeps 0.7 out of the bin below it, though 0.7 / 0.05 rounds to less than 14.
floor_to <- function(x, step) {
  round(step * floor(x / step + 1e-9), 9)
}

# The distinct rows of a table as `keys`, sorted, and the `rows` that have each.
grouped_rows <- function(keys) {
  group <- data.table::frank(as.list(keys), ties.method = "dense", na.last = TRUE)
  first <- match(seq_len(max(0L, group)), group)
  keys$condition <- as.character(keys$condition)
  list(keys = lapply(keys, `[`, first), rows = unname(split(seq_along(group), group)))
}
