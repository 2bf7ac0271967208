# A simulated MS1 screen: a control and groups of treatments. The treatments of a group shift the
# same features, some up and some down, each treatment by its own strength.
#
# groups       for each treatment, its group; NA for a treatment without effect. Names name them.
# share        of the features that a group shifts
# log2_fc      the shift, one for each treatment or one for all
# own_share    of the features that each treatment with an effect shifts alone
# noise        the standard deviation between replicates, in log2
# n_factors    patterns of variation that many features share, such as the growth of a taxon
# batch_sd     of a feature's offset in each batch; a replicate is a batch
# missing      the share of values lost, mostly among the faintest
simulate_screen <- function(n_features = 1000,
                            groups = c(A1 = 1, A2 = 1, B1 = 2, B2 = 2, C1 = 3, C2 = 3),
                            n_replicates = 3, share = 0.1, log2_fc = 1.5, own_share = 0,
                            noise = 0.3, n_factors = 0, batch_sd = 0, missing = 0, seed = 1) {
  set.seed(seed)
  conditions <- c("DMSO", names(groups))
  design <- data.frame(
    condition = rep(conditions, each = n_replicates), replicate = seq_len(n_replicates)
  )
  design <- cbind(label = paste(design$condition, design$replicate, sep = "_"), design)
  normal <- function(rows, columns, sd) matrix(stats::rnorm(rows * columns, sd = sd), rows, columns)
  pattern <- function(share) {
    size <- round(share * n_features)
    replace(numeric(n_features), sample.int(n_features, size), sample(c(-1, 1), size, TRUE))
  }
  shared <- lapply(seq_len(max(0, groups, na.rm = TRUE)), function(group) pattern(share))
  shifts <- mapply(function(group, strength) {
    if (is.na(group)) numeric(n_features) else strength * (shared[[group]] + pattern(own_share))
  }, groups, log2_fc)
  shifts <- cbind(DMSO = 0, shifts)

  n <- nrow(design)
  logs <- stats::rnorm(n_features, 23.5, 1.8) + shifts[, design$condition] +
    normal(n_features, n, noise) +
    normal(n_features, n_factors, noise) %*% normal(n_factors, n, 0.5) +
    normal(n_features, n_replicates, batch_sd)[, design$replicate]
  if (missing > 0) {
    seen <- logs + normal(n_features, n, 3)
    logs[seen < stats::quantile(seen, missing)] <- NA
  }
  values <- 2^(logs + rep(stats::rnorm(n, sd = 0.2), each = n_features))
  colnames(values) <- design$label
  x <- data.frame(
    feature_id = paste0("f", seq_len(n_features)),
    mz = round(stats::runif(n_features, 350, 1400), 4),
    rt = round(stats::runif(n_features, 30, 900), 1),
    charge = sample(2:4, n_features, TRUE, c(0.6, 0.3, 0.1)),
    values,
    check.names = FALSE
  )
  list(x = x, design = design, groups = groups, shifts = shifts)
}

# The consensus table of OpenMS TextExporter: a line for each map, then one for each feature.
write_openms_table <- function(x, labels, path) {
  maps <- seq_along(labels) - 1
  fields <- c("rt", "mz", "intensity", "charge", "width")
  values <- signif(as.matrix(x[labels]), 4)
  map_columns <- lapply(labels, function(label) {
    present <- paste(x$rt, x$mz, values[, label], x$charge, 0, sep = "\t")
    ifelse(is.na(values[, label]), "nan\tnan\tnan\t0\tnan", present)
  })
  level <- signif(rowSums(values, na.rm = TRUE) / length(labels), 4)
  header <- c(paste0(c(fields, "quality"), "_cf"), paste0(fields, "_", rep(maps, each = 5)))
  connection <- gzfile(path, "w", compression = 9)
  on.exit(close(connection))
  writeLines(con = connection, c(
    "#Consensus features, simulated",
    "#MAP\tid\tfilename\tlabel\tsize",
    paste(c("#CONSENSUS", header), collapse = "\t"),
    paste("MAP", maps, paste0(labels, ".featureXML"), "", colSums(!is.na(values)), sep = "\t"),
    do.call(paste, c(list("CONSENSUS", x$rt, x$mz, level, x$charge, 0, 1), map_columns, sep = "\t"))
  ))
}

# How well a distance finds known groups. For each treatment that shares its `class` with another:
# the mean, over those others, of the share of treatments up to that one that are of the class.
average_precision <- function(distance, class) {
  distance <- as.matrix(distance)
  class <- class[rownames(distance)]
  paired <- which(!is.na(class) & class %in% class[duplicated(class)])
  vapply(paired, function(i) {
    places <- sort(rank(distance[i, -i])[which(class[-i] == class[i])])
    mean(pmin(1, seq_along(places) / places))
  }, 0)
}
