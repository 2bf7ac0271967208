#' Compare a merged search with single-species searches
#'
#' A larger database makes a search stricter. This counts the proteins that each species loses, and
#' gains, when the same runs are searched against the merged database instead of its own.
#'
#' Peptides are counted from a column `Unique peptides`, which
#' `read_proteins(path, samples = "Unique peptides")` reads from MaxQuant's table, or else from
#' `n_peptides`. Protein groups are the same if they share a member.
#'
#' @param single Named list of [quant_table]s: each species' search against its own database.
#' @param merged A quant table with `species`: the search against the merged database.
#' @param min_peptides Whole number: the peptides that an identification needs.
#' @return A data.frame with a row for each `species`: its identifications in each search
#'   (`n_single`, `n_merged`), those of its own search that the merged one also has (`n_both`) or
#'   lacks (`n_lost`, `percent_lost`), and those that only the merged one has (`n_gained`).
#'   `plot()` draws a Venn diagram for each species.
#' @family co-culture
#' @examples
#' path <- proteoshift_example("lfq_proteinGroups.txt.gz")
#' merged <- read_proteins(path, samples = "Unique peptides")
#' merged <- assign_species(merged, pattern = c(alga = "_ALGA$", bacterium = "_BACT$"))
#' path <- proteoshift_example("lfq_alga_search.txt.gz")
#' single <- list(alga = read_proteins(path, samples = "Unique peptides"))
#' compare_searches(single, merged)
#' plot(compare_searches(single, merged))
#' @export
compare_searches <- function(single, merged, min_peptides = 2) {
  check_count(min_peptides, min = 0)
  if (!rlang::is_bare_list(single) || !rlang::is_named(single)) {
    abort_argument(single, "single", "a list of quant tables, named by species")
  }
  merged <- resolve_species(as_quant_table(merged, arg = "merged"))
  merged <- with_enough_peptides(merged, min_peptides)
  unknown <- setdiff(names(single), merged$species)
  if (length(unknown) > 0) {
    ps_abort(c(
      "{.arg merged} has no identification of {some_of(unknown)}.",
      i = "Name {.arg single} by its species: {some_of(species_levels(merged$species))}."
    ))
  }
  counts <- do.call(rbind, unname(Map(function(species, table) {
    own <- with_enough_peptides(as_quant_table(table, arg = "single"), min_peptides)$protein_id
    joint <- merged$protein_id[merged$species %in% species]
    kept <- shares_a_member(own, joint)
    data.frame(
      species = species, n_single = length(own), n_merged = length(joint), n_both = sum(kept),
      n_lost = sum(!kept), percent_lost = if (length(own) > 0) 100 * mean(!kept) else NA_real_,
      n_gained = sum(!shares_a_member(joint, own))
    )
  }, names(single), single)))
  new_result(counts, "search_comparison")
}

#' @rdname compare_searches
#' @param x A result of `compare_searches()`.
#' @param ... Not used.
#' @export
plot.search_comparison <- function(x, ...) {
  x <- rows_to_plot(x, c("species", "n_lost", "n_both", "n_gained"))
  overlap_plot(data.frame(
    panel = x$species, a = "Own database", b = "Merged database", only_a = x$n_lost,
    both = x$n_both, only_b = x$n_gained
  )) + ggplot2::labs(subtitle = "Identified proteins")
}

with_enough_peptides <- function(table, min_peptides) {
  n_peptides <- table[["Unique peptides"]] %||% table[["n_peptides"]]
  if (is.null(n_peptides) && min_peptides > 0) {
    ps_abort(c(
      "A search has neither {.field Unique peptides} nor {.field n_peptides}.",
      i = "Add the counts, or take every row with {.code min_peptides = 0}."
    ))
  }
  if (min_peptides == 0) table else table[which(n_peptides >= min_peptides), ]
}

shares_a_member <- function(ids, others) {
  !is.na(find_proteins(ids, others))
}
