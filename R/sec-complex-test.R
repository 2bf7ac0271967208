#' Which known complexes co-elute?
#'
#' Use this when you have a list of complexes and want to know which hold together in your sample.
#' It tests, in each condition, whether their subunits elute more alike than those of decoys. To
#' find complexes without a list, use [sec_complexes()].
#'
#' The statistic is the mean correlation over all pairs of observed subunits, on the joined profiles
#' that [sec_network()] uses: square roots, with the monomer peaks faded out. A decoy has as many
#' subunits, each swapped for a protein from the tenth nearest to it in mass, so that monomers of
#' like mass do not pass for a complex. Decoys are drawn from the subunits of the other known
#' complexes if at least 200 subunits were observed, since those elute earlier than proteins at
#' large; otherwise from all proteins that pass the filter.
#'
#' A complex of two or three subunits is seldom significant even when it is intact, because many
#' decoys that small co-elute by chance. Overlapping complexes are tested one by one, so a variant
#' can be significant through the core that it shares.
#'
#' @inheritParams sec_runs
#' @param known Known complexes: a data.frame, a path or a list; see [sec_known].
#' @inheritParams sec_candidates
#' @param n_decoys Whole number: the decoys for each complex. No p-value is below
#'   `1 / (n_decoys + 1)`.
#' @param min_subunits Whole number, at least 2: the fewest observed subunits to test.
#' @param alpha Number from 0 to 1: the FDR up to which a complex is `significant`.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `sec_complex_test`, with a row for each condition and complex, by
#'   rising p-value.
#'   * `complex`, `complex_name`, `condition`.
#'   * `n_subunits`, `n_observed`: the subunits that are known, and those that pass the filter in
#'     some run. Of several rows for one subunit, the one with the most values counts.
#'   * `r`, `decoy_r`: the statistic, and its mean among the decoys.
#'   * `p_value`, `fdr`, `significant`: one-sided, and by Benjamini and Hochberg in each condition.
#'   * `valid`, `reason`: whether the complex could be tested, and if not, why.
#'   * `proteins`: the observed subunits, separated by spaces.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' sec_complex_test(x, proteoshift_example("sec_complexes.tsv"), design)
#' @export
sec_complex_test <- function(x, known, design = NULL, calibration = NULL, n_decoys = 1000,
                             min_subunits = 2, alpha = 0.05, seed = 1, threads = NULL,
                             assay = NULL) {
  settings <- list(
    n_decoys = check_count(n_decoys), min_subunits = check_count(min_subunits, min = 2),
    alpha = check_number(alpha, 0, 1), seed = check_seed(seed)
  )
  context <- kernel_context(threads, "Drawing decoys")
  runs <- sec_runs(with_assay(x, assay), design)
  warn_if_runs_differ(runs)
  gold <- known_complexes(known, all_proteins(runs))
  runs <- with_monomer_lines(runs, calibration)
  tests <- lapply(condition_groups(runs), function(group) {
    test_complexes(runs[group], gold, settings, context)
  })
  new_result(data.table::rbindlist(tests), "sec_complex_test")
}

test_complexes <- function(runs, gold, settings, context, min_pool = 200) {
  ids <- scorable_proteins(runs)
  members <- observed_subunits(gold$members, runs, ids)
  pool <- if (length(unique(members$protein)) >= min_pool) intersect(ids, members$protein) else ids
  mass_kda <- protein_masses(runs, pool)
  pool <- pool[order(replace(mass_kda, is.na(mass_kda), stats::median(mass_kda, na.rm = TRUE)))]
  complexes <- gold$complexes
  sets <- split(match(members$protein, pool), factor(members$complex, seq_len(nrow(complexes))))
  sets <- unname(lapply(sets, function(set) sort(unique(set))))
  reason <- rep(NA_character_, length(sets))
  reason[2 * lengths(sets) > length(pool)] <- "too few other proteins for decoys"
  reason[lengths(sets) < settings$min_subunits] <- "too few subunits observed"
  valid <- is.na(reason)
  ps_inform(
    "Condition {some_of(runs[[1]]$condition)}: {sum(valid)} of {length(valid)} complexes have enough
     observed subunits to test."
  )
  found <- matrix(NA_real_, length(sets), 3)
  found[valid, ] <- run_kernel(cpp_compare_complexes(
    joined_profiles(lapply(runs, score_inputs, pool)), sets[valid],
    if (all(is.na(mass_kda))) 1 else 0.1, settings$n_decoys, settings$seed, context
  ))
  p_value <- (found[, 3] + 1) / (settings$n_decoys + 1)
  fdr <- stats::p.adjust(p_value, "BH")
  tests <- new_table(c(complexes[c("complex", "complex_name")], list(
    condition = rep(runs[[1]]$condition, length(sets)), n_subunits = complexes$n_subunits,
    n_observed = lengths(sets), r = found[, 1], decoy_r = found[, 2], p_value = p_value, fdr = fdr,
    significant = valid & fdr <= settings$alpha, valid = valid, reason = reason,
    proteins = vapply(sets, function(set) paste(pool[set], collapse = " "), character(1))
  )))
  tests[order(p_value, -tests$r), , drop = FALSE]
}

# The rows of `members` that are among `ids`, with one protein for each subunit.
observed_subunits <- function(members, runs, ids) {
  n_values <- Reduce(`+`, lapply(runs, function(run) {
    rowSums(!is.na(run$values[match(ids, run$protein_id), , drop = FALSE]))
  }))
  place <- match(members$protein, ids[order(-n_values)])
  unique(members[order(place, na.last = NA), ], by = c("complex", "subunit"))
}

#' @export
print.sec_complex_test <- function(x, n = 10, ...) {
  check_count(n, min = 0)
  counts <- if (all(c("valid", "significant") %in% names(x))) {
    paste0(", ", sum(x$valid), " tested, ", sum(x$significant), " beyond their decoys")
  }
  print_table(x, paste0("Co-elution of known complexes: ", nrow(x), " rows", counts), n, 10)
}
