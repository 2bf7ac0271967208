#' Known complexes and pairs
#'
#' The argument `known` takes a gold standard as a table, as the path of one, or as a list with the
#' subunits of each complex.
#'
#' * **Complexes**: a column that names the complex, and one with its subunits, either one a row or
#'   joined by `;`, `,` or `|` as CORUM and the Complex Portal give them. Of several columns of
#'   identifiers, the one that matches the most proteins is used.
#' * **Pairs**: two columns of proteins, as from STRING or BioGRID. Every row counts, so filter by
#'   confidence first.
#'
#' A protein group matches through any of its members. Letter case, isoform and gene-model suffixes,
#' `sp|...|` wrappers and STRING's taxon prefix are ignored.
#'
#' A pair of proteins is *known* if they share a complex or a row of pairs. It is *unknown* if the
#' gold standard has both, but not together. Other pairs say nothing, and are not counted.
#'
#' @param known Known complexes or pairs: a data.frame, a path or a list; see [sec_known].
#' @param max_complex_size Number: complexes with more subunits are set aside, and the pairs within
#'   them count neither way. 30 keeps the ribosome and its like from deciding the result.
#' @return These are arguments of other functions.
#' @family SEC-MS
#' @name sec_known
NULL

# A gold standard, matched to the proteins `ids`. A list of `is_pairs`, `complexes` (`complex`,
# `complex_name`, `n_subunits`) and `members`, which has a row for each match: `complex` (a row of
# `complexes`), `subunit` and `protein` (a position in `ids`). A known pair is a complex of two.
match_known <- function(known, ids) {
  proteins <- group_members(ids)
  proteins <- unique(data.table::data.table(
    protein = proteins$row, subunit = subunit_key(proteins$member)
  ))
  listed <- known_cells(known, proteins$subunit)
  keys <- unique(listed$complex)
  subunits <- split_subunits(listed$cell)
  subunits <- unique(data.table::data.table(
    complex = match(listed$complex, keys)[subunits$row], subunit = subunits$subunit
  ))
  members <- merge(subunits, proteins, by = "subunit", allow.cartesian = TRUE)
  if (nrow(members) == 0 && length(ids) > 0) {
    ps_warn(c(
      "No protein is in {.arg known}.",
      x = "The data have {some_of(ids, 3)}; {.arg known} has {some_of(unique(listed$cell), 3)}.",
      i = "Both need the same kind of identifier, from the same species."
    ))
  }
  complexes <- new_table(list(
    complex = keys, complex_name = (listed$name %||% listed$complex)[match(keys, listed$complex)],
    n_subunits = tabulate(subunits$complex, length(keys))
  ))
  list(is_pairs = isTRUE(listed$is_pairs), complexes = complexes, members = members)
}

subunit_key <- function(members) {
  members <- sub("^(uniprotkb:|[0-9]+\\.(?=[A-Z]))", "", members, perl = TRUE, ignore.case = TRUE)
  without_isoform(sub("-PRO_[0-9]+$", "", folded_accession(members)))
}

# One row for each protein that a cell names. The Complex Portal adds a stoichiometry in round
# brackets, puts alternatives in square ones, and lists small molecules and RNAs too.
split_subunits <- function(cells) {
  distinct <- unique(cells)
  text <- gsub("\\b(?:sp|tr)\\|([^|;,]+)(\\|\\w+_\\w+)?", "\\1", distinct, perl = TRUE)
  members <- group_members(gsub("|", ";", gsub("\\([0-9]+\\)|[][()]", "", text), fixed = TRUE))
  other <- grepl("^(CHEBI:|URS[0-9A-F]{10}|CPX-|EBI-|-$)", members$member)
  members <- members[!other & !is_missing_text(members$member), ]
  merge(
    data.table::data.table(row = seq_along(cells), cell = match(cells, distinct)),
    data.table::data.table(cell = members$row, subunit = subunit_key(members$member)),
    by = "cell", allow.cartesian = TRUE
  )
}

# A list of `cell` (text that names subunits), the `complex` of each, and maybe its `name`.
known_cells <- function(known, measured) {
  if (missing(known)) {
    ps_abort("{.arg known} is missing; give known complexes or pairs (see {.code ?sec_known}).")
  }
  if (rlang::is_string(known)) {
    known <- read_known(known)
  } else if (is.matrix(known)) {
    known <- as.data.frame(known)
  }
  if (is.data.frame(known) || inherits(known, "DataFrame")) {
    return(table_cells(check_table(known), measured))
  }
  if (!is.list(known) || !all(vapply(known, is.atomic, logical(1)))) {
    abort_argument(known, "known", "a table of complexes or pairs, a path, or a list of complexes")
  }
  complex <- rlang::names2(known)
  complex <- make.unique(replace(complex, !nzchar(complex), which(!nzchar(complex))))
  list(complex = rep(complex, lengths(known)), cell = as.character(unlist(lapply(known, as_text))))
}

table_cells <- function(known, measured) {
  known <- known[vapply(known, is.atomic, logical(1))]
  if (ncol(known) < 2) {
    ps_abort("{.arg known} needs two columns: a complex and its subunits, or two proteins.")
  }
  columns <- known_columns(known, measured)
  text <- lapply(columns, function(j) trimws(as_text(known[[j]])))
  if (is.null(columns$complex)) {
    ps_inform("{.arg known} is read as pairs, from {some_of(names(known)[unlist(columns)])}.")
    return(list(complex = rep(seq_len(nrow(known)), 2), cell = c(text$a, text$b), is_pairs = TRUE))
  }
  ps_inform(
    "{.arg known} is read as complexes ({some_of(names(known)[columns$complex])}) and their subunits
     ({some_of(names(known)[columns$cell])})."
  )
  unnamed <- which((is.na(text$complex) | !nzchar(text$complex)) & !is_missing_text(text$cell))
  if (length(unnamed) > 0) {
    ps_abort("Row {unnamed[1]} of {.arg known} names no complex; fill it in or remove the row.")
  }
  text
}

# The positions of `a` and `b`, or of `complex`, `cell` and `name`. Headers decide where they can,
# and otherwise which columns hold the measured proteins.
known_columns <- function(known, measured) {
  header <- gsub("[^a-z0-9]", "", tolower(names(known)))
  matches <- vapply(known, function(column) {
    if (is.double(column) && any(column != round(column), na.rm = TRUE)) {
      return(-1)
    }
    sum(unique(split_subunits(as_text(unique(column)))$subunit) %in% measured)
  }, numeric(1))
  ranked <- order(-matches, !grepl("protein|subunit|uniprot|member|identifier", header))
  named <- grep("^(complex|complexid|complexac|complexname|recommendedname)$", header)
  if (length(named) > 0 && length(named) < ncol(known)) {
    is_name <- endsWith(header[named], "name")
    return(list(
      complex = named[order(is_name)][1], name = named[order(!is_name)][1],
      cell = setdiff(ranked, named)[1]
    ))
  }
  stem <- sub("(a|b|1|2)$", "", header)
  twins <- which(stem == stem[ranked[1]] & stem != "v" & stem != "x")
  if (length(twins) == 2) {
    return(list(a = twins[1], b = twins[2]))
  }
  if (matches[ranked[2]] > 0) {
    # A bait with its preys, or a complex named after a subunit? Only the user knows.
    if (matches[ranked[2]] < matches[ranked[1]] / 5) {
      ps_abort(c(
        "It is unclear whether {.arg known} lists complexes or pairs.",
        i = "Name its columns {.field complex} and {.field protein_id}, or {.field protein_a} and
             {.field protein_b}."
      ))
    }
    return(list(a = min(ranked[1:2]), b = max(ranked[1:2])))
  }
  list(complex = setdiff(seq_along(known), ranked[1])[1], cell = ranked[1])
}

# What a gold standard says of the pairs among `n` proteins: which proteins are `listed`, and the
# pair_key() of the `known` pairs and of those that are `ignored`.
known_pairs <- function(gold, n, max_complex_size) {
  members <- gold$members
  size <- gold$complexes$n_subunits[members$complex]
  used <- size >= 2 & size <= max_complex_size
  # Two rows that stand for one protein, such as isoforms, are no interaction.
  same <- keys_within(members$subunit, members$protein, n)
  known <- setdiff(keys_within(members$complex[used], members$protein[used], n), same)
  large <- setdiff(keys_within(members$complex[!used], members$protein[!used], n), known)
  list(
    n = n, listed = seq_len(n) %in% members$protein[used], known = known,
    ignored = union(same, large)
  )
}

keys_within <- function(group, protein, n) {
  members <- unique(data.table::data.table(group, protein))
  check_pairs_fit(
    sum(as.double(tabulate(match(members$group, members$group)))^2), 40,
    "Check that `known` lists complexes, not whole compartments or species."
  )
  pairs <- merge(members, members, by = "group", allow.cartesian = TRUE)
  once <- pairs$protein.x < pairs$protein.y
  unique(pair_key(pairs$protein.x[once], pairs$protein.y[once], n))
}

# Checks an edge table and labels it. A list of the `edges`, their `condition`, the positions `a`
# and `b` of their proteins, `label` (TRUE, FALSE or NA), and known_pairs()' result as `pairs`.
labelled_edges <- function(network, known, max_complex_size, arg = "network") {
  max_complex_size <- check_number(max_complex_size, min = 2, infinite = TRUE)
  edges <- as_edge_table(network, arg)
  ids <- sort_text(unique(c(unique(edges$protein_a), unique(edges$protein_b))))
  a <- match(edges$protein_a, ids)
  b <- match(edges$protein_b, ids)
  key <- pair_key(a, b, length(ids))
  condition <- edge_conditions(edges)
  repeated <- anyDuplicated(data.table::data.table(condition, key))
  if (repeated > 0) {
    ps_abort(c(
      "Row {repeated} of {.arg {arg}} repeats a pair.",
      i = "Give each pair once, or tell the networks apart in a column {.field condition}."
    ))
  }
  pairs <- known_pairs(match_known(known, ids), length(ids), max_complex_size)
  counted <- which(pairs$listed[a] & pairs$listed[b] & a != b)
  counted <- counted[!key[counted] %in% pairs$ignored]
  label <- replace(rep(NA, length(key)), counted, key[counted] %in% pairs$known)
  list(edges = edges, condition = condition, a = a, b = b, label = label, pairs = pairs)
}

# The known pairs among the proteins at the positions `proteins`, as `a` and `b`.
pairs_among <- function(keys, n, proteins) {
  ends <- key_rows(keys, n)
  lapply(ends, `[`, ends$a %in% proteins & ends$b %in% proteins)
}

# The name of the column that ranks the edges.
score_column <- function(edges, arg, preferred = c("score", "r")) {
  column <- intersect(preferred, names(edges))[1]
  if (is.na(column) || !is.numeric(edges[[column]]) || !all(is.finite(edges[[column]]))) {
    ps_abort(c(
      "{.arg {arg}} needs a column {.field score} or {.field r}, with a number in each row.",
      i = "{.fn sec_network} and {.fn pairwise_pearson} make such a table."
    ))
  }
  column
}
