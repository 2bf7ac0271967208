# Pairs of proteins, as numbers and as rows of a table.

# One number for an unordered pair of positions from 1 to `n`, and back.
pair_key <- function(a, b, n) {
  (pmin(a, b) - 1) * as.double(n) + pmax(a, b)
}

key_rows <- function(key, n) {
  list(a = (key - 1) %/% n + 1, b = (key - 1) %% n + 1)
}

named_pairs <- function(pairs, ids) {
  ids <- as.character(ids)
  list(protein_a = ids[pairs$a], protein_b = ids[pairs$b])
}

# Each row's condition, as a factor in the order of appearance.
edge_conditions <- function(x) {
  condition <- as_text(x[["condition"]] %||% rep(ONE_CONDITION, nrow(x)))
  factor(condition, unique(condition), exclude = NULL)
}

check_pairs_fit <- function(n, bytes_per_pair, fix) {
  what <- paste("About", big_number(signif(n, 3)), "pairs")
  check_memory(n * bytes_per_pair, what, fix)
  if (n > .Machine$integer.max) {
    ps_abort(c("{what} are more than a data.frame can hold.", i = "{fix}"),
      class = "proteoshift_too_large"
    )
  }
}
