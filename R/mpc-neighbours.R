# The treatments most like each one, how sure that is, and which features say so.

# More would seldom be read; the distances have all pairs.
N_NEIGHBOURS <- 5L

# `distance` is a matrix, `support` one with the same names, and `profiles` has the features'
# changes in units of noise. `labels` and `ids` are those features' modules and identifiers.
neighbour_table <- function(distance, support, profiles, labels, ids, treatments, min_support) {
  names <- treatments$condition
  k <- min(N_NEIGHBOURS, length(names) - 1)
  nearest <- unlist(lapply(names, function(name) {
    others <- setdiff(names, name)
    others[order_text(round(distance[name, others], 12), others)[seq_len(k)]]
  }))
  pairs <- cbind(rep(names, each = k), nearest)
  evidence <- lapply(seq_along(nearest), function(i) {
    shared_features(profiles[, pairs[i, 1]] * profiles[, pairs[i, 2]], labels, ids)
  })
  inert <- names[treatments$significant %in% FALSE]
  data.frame(
    condition = pairs[, 1], neighbour = nearest, rank = seq_len(k), distance = distance[pairs],
    support = support[pairs],
    supported = support[pairs] > min_support & !(pairs[, 1] %in% inert & nearest %in% inert),
    module = vapply(evidence, `[[`, 0L, "module"), features = vapply(evidence, `[[`, "", "features")
  )
}

# A feature adds the product of its two changes to the likeness of two treatments.
shared_features <- function(products, labels, ids, most = 5) {
  cut <- -sort(-products, partial = most)[most]
  leading <- which(products >= cut & products > 0)
  leading <- utils::head(leading[order(-products[leading])], most)
  totals <- sum_by(products, labels, max(labels))
  list(
    module = if (max(totals) > 0) which.max(totals) else NA_integer_,
    features = paste(ids[leading], collapse = ", ")
  )
}
