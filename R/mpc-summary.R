#' The findings of an MS1 screen
#'
#' Read this first after [mpc_ms1()]. It says whether the tree means anything, which treatments have
#' an effect, which act alike, and which samples deserve a deep run. Then it describes the run:
#' drift, the QC and blank runs, the cross-checks, and the features and modules.
#'
#' @param object A result of [mpc_ms1()].
#' @param ... Not used.
#' @return A data.frame of class `mpc_summary`, which prints as text: each `topic` with its
#'   `finding`, a sentence or two.
#' @family MS1 screens
#' @examples
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' summary(mpc_ms1(features, design, control = "DMSO"))
#' @export
summary.mpc_ms1 <- function(object, ...) {
  findings <- c(
    tree = tree_verdict(object), effects = effects_finding(object),
    absences = absences_finding(
      object$treatments, object$overview$n_features, object$settings$fill_absent
    ),
    neighbours = neighbours_finding(object), clusters = clusters_finding(object),
    deep_run = deep_run_finding(object$samples), drift = drift_finding(object$overview),
    failed_runs = failed_runs_finding(object[["runs"]]),
    quality = quality_finding(object$overview), distance = distance_finding(object),
    checks = checks_finding(object), features = features_finding(object$overview),
    modules = modules_finding(object)
  )
  new_result(data.frame(topic = names(findings), finding = unname(findings)), "mpc_summary")
}

#' @export
print.mpc_summary <- function(x, ...) {
  if (is.null(x[["finding"]])) {
    return(NextMethod())
  }
  writeLines(strwrap(x$finding, exdent = 2))
  invisible(x)
}

#' @export
print.mpc_ms1 <- function(x, ...) {
  cat(
    "MS1 screen (", x$settings$method, "): ", big_number(x$overview$n_features), " features in ",
    x$overview$n_modules, " modules, ", nrow(x$samples), " samples\n",
    sep = ""
  )
  writeLines(strwrap(tree_verdict(x)))
  columns <- c("condition", "cluster", "effect_size", "n_changed", "p_value", "fdr", "significant")
  columns <- intersect(columns, names(x$treatments))
  print_table(x$treatments[order(x$treatments$rank), columns], "Treatments, strongest first:")
  writeLines(strwrap(paste("Parts:", toString(names(x))), exdent = 2))
  invisible(x)
}

#' @export
print.mpc_tree <- function(x, ...) {
  cat("A tree of", nrow(x$treatments), "treatments\n")
  writeLines(strwrap(clusters_finding(x)))
  print_table(x$support[c("node", "members", "height", "au", "bp", "supported")], "Nodes:", 20)
  invisible(x)
}

tree_verdict <- function(x) {
  p <- x$overview$p_value
  test <- if (isTRUE(p < 1e-10)) "(p < 1e-10)" else paste0("(p = ", signif(p, 2), ")")
  if (is.na(p)) {
    "The tree may mean nothing: without replicates, treatments cannot be tested against noise."
  } else if (p >= x$settings$alpha) {
    paste0(
      "The tree means nothing: the treatments differ from each other no more than replicates do ",
      test, "."
    )
  } else if (!x$overview$meaningful) {
    paste0(
      "The tree means nothing on this evidence: no treatment has a significant effect, although ",
      "they differ somewhat from each other ", test, "."
    )
  } else {
    paste0("The treatments differ from each other more than replicates do ", test, ".")
  }
}

effects_finding <- function(x) {
  treatments <- x$treatments[order(x$treatments$rank), ]
  tested <- !is.na(treatments$significant)
  called <- treatments$condition[treatments$significant %in% TRUE]
  reference <- if (!is.na(x$settings$control)) {
    x$settings$control
  } else if (x$settings$scale == "intensity") {
    "the other treatments"
  } else {
    "a ratio of 1"
  }
  paste(c(
    if (any(tested)) {
      sprintf(
        "%d of %d treatments differ from %s at an FDR of %g%%%s.", length(called), sum(tested),
        reference, 100 * x$settings$alpha,
        if (length(called) > 0) paste("; strongest first:", listed_names(called)) else ""
      )
    },
    if (!all(tested)) {
      paste0("Not tested, lacking replicates: ", listed_names(treatments$condition[!tested]), ".")
    }
  ), collapse = " ")
}

lacks_replicates <- function(x) {
  isTRUE(is.na(x[["overview"]]$p_value))
}

neighbours_finding <- function(x, most = 6) {
  pairs <- x[["neighbours"]]
  if (all(is.na(pairs$support))) {
    return(NULL)
  }
  pairs <- pairs[if (lacks_replicates(x)) pairs$rank == 1 else pairs$supported, ]
  if (nrow(pairs) == 0) {
    return("No two treatments are more alike than noise could make them.")
  }
  pairs <- pairs[order_text(pairs$distance, pairs$condition), ]
  place <- function(name) match(name, x$treatments$condition)
  ends <- cbind(place(pairs$condition), place(pairs$neighbour))
  pairs <- pairs[!duplicated(cbind(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2]))), ]
  if (lacks_replicates(x)) {
    return(paste0(
      "The closest pairs, which without replicates may be alike by chance: ",
      listed_names(paste(pairs$condition, "with", pairs$neighbour), most / 2), "."
    ))
  }
  named <- sprintf("%s with %s (%.2f)", pairs$condition, pairs$neighbour, pairs$support)
  paste0("Alike beyond noise, closest first, with their support: ", listed_names(named, most), ".")
}

distance_finding <- function(x) {
  if (x$settings$method != "whitened") {
    return(NULL)
  }
  switch(x$overview$distance_from,
    modules = paste(
      "With under", MANY_TREATMENTS, "treatments, distances come from the consensus of modules,",
      "with noisy features scaled down."
    ),
    means = "Without replicates there is no noise to whiten, so all features weigh alike."
  )
}

clusters_finding <- function(x) {
  if (isFALSE(x[["overview"]]$meaningful)) {
    return(NULL)
  }
  if (nrow(x$treatments) == 2) {
    return("Two treatments have only one possible tree, so it shows no clusters.")
  }
  clusters <- vapply(split(x$treatments$condition, x$treatments$cluster), listed_names, "")
  paste0(
    "The silhouette cuts the tree into ", length(clusters), " clusters: ",
    listed_names(paste0("{", clusters, "}")), ".",
    if (lacks_replicates(x)) {
      " Only replicates could show whether they would return."
    } else if (!anyNA(x$support$au)) {
      supported <- utils::head(x$support$supported, -1)
      sprintf(" The bootstrap supports %d of %d nodes.", sum(supported), length(supported))
    }
  )
}

deep_run_finding <- function(samples) {
  chosen <- samples$sample[samples$deep_run]
  if (length(chosen) > 0) {
    paste0("For a deep MS/MS run, in this order: ", listed_names(chosen), ".")
  }
}

checks_finding <- function(x, min_agreement = 0.7) {
  overview <- x$overview
  # Whitening is meant to change the tree; modules are not.
  by_modules <- (overview[["distance_from"]] %||% "modules") == "modules"
  doubted <- by_modules && isTRUE(overview$direct_agreement < min_agreement)
  sentences <- c(
    if (!is.na(overview$direct_agreement)) {
      sprintf(
        "The tree has a cophenetic correlation of %.2f with the direct one, from plain means%s.",
        overview$direct_agreement,
        if (doubted) ", so trust only what both show" else ""
      )
    },
    if (!is.na(overview$replicate_share)) {
      sprintf(
        "The nearest sample is a replicate for %.0f%% of the samples (%.0f%% without modules).",
        100 * overview$replicate_share, 100 * overview$direct_replicate_share
      )
    },
    if (x$settings$method == "published") "The published method's tree changes with the seed."
  )
  if (length(sentences) > 0) paste(sentences, collapse = " ")
}

features_finding <- function(overview) {
  failed <- sum(overview[["n_background"]], overview[["n_imprecise"]])
  sprintf(
    "Used %s of %s features; left out %s as too sparse or faint and %s as constant%s.",
    big_number(overview$n_features), big_number(overview$n_input),
    big_number(overview$n_sparse), big_number(overview$n_constant),
    if (failed > 0) paste(", and", big_number(failed), "for the QC or blank runs") else ""
  )
}

modules_finding <- function(x) {
  overview <- x$overview
  sprintf(
    paste(
      "%d of %d ICA components were robust%s, and %d of %d starts did not converge.",
      "The %d modules have a median stability of %.2f, where 1 is the same from every start."
    ),
    overview$n_robust, overview$n_components,
    if (overview$n_robust < MIN_MODULES) " (principal components were used instead)" else "",
    overview$n_unconverged, as.integer(x$settings$n_starts),
    overview$n_modules, stats::median(x$module_summary$stability)
  )
}
