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
