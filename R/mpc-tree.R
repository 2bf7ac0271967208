#' A tree of treatments from a module-by-treatment matrix
#'
#' Use this when you already have each module's score in each treatment, from the authors' scripts
#' or another tool, and want its tree. It takes the published method's last steps: average linkage
#' on 1 - Pearson between treatments, the cut with the best mean silhouette, and the support of each
#' node by the multiscale bootstrap of Shimodaira (2004), as in pvclust.
#'
#' Support says whether other draws of the same modules give the same node. A matrix holds no
#' replicates, so unlike [mpc_ms1()] this cannot tell whether the treatments differ at all.
#'
#' @param x A numeric matrix or data.frame, with a row for each module and a named column for each
#'   treatment. A first column of text, or one called `module`, names the modules.
#' @param n_boot Whole number: the bootstrap trees at each of ten scales; 0 skips them.
#' @param min_au Number from 0 to 1: a node is supported when its AU value is above this.
#' @inheritParams parallel_arguments
#' @return A list of class `mpc_tree`.
#' * `tree`: an [stats::hclust] of the treatments.
#' * `distances`: the [stats::dist] that it was built from.
#' * `treatments`: each `condition`, its `cluster`, and its `silhouette` width there.
#' * `support`: a row for each merge of the tree, in order. `node` is its number, `members` its
#'   treatments joined by commas, `n_treatments` their number and `height` their distance. `au` is
#'   the approximately unbiased support, with its Monte Carlo error `au_se`, and `bp` the plain
#'   bootstrap probability. `supported` is `au > min_au`, but `FALSE` for the root, which every tree
#'   has.
#' * `associations`: the matrix as `module`, `condition` and `score`.
#' @family MS1 screens
#' @examples
#' set.seed(1)
#' x <- matrix(rnorm(60), 30)[, c(1, 1, 1, 2, 2)] + rnorm(150, sd = 0.5)
#' colnames(x) <- c("A1", "A2", "A3", "B1", "B2")
#' tree <- mpc_tree(x)
#' tree
#' plot(tree)
#' @export
mpc_tree <- function(x, n_boot = 1000, min_au = 0.9, seed = 1, threads = NULL,
                     BPPARAM = NULL) { # nolint: object_name_linter.
  profiles <- as_module_profiles(x, "x")
  settings <- list(
    n_boot = check_count(n_boot, 0, MAX_BOOT), min_au = check_number(min_au, 0, 1),
    seed = check_seed(seed)
  )
  threads <- check_threads(threads)
  check_bpparam(BPPARAM)
  pools <- list(profiles = list(profiles), n_modules = nrow(profiles))
  result <- supported_tree(pools, settings, threads, BPPARAM)
  structure(c(result, list(associations = profile_table(profiles))), class = "mpc_tree")
}

as_module_profiles <- function(x, arg) {
  if (is.data.frame(x)) {
    x <- profiles_from_frame(check_table(x, arg = arg), arg)
  }
  if (!is.matrix(x) || !is.numeric(x)) {
    abort_argument(x, arg, "a numeric matrix or data.frame of modules by treatments")
  }
  if (nrow(x) < MIN_MODULES || ncol(x) < 2) {
    ps_abort(paste(
      "{.arg {arg}} has {nrow(x)} module{?s} (rows) and {ncol(x)} treatment{?s} (columns);",
      "a tree needs at least {MIN_MODULES} and 2."
    ))
  }
  if (length(setdiff(colnames(x), c(NA, ""))) < ncol(x)) {
    ps_abort("Each column of {.arg {arg}} needs a name of its own: its treatment.")
  }
  bad <- colSums(!is.finite(x)) > 0 | !has_spread(x)
  if (any(bad)) {
    ps_abort(c(
      "{.arg {arg}} has missing, infinite or all equal values for {some_of(colnames(x)[bad])}.",
      i = "Remove those treatments, or the modules with gaps."
    ))
  }
  if (!is.null(rownames(x))) {
    rownames(x) <- make.unique(rownames(x))
  }
  x
}

profiles_from_frame <- function(x, arg) {
  named <- ncol(x) > 0 && (
    is_text(x[[1]]) || tolower(names(x)[1]) %in% c("module", "", "...1") ||
      (names(x)[1] %in% c("X", "V1") && isTRUE(all(diff(x[[1]]) == 1)))
  )
  columns <- if (named) as.list(x)[-1] else as.list(x)
  values <- unlist(Map(as_numbers, columns, names(columns), arg), use.names = FALSE)
  matrix(
    as.double(values), nrow(x), length(columns),
    dimnames = list(if (named) as_text(x[[1]]), names(columns))
  )
}

supported_tree <- function(pools, settings, threads, param) {
  distance <- mean_pearson_distance(pools$profiles)
  tree <- average_linkage(distance)
  list(
    tree = tree, treatments = cut_by_silhouette(tree, distance),
    support = node_support(tree, pools, settings, threads, param),
    distances = as_distances(distance)
  )
}
