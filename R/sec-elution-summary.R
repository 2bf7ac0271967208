#' Sum up changes in elution by complex
#'
#' Use this after [elution_change()] to see what happened to each complex: whether it moved as a
#' whole, lost or gained single members, or stayed as it was.
#'
#' The members of a complex move together, so they are not independent evidence. A complex's p-value
#' is therefore Simes's: that of its most changed members, allowing for how many it has. Complexes
#' that were found in the condition before show what was lost, and those of the condition after show
#' what was gained.
#'
#' @param object A result of [elution_change()].
#' @param complexes A result of [sec_complexes()], or known complexes in any form of [sec_known].
#'   `NULL` counts the proteins of each contrast.
#' @param ... Not used.
#' @return Without `complexes`, a data.frame of each `contrast` with its `n_proteins`, `n_tested`,
#'   `n_significant` and `agreement`. Otherwise a data.frame with a row for each contrast and each
#'   complex that has a member in `object`, by rising p-value.
#'   * `complex`, `complex_name`, `contrast`; from [sec_complexes()] also `condition` and
#'     `variant_of`.
#'   * `n_tested`, `n_significant`: its members that were tested, and that changed.
#'   * `verdict`: `"whole"` if over half of them changed, and at least two; `"part"` if some did;
#'     `"none"`; or `NA` if none was tested.
#'   * `change`, `moved_share`: the medians over the members that changed, or over all if none did.
#'   * `from_fraction`, `to_fraction`: the move of the most typical of those members.
#'   * `p_value`, `fdr`: see Details; adjusted by Benjamini and Hochberg in each contrast.
#'   * `moved`: the members that changed, by gene name where there is one.
#' @examplesIf rlang::is_installed("limma")
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' change <- elution_change(x, design, test = "profile", control = "control")
#' head(summary(change, complexes = proteoshift_example("sec_complexes.tsv")))
#' @family SEC-MS
#' @export
summary.elution_change <- function(object, complexes = NULL, ...) {
  object <- check_table(object, c("protein_id", "contrast", "change", "p_value", "significant"))
  # Results of the first release lack these.
  absent <- setdiff(c("moved_share", "from_fraction", "to_fraction", "agreement"), names(object))
  object[absent] <- list(rep(NA_real_, nrow(object)))
  if (is.null(complexes)) {
    return(summarise_groups(object, "contrast", function(rows) {
      list(
        n_proteins = nrow(rows), n_tested = sum(!is.na(rows$p_value)),
        n_significant = sum(rows$significant %in% TRUE), agreement = rows$agreement[1]
      )
    }))
  }
  object$protein_id <- as_text(object$protein_id)
  sets <- complex_sets(complexes, unique(object$protein_id))
  tables <- lapply(split_rows(object["contrast"]), function(rows) {
    changes_by_complex(object[rows, , drop = FALSE], sets)
  })
  new_result(data.table::rbindlist(tables), "sec_summary")
}

# The table `about` the complexes, and for each member its row there as `complex`, and its
# `protein`.
complex_sets <- function(complexes, ids) {
  own <- c("complex", "protein_id", "condition", "variant_of")
  if (is.data.frame(complexes) && all(own %in% names(complexes))) {
    complexes <- check_table(complexes)
    first <- !duplicated(complexes$complex)
    names <- as_text(complexes[["match_name"]] %||% complexes$complex)
    names <- first_known(names, as_text(complexes$complex))
    about <- data.frame(complex = complexes$complex, complex_name = names, complexes[own[3:4]])
    return(list(
      about = about[first, ], complex = match(complexes$complex, complexes$complex[first]),
      protein = ids[find_proteins(as_text(complexes$protein_id), ids)]
    ))
  }
  gold <- known_complexes(complexes, ids, "complexes")
  members <- unique(gold$members, by = c("complex", "protein"))
  list(about = gold$complexes[1:2], complex = members$complex, protein = members$protein)
}

changes_by_complex <- function(change, sets) {
  row <- match(sets$protein, change$protein_id)
  members <- split(row[!is.na(row)], sets$complex[!is.na(row)])
  about <- sets$about[as.integer(names(members)), , drop = FALSE]
  called <- change$significant %in% TRUE
  shown <- lapply(members, function(rows) if (any(called[rows])) rows[called[rows]] else rows)
  each <- function(sets, fun, type = numeric(1)) vapply(sets, fun, type, USE.NAMES = FALSE)
  middle <- function(x) each(shown, function(rows) stats::median(as.double(x[rows]), na.rm = TRUE))
  typical <- each(shown, function(rows) typical_move(change, rows), integer(1))
  n_tested <- each(members, function(rows) sum(!is.na(change$p_value[rows])), integer(1))
  n_called <- each(members, function(rows) sum(called[rows]), integer(1))
  verdict <- c("none", "part", "whole")[1 + (n_called > 0) + (n_called > pmax(1, n_tested / 2))]
  p_value <- each(members, function(rows) simes_p_value(change$p_value[rows]))
  label <- first_known(as_text(change[["gene"]] %||% change$protein_id), change$protein_id)
  named <- function(rows) paste(sort_text(label[rows[called[rows]]]), collapse = " ")
  table <- new_table(c(about, list(
    contrast = rep(change$contrast[1], length(members)), n_tested = n_tested,
    n_significant = n_called, verdict = replace(verdict, n_tested == 0, NA),
    change = middle(change$change), moved_share = middle(change$moved_share),
    from_fraction = change$from_fraction[typical], to_fraction = change$to_fraction[typical],
    p_value = p_value, fdr = stats::p.adjust(p_value, "BH"),
    moved = each(members, named, character(1))
  )))
  table[order_text(p_value, about$complex), , drop = FALSE]
}

# The row whose move lies closest to the others'. A median could name a place that none went to.
typical_move <- function(change, rows) {
  rows <- rows[!is.na(change$to_fraction[rows])]
  apart <- function(x) rowSums(abs(outer(x[rows], x[rows], "-")))
  distance <- apart(change$from_fraction) + apart(change$to_fraction)
  rows[order_text(distance, change$p_value[rows], change$protein_id[rows])][1]
}

# Simes (1986), Biometrika 73:751. It stays valid when the members' tests go together.
simes_p_value <- function(p) {
  p <- sort(p)
  if (length(p) > 0) min(p * length(p) / seq_along(p)) else NA_real_
}
