#' How many of a network's edges are true?
#'
#' Use this to decide where to cut a network.
#' It compares a network with known complexes or pairs, gives each edge a precision, and can cut the
#' network at a precision of your choice. Each condition is judged alone.
#'
#' A few large complexes supply most known pairs, so the precision seen on one gold standard can be
#' far from that on other complexes. `precision_low` allows for this. Overlapping complexes are
#' joined into families, a random half of the families is left out 200 times, and the 5% quantile of
#' the precision is taken (or the binomial 95% bound, if that is lower). `min_precision` cuts by it,
#' so the precision reached is mostly well above the one asked for. For a cut that is right on
#' average but falls short half of the time, keep the rows by their `precision` instead.
#'
#' Precision is counted on the edges between proteins that `known` has, and extended to the other
#' edges of the same score. It is too low where `known` lacks true interactions, and too high where
#' the other proteins are more often monomers or are measured less well.
#'
#' @param network A result of [sec_network()] or [pairwise_pearson()], or any edge table with a
#'   column `score` or `r`.
#' @param known Known complexes or pairs: a data.frame, a path or a list; see [sec_known]. With
#'   `NULL`, or too few of them, the network comes back whole and without precisions.
#' @param min_precision `NULL`, or a number from 0 to 1: keeps the edges whose `precision_low`
#'   reaches it.
#' @inheritParams sec_known
#' @param min_complexes Whole number: the fewest separate known complexes, with at least two
#'   proteins in the network, from which to estimate.
#' @inheritParams parallel_arguments
#' @param x A result of `sec_validate()`.
#' @param ... Not used.
#' @return `network` as a data.frame of class `sec_validation`, with these columns added.
#'   * `rank`: the edges of the condition that score at least as high.
#'   * `known`: `TRUE` for a known pair, `FALSE` for an unknown one, `NA` where `known` is silent.
#'   * `precision`: the share of known pairs among the edges down to this one, or at a later cut if
#'     that is higher. One minus it is like a q-value.
#'   * `precision_low`: its lower bound, with complexes left out.
#'
#'   `plot()` gives a ggplot of precision against rank.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' network <- sec_network(x, read_design(proteoshift_example("sec_design.tsv")))
#' known <- read_sheet(proteoshift_example("sec_complexes.tsv"))
#' plot(sec_validate(network, known))
#' sec_validate(network, known, min_precision = 0.8)
#' @export
sec_validate <- function(network, known = NULL, min_precision = NULL, max_complex_size = Inf,
                         min_complexes = 5, seed = 1) {
  if (!is.null(min_precision)) {
    check_number(min_precision, 0, 1)
  }
  min_complexes <- check_count(min_complexes)
  seed <- check_seed(seed)
  edges <- as_edge_table(network, "network")
  score <- edges[[score_column(edges, "network")]]
  groups <- split(seq_along(score), edge_conditions(edges))
  rank <- integer(length(score))
  for (rows in groups) rank[rows] <- data.table::frank(-score[rows], ties.method = "max")
  estimates <- matrix(NA_real_, length(score), 2)
  if (is.null(known)) {
    ps_inform("Without {.arg known} complexes or pairs, the edges have scores but no precision.")
    labelled <- list(label = rep(NA, length(score)))
  } else {
    labelled <- labelled_edges(edges, known, max_complex_size)
    for (i in seq_along(groups)) {
      estimates[groups[[i]], ] <-
        edge_precision(labelled, groups[[i]], score, names(groups)[i], min_complexes, seed)
    }
  }
  edges[c("rank", "known", "precision", "precision_low")] <-
    list(rank, labelled$label, estimates[, 1], estimates[, 2])
  new_result(cut_by_precision(edges, min_precision), c("sec_validation", "sec_network"))
}

# A matrix of the precision and its lower bound for the edges `rows`, or NA.
edge_precision <- function(labelled, rows, score, condition, min_complexes, seed) {
  pairs <- labelled$pairs
  known <- pairs_among(pairs$known, pairs$n, unique(c(labelled$a[rows], labelled$b[rows])))
  family <- known_families(known, pairs$n)
  n_families <- length(unique(family[unlist(known)]))
  counted <- rows[!is.na(labelled$label[rows])]
  if (n_families < min_complexes || length(counted) == 0) {
    ps_inform(
      "Condition {some_of(condition)} has too few known complexes for a precision: {n_families}, of
       {min_complexes} needed, with {length(counted)} edge{?s}. Its edges keep their scores."
    )
    return(NA_real_)
  }
  ps_inform(
    "Condition {some_of(condition)}: precision rests on {big_number(length(counted))} of
     {big_number(length(rows))} edges, and on {n_families} famil{?y/ies} of known complexes."
  )
  counted <- counted[order(-score[counted])]
  curve <- precision_curve(
    score[counted], labelled$label[counted], family[labelled$a[counted]],
    family[labelled$b[counted]], seed
  )
  # An edge takes the first cut that includes it.
  cut <- pmin(findInterval(-score[rows], -curve$score, left.open = TRUE) + 1, length(curve$score))
  cbind(curve$precision[cut], curve$low[cut])
}

# Databases list one machine many times, in parts and in variants, and these must be left out
# together. So each protein goes with the best-connected of itself and its known partners.
known_families <- function(known, n) {
  protein <- c(seq_len(n), known$a, known$b)
  partner <- c(seq_len(n), known$b, known$a)
  best <- order(-tabulate(protein, n)[partner], partner)
  partner[best][match(seq_len(n), protein[best])]
}

# Precision and its bound at each distinct score. The edges come in order of falling score.
precision_curve <- function(score, label, family_a, family_b, seed, risk = 0.05) {
  ends <- c(which(diff(score) != 0), length(score))
  true <- cumsum(label)[ends]
  # The bound changes slowly, so it is computed at some hundred cuts; others take the next one's.
  grid <- unique(round(exp(seq(0, log(length(ends)), length.out = 500))))
  halves <- with_seed(seed, half_precisions(label, family_a, family_b, ends[grid]))
  low <- pmin(
    apply(halves, 1, stats::quantile, risk, names = FALSE),
    stats::qbeta(risk, true[grid], ends[grid] - true[grid] + 1)
  )
  best_later <- function(x) rev(cummax(rev(x)))
  list(
    score = score[ends], precision = best_later(true / ends),
    low = best_later(low)[findInterval(seq_along(ends), grid, left.open = TRUE) + 1]
  )
}

# A matrix with the precision at each of `ends` (rows) in random halves of the families (columns).
half_precisions <- function(label, family_a, family_b, ends, n_halves = 200) {
  # An edge between two families stays half as often as one within a family, so it counts double.
  weight <- 1 + (family_a != family_b)
  true <- weight * label
  precisions <- vapply(seq_len(n_halves), function(i) {
    kept <- stats::runif(max(family_a, family_b)) < 0.5
    stays <- kept[family_a] & kept[family_b]
    cumsum(true * stays)[ends] / pmax(1, cumsum(weight * stays)[ends])
  }, numeric(length(ends)))
  matrix(precisions, length(ends))
}

cut_by_precision <- function(edges, min_precision) {
  if (is.null(min_precision)) {
    return(edges)
  }
  condition <- edge_conditions(edges)
  unjudged <- is.na(edges$precision_low)
  kept <- unjudged | edges$precision_low >= min_precision
  if (any(unjudged)) {
    ps_warn(
      "Without a precision, {some_of(unique(condition[unjudged]))} cannot be cut at
       {.arg min_precision}; all those edges are kept."
    )
  }
  emptied <- setdiff(condition, condition[kept])
  if (length(emptied) > 0) {
    ps_warn(c(
      "No edge of {some_of(emptied)} is sure to reach a precision of {min_precision}.",
      i = "The highest {.field precision_low} there is
           {round(max(edges$precision_low[!kept & condition %in% emptied]), 2)}."
    ))
  }
  ps_inform("Kept {big_number(sum(kept))} of {big_number(length(kept))} edges.")
  edges[kept, , drop = FALSE]
}

#' @rdname sec_validate
#' @export
plot.sec_validation <- function(x, ...) {
  x <- check_table(x, c("rank", "precision", "precision_low"))
  x$condition <- edge_conditions(x)
  x <- x[!is.na(x$precision), c("condition", "rank", "precision", "precision_low")]
  if (nrow(x) == 0) {
    ps_abort("There is nothing to plot: no edge has a precision. Give more {.arg known} complexes.")
  }
  # A thousand points for each decade of rank draw the same curve as millions.
  x <- x[!duplicated(data.table::data.table(x$condition, round(1000 * log10(x$rank)))), ]
  ggplot2::ggplot(x, ggplot2::aes(.data$rank, .data$precision, group = .data$condition)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$precision_low, ymax = .data$precision, fill = .data$condition),
      alpha = 0.2
    ) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$condition)) +
    ggplot2::scale_x_log10(labels = big_number) +
    ggplot2::scale_y_continuous(limits = c(0, 1)) +
    scale_groups(x$condition, c("colour", "fill"), name = "Condition") +
    ggplot2::labs(
      x = "Edges kept, best first", y = "Precision (share of known pairs)",
      subtitle = "The band reaches down to the bound with complexes left out"
    ) +
    theme_proteoshift() +
    ggplot2::theme(legend.position = if (nlevels(x$condition) > 1) "right" else "none")
}
