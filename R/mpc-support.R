# Support of a tree's nodes by the multiscale bootstrap (Shimodaira 2004).

# The sizes of the resamples over that of the data, as in pvclust.
BOOTSTRAP_SCALES <- seq(0.5, 1.4, by = 0.1)
# Trees drawn from one random stream. Fixed, so that workers may share the batches in any way.
BOOTSTRAP_BATCH <- 100

# `pools` has `n_modules`, and for each a matrix of `profiles` (modules x treatments) to draw that
# many from. With the samples' `eigenfeatures` and `conditions`, replicates are redrawn too.
node_support <- function(tree, pools, settings, threads, param) {
  boot <- if (settings$n_boot > 0) bootstrap_counts(tree, pools, settings, threads, param)
  support_table(tree, boot, settings)
}

# `boot` has the `counts` of each node (rows) at each of the `scales`, or is NULL.
support_table <- function(tree, boot, settings) {
  leaves <- node_leaves(tree)
  fits <- matrix(NA_real_, length(leaves), 3, dimnames = list(NULL, c("au", "au_se", "bp")))
  if (!is.null(boot)) {
    fits[] <- t(apply(boot$counts, 1, multiscale_fit, settings$n_boot, boot$scales))
    fits[length(leaves), ] <- c(1, 0, 1)
  }
  data.frame(
    node = seq_along(leaves),
    members = vapply(leaves, function(i) paste(tree$labels[sort(i)], collapse = ","), ""),
    n_treatments = lengths(leaves), height = tree$height, fits,
    supported = unname(fits[, "au"]) > settings$min_au & seq_along(leaves) < length(leaves)
  )
}

batch_sizes <- function(n_boot) {
  tabulate(ceiling(seq_len(n_boot) / BOOTSTRAP_BATCH))
}

# Redraws the errors of a treatment_likeness(). `pairs` has, for each treatment (rows), the share of
# draws in which its likeness to each other one beats all its errors. With `scales`, `boot` counts
# the nodes of `tree` as for support_table().
redrawn_support <- function(tree, likeness, scales, settings, threads, param) {
  tree$order <- leaves_by_name(tree)
  leaves <- tree$labels[tree$order]
  pairs <- matrix(NA_real_, length(leaves), length(leaves), dimnames = list(leaves, leaves))
  if (settings$n_boot == 0) {
    return(list(pairs = pairs))
  }
  at <- match(leaves, rownames(likeness$correlation))
  data <- lapply(likeness[c("correlation", "left", "right", "spread")], function(x) x[at, at])
  data <- c(data, list(
    nodes = nodes_by_range(tree), scales = as.double(scales), draws = batch_sizes(settings$n_boot),
    background = likeness$background, seed = settings$seed
  ))
  batches <- run_tasks(length(data$draws), redraw_batch, data, threads, param, "Support")
  total <- function(name) rowSums(do.call(cbind, lapply(batches, `[[`, name)))
  pairs[] <- total("pairs") / settings$n_boot
  counts <- matrix(total("nodes"), length(leaves) - 1)
  list(pairs = pairs, boot = list(counts = counts, scales = scales))
}

redraw_batch <- function(tasks, data, context) {
  cpp_redraw_correlations(data, tasks, context)
}

# `counts` of each node (rows) at each of the `scales`, the resamples' sizes over the data's.
bootstrap_counts <- function(tree, pools, settings, threads, param) {
  sizes <- unique(floor(outer(pools$n_modules, BOOTSTRAP_SCALES)), MARGIN = 2)
  scales <- colSums(sizes) / sum(pools$n_modules)
  draws <- batch_sizes(settings$n_boot)
  of_scale <- rep(seq_along(scales), length(draws))
  data <- c(pool_layers(pools, tree$labels[tree$order]), list(
    sizes = sizes[, of_scale, drop = FALSE], scales = scales[of_scale],
    draws = rep(draws, each = length(scales)), nodes = nodes_by_range(tree), seed = settings$seed
  ))
  batches <- run_tasks(length(of_scale), bootstrap_batch, data, threads, param, "Bootstrap")
  list(counts = t(rowsum(t(do.call(cbind, batches)), of_scale)), scales = scales)
}

# All modules were measured in the same few samples, so they agree even on noise: redrawing them
# alone supports most nodes of a screen in which nothing happens. Layers of contrasts between
# replicates let the kernel move each treatment's mean by its standard error as well.
pool_layers <- function(pools, treatments) {
  n <- length(treatments)
  members <- lapply(treatments, function(treatment) which(pools$conditions == treatment))
  contrasts <- pmax(lengths(members) - 1L, 0L)
  weights <- matrix(0, length(pools$conditions), n * max(contrasts))
  for (i in which(contrasts > 0)) {
    helmert <- stats::contr.helmert(contrasts[i] + 1)
    weights[members[[i]], i + n * (seq_len(contrasts[i]) - 1)] <-
      sweep(helmert, 2, sqrt(nrow(helmert) * colSums(helmert^2)), "/")
  }
  layers <- lapply(seq_along(pools$profiles), function(k) {
    means <- scale(pools$profiles[[k]][, treatments])
    errors <- if (any(contrasts > 0)) crossprod(weights, pools$eigenfeatures[[k]])
    rbind(t(means), if (!is.null(errors)) errors / attr(means, "scaled:scale"))
  })
  list(pools = layers, contrasts = contrasts)
}

bootstrap_batch <- function(tasks, data, context) {
  cpp_bootstrap_nodes(data, tasks, context)
}

# Each node's number, at the positions of its first and last leaf in the tree's order.
nodes_by_range <- function(tree) {
  n <- length(tree$order)
  ranges <- vapply(node_leaves(tree), function(i) range(match(i, tree$order)), integer(2))
  nodes <- matrix(0L, n, n)
  nodes[t(ranges)] <- seq_len(n - 1)
  nodes
}

# The probit of a node's frequency at scale r is v * sqrt(r) + c / sqrt(r): a signed distance to
# the node's boundary and that boundary's curvature. Gives AU, its standard error, and BP.
multiscale_fit <- function(counts, n_boot, scales, margin = 0.001) {
  frequency <- counts / n_boot
  informative <- frequency > margin & frequency < 1 - margin
  if (sum(informative) < 3) {
    certain <- as.double(mean(frequency) >= 0.5)
    return(c(certain, 0, certain))
  }
  frequency <- frequency[informative]
  z <- stats::qnorm(frequency, lower.tail = FALSE)
  weights <- n_boot * stats::dnorm(z)^2 / (frequency * (1 - frequency))
  terms <- outer(scales[informative], c(0.5, -0.5), "^")
  covariance <- solve(crossprod(terms, weights * terms))
  fit <- covariance %*% crossprod(terms, weights * z)
  z_au <- fit[1] - fit[2]
  z_se <- sqrt(covariance[1, 1] + covariance[2, 2] - 2 * covariance[1, 2])
  c(stats::pnorm(-z_au), stats::dnorm(z_au) * z_se, stats::pnorm(-fit[1] - fit[2]))
}
