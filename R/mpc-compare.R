#' Compare the trees of two screens
#'
#' Use this to check a screen against a second one of the same treatments: a repeat, another donor
#' or cell line, or the later MS/MS runs. It gives the correlation of the two trees' cophenetic
#' distances, the heights at which each pair of treatments is joined. 1 is the same tree.
#'
#' The test shuffles the second tree's labels and counts the shuffles with at least as large an
#' absolute correlation. `plot()` draws the tanglegram, or the shuffles.
#'
#' @param x,y Each a result of [mpc_ms1()] or [mpc_tree()], an [stats::hclust] with labels, or a
#'   module-by-treatment matrix as for [mpc_tree()]. Treatments are matched by name; those in only
#'   one are named in a warning and pruned.
#' @param n_permutations Whole number: the shuffles.
#' @inheritParams parallel_arguments
#' @return A list of class `mpc_comparison`.
#' * `test`: one row with `n_treatments`, the cophenetic `correlation`, its `p_value` (never below
#'   1 / (`n_permutations` + 1)), `n_permutations`, and the `n_crossings` of the tanglegram.
#' * `x_tree`, `y_tree`: the trees of the shared treatments, with branches turned to cross little.
#' * `shuffles`: a histogram of the shuffles' correlations: `n` of them lie `from` one value `to`
#'   the next.
#' @family MS1 screens
#' @examples
#' set.seed(1)
#' truth <- matrix(rnorm(90), 30)[, c(1, 1, 2, 2, 3, 3, 3)]
#' colnames(truth) <- c("A1", "A2", "B1", "B2", "C1", "C2", "C3")
#' both <- mpc_compare(truth + rnorm(210, sd = 0.5), truth + rnorm(210, sd = 0.5))
#' both
#' plot(both, titles = c("MS1", "MS/MS"))
#' @export
mpc_compare <- function(x, y, n_permutations = 10000, seed = 1) {
  n_permutations <- check_count(n_permutations, max = 1e7)
  seed <- check_seed(seed)
  trees <- on_shared_treatments(as_treatment_tree(x, "x"), as_treatment_tree(y, "y"))
  correlation <- cophenetic_correlation(trees[[1]], trees[[2]])
  if (is.na(correlation)) {
    ps_abort("One tree joins all treatments at the same height, so it has no shape to compare.")
  }
  shuffled <- with_seed(seed, shuffled_correlations(trees[[1]], trees[[2]], n_permutations))
  trees <- untangle_trees(trees[[1]], trees[[2]])
  test <- data.frame(
    n_treatments = length(trees[[1]]$labels), correlation = correlation,
    p_value = (1 + sum(abs(shuffled) >= abs(correlation) - 1e-12)) / (1 + n_permutations),
    n_permutations = n_permutations, n_crossings = count_crossings(trees[[1]], trees[[2]])
  )
  structure(class = "mpc_comparison", list(
    test = test, x_tree = trees[[1]], y_tree = trees[[2]], shuffles = correlation_bars(shuffled)
  ))
}

correlation_bars <- function(correlations, n_bars = 100) {
  edges <- seq(-1, 1, length.out = n_bars + 1)
  n <- tabulate(findInterval(correlations, edges, all.inside = TRUE), n_bars)
  data.frame(from = edges[-length(edges)], to = edges[-1], n = n)[n > 0, , drop = FALSE]
}

#' @export
print.mpc_comparison <- function(x, ...) {
  cat(
    "Two trees of ", x$test$n_treatments, " treatments: cophenetic correlation ",
    format(x$test$correlation, digits = 3), ", p = ", format(x$test$p_value, digits = 2),
    " from ", big_number(x$test$n_permutations), " shuffles\n",
    sep = ""
  )
  invisible(x)
}

as_treatment_tree <- function(x, arg) {
  if (inherits(x, c("mpc_ms1", "mpc_tree"))) {
    x <- x$tree
  } else if (is.matrix(x) || is.data.frame(x)) {
    x <- average_linkage(mean_pearson_distance(list(as_module_profiles(x, arg))))
  }
  if (!inherits(x, "hclust") || is.null(x$labels) || anyDuplicated(x$labels) > 0) {
    abort_argument(x, arg, "a screen, a matrix of modules, or an hclust with distinct labels")
  }
  x$labels <- as.character(x$labels)
  x
}

# Both trees with the same leaves under the same numbers.
on_shared_treatments <- function(x, y, min_shared = 3) {
  found <- match_labels(x$labels, y$labels)
  y$labels[found[!is.na(found)]] <- x$labels[!is.na(found)]
  shared <- x$labels[!is.na(found)]
  if (length(shared) < min_shared) {
    ps_abort(c(
      "The trees share {length(shared)} treatment{?s}; a comparison needs {min_shared}.",
      x = "{.arg x} has {some_of(x$labels)}.",
      x = "{.arg y} has {some_of(y$labels)}."
    ))
  }
  alone <- setdiff(c(x$labels, y$labels), shared)
  if (length(alone) > 0) {
    ps_warn(c(
      "Treatments in only one tree are left out: {some_of(alone)}.",
      i = "If they are the same treatment, spell them alike."
    ))
  }
  # Clustering a tree's own cophenetic distances gives the tree back.
  lapply(list(x, y), function(tree) {
    average_linkage(as.matrix(stats::cophenetic(tree))[shared, shared])
  })
}

shuffled_correlations <- function(x, y, n_permutations) {
  standardised <- function(tree) {
    distance <- stats::cophenetic(tree)
    distance[] <- distance - mean(distance)
    distance <- unname(as.matrix(distance))
    distance / sqrt(sum(distance^2))
  }
  x <- standardised(x)
  y <- standardised(y)
  vapply(seq_len(n_permutations), function(i) {
    shuffle <- sample.int(nrow(y))
    sum(x * y[shuffle, shuffle])
  }, 0)
}

count_crossings <- function(x, y) {
  position <- match(x$order, y$order)
  sum(outer(position, position, ">")[upper.tri(diag(length(position)))])
}

# Turning two trees by turns can get stuck, so it is tried from several orders of the leaves.
untangle_trees <- function(x, y, n_starts = 20) {
  orders <- with_seed(1, replicate(n_starts, sample(x$order), simplify = FALSE))
  tries <- lapply(c(list(x$order), orders), function(order) {
    turn_by_turns(turn_towards(x, list(order = order)), y)
  })
  tries[[which.min(vapply(tries, function(trees) count_crossings(trees[[1]], trees[[2]]), 0))]]
}

turn_by_turns <- function(x, y) {
  repeat {
    before <- count_crossings(x, y)
    y <- turn_towards(y, x)
    x <- turn_towards(x, y)
    if (count_crossings(x, y) >= before) {
      return(list(x, y))
    }
  }
}

# With the other tree fixed, each node's turn decides only the crossings between its two branches,
# so choosing node by node is optimal.
turn_towards <- function(tree, fixed) {
  position <- order(fixed$order)
  leaves <- list()
  for (node in seq_len(nrow(tree$merge))) {
    branches <- lapply(tree$merge[node, ], function(i) if (i < 0) -i else leaves[[i]])
    if (mean(outer(position[branches[[1]]], position[branches[[2]]], ">")) > 0.5) {
      tree$merge[node, ] <- rev(tree$merge[node, ])
      branches <- rev(branches)
    }
    leaves[[node]] <- unlist(branches)
  }
  tree$order <- leaves[[length(leaves)]]
  tree
}
