#' Count and test the annotation terms of protein sets
#'
#' Use this to learn what the proteins that changed, or the members of a module, have in common. It
#' counts the proteins of each set that carry each term of your annotation, and asks with Fisher's
#' one-sided exact test whether they are more than the background leads one to expect.
#'
#' A protein group carries the terms of all its members and counts once. Members are matched to the
#' annotation by accession in any letter case, and failing that without an isoform or gene model
#' suffix. Proteins without a term stay in the set and in the background. Terms are taken as
#' given: a GO term or MapMan bin does not imply its parents.
#'
#' @param sets One of:
#'   * a character vector of proteins, or a named list of them;
#'   * a data.frame of `protein_id` and a grouping column such as `module`;
#'   * the result of [lfq_test()], [kd_test()], [elution_change()] or [rewiring_test()], whose
#'     significant proteins make a set for each contrast and species.
#' @param annotation A data.frame of proteins (`protein_id`, else its first column) and their terms,
#'   such as KEGG pathways, MapMan bins or GO terms. A protein may have several rows, and a cell
#'   several terms.
#' @param background Character vector: the proteins that could have been in a set, which usually
#'   means those measured. `NULL` takes the tested proteins of the same species and contrast for a
#'   test's result, all rows of any other data.frame, and otherwise all of `annotation`.
#' @param ... Must be empty, so that the arguments below are named.
#' @param group Text: the grouping column of `sets`. `NULL` takes `set`, `module` or `cluster`, else
#'   the only other column.
#' @param term Text: the column of `annotation` with the terms. `NULL` takes `term`, else the first
#'   column beside the proteins.
#' @param sep Text: a regular expression that separates the terms in a cell. `NULL` splits at `;`
#'   and `|`, and at commas or spaces between codes such as `GO:0006412,GO:0003735`.
#' @param direction For a test's result: take the proteins that moved `"either"` way, or
#'   only those that went `"up"` or `"down"`.
#' @param min_size Whole number: a term needs this many proteins in the background.
#' @param alpha Number: the cut on `fdr`.
#' @param adjust `"BH"` (Benjamini-Hochberg) or `"bonferroni"`. P-values are adjusted within each
#'   set, for all terms of its background, including those that the set lacks.
#' @return A data.frame with a row for each term that occurs in a set, ordered by set and p-value:
#'   * `set`, or the grouping column, or `contrast` (after `species`, if there is one);
#'   * `term`;
#'   * `n_hits`, `n_set`: the set's proteins with the term, and all of them;
#'   * `n_term`, `n_background`: the same for the background;
#'   * `fold_enrichment`: `(n_hits / n_set) / (n_term / n_background)`;
#'   * `p_value`, `fdr` (the p-value after `adjust`) and `significant`;
#'   * `n_up`, `n_down`: the hits by direction, for a test's result;
#'   * `proteins`: the hits, separated by spaces.
#'
#'   `plot()` shows the `n` terms with the smallest p-values.
#' @examples
#' measured <- paste0("P", 1:60)
#' annotation <- data.frame(
#'   protein_id = measured,
#'   term = rep(c("ribosome;translation", "glycolysis", "transport"), c(10, 20, 30))
#' )
#' found <- term_enrichment(paste0("P", c(1:7, 15, 40)), annotation, background = measured)
#' found
#' plot(found)
#' @export
term_enrichment <- function(sets, annotation, background = NULL, ..., group = NULL, term = NULL,
                            sep = NULL, direction = c("either", "up", "down"), min_size = 1,
                            alpha = 0.05, adjust = c("BH", "bonferroni")) {
  if (...length() > 0) {
    ps_abort("Arguments after {.arg background} must be named in full; see the help page.")
  }
  direction <- check_choice(direction)
  adjust <- check_choice(adjust)
  check_count(min_size)
  check_number(alpha, 0, 1)
  known <- annotation_pairs(annotation, term, sep)
  sets <- protein_sets(sets, group, direction)
  if (!is.null(background)) {
    sets <- with_background(sets, as_proteins(background, "background"))
  } else if (is.null(sets$backgrounds)) {
    ps_inform("The background is all of {.arg annotation}; the measured proteins are a fairer one.")
    sets <- with_background(sets, known$proteins)
  }
  pairs <- terms_of_proteins(unique(unlist(sets$backgrounds)), known)
  tests <- Map(
    function(members, background) test_terms(members, background, pairs, min_size, adjust),
    c(list(character()), sets$members), c(list(character()), sets$backgrounds)
  )
  set <- rep(seq_along(sets$members), vapply(tests[-1], nrow, integer(1)))
  tests <- as.list(data.table::rbindlist(tests))
  hits <- tests$hits
  tests$hits <- NULL
  tests$significant <- tests$fdr <= alpha
  if (!is.null(sets$up)) {
    tests$n_up <- vapply(seq_along(set), function(i) sum(hits[[i]] %in% sets$up[[set[i]]]), 0L)
    tests$n_down <- tests$n_hits - tests$n_up
  }
  tests$proteins <- vapply(hits, paste, "", collapse = " ")
  new_table(c(lapply(sets$keys, `[`, set), tests), class = "term_enrichment")
}

test_terms <- function(members, background, pairs, min_size, adjust) {
  sizes <- tabulate(pairs$term[pairs$protein_id %in% background], nlevels(pairs$term))
  hit <- pairs$protein_id %in% members & sizes[pairs$term] >= min_size
  hits <- split(pairs$protein_id[hit], pairs$term[hit], drop = TRUE)
  n_hits <- lengths(hits, use.names = FALSE)
  n_term <- sizes[match(names(hits), levels(pairs$term))]
  n_set <- rep(length(members), length(hits))
  n_background <- rep(length(background), length(hits))
  p_value <- stats::phyper(n_hits - 1, n_term, n_background - n_term, n_set, lower.tail = FALSE)
  new_table(list(
    term = as.character(names(hits)), n_hits = n_hits, n_set = n_set, n_term = n_term,
    n_background = n_background, fold_enrichment = (n_hits / n_set) / (n_term / n_background),
    p_value = p_value, fdr = stats::p.adjust(p_value, adjust, n = sum(sizes >= min_size)),
    hits = unname(hits)
  ))[order(p_value), ]
}

#' @rdname term_enrichment
#' @param x A result of `term_enrichment()`.
#' @param n Whole number: the terms to show.
#' @export
plot.term_enrichment <- function(x, n = 20, ...) {
  x <- check_table(x, c("term", "n_hits", "fold_enrichment", "p_value", "significant"))
  if (nrow(x) == 0) {
    ps_abort("There is nothing to plot: no set has a protein with a term.")
  }
  keys <- x[seq_len(match("term", names(x)) - 1)]
  x$panel <- if (length(keys) > 0) do.call(paste, c(unname(keys), sep = ": ")) else "set"
  x <- x[utils::head(order(x$p_value), check_count(n)), ]
  x$term <- factor(x$term, rev(unique(x$term)))
  ggplot2::ggplot(x, ggplot2::aes(.data$fold_enrichment, .data$term)) +
    ggplot2::geom_vline(xintercept = 1, colour = MUTED) +
    ggplot2::geom_point(ggplot2::aes(size = .data$n_hits, colour = .data$significant)) +
    ggplot2::facet_grid(panel ~ ., scales = "free_y", space = "free_y") +
    ggplot2::scale_y_discrete(labels = function(terms) shorten(terms, 45)) +
    ggplot2::scale_size_area(breaks = function(range) unique(ceiling(pretty(range, 3)))) +
    ggplot2::scale_colour_manual(values = c(`TRUE` = COLOURS[["vermilion"]], `FALSE` = MUTED)) +
    ggplot2::labs(x = "Fold enrichment", y = NULL, size = "Proteins", colour = "Significant") +
    theme_proteoshift() +
    ggplot2::theme(strip.text.y = ggplot2::element_text(angle = 0))
}
