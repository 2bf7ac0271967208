# Contrasts between conditions. "A_vs_B" is A minus B.

# A matrix with a named row for each contrast, holding the positions of its two conditions. NULL
# gives all pairs in order.
# Looking names up, rather than splitting them, lets a condition hold "_vs_".
contrast_pairs <- function(contrasts, conditions) {
  pairs <- t(utils::combn(length(conditions), 2))
  if (!is.null(contrasts)) {
    pairs <- rbind(pairs, pairs[, 2:1])
  }
  rownames(pairs) <- paste0(conditions[pairs[, 1]], "_vs_", conditions[pairs[, 2]])
  if (is.null(contrasts)) {
    return(pairs)
  }
  if (!is_text(contrasts) || length(contrasts) == 0) {
    abort_argument(contrasts, "contrasts", paste("text such as", some_of(rownames(pairs)[1])))
  }
  found <- match(tolower(trimws(contrasts)), tolower(rownames(pairs)))
  if (anyNA(found)) {
    ps_abort(c(
      "Unknown {.arg contrasts}: {some_of(contrasts[is.na(found)])}.",
      i = "Join two of {some_of(conditions)}, as in {some_of(rownames(pairs)[1])}."
    ))
  }
  pairs[unique(found), , drop = FALSE]
}
