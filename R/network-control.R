#' Compare the change in betweenness with that between random networks
#'
#' Use this when you have one network for each condition and no replicates, or to repeat the
#' thesis's control. It replaces both networks with random ones, many times, and sets each protein's
#' real change beside its changes there.
#'
#' This control shows whether a change is more than the networks' sizes or degrees explain. It does
#' not show that the change would recur: real networks are made of complexes and random ones are
#' not, so even two replicates differ by more than random networks do. [rewiring_test()] weighs a
#' change against the replicates.
#'
#' @inheritParams betweenness_change
#' @param method Text: what a random network keeps. `"degree"` keeps each protein's number of
#'   edges, by ten attempted swaps of edge ends for each edge. `"size"` keeps only the proteins
#'   and the number of edges, as in Gilbert's thesis.
#' @param n_networks Whole number: the pairs of random networks. The smallest p-value is
#'   2 / (`n_networks` + 1).
#' @inheritParams parallel_arguments
#' @return A data.frame of class `rewiring_control` with a row for each protein of either network,
#'   largest absolute `change` first. A protein that one network lacks has `NA` throughout.
#'   * `protein_id`, `method`.
#'   * `change`: betweenness after minus before.
#'   * `random_mean`, `random_sd`: of its changes between random networks.
#'   * `z`: (`change` - `random_mean`) / `random_sd`; `NA` where the random changes do not vary.
#'   * `p_value`: twice the share of the random changes, with the real one among them, that lie as
#'     far out on its side. `fdr`: Benjamini-Hochberg.
#'
#'   `summary()` gives the thesis's comparison: the standard deviation of the change across
#'   proteins in the real networks (`sd_real`) and in random ones (`sd_random`), their `ratio`, the
#'   proteins compared (`n_proteins`), and those with a p-value of at most 0.05 (`n_beyond`). See
#'   [network_plots] for `plot()`.
#' @family SEC-MS
#' @examples
#' pairs <- function(proteins) t(utils::combn(proteins, 2))
#' complexes <- rbind(pairs(LETTERS[1:6]), pairs(LETTERS[7:12]))
#' control <- rewiring_control(rbind(complexes, c("A", "G")), rbind(complexes, c("B", "G")))
#' control
#' summary(control)
#' @export
rewiring_control <- function(before, after, method = c("degree", "size"), n_networks = 100,
                             scale = c("component", "network"), seed = 1, threads = NULL,
                             BPPARAM = NULL) { # nolint: object_name_linter.
  method <- check_choice(method)
  scale <- check_choice(scale)
  n_networks <- check_count(n_networks, min = 2)
  threads <- check_threads(threads)
  check_bpparam(BPPARAM)
  graphs <- compared_graphs(before = before, after = after)
  ids <- graph_ids(graphs)
  check_memory(
    40 * length(ids) * n_networks, paste(big_number(n_networks), "pairs of random networks"),
    "Lower `n_networks`."
  )
  data <- list(graphs = graphs, ids = ids, method = method, scale = scale, seed = check_seed(seed))
  change <- run_kernel(betweenness_difference(graphs, data, kernel_context(threads)))
  batches <- run_tasks(n_networks, random_changes, data, threads, BPPARAM, "Random networks")
  result <- c(
    list(protein_id = ids, method = rep(method, length(ids)), change = change),
    against_random(change, matrix(unlist(batches), length(ids), n_networks))
  )
  new_table(lapply(result, `[`, largest_first(change)), class = "rewiring_control")
}

betweenness_difference <- function(graphs, data, context) {
  values <- lapply(graphs, function(graph) {
    scaled_betweenness(cpp_path_totals(graph, context), data$scale)[match(data$ids, graph$ids)]
  })
  centrality_difference(values[[1]], values[[2]])
}

random_changes <- function(tasks, data, context) {
  report <- context$progress %||% function(done, total) NULL
  context["progress"] <- list(NULL)
  lapply(tasks, function(task) {
    report(task - 1, length(tasks))
    random <- cpp_random_graphs(data$graphs, data$method == "degree", data$seed, task, context)
    betweenness_difference(random, data, context)
  })
}

# `random` has a row for each protein. Changes that differ only by rounding are ties.
against_random <- function(change, random) {
  rounding <- 1e-13
  n <- ncol(random)
  centre <- rowMeans(random)
  spread <- sqrt(rowSums((random - centre)^2) / (n - 1))
  spread[which(spread < rounding)] <- 0
  as_far <- pmin(rowSums(random >= change - rounding), rowSums(random <= change + rounding))
  p_value <- pmin(1, 2 * (as_far + 1) / (n + 1))
  list(
    random_mean = centre, random_sd = spread,
    z = replace((change - centre) / spread, spread %in% 0, NA_real_),
    p_value = p_value, fdr = stats::p.adjust(p_value, "BH")
  )
}

#' @export
print.rewiring_control <- function(x, n = 10, ...) {
  heading <- paste("Change against random networks:", big_number(nrow(x)), "proteins")
  print_table(x, heading, check_count(n, min = 0))
}

#' @export
summary.rewiring_control <- function(object, ...) {
  object <- check_table(object, c("change", "random_mean", "random_sd", "p_value"))
  object <- object[!is.na(object$change), ]
  sd_real <- stats::sd(object$change)
  # The variance across proteins within a random pair is that within plus that between proteins.
  within <- ratio_or_zero(sum(object$random_sd^2), nrow(object))
  sd_random <- sqrt(within + stats::var(object$random_mean))
  data.frame(
    n_proteins = nrow(object), sd_real = sd_real, sd_random = sd_random,
    ratio = if (isTRUE(sd_random > 0)) sd_real / sd_random else NA_real_,
    n_beyond = sum(object$p_value <= 0.05)
  )
}
