# Names that LFQ-Analyst (commit 65a12a3, with DEP 1.7.1) leaves as they are.

# For each run of `design`, the `label` and `condition` to write. Safe names are kept.
analyst_names <- function(design) {
  conditions <- unique(design$condition)
  list(
    label = analyst_labels(design$label),
    condition = distinct_names(safe_conditions(conditions), conditions)[
      match(design$condition, conditions)
    ]
  )
}

# The tool turns each run of punctuation into one "_", which would pool "Fe+" with "Fe++". So the
# signs that carry meaning are spelled out, and only letters, digits and "_" remain.
spelled_out <- function(x, kept = "A-Za-z0-9_") {
  x <- gsub("(?<![A-Za-z0-9])-|-(?![A-Za-z0-9])", " minus ", x, perl = TRUE)
  signs <- c("+", "%", "\u00b5", "\u03bc", "\u0394")
  words <- c(" plus ", " pct ", "u", "u", "delta ")
  for (i in seq_along(signs)) {
    x <- gsub(signs[i], words[i], x, fixed = TRUE)
  }
  other <- paste0("[^", kept, "]+")
  gsub(other, "_", gsub(paste0("^", other, "|", other, "$"), "", x, perl = TRUE), perl = TRUE)
}

safe_conditions <- function(x) {
  x <- spelled_out(x)
  # It deletes "condition" from its model's names, and finds its results by these parts of theirs.
  x <- gsub("condition", "Cond", x, fixed = TRUE)
  marks <- "diff|significant|vs_|vs$|log2"
  x <- gsub(paste0("_+(?=", marks, ")(.)"), "\\U\\1", x, perl = TRUE)
  # It filters on a name after make.names(), and reads "T", "true" or "Inf" as a value.
  is_value <- !vapply(x, function(one) is.character(utils::type.convert(one, as.is = TRUE)), NA)
  unsafe <- is_value | x != make.names(x) | grepl(paste0("^(", marks, ")"), x)
  paste0(ifelse(unsafe, "X", ""), x)
}

# Names that were safe already keep their spelling, and the others give way.
distinct_names <- function(safe, original) {
  ranked <- order_text(safe != original, original)
  replace(safe, ranked, make.unique(safe[ranked], sep = "_"))
}

# The tool reads the label "01" as the number 1. It strips the labels' common start as a regular
# expression, and matches what is left through make.names(), under which "1" and "X1" are one.
analyst_labels <- function(labels) {
  safe <- distinct_names(spelled_out(labels, "A-Za-z0-9_."), labels)
  if (!is.character(utils::type.convert(safe, as.is = TRUE)) || any(safe %in% c("", "NA"))) {
    safe <- paste0("s", safe)
  }
  start <- common_start(safe)
  if (anyDuplicated(make.names(substring(safe, start + 1))) > 0) {
    safe <- paste0("s", seq_along(safe), "_", safe)
  }
  safe
}

# The number of characters that all of `x` begin with.
common_start <- function(x) {
  shared <- vapply(seq_len(min(nchar(x))), function(n) length(unique(substr(x, 1, n))) == 1, NA)
  sum(shared)
}

# The tool names a sample by its condition and numeric replicate, and takes the highest replicate
# as their number when it filters. Numbers that would mislead it are replaced.
analyst_replicates <- function(replicate, condition) {
  replicate <- suppressWarnings(as.double(as_text(replicate %||% NA)))
  counted <- data.table::rowid(condition)
  if (all(replicate %in% seq_len(max(counted))) && length(replicate) == length(condition) &&
        anyDuplicated(paste(condition, replicate)) == 0) {
    return(replicate)
  }
  ps_inform("Replicates are numbered 1, 2, ... within each condition.")
  # In the order of the old numbers, which keeps complete pairs paired.
  ranked <- order(rep_len(replicate, length(condition)))
  replace(counted, ranked, data.table::rowid(condition[ranked]))
}
