# The words in which a format is declared. To add a format, add a table_format() to one of the
# files read-formats-*.R and a test; the readers and input_formats() take it from there.

# * `name` is the program, and `file` which of its exports this is.
# * `rows` are what it can give: "proteins", "peptides" or "features".
# * `sign` holds two or more patterns, each of which must match a whole column_key(), spaces aside.
#   No key may match `unless`. `layout(sheet)` is a further test.
# * `quantities` is a named list of quantity_*(), best first, or a function of the keys that gives
#   one. A table with a row for each measurement has `long` instead.
# * `keys` replaces the usual names of annotation (read-keys.R). `members` separates the proteins of
#   a group where ";" does not. `id_parts` are the columns that name a row together.
#   `by_coordinates` names it by m/z and time, unless it has a name in the annotation `id_from`.
# * `filters` is a list of at_most() and marked().
# * `runs`: the labels are paths of raw files. `lists`: a cell may hold a value for each member of a
#   group. `logged(samples)`: the values are in log2, if all are below 64. `rt_unit` is "minutes",
#   "seconds" or "usually seconds".
# * A file of several sections has `detect(first lines)` and `read(file, request)` instead.
# * `tried` is "real" if it was tried on the program's own output.
table_format <- function(name, file, rows, sign = NULL, ..., tried = "written") {
  list(name = name, file = file, rows = rows, sign = sign, ..., tried = tried)
}

format_title <- function(format) {
  paste(c(format$name, if (format$name != "plain") format[["file"]]), collapse = ": ")
}

has_keys <- function(sheet, pattern) {
  grepl(paste0("^(?:", gsub(" ", "", pattern, fixed = TRUE), ")$"), sheet$squeezed, perl = TRUE)
}

fits_format <- function(format, sheet) {
  present <- function(pattern) any(has_keys(sheet, pattern))
  is.null(format[["detect"]]) && is.null(Find(Negate(present), format$sign)) &&
    !any(vapply(format[["unless"]], present, NA)) &&
    (is.null(format[["layout"]]) || format$layout(sheet))
}

# `sample` and `channel` name a row's sample. `values` lists the quantities, best first, for
# `protein_id` and `feature_id`. Those that are `summed` have several rows for one ion in one run.
long_layout <- function(sample, values, summed = NULL, channel = "channel") {
  list(sample = sample, values = values, summed = summed, channel = channel)
}

# Quantities. `find(sheet, free)` gives the columns, named by their labels; `free` are those that
# are no known annotation. One that is not a `default` is read on request only. In an `open` one,
# only the columns that prove numeric are samples, and they are checked like a guess.
new_quantity <- function(words, find, default = TRUE, open = FALSE) {
  list(words = words, find = find, default = default, open = open)
}

# The columns with these words before (or `after`) a label, and to the left of the column `until`.
# Labels that match `unless` belong to another quantity. Labels that match `sums` are totals over
# the others, if there are others.
quantity_named <- function(words, after = FALSE, unless = NULL, default = TRUE, sums = NULL,
                           until = NULL) {
  gap <- "[^\\p{L}\\p{N}]*"
  pattern <- gsub(" ", gap, column_key(words), fixed = TRUE)
  pattern <- if (after) {
    paste0("^(.+?)[\\h._:]+", pattern, "[).]?$")
  } else {
    paste0("^", pattern, "\\)?[\\h._:]+(.+)$")
  }
  new_quantity(words, default = default, function(sheet, free) {
    at <- labelled_columns(sheet, pattern)
    keys <- column_key(names(at))
    is_sum <- grepl(sums %||% "^$", keys)
    foreign <- grepl(unless %||% "^$", keys) | grepl(unless %||% "^$", names(at))
    before <- at < min(find_columns(sheet, until), Inf, na.rm = TRUE)
    at[!foreign & before & !(is_sum & any(!is_sum & !foreign))]
  })
}

# The columns whose name, in small letters, matches `pattern`. Its first group is the label.
quantity_matching <- function(words, pattern, default = TRUE) {
  new_quantity(words, function(sheet, free) labelled_columns(sheet, pattern), default)
}

labelled_columns <- function(sheet, pattern) {
  match <- regexpr(pattern, sheet$folded, perl = TRUE)
  at <- which(match > 0)
  start <- attr(match, "capture.start")[at, 1]
  end <- start + attr(match, "capture.length")[at, 1] - 1
  stats::setNames(at, substr(sheet$header[at], start, end))
}

# The one column of a search without labels.
quantity_column <- function(words, default = TRUE) {
  new_quantity(words, default = default, function(sheet, free) {
    at <- which(sheet$keys == column_key(words))
    stats::setNames(at, sheet$header[at])
  })
}

# The columns that are named by their label alone: all but the `fixed` ones, to the right of those
# that match `after` and to the left of `until`. `narrow(sheet, at)` may take out more.
quantity_rest <- function(words, fixed = NULL, after = NULL, until = NULL, narrow = NULL) {
  new_quantity(words, open = TRUE, function(sheet, free) {
    where <- function(pattern) if (!is.null(pattern)) which(has_keys(sheet, pattern))
    at <- setdiff(free[free > max(0, where(after)) & free < min(Inf, where(until))], where(fixed))
    if (!is.null(narrow)) at <- narrow(sheet, at)
    stats::setNames(at, sheet$header[at])
  })
}

# Filters. Each looks at the first of `keys` that the file has, and `drops(cells)` rows for its
# `reason`. Those of `quality` can be switched off. `row` limits one to proteins or to features.
at_most <- function(keys, limit, row = NULL) {
  list(
    keys = column_key(keys), row = row, quality = TRUE, numeric = TRUE,
    reason = function(column = keys[1]) paste(column, "above", as_text(limit)),
    drops = function(values) !is.na(values) & values > limit
  )
}

marked <- function(reason, keys, pattern) {
  list(
    keys = keys, quality = FALSE, numeric = FALSE, reason = function(column) reason,
    drops = function(cells) grepl(pattern, column_key(cells))
  )
}

# The filters that apply to this file and request, each with its `column` and its reason as `name`.
active_filters <- function(format, sheet, request) {
  filters <- lapply(format[["filters"]], function(filter) {
    filter$column <- find_column(sheet, filter$keys)
    wanted <- (request$filter || !filter$quality) && request$row %in% (filter$row %||% request$row)
    if (wanted && !is.na(filter$column)) {
      c(filter, name = filter$reason(sheet$header[filter$column]))
    }
  })
  flags <- lapply(names(FLAG_KEYS), function(reason) {
    lapply(which(sheet$keys %in% FLAG_KEYS[[reason]]), function(column) {
      list(name = reason, column = column, quality = FALSE, numeric = FALSE, drops = is_flag_set)
    })
  })
  c(unlist(flags, recursive = FALSE), Filter(Negate(is.null), filters))
}

is_flag_set <- function(cells) {
  distinct <- unique(cells)
  cells %in% distinct[fold_case(distinct) %in% FLAG_MARKS]
}

filter_columns <- function(filters, numeric) {
  unlist(lapply(filters, function(filter) if (filter$numeric == numeric) filter$column))
}

# For each reason, which rows it removes.
flagged_rows <- function(columns, filters) {
  flags <- list()
  for (filter in filters) {
    flags[[filter$name]] <- (flags[[filter$name]] %||% FALSE) |
      filter$drops(columns[[filter$column]])
  }
  flags
}
