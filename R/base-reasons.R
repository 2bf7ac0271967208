# Why a row is not valid: each result has `valid` and `reason`, and a message counts the reasons.

# For each row, the name of the first argument that is TRUE there, else NA.
first_reason <- function(...) {
  flags <- list(...)
  reason <- rep(NA_character_, max(lengths(flags)))
  for (i in rev(seq_along(flags))) {
    reason[which(flags[[i]])] <- names(flags)[i]
  }
  reason
}

# "12 poor fit, 3 shared peptide"
count_reasons <- function(reason) {
  counts <- sort(table(reason), decreasing = TRUE)
  paste(big_number(as.vector(counts)), names(counts), collapse = ", ")
}
