# The tables of mpc_ms1(), from what its steps found.

screen_result <- function(table, study, screen, tests, likeness, modules, tree, settings) {
  design <- study$design
  treated <- !design$condition %in% settings$control
  treatments <- data.frame(
    tree$treatments, tests$effects,
    rank = rank_treatments(tests$effects), screen$absences, n_changed = tests$n_changed,
    row.names = NULL
  )
  warn_of_absences(treatments, length(screen$rows), settings)
  report_screen_drift(screen$quality)
  if (settings$method == "whitened") {
    warn_of_failed_runs(screen$runs)
  }
  called <- treatments$significant[!is.na(treatments$significant)]
  meaningful <- tests$p_value < settings$alpha & (any(called) || length(called) == 0)
  tree$support$supported <- tree$support$supported & !isFALSE(meaningful) &
    (settings$method != "whitened" | is_credible_node(tree, treatments))
  # Only replicates show the noise. The published method never asks for it.
  noise_known <- !is.na(tests$p_value)
  tree$support$supported <- tree$support$supported & (noise_known || settings$method == "published")

  means <- t(group_row_means(t(screen$fold_changes[, treated]), design$condition[treated]))
  direct_tree <- average_linkage(mean_pearson_distance(list(means)))
  components <- sample_components(screen$fold_changes)
  samples <- sample_table(
    screen, design, treatments, modules$pools$eigenfeatures, tests$products, components
  )
  overview <- data.frame(
    screen$counts[c("n_input", "n_sparse", "n_constant", "n_features", "n_mean_imputed")],
    min_intensity = screen$threshold, modules$counts, n_modules = max(modules$labels),
    pc1_share = components$share[1], pc2_share = components$share[2],
    p_value = tests$p_value, meaningful = meaningful,
    direct_agreement = cophenetic_correlation(tree$tree, direct_tree),
    replicate_share = share_true(samples$nearest_is_replicate),
    direct_replicate_share = share_true(samples$direct_is_replicate),
    pc3_share = components$share[3], distance_from = tree$source,
    screen$counts[c("n_background", "n_imprecise")], screen$quality
  )
  annotation <- feature_annotation(table, screen$rows)
  neighbours <- neighbour_table(
    as.matrix(tree$distances), tree$pairs, likeness$profiles, modules$labels,
    annotation$feature_id, treatments, settings$min_au
  )
  neighbours$supported <- neighbours$supported & noise_known
  in_order <- order(screen$rows)
  fold_changes <- matrix_columns(screen$fold_changes[in_order, ], "x", design$label)
  quality <- screen$feature_quality
  structure(class = "mpc_ms1", c(
    module_tables(annotation, screen, study, modules, tree$source, settings),
    list(
      treatments = treatments, support = tree$support, tree = tree$tree, direct_tree = direct_tree,
      samples = samples,
      fold_changes = new_table(c(list(feature_id = annotation[[1]][in_order]), fold_changes)),
      overview = overview, settings = settings_table(settings),
      distances = tree$distances, neighbours = neighbours, design = design, runs = screen$runs,
      feature_quality = new_table(c(list(feature_id = quant_ids(table)[quality$row]), quality[-1])),
      intensities = screen$intensities
    )
  ))
}

# Whether each node joins treatments that are alike at all, of which one may have an effect, and
# comes back in `min_bp` of the redraws. AU is an extrapolation, which for a large node that is
# hardly ever redrawn can reach 0.99; a repeat of the screen seldom has such a node.
is_credible_node <- function(found, treatments, min_bp = 1 / 3) {
  all_inert <- function(leaves) all(treatments$significant[leaves] %in% FALSE)
  inert <- vapply(node_leaves(found$tree), all_inert, NA)
  !inert & found$tree$height < 1 & (is.na(found$support$bp) | found$support$bp >= min_bp)
}

# The table's annotation of `rows`, as a list that starts with `feature_id`.
feature_annotation <- function(table, rows) {
  annotation <- lapply(quant_annotation(table), `[`, rows)
  names(annotation)[names(annotation) == id_column(table)] <- "feature_id"
  annotation[order(names(annotation) != "feature_id")]
}

module_tables <- function(annotation, screen, study, modules, source, settings) {
  design <- study$design
  treated <- !design$condition %in% settings$control
  conditions <- design$condition[treated]
  fold_changes <- screen$fold_changes[, treated]
  eigenfeatures <- modules$eigenfeatures
  sizes <- tabulate(modules$labels)
  runs <- modules$runs
  tried <- sort(unique(runs$k))
  sweep <- data.frame(
    n_modules = tried, silhouette = as.vector(tapply(runs$silhouette, runs$k, max)),
    in_tree = source == "modules" & tried %in% modules$pools$n_modules,
    reported = tried == length(sizes)
  )
  list(
    modules = module_members(annotation, screen, fold_changes, modules$labels, eigenfeatures),
    eigenfeatures = data.frame(
      module = rep(seq_along(sizes), each = sum(treated)), sample = design$label[treated],
      condition = conditions, eigenfeature = as.vector(eigenfeatures)
    ),
    associations = association_table(
      modules$profiles, eigenfeatures, rowsum(fold_changes, modules$labels) / sizes,
      conditions, screen$layout$covariates[which(treated), , drop = FALSE], settings
    ),
    module_summary = data.frame(
      module = seq_along(sizes), n_features = sizes,
      medoid = annotation$feature_id[runs$medoids[[modules$best]]],
      silhouette = runs$silhouettes[[modules$best]], stability = modules$stability
    ),
    sweep = sweep
  )
}

# The numbers of modules that were tried are in the sweep.
settings_table <- function(settings) {
  settings[c("n_modules", "max_modules")] <- NULL
  settings$control <- settings$control %||% NA_character_
  new_table(lapply(settings, function(value) value %||% NA))
}
