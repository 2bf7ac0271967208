# Grouped arithmetic on long tables. Groups are numbered 1 to `n`, and NA values are skipped.

# Numbers the distinct rows of some columns in order of appearance: `id` for each row, the `first`
# row of each, and their number `n`. Absent (NULL) columns are skipped.
number_rows <- function(...) {
  groups <- run_kernel(cpp_number_rows(Filter(Negate(is.null), list(...))))
  c(groups, n = length(groups$first))
}

# The position in `table` of each row of `keys`; both are lists of the same columns.
match_rows <- function(keys, table) {
  id <- do.call(number_rows, unname(Map(c, table, keys)))$id
  n <- length(table[[1]])
  match(id[n + seq_along(keys[[1]])], id[seq_len(n)])
}

sum_by <- function(x, group, n) {
  run_kernel(cpp_sum_by(x, group, n))
}

count_by <- function(x, group, n) {
  tabulate(group[!is.na(x)], n)
}

mean_by <- function(x, group, n) {
  finite_or_na(sum_by(x, group, n) / count_by(x, group, n))
}

median_by <- function(x, group, n) {
  run_kernel(cpp_median_by(x, group, n))
}

max_by <- function(x, group, n) {
  rising <- order(x, na.last = NA)
  result <- rep(NA_real_, n)
  result[group[rising]] <- x[rising]
  result
}

take_rows <- function(columns, rows) {
  lapply(columns, function(column) {
    if (is.double(column) && !is.object(column)) cpp_take_numbers(column, rows) else column[rows]
  })
}

# At most `most` positions from 1 to `n`, at even steps.
evenly_spaced <- function(n, most) {
  round(seq(1, n, length.out = min(n, most)))
}

# The means of the rows of `x` in each group, in order of appearance.
group_row_means <- function(x, groups) {
  rowsum(x, groups, reorder = FALSE) / tabulate(match(groups, unique(groups)))
}

# For each distinct row of the list `columns`, in order of appearance, the rows that equal it.
split_rows <- function(columns) {
  id <- do.call(number_rows, unname(as.list(columns)))$id
  unname(split(seq_along(id), id))
}

# One row for each combination of `keys`, in order of appearance, with the list that `fun` gives.
summarise_groups <- function(x, keys, fun) {
  rows <- lapply(split_rows(x[keys]), function(rows) {
    c(x[rows[1], keys, drop = FALSE], fun(x[rows, , drop = FALSE]))
  })
  if (nrow(x) == 0) x[keys] else as.data.frame(data.table::rbindlist(rows))
}

# A column for each group of the columns of `x`, with the means of the values that are there.
column_means_by <- function(x, group) {
  if (identical(group, seq_len(ncol(x)))) {
    return(x)
  }
  members <- outer(group, seq_len(max(group)), "==")
  seen <- !is.na(x)
  finite_or_na((replace(x, !seen, 0) %*% members) / (seen %*% members))
}
