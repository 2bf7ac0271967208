#' Choose cutoffs from known and unknown pairs
#'
#' Use this to fit the published cutoffs to your own column.
#' It sets the correlations of known pairs against those of unknown ones. The best cutoff is the one
#' above which known pairs are most over-represented: where the share of known pairs that pass most
#' exceeds the share of unknown pairs that do. Peak distances, if present, are treated alike.
#'
#' Give it all pairs (`min_r = -1`) to choose `min_r` of [pairwise_pearson()], and the pairs that
#' passed to choose `high_r` and `max_peak_distance`. Unknown pairs far outnumber known ones, so
#' read `precision` too.
#'
#' @param pairs A result of [pairwise_pearson()] or [sec_network()], or any edge table with a column
#'   `r` or `score`.
#' @inheritParams sec_known
#' @param min_known Whole number: the fewest known, and unknown, pairs from which to choose.
#' @param x A result of `sec_cutoffs()`.
#' @param ... Not used.
#' @return A data.frame of class `sec_cutoffs`, with a row for each `condition`, `measure` (`"r"`,
#'   `"score"` or `"peak_distance"`) and `cutoff`, in steps of 0.01 or of one fraction. A pair
#'   passes with at least that `r` or `score`, or at most that distance.
#'   * `n_known`, `n_unknown`: the pairs that pass.
#'   * `share_known`, `share_unknown`: their shares of all known and all unknown pairs.
#'   * `precision`: the share of known pairs among those that pass.
#'   * `best`: whether `share_known - share_unknown` is greatest here, and above 0.
#'
#'   `plot()` gives a ggplot of the two shares against the cutoff.
#' @family SEC-MS
#' @examples
#' x <- read_proteins(proteoshift_example("sec_proteinGroups.txt.gz"))
#' design <- read_design(proteoshift_example("sec_design.tsv"))
#' run <- design[design$condition == "control" & design$replicate == 1, ]
#' pairs <- pairwise_pearson(x, sec_candidates(x, design = run), min_r = -1, design = run)
#' cutoffs <- sec_cutoffs(pairs, proteoshift_example("sec_complexes.tsv"))
#' cutoffs
#' plot(cutoffs)
#' @export
sec_cutoffs <- function(pairs, known, max_complex_size = Inf, min_known = 20) {
  min_known <- check_count(min_known)
  labelled <- labelled_edges(pairs, known, max_complex_size, "pairs")
  edges <- labelled$edges
  measures <- score_column(edges, "pairs", c("r", "score"))
  measures <- c(measures, if (is.numeric(edges[["peak_distance"]])) "peak_distance")
  tables <- list(cutoff_table(character(), character(), numeric(), logical()))
  for (condition in levels(labelled$condition)) {
    rows <- which(labelled$condition %in% condition & !is.na(labelled$label))
    label <- labelled$label[rows]
    if (min(sum(label), sum(!label)) < min_known) {
      ps_inform(
        "Condition {some_of(condition)} has too few pairs for a cutoff: {sum(label)} known and
         {sum(!label)} unknown, of {min_known} each needed."
      )
      next
    }
    tables <- c(tables, lapply(measures, function(measure) {
      cutoff_table(condition, measure, edges[[measure]][rows], label)
    }))
  }
  new_result(do.call(rbind, tables), "sec_cutoffs")
}

cutoff_table <- function(condition, measure, values, label) {
  # From the strictest cutoff to the most lenient.
  sign <- if (identical(measure, "peak_distance")) 1 else -1
  steps <- if (sign > 0) values else -floor_to(values, 0.01)
  cutoffs <- sort(unique(steps))
  passing <- function(chosen) cumsum(tabulate(match(steps[chosen], cutoffs), length(cutoffs)))
  n_known <- passing(label)
  n_unknown <- passing(!label)
  excess <- n_known / sum(label) - n_unknown / sum(!label)
  data.frame(
    condition = rep(condition, length(cutoffs)), measure = rep(measure, length(cutoffs)),
    cutoff = sign * cutoffs, n_known, n_unknown,
    share_known = n_known / sum(label), share_unknown = n_unknown / sum(!label),
    precision = n_known / (n_known + n_unknown),
    best = seq_along(cutoffs) %in% which.max(excess) & excess > 0
  )
}

#' @export
print.sec_cutoffs <- function(x, n = 10, ...) {
  check_count(n, min = 0)
  if (!any(x[["best"]] %in% TRUE)) {
    return(print_table(x, "Cutoffs from known pairs", n))
  }
  heading <- paste("The best of", nrow(x), "cutoffs from known pairs; as.data.frame() shows all")
  print_table(as.data.frame(x)[x$best %in% TRUE, names(x) != "best", drop = FALSE], heading, n)
  invisible(x)
}

#' @rdname sec_cutoffs
#' @export
plot.sec_cutoffs <- function(x, ...) {
  x <- check_table(x, c("condition", "measure", "cutoff", "share_known", "share_unknown", "best"))
  if (nrow(x) == 0) {
    ps_abort("There is nothing to plot: too few pairs were known.")
  }
  titles <- c(
    r = "r at least", score = "Score at least", peak_distance = "Peak distance at most (fractions)"
  )
  x$measure <- factor(x$measure, names(titles), titles)
  shares <- rbind(
    data.frame(x, pairs = "Known", share = x$share_known),
    data.frame(x, pairs = "Unknown", share = x$share_unknown)
  )
  rows <- if (length(unique(x$condition)) > 1) ggplot2::vars(.data$condition)
  ggplot2::ggplot(shares, ggplot2::aes(.data$cutoff, .data$share, colour = .data$pairs)) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$cutoff), x[x$best, ], linetype = "dashed") +
    ggplot2::geom_line() +
    ggplot2::facet_grid(rows, ggplot2::vars(.data$measure), scales = "free_x", switch = "x") +
    scale_groups(shares$pairs, name = "Pairs") +
    ggplot2::labs(
      x = NULL, y = "Share of pairs that pass", subtitle = "Dashed: the cutoff that parts them best"
    ) +
    theme_proteoshift() +
    ggplot2::theme(strip.placement = "outside", strip.background.x = ggplot2::element_blank())
}
