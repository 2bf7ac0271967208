# Predicted complexes against known ones.

# Two sets match from this overlap score on (Nepusz et al. 2012, Nat Methods 9:471).
MATCH_OVERLAP <- 0.25

# match_known(), for a use that needs complexes; its `members` name their `protein`.
known_complexes <- function(known, ids, arg = "known") {
  gold <- match_known(known, ids)
  if (gold$is_pairs) {
    ps_abort(c(
      "{.arg {arg}} lists pairs, but this needs complexes.",
      i = "Use {.fn sec_validate} for pairs, or name the columns {.field complex} and
           {.field protein_id}."
    ))
  }
  gold$members$protein <- ids[gold$members$protein]
  gold
}

# The columns `match` to `precision` for `members`, a list of positions in `ids`, best first.
matched_complexes <- function(members, ids, gold, principal, min_judged = 5) {
  subunits <- gold$members[gold$members$protein %in% ids, ]
  predicted <- data.table::data.table(
    rank = rep(seq_along(members), lengths(members)), protein = ids[as.integer(unlist(members))]
  )
  # Two rows that stand for one subunit count once, and so does a row that stands for two.
  n_distinct <- function(x, group, n) tabulate(group[number_rows(group, x)$first], n)
  n_known <- nrow(gold$complexes)
  known_size <- pmin(
    n_distinct(subunits$subunit, subunits$complex, n_known),
    n_distinct(subunits$protein, subunits$complex, n_known)
  )
  hits <- merge(predicted, subunits, by = "protein", allow.cartesian = TRUE)
  pair <- number_rows(hits$rank, hits$complex)
  shared <- pmin(
    n_distinct(hits$subunit, pair$id, pair$n), n_distinct(hits$protein, pair$id, pair$n)
  )
  rank <- hits$rank[pair$first]
  known <- hits$complex[pair$first]
  overlap <- shared^2 / lengths(members)[rank] / known_size[known]
  best <- order_text(-overlap, gold$complexes$complex[known])
  best <- best[overlap[best] >= MATCH_OVERLAP & shared[best] >= 2]
  best <- best[match(seq_along(members), rank[best])]
  n_listed <- n_distinct(hits$protein, hits$rank, length(members))
  judged <- principal & n_listed >= pmax(2, lengths(members) / 2)
  precision <- cumsum(judged & !is.na(best)) / cumsum(judged)
  list(
    match = gold$complexes$complex[known[best]],
    match_name = gold$complexes$complex_name[known[best]], match_overlap = overlap[best],
    precision = replace(precision, cumsum(judged) < min_judged, NA_real_)
  )
}
