#' Does a network hold more known pairs than chance?
#'
#' Use this as a first check that a network carries any signal.
#' It counts the known pairs among a network's edges, overall or by score or peak distance, and
#' compares them with all pairs among the same proteins, by the two tests of Gilbert's thesis.
#'
#' Both tests take edges as independent, which those within a complex are not. Read the p-values as
#' optimistic, and prefer `fold_enrichment`, [sec_validate()] and [sec_complex_test()].
#'
#' @param network A result of [sec_network()] or [pairwise_pearson()], or any edge table.
#' @inheritParams sec_known
#' @param by `NULL`, or the name of a column of `network`, such as `"r"`, `"score"`,
#'   `"peak_distance"` or `"high_confidence"`. Numbers that are not whole go in bins of 0.05.
#' @param chance `NULL`, or a number from 0 to 1: the probability of a known pair in the binomial
#'   test. `NULL` takes the share of known pairs in the background.
#' @return A data.frame with a row for each condition and value of `by` (a bin's lower end).
#'   * `n_edges`, `n_known`: the edges, and the known pairs among them. As in the thesis, every
#'     other edge counts as unconfirmed, even if `known` lacks its proteins.
#'   * `n_background`, `n_background_known`: the same for all pairs of the condition's proteins.
#'   * `fold_enrichment`: the share of known pairs among the edges over that in the background.
#'   * `p_binomial`: the probability of at least `n_known` by chance.
#'   * `chi_square`, `p_chi_square`: Pearson's test of the edges against the background, without a
#'     continuity correction. It is two-sided. `NA` if no pair, or every pair, is known.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' network <- sec_network(x, read_design(proteoshift_example("sec_design.tsv")))
#' known <- read_sheet(proteoshift_example("sec_complexes.tsv"))
#' sec_overlap_test(network, known)
#' sec_overlap_test(network, known, by = "score")
#' @export
sec_overlap_test <- function(network, known, by = NULL, chance = NULL, max_complex_size = Inf) {
  if (!is.null(chance)) {
    check_number(chance, 0, 1)
  }
  labelled <- labelled_edges(network, known, max_complex_size)
  pairs <- labelled$pairs
  key <- pair_key(labelled$a, labelled$b, pairs$n)
  rows <- which(labelled$a != labelled$b & !key %in% pairs$ignored)
  groups <- grouped_rows(edge_groups(labelled$edges, by)[rows, , drop = FALSE])
  background <- vapply(split(seq_along(key), labelled$condition), function(rows) {
    proteins <- unique(c(labelled$a[rows], labelled$b[rows]))
    count <- function(keys) length(pairs_among(keys, pairs$n, proteins)$a)
    c(choose(length(proteins), 2) - count(pairs$ignored), count(pairs$known))
  }, numeric(2))
  at <- match(groups$keys$condition, levels(labelled$condition))
  n_known <- vapply(groups$rows, function(i) sum(labelled$label[rows[i]], na.rm = TRUE), integer(1))
  new_table(c(groups$keys, overlap_tests(
    n_known, lengths(groups$rows), unname(background[2, at]), unname(background[1, at]), chance
  )))
}

overlap_tests <- function(n_known, n_edges, n_background_known, n_background, chance = NULL) {
  share <- n_known / n_edges
  expected <- n_background_known / n_background
  pooled <- (n_known + n_background_known) / (n_edges + n_background)
  chi_square <- (share - expected)^2 / (pooled * (1 - pooled) * (1 / n_edges + 1 / n_background))
  list(
    n_edges = n_edges, n_known = n_known, n_background = n_background,
    n_background_known = n_background_known, fold_enrichment = finite_or_na(share / expected),
    p_binomial = stats::pbinom(n_known - 1, n_edges, chance %||% expected, lower.tail = FALSE),
    chi_square = finite_or_na(chi_square),
    p_chi_square = stats::pchisq(finite_or_na(chi_square), 1, lower.tail = FALSE)
  )
}
