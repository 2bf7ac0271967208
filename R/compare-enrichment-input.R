# The sets and the annotation of term_enrichment(), each brought to one shape.

as_proteins <- function(x, arg) {
  if (!is_text(x) && length(x) > 0) {
    abort_argument(x, arg, "a character vector of proteins")
  }
  x <- trimws(as.character(x))
  unique(x[!is.na(x) & nzchar(x)])
}

# A list of `keys` (columns with a value for each set), `members` and, where the input implies
# them, `backgrounds` and the members that went `up`.
protein_sets <- function(sets, group, direction) {
  if (is.data.frame(sets) && is.null(group) && is_test_result(sets)) {
    return(significant_sets(sets, direction))
  }
  if (direction != "either") {
    ps_abort("{.arg direction} applies only to the result of a test, such as {.fn lfq_test}.")
  }
  if (is.data.frame(sets)) {
    return(grouped_sets(sets, group))
  }
  if (!is.list(sets)) {
    sets <- list(set = sets)
  }
  if (length(sets) > 0 && (!rlang::is_named(sets) || anyDuplicated(names(sets)) > 0)) {
    ps_abort("Each element of the list {.arg sets} needs a name of its own.")
  }
  list(keys = list(set = as.character(names(sets))), members = lapply(sets, as_proteins, "sets"))
}

significant_sets <- function(sets, direction) {
  sets <- top_table(sets, "sets")
  sets <- sets[!is.na(sets$P.Value), ]
  if (nrow(sets) > 0 && looks_filtered(sets)) {
    ps_warn(c(
      "Every protein in {.arg sets} is significant, or shows some change.",
      i = "Give the whole result, not a subset: its other rows are the background."
    ))
  }
  keys <- sets[intersect(c("species", "contrast"), names(sets))]
  key <- do.call(number_rows, unname(keys))
  proteins <- function(rows) split(sets$id[rows], factor(key$id, seq_len(key$n))[rows])
  up <- sets$logFC > 0
  wanted <- switch(direction, either = TRUE, up = up, down = !up)
  list(
    keys = keys[key$first, , drop = FALSE], backgrounds = proteins(TRUE),
    members = proteins(which(sets$significant & wanted)), up = proteins(which(up))
  )
}

# A whole result has proteins that stayed as they were.
looks_filtered <- function(tests) {
  all_moved <- tests$effect[1] == "logFC" && min(abs(tests$logFC)) > 0.3
  all(tests$significant) || max(tests$P.Value) < 0.3 || isTRUE(all_moved)
}

grouped_sets <- function(sets, group) {
  others <- setdiff(names(sets), "protein_id")
  group <- group %||% c(intersect(c("set", "module", "cluster"), others), NA)[1]
  if (anyNA(group) && length(others) != 1) {
    ps_abort(c(
      "It is not clear which column of {.arg sets} groups the proteins.",
      i = "Name it in {.arg group}, or give the proteins as a character vector."
    ))
  }
  group <- check_string(if (anyNA(group)) others else group, "group")
  sets <- check_table(sets, c("protein_id", group))
  ids <- as_text(sets$protein_id)
  keys <- sort_text(unique(sets[[group]]))
  list(
    keys = stats::setNames(list(keys), group),
    members = lapply(split(ids, match(sets[[group]], keys)), as_proteins, "sets"),
    backgrounds = rep(list(as_proteins(ids, "sets")), length(keys))
  )
}

# Respells the sets' members as the background has them.
with_background <- function(sets, background) {
  ids <- unique(as.character(unlist(sets$members)))
  found <- match_groups(ids, background)
  inside <- group_members(background)
  open <- is.na(found)
  found[open] <- inside$row[match_groups(folded_groups(ids[open]), folded_accession(inside$member))]
  if (length(ids) > 0 && all(is.na(found))) {
    ps_abort(c(
      "No protein of {.arg sets} is in the background.",
      x = "The sets have {some_of(ids, 3)}; the background has {some_of(background, 3)}.",
      i = "Use the same kind of identifier in both."
    ))
  }
  if (anyNA(found)) {
    lost <- ids[is.na(found)]
    ps_inform("Left out {length(lost)} protein{?s} that the background lacks: {some_of(lost, 4)}.")
  }
  respell <- function(members) as_proteins(background[found[match(members, ids)]], "sets")
  for (part in intersect(c("members", "up"), names(sets))) {
    sets[[part]] <- lapply(sets[[part]], respell)
  }
  sets$backgrounds <- rep(list(background), length(sets$members))
  sets
}

# MapMan's files have 'at1g01010', in quotes and small letters.
folded_accession <- function(members) {
  toupper(accession_of(gsub("^'|'$", "", members)))
}

folded_groups <- function(ids) {
  members <- group_members(ids)
  folded <- split(folded_accession(members$member), factor(members$row, seq_along(ids)))
  vapply(folded, paste, "", collapse = ";", USE.NAMES = FALSE)
}

# The annotation's `proteins`, and its `pairs` of one accession and one term.
annotation_pairs <- function(annotation, term, sep) {
  annotation <- check_table(annotation, if (!is.null(term)) check_string(term))
  if (ncol(annotation) < 2 || nrow(annotation) == 0) {
    ps_abort("{.arg annotation} needs rows, with a column of proteins and a column of terms.")
  }
  id <- intersect(c("protein_id", setdiff(names(annotation), c(term, "term"))), names(annotation))
  term <- term %||% intersect(c("term", id[-1]), names(annotation))[1]
  if (length(id) > 2 && term == id[2]) {
    ps_inform("Terms are taken from column {some_of(term)}; {.arg term} chooses another.")
  }
  ids <- as_text(annotation[[id[1]]])
  pairs <- merge(
    data.table::as.data.table(group_members(ids)), split_terms(as_text(annotation[[term]]), sep),
    by = "row", allow.cartesian = TRUE
  )
  list(
    proteins = as_proteins(ids, "annotation"),
    pairs = data.table::data.table(accession = folded_accession(pairs$member), term = pairs$term)
  )
}

# Names of terms hold commas and spaces, so those separate only codes.
split_terms <- function(cells, sep) {
  if (is.null(sep)) {
    code <- "[A-Za-z:_]+[0-9]{4,}"
    codes <- grepl(paste0("^\\s*", code, "([,[:space:]]+", code, ")+\\s*$"), cells)
    cells[codes] <- gsub("[,[:space:]]+", ";", cells[codes])
  }
  terms <- strsplit(cells, check_string(sep %||% "[;|]", "sep"))
  term <- trimws(as.character(unlist(terms)))
  named <- !is_missing_text(term) & term != "-"
  data.table::data.table(row = rep(seq_along(cells), lengths(terms))[named], term = term[named])
}

# One row for each protein and term.
terms_of_proteins <- function(proteins, known) {
  proteins <- as.character(proteins)
  members <- group_members(proteins)
  accession <- folded_accession(members$member)
  exact <- accession %in% known$pairs$accession
  join <- function(use, simplify) {
    merge(
      data.table::data.table(row = members$row[use], accession = simplify(accession[use])),
      data.table::data.table(accession = simplify(known$pairs$accession), term = known$pairs$term),
      by = "accession", allow.cartesian = TRUE
    )
  }
  pairs <- rbind(join(exact, identity), join(!exact, without_isoform))
  pairs <- unique(pairs, by = c("row", "term"))
  if (length(proteins) > 0 && nrow(pairs) == 0) {
    ps_abort(c(
      "No protein has a term in {.arg annotation}.",
      x = "The proteins are {some_of(proteins, 3)}; it has {some_of(known$proteins, 3)}.",
      i = "Put the same kind of identifier in its {.field protein_id} column."
    ))
  }
  n_bare <- length(proteins) - length(unique(pairs$row))
  if (n_bare > 0) {
    ps_inform("{big_number(n_bare)} of {big_number(length(proteins))} proteins have no term.")
  }
  pairs <- pairs[order(pairs$row), ]
  terms <- sort_text(unique(pairs$term))
  list(protein_id = proteins[pairs$row], term = factor(pairs$term, terms))
}
