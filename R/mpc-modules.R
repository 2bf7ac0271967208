# Modules of features: k-medoids on the rows of the sources, at distance 1 - Pearson.

# Rows whose dot product is their correlation. A row without spread correlates with nothing, so it
# gets an axis of its own.
correlation_rows <- function(sources) {
  centred <- sources - rowMeans(sources)
  size <- sqrt(rowSums(centred^2))
  flat <- size == 0
  unit <- centred / ifelse(flat, 1, size)
  if (any(flat)) cbind(unit, as.double(flat)) else unit
}

# `labels` has a column for each run; `medoids` and `silhouettes` an element, with one value for
# each module.
run_medoids <- function(points, ks, starts, threads, seed, stage) {
  run_kernel(cpp_medoid_sweep(points, ks, starts, seed, kernel_context(threads, stage)))
}

sweep_modules <- function(points, settings, threads) {
  n_starts <- settings$n_medoid_starts
  ks <- rep(feasible_module_counts(settings$n_modules, nrow(points)), each = n_starts)
  starts <- rep_len(seq_len(n_starts), length(ks))
  runs <- run_medoids(points, ks, starts, threads, settings$seed, "Finding modules")
  # Duplicate features can leave fewer distinct patterns than were asked for.
  runs$k <- lengths(runs$medoids)
  runs$silhouette <- vapply(seq_along(ks), function(i) {
    sum(runs$silhouettes[[i]] * tabulate(runs$labels[, i])) / nrow(points)
  }, 0)
  if (any(runs$k < ks)) {
    ps_inform("The features show only {max(runs$k)} distinct pattern{?s}, so no more modules.")
  }
  runs
}

feasible_module_counts <- function(ks, n_features) {
  most <- n_features %/% 2
  if (all(ks <= most)) {
    return(ks)
  }
  ps_inform("{n_features} features allow at most {most} modules; larger numbers are not tried.")
  if (any(ks >= MIN_MODULES & ks <= most)) ks[ks <= most] else seq(MIN_MODULES, most)
}

# For each column of `labels`, a samples x modules matrix.
module_eigenfeatures <- function(values, labels, threads) {
  run_kernel(cpp_eigenfeatures(t(values), labels, kernel_context(threads, "Eigenfeatures")))
}

# A fit has the `best` run, whose modules are reported, with its `eigenfeatures` (samples x modules)
# and `profiles` (modules x treatments). The tree comes from `pools`, which has both for each of
# its `n_modules`. One start for each number leaves enough chance to flip a close merge, so the
# consensus pools the modules of several.
consensus_fit <- function(runs, fold_changes, conditions, threads) {
  eigenfeatures <- module_eigenfeatures(fold_changes, runs$labels, threads)
  profiles <- lapply(eigenfeatures, function(x) t(group_row_means(x, conditions)))
  used <- which(vapply(profiles, gives_tree, TRUE))
  if (length(used) == 0) {
    abort_no_tree()
  }
  best <- used[which.max(runs$silhouette[used])]
  pool <- function(x, bind) unname(lapply(split(x[used], runs$k[used]), do.call, what = bind))
  list(
    eigenfeatures = eigenfeatures[[best]], profiles = profiles[[best]], best = best,
    pools = list(
      eigenfeatures = pool(eigenfeatures, cbind), profiles = pool(profiles, rbind),
      n_modules = sort(unique(runs$k[used])), conditions = conditions
    )
  )
}

# The consensus of the `centred` values, whose reported modules are those of the fold changes.
whitened_fit <- function(runs, centred, fold_changes, conditions, threads) {
  fit <- consensus_fit(runs, centred, conditions, threads)
  labels <- runs$labels[, fit$best, drop = FALSE]
  fit$eigenfeatures <- module_eigenfeatures(fold_changes, labels, threads)[[1]]
  fit$profiles <- t(group_row_means(fit$eigenfeatures, conditions))
  fit
}

# As in the scripts, an eigenfeature has unit length and whichever sign svd() gives it. That depends
# on the order of the samples, so they go in as `columns` has them, which is the table's order.
published_fit <- function(runs, values, conditions, association, columns = seq_along(conditions)) {
  ranked <- order(-runs$silhouette)
  for (run in ranked[runs$k[ranked] >= MIN_MODULES]) {
    eigenfeatures <- vapply(split(seq_len(nrow(values)), runs$labels[, run]), function(rows) {
      svd(values[rows, columns, drop = FALSE], nu = 0, nv = 1)$v[order(columns), 1]
    }, numeric(ncol(values)), USE.NAMES = FALSE)
    profiles <- indicator_correlations(eigenfeatures, conditions, association)
    if (!gives_tree(profiles)) {
      next
    }
    if (run != ranked[1]) {
      ps_inform(paste(
        "The silhouette peaks at {runs$k[ranked[1]]} modules, too few for a tree of treatments;",
        "using {runs$k[run]}, the best number that gives one."
      ))
    }
    fit <- list(eigenfeatures = eigenfeatures, profiles = profiles)
    return(c(fit, list(best = run, pools = c(lapply(fit, list), n_modules = runs$k[run]))))
  }
  abort_no_tree()
}

abort_no_tree <- function() {
  ps_abort(c(
    "No number of modules gives a tree: too few patterns, or a treatment that is alike in all.",
    i = "Check for copied features, and for a treatment that equals the reference exactly."
  ))
}

# Each module's mean Jaccard overlap with its best match in reruns from other starts (Hennig 2007).
module_stability <- function(points, labels, settings, threads) {
  k <- max(labels)
  starts <- settings$n_medoid_starts + seq_len(settings$n_reruns)
  reruns <- run_medoids(
    points, rep(k, length(starts)), starts, threads, settings$seed, "Stability of modules"
  )
  rowMeans(apply(reruns$labels, 2, function(other) {
    shared <- matrix(tabulate(labels + k * (other - 1L), k * k), k)
    apply(shared / (outer(rowSums(shared), colSums(shared), "+") - shared), 1, max)
  }))
}

# One row for each feature, module by module, the leading features first.
module_members <- function(annotation, screen, fold_changes, labels, eigenfeatures) {
  unit <- t(eigenfeatures) / pmax(sqrt(colSums(eigenfeatures^2)), .Machine$double.xmin)
  loading <- abs(rowSums(fold_changes * unit[labels, , drop = FALSE])) / sqrt(ncol(unit))
  sorted <- order(labels, screen$by_mean, -loading)
  columns <- c(
    annotation[1], list(module = labels, rank = labels, loading = loading),
    list(n_missing = screen$n_missing, mean_imputed = screen$by_mean), annotation[-1]
  )
  members <- new_table(lapply(columns[!duplicated(names(columns))], `[`, sorted))
  members$rank <- sequence(tabulate(labels))
  members
}
