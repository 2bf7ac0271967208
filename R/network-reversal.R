#' Ask whether a third condition reverses a change in centrality
#'
#' Use this when your study has a first condition, a treatment and a recovery, such as full
#' nutrition, starvation and resupply. It follows each protein through the three networks.
#'
#' The two changes share the network `after`, so noise alone makes them correlate at about -0.5,
#' and a negative correlation is no evidence of reversal. Read `share_reversed` in the summary
#' instead: it is one half if the three networks differ only by chance.
#'
#' @inheritParams betweenness_change
#' @param recovery The network of the third condition, in the same form.
#' @param measure Text: the centrality to follow; see [betweenness_change()].
#' @return A data.frame of class `rewiring_reversal` with a row for each protein of any network,
#'   largest absolute `change` first:
#'   * `protein_id`, `measure`.
#'   * `before`, `after`, `recovery`: its value in each network; `NA` where it is absent.
#'   * `change`, `log2_change`: from `before` to `after`. Log2 changes are `NA` at a zero.
#'   * `recovery_change`, `recovery_log2_change`: from `after` to `recovery`.
#'   * `undone`: the part of `change` that the recovery takes back: 0 is none, 1 all, and more than
#'     1 overshoots.
#'   * `status`: `"reversed"` if `recovery` lies nearer to `before` than to `after`, `"persists"` if
#'     nearer to `after`, `"halfway"`, `"unchanged"` (nothing to reverse) or `"absent"` (from any
#'     network).
#'
#'   `summary()` counts each status and gives `share_reversed` (of the reversed and persisting) and
#'   the `spearman` correlation of the two changes. See [network_plots] for `plot()`.
#' @family SEC-MS
#' @examples
#' fed <- data.frame(protein_a = c("A", "B", "C", "D"), protein_b = c("B", "C", "D", "E"))
#' starved <- data.frame(protein_a = "A", protein_b = c("B", "C", "D", "E"))
#' reversal <- rewiring_reversal(fed, starved, recovery = rbind(fed, c("A", "C")))
#' reversal
#' summary(reversal)
#' @export
rewiring_reversal <- function(before, after, recovery,
                              measure = c(
                                "betweenness", "degree", "closeness", "stress", "clustering"
                              ),
                              scale = c("component", "network"), threads = NULL) {
  measure <- check_choice(measure)
  scale <- check_choice(scale)
  threads <- check_threads(threads)
  graphs <- compared_graphs(before = before, after = after, recovery = recovery)
  ids <- graph_ids(graphs)
  values <- lapply(graphs, function(graph) centrality_of(graph, ids, scale, threads)[[measure]])
  change <- centrality_difference(values$before, values$after)
  back <- centrality_difference(values$after, values$recovery)
  undone <- replace(-back / change, change %in% 0, NA_real_)
  status <- c("persists", "halfway", "reversed")[2 + sign(round(undone - 0.5, 9))]
  status[change %in% 0] <- "unchanged"
  status[is.na(change) | is.na(back)] <- "absent"
  result <- c(list(protein_id = ids, measure = rep(measure, length(ids))), values, list(
    change = change, log2_change = centrality_log2_ratio(values$before, values$after),
    recovery_change = back,
    recovery_log2_change = centrality_log2_ratio(values$after, values$recovery),
    undone = undone, status = status
  ))
  new_table(lapply(result, `[`, largest_first(change)), class = "rewiring_reversal")
}

#' @export
print.rewiring_reversal <- function(x, n = 10, ...) {
  heading <- paste("Reversal of a change:", big_number(nrow(x)), "proteins")
  print_table(x, heading, check_count(n, min = 0))
}

#' @export
summary.rewiring_reversal <- function(object, ...) {
  object <- check_table(object, c("change", "recovery_change", "status"))
  statuses <- c("reversed", "persists", "halfway", "unchanged", "absent")
  counts <- lapply(statuses, function(status) sum(object$status == status))
  decided <- object$status[object$status %in% c("reversed", "persists")]
  changes <- object[object$status != "absent", c("change", "recovery_change")]
  vary <- all(lengths(lapply(changes, unique)) > 1)
  data.frame(
    stats::setNames(counts, paste0("n_", statuses)),
    share_reversed = share_true(decided == "reversed"),
    spearman = if (vary) stats::cor(changes, method = "spearman")[1, 2] else NA_real_
  )
}
