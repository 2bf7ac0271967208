# The rows that a reader removes, and why.

REMOVAL_NAMES <- c(
  decoy = "decoy", contaminant = "contaminant", site_only = "only identified by site",
  total = "a summary or heading", empty = "no identifier and no value",
  member = "a further row of the same protein group"
)

# For each row, NA or the first reason to remove it: a factor whose levels are the filters that were
# applied. `flags` has further rows for each reason. A group is judged by its leading protein.
removal_reasons <- function(annotation, flags, request) {
  ids <- annotation[[request$row]]
  leading <- annotation[["marked"]] %||% annotation[["meta_proteins"]] %||% ids
  found <- list(
    decoy = grepl(DECOY_PREFIX, leading, perl = TRUE),
    contaminant = grepl(CONTAMINANT_PREFIX, leading, perl = TRUE), total = is_margin_row(ids)
  )
  names <- unique(c("decoy", "contaminant", setdiff(names(flags), "total"), "total"))
  names <- setdiff(names, if (request$keep_contaminants) "contaminant")
  reason <- rep(NA_integer_, length(ids))
  for (i in seq_along(names)) {
    hit <- Reduce(`|`, Filter(length, list(found[[names[i]]], flags[[names[i]]])), FALSE)
    reason[hit & is.na(reason)] <- i
  }
  factor(reason, seq_along(names), first_known(unname(REMOVAL_NAMES[names]), names))
}

report_removals <- function(reasons, source) {
  counts <- Filter(function(n) n > 0, c(table(reasons)))
  if (length(counts) > 0) {
    ps_inform(paste(
      "{source}: removed {big_number(sum(counts))} of {big_number(length(reasons))} rows",
      "({paste(names(counts), counts, sep = ': ', collapse = ', ')})."
    ))
  }
}

# The positions of the rows to remove, with a message that counts them.
removed_rows <- function(annotation, flags, request, source) {
  reasons <- removal_reasons(annotation, flags, request)
  report_removals(reasons, source)
  which(!is.na(reasons))
}

# Spreadsheets describe the samples in their first rows, and sum them up in their last.
is_margin_row <- function(ids) {
  at <- seq_along(ids)
  margin <- which(at <= 3 | at > length(ids) - 5)
  words <- c(
    "total", "totals", "grand total", "sum", "mean", "average", "median", "summe", "gesamt",
    "mittelwert", "somme", "moyenne", "suma", "promedio", "totale",
    "\u0438\u0442\u043e\u0433\u043e",
    "\u5408\u8ba1", "\u603b\u8ba1", "\u5408\u8a08", "\u5e73\u5747", "\ud569\uacc4",
    "injection order",
    CLASS_KEYS, column_key(DESIGN_COLUMNS)
  )
  at %in% margin[column_key(ids[margin]) %in% words]
}

# A row among the last few, or the first, that is the sum of the rows above (or below) it in every
# sample that it fills. `tolerance` allows for sums that were saved with three digits. A few round
# numbers add up by chance, so it takes `min_terms` terms, and none may be nearly the whole sum.
is_total_row <- function(samples, tolerance = 0.005, min_terms = 5) {
  n <- length(samples[[1]])
  is_sum <- function(row, terms) {
    n_terms <- 0
    for (x in samples) {
      if (!isTRUE(x[row] > 0)) next
      parts <- x[terms]
      if (!isTRUE(abs(sum(parts, na.rm = TRUE) / x[row] - 1) <= tolerance)) {
        return(FALSE)
      }
      n_terms <- n_terms + sum(parts > 0 & parts < 0.95 * x[row], na.rm = TRUE) *
        (max(parts, na.rm = TRUE) < 0.95 * x[row])
    }
    n_terms >= min_terms
  }
  last <- Filter(function(row) row > 3 && is_sum(row, seq_len(row - 1)), n - 2:0)
  seq_len(n) %in% c(last, if (n > 3 && is_sum(1, -1)) 1)
}

is_empty_row <- function(ids, samples) {
  blank <- which(is.na(ids))
  seq_along(ids) %in% Reduce(function(rows, x) rows[is.na(x[rows])], samples, blank)
}

# In a long table, a last line that is called a total and leaves one of the columns `needed` empty.
without_total_line <- function(columns, needed, source) {
  last <- max(0, lengths(columns))
  if (!anyNA(unlist(lapply(columns[needed], `[`, last))) || !ends_in_total(columns)) {
    return(columns)
  }
  ps_inform("{source}: left out the last row, which sums up the others.")
  lapply(columns, `[`, -last)
}

ends_in_total <- function(columns) {
  any(vapply(Filter(is.character, columns), function(x) any(is_margin_row(utils::tail(x, 1))), NA))
}
