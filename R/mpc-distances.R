# A screen's distances between treatments, by its method, and their tree with its support.

# Where the distances come from. Among few treatments, modules give the steadier tree. They cannot
# judge support without replicates, or allow for the error of a correction: that of drift, or one of
# plates that is over `max_shared` of a treatment's own.
distance_source <- function(likeness, screen, study, settings, max_shared = 0.25) {
  corrected <- any(screen$layout$is_drift) || likeness$shared_error > max_shared
  if (settings$method != "whitened") {
    "modules"
  } else if (!likeness$replicated) {
    "means"
  } else if (length(study$treatments) < MANY_TREATMENTS && !corrected) {
    "modules"
  } else {
    "whitened"
  }
}

# What supported_tree() gives, with the support of `pairs` and the `source` of the distances.
screen_tree <- function(source, pools, likeness, study, settings, threads, param) {
  found <- if (settings$method != "whitened") {
    supported_tree(pools, settings, threads, param)
  } else {
    distance <- 1 - likeness$correlation
    if (source == "modules") {
      distance <- mean_pearson_distance(pools$profiles)
    }
    named_tree(distance[study$treatments, study$treatments])
  }
  scales <- if (source != "modules") BOOTSTRAP_SCALES
  redrawn <- redrawn_support(found$tree, likeness, scales, settings, threads, param)
  if (settings$method == "whitened") {
    tree <- replace(found$tree, "order", list(leaves_by_name(found$tree)))
    found$support <- if (source == "modules") {
      node_support(tree, pools_by_label(pools, study), settings, threads, param)
    } else {
      support_table(tree, redrawn$boot, settings)
    }
    found$support$members <- vapply(node_leaves(tree), function(i) {
      paste(sort_text(tree$labels[i]), collapse = ",")
    }, "")
  }
  c(found, list(pairs = redrawn$pairs, source = source))
}

# A tree whose clusters are numbered by their first names, not by the order of the design.
named_tree <- function(distance) {
  tree <- average_linkage(distance)
  treatments <- cut_by_silhouette(tree, distance)
  by_name <- unique(treatments$cluster[order_text(treatments$condition)])
  treatments$cluster <- match(treatments$cluster, by_name)
  list(tree = tree, treatments = treatments, distances = as_distances(distance))
}

pools_by_label <- function(pools, study) {
  sorted <- order_text(study$design$label[study$design$condition %in% study$treatments])
  pools$eigenfeatures <- lapply(pools$eigenfeatures, function(x) x[sorted, , drop = FALSE])
  pools$conditions <- pools$conditions[sorted]
  pools
}
