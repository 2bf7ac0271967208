#' Find complexes in a network
#'
#' Use this to group the proteins of a network from any source, or to repeat the thesis's analysis.
#' MCODE picks out dense cores and leaves the other proteins unassigned. The community methods of
#' igraph divide the whole network. From elution profiles, `sec_complexes()` finds more complexes.
#'
#' @section MCODE:
#' The method is that of Bader and Hogue (2003), with the defaults and the behaviour of the
#' Cytoscape app. A protein's score is k times the density of the highest k-core of the protein and
#' its neighbours. From the best protein that is still free, a module grows over free neighbours
#' that score nearly as well. Tied seeds and neighbours are taken in the order of their
#' identifiers, where Cytoscape takes them in the order of loading. That can change a module when
#' seeds tie or a module outgrows `max_depth`.
#'
#' @inheritParams network_topology
#' @param method Text: `"mcode"`, or igraph's `"louvain"`, `"walktrap"` or `"infomap"`. All ignore
#'   the edges' scores.
#' @param peaks A data.frame with `protein_id` and `peak_fraction`, such as the result of
#'   [sec_candidates()], to find modules within each peak fraction: only edges whose proteins peak
#'   together are used. Of several runs, the median peak of the network's condition counts (the
#'   earlier of two). `NULL` uses all edges.
#' @param ... Must be empty, so that the arguments below are named.
#' @param degree_cutoff Whole number: a protein with fewer neighbours scores 0.
#' @param node_score_cutoff Number from 0 to 1: the share by which a member's score may fall short
#'   of the seed's.
#' @param k_core Whole number: a module must contain a k-core of this k.
#' @param max_depth Whole number: the most steps that a module grows from its seed.
#' @param haircut `TRUE` trims each module to its 2-core.
#' @param fluff,fluff_density `fluff = TRUE` adds free neighbours whose own neighbourhood is denser
#'   than the number `fluff_density`. They can join several modules.
#' @inheritParams parallel_arguments
#' @return A data.frame of class `network_modules` with a row for each member of each module, and
#'   one for each protein in none:
#'   * `condition`, `protein_id`.
#'   * `module`: a number, best `score` first, that runs on through the conditions; `NA` for none.
#'   * `n_proteins`, `n_edges`, `density` (edges over possible edges) and `score` (density times
#'     proteins) of the module.
#'   * For MCODE, the member's `node_score` and whether it `is_seed`. A haircut can remove the seed.
#'   * With `peaks`, the protein's `peak_fraction`.
#'
#'   `summary()` gives a row for each module, with its `proteins` separated by spaces. `plot()`
#'   shows their sizes and densities. `rbind()` joins several results and numbers the modules on.
#' @references Bader GD, Hogue CWV (2003). An automated method for finding molecular complexes in
#'   large protein interaction networks. *BMC Bioinformatics* 4:2.
#' @seealso [term_enrichment()] takes the result, with the network's proteins as the background.
#' @family SEC-MS
#' @examples
#' pairs <- function(proteins) t(utils::combn(proteins, 2))
#' network <- rbind(pairs(LETTERS[1:6]), pairs(LETTERS[7:10]), c("A", "G"), c("J", "K"))
#' modules <- network_modules(network)
#' summary(modules)
#' terms <- data.frame(protein_id = LETTERS[1:11], term = rep(c("ribosome", "transport"), 6:5))
#' term_enrichment(modules, terms)
#' @export
network_modules <- function(x, method = c("mcode", "louvain", "walktrap", "infomap"), peaks = NULL,
                            ..., degree_cutoff = 2, node_score_cutoff = 0.2, k_core = 2,
                            max_depth = 100, haircut = TRUE, fluff = FALSE, fluff_density = 0.1,
                            seed = 1, threads = NULL) {
  if (...length() > 0) {
    ps_abort("Arguments after {.arg peaks} must be named in full; see the help page.")
  }
  method <- check_choice(method)
  settings <- list(
    degree_cutoff = check_count(degree_cutoff, min = 2), k_core = check_count(k_core, min = 2),
    node_score_cutoff = check_number(node_score_cutoff, 0, 1), max_depth = check_count(max_depth),
    haircut = check_flag(haircut), fluff = check_flag(fluff),
    fluff_density = check_number(fluff_density, 0, 1)
  )
  seed <- check_seed(seed)
  threads <- check_threads(threads)
  graphs <- as_graphs(x)
  tables <- Map(function(graph, condition) {
    peak <- if (!is.null(peaks)) protein_peaks(peaks, graph$ids, condition)
    graph <- within_peaks(graph, peak)
    members <- if (method == "mcode") {
      run_kernel(cpp_mcode(graph, settings, kernel_context(threads, "MCODE")))
    } else {
      community_members(graph, method, seed)
    }
    module_table(graph, new_table(members), peak)
  }, graphs, names(graphs))
  result <- stack_conditions(tables, "network_modules")
  key <- ifelse(is.na(result$module), NA, paste(result$condition, result$module))
  result$module <- match(key, unique(key[!is.na(key)]))
  result
}

protein_peaks <- function(peaks, ids, condition) {
  peaks <- check_table(peaks, c("protein_id", "peak_fraction"))
  conditions <- unique(as_text(peaks[["condition"]]))
  if (length(conditions) > 1) {
    if (!condition %in% conditions) {
      ps_abort(c(
        "{.arg peaks} has the conditions {some_of(conditions)}; the network's is not among them.",
        i = "Give only the rows of {.arg peaks} that belong to this network."
      ))
    }
    peaks <- peaks[as_text(peaks$condition) %in% condition, ]
  }
  fractions <- as_numbers(peaks$peak_fraction, "peak_fraction", "peaks")
  of_protein <- split(fractions, factor(trimws(as_text(peaks$protein_id)), ids))
  lower_median <- function(x) c(sort(x), NA_real_)[max(1, ceiling(sum(!is.na(x)) / 2))]
  peak <- vapply(of_protein, lower_median, numeric(1), USE.NAMES = FALSE)
  if (length(ids) > 0 && all(is.na(peak))) {
    ps_abort(c(
      "{.arg peaks} has a peak for no protein of the network.",
      i = "Use the same identifiers in both; the network has {some_of(ids, 3)}."
    ))
  }
  peak
}

within_peaks <- function(graph, peak) {
  if (is.null(peak)) {
    return(graph)
  }
  kept <- which(peak[graph$from] == peak[graph$to])
  ps_inform(paste(
    "{big_number(length(kept))} of {big_number(length(graph$from))} edges lie within a peak",
    "fraction; {sum(is.na(peak))} protein{?s} ha{?s/ve} no peak."
  ))
  list(ids = graph$ids, from = graph$from[kept], to = graph$to[kept])
}

# A protein that is alone in its community is in no module.
community_members <- function(graph, method, seed) {
  network <- bare_igraph(graph, "to find communities")
  if (length(graph$from) == 0) {
    return(list(module = integer(), node = integer()))
  }
  divide <- switch(method,
    louvain = igraph::cluster_louvain,
    walktrap = igraph::cluster_walktrap,
    infomap = igraph::cluster_infomap
  )
  community <- as.integer(igraph::membership(with_seed(seed, divide(network))))
  node <- which(tabulate(community)[community] > 1 & graph_degree(graph) > 0)
  list(module = match(community[node], unique(community[node])), node = node)
}

# Ranks the modules of `members` (`module`, `node` and further columns) and adds the other nodes.
module_table <- function(graph, members, peak) {
  partners <- split(graph$to, factor(graph$from, seq_along(graph$ids)))
  nodes <- unname(split(members$node, members$module))
  n_proteins <- lengths(nodes)
  n_edges <- vapply(nodes, function(own) sum(unlist(partners[own], FALSE, FALSE) %in% own), 0L)
  score <- 2 * n_edges / (n_proteins - 1)
  rows <- order(-score[members$module], members$module, members$node)
  node <- c(members$node[rows], setdiff(seq_along(graph$ids), members$node))
  members <- lapply(members, `[`, rows[seq_along(node)])
  shape <- list(
    n_proteins = n_proteins, n_edges = n_edges, density = score / n_proteins, score = score
  )
  new_table(c(
    list(protein_id = graph$ids[node], module = members$module),
    lapply(shape, `[`, members$module),
    members[setdiff(names(members), c("module", "node"))],
    if (!is.null(peak)) list(peak_fraction = peak[node])
  ))
}

#' @export
print.network_modules <- function(x, n = 10, ...) {
  modules <- length(unique(stats::na.omit(x[["module"]])))
  heading <- paste("Modules:", big_number(modules), "in", big_number(nrow(x)), "rows")
  print_table(x, heading, check_count(n, min = 0))
}

#' @export
summary.network_modules <- function(object, ...) {
  object <- check_table(object, c("protein_id", "module"))
  object <- object[!is.na(object$module), , drop = FALSE]
  shared <- c("condition", "module", "n_proteins", "n_edges", "density", "score", "peak_fraction")
  module <- module_numbers(object)
  members <- split(object$protein_id, module)
  new_table(c(
    lapply(object[intersect(shared, names(object))], `[`, !duplicated(module)),
    list(proteins = vapply(members, paste, "", collapse = " ", USE.NAMES = FALSE))
  ))
}

# Tables that were bound together use the same numbers for different modules.
module_numbers <- function(x) {
  module <- number_by(x, c("condition", "module", "n_proteins", "n_edges"))
  if (any(tabulate(module)[module] > x[["n_proteins"]], na.rm = TRUE)) {
    ps_abort(c(
      "The table holds the modules of several networks under the same numbers.",
      i = "Join them with {.fn rbind}, or give each network a {.field condition} of its own."
    ))
  }
  module
}

#' @export
rbind.network_modules <- function(...) {
  tables <- lapply(Filter(Negate(is.null), list(...)), check_table, "module", "...")
  taken <- integer()
  for (i in seq_along(tables)) {
    module <- tables[[i]]$module
    if (any(module %in% taken)) tables[[i]]$module <- module + max(taken)
    taken <- c(taken, stats::na.omit(tables[[i]]$module))
  }
  new_result(data.table::rbindlist(unname(tables), fill = TRUE), "network_modules")
}
