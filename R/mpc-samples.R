# The screen's samples: where they lie, whether replicates agree, and which deserve a deep run.

sample_table <- function(screen, design, treatments, eigenfeatures, products, components) {
  treated <- design$condition %in% treatments$condition
  samples <- data.frame(
    sample = design$label, condition = design$condition, is_control = !treated,
    deep_run_ranking(design$condition, treatments, products, design$label),
    nearest = NA_character_, nearest_is_replicate = NA, direct_is_replicate = NA,
    pc1 = components$scores[, 1], pc2 = components$scores[, 2],
    screen$runs[seq_len(nrow(design)), c("size_factor", "n_missing")], pc3 = components$scores[, 3]
  )
  conditions <- design$condition[treated]
  has_replicate <- conditions %in% conditions[duplicated(conditions)]
  is_replicate <- function(nearest) ifelse(has_replicate, conditions[nearest] == conditions, NA)
  nearest <- nearest_samples(lapply(eigenfeatures, t))
  samples$nearest[treated] <- design$label[treated][nearest]
  samples$nearest_is_replicate[treated] <- is_replicate(nearest)
  direct <- nearest_samples(list(screen$fold_changes[, treated, drop = FALSE]))
  samples$direct_is_replicate[treated] <- is_replicate(direct)
  samples <- samples[order_text(samples$priority, samples$sample), ]
  rownames(samples) <- NULL
  samples
}

nearest_samples <- function(profiles) {
  distance <- mean_pearson_distance(profiles)
  diag(distance) <- Inf
  unname(apply(distance, 1, which.min))
}

# A deep run should show something real and new. So one typical replicate of each significant
# treatment comes before any second one, and the strongest treatment of each cluster before the
# rest. The control is not ranked, but its typical replicate is needed as the reference.
deep_run_ranking <- function(conditions, treatments, products, labels = seq_along(conditions)) {
  groups <- indicator_matrix(conditions)
  centring <- diag(length(conditions)) - groups %*% (t(groups) / colSums(groups))
  # Rounded, since two replicates are equally far from their mean.
  from_mean <- signif(rowSums((centring %*% products) * centring), 8)
  turn <- stats::ave(order(order_text(from_mean, labels)), conditions, FUN = rank)
  leads <- treatments$rank == stats::ave(treatments$rank, treatments$cluster, FUN = min)
  own <- match(conditions, treatments$condition)
  called <- treatments$significant[own] %in% TRUE
  priority <- order(order(is.na(own), !called, turn, !(leads[own] & called), treatments$rank[own]))
  data.frame(
    priority = ifelse(is.na(own), NA_integer_, priority),
    deep_run = turn == 1 & (called | (is.na(own) & any(called)))
  )
}
