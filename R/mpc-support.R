# Support of a tree's nodes by the multiscale bootstrap (Shimodaira 2004).

BOOTSTRAP_SCALES <- seq(0.5, 1.4, by = 0.1)
# Trees drawn from one random stream. Fixed, so that workers may share the batches in any way.
BOOTSTRAP_BATCH <- 100

node_support <- function(tree, profiles, settings, threads, seed, param) {
  leaves <- node_leaves(tree)
  fits <- matrix(NA_real_, length(leaves), 3, dimnames = list(NULL, c("au", "au_se", "bp")))
  if (settings$n_boot > 0) {
    boot <- bootstrap_counts(tree, profiles, settings$n_boot, threads, seed, param)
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

# `counts` of each node (rows) at each of the `scales`, the resamples' sizes over the data's.
bootstrap_counts <- function(tree, profiles, n_boot, threads, seed, param) {
  n_modules <- vapply(profiles, nrow, 0L)
  sizes <- unique(floor(outer(n_modules, BOOTSTRAP_SCALES)), MARGIN = 2)
  storage.mode(sizes) <- "integer"
  draws <- tabulate(ceiling(seq_len(n_boot) / BOOTSTRAP_BATCH))
  scale <- rep(seq_len(ncol(sizes)), length(draws))
  data <- list(
    profiles = lapply(profiles, function(x) t(base::scale(x[, tree$order]))),
    sizes = sizes[, scale, drop = FALSE], draws = rep(draws, each = ncol(sizes)),
    nodes = nodes_by_range(tree), seed = seed
  )
  batches <- run_tasks(length(scale), bootstrap_batch, data, threads, param, "Bootstrap")
  list(
    counts = t(rowsum(t(do.call(cbind, batches)), scale)),
    scales = colSums(sizes) / sum(n_modules)
  )
}

bootstrap_batch <- function(tasks, data, context) {
  cpp_bootstrap_nodes(data$profiles, data$sizes, data$draws, data$nodes, tasks, data$seed, context)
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
