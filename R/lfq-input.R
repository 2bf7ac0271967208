# A co-culture as the kernels take it, and the matrices that users give beside it.

# Copying a large matrix into columns and rewriting its zeros would cost more than normalising it.
# The kernels read doubles in place and notice impossible values, so only the annotation and the
# first samples need the usual checks. Gives that `table`, and all `samples` as a matrix or a list.
open_in_place <- function(x, n_checked = 10) {
  has_assay <- is_experiment(x) && length(SummarizedExperiment::assays(x)) > 0
  values <- if (has_assay) SummarizedExperiment::assay(x) else x
  bulk <- plain_double_samples(values)
  if (length(bulk) > n_checked && !may_hold_placeholder(values, bulk)) {
    rest <- bulk[-seq_len(n_checked)]
    table <- as_quant_table(if (is.data.frame(x)) as.data.frame(x)[-rest] else x[, -rest])
    if (identical(sample_names(table), colnames(values)[setdiff(bulk, rest)])) {
      return(list(table = table, samples = if (is.data.frame(x)) as.list(x)[bulk] else values))
    }
  }
  table <- as_quant_table(x)
  list(table = table, samples = quant_samples(table))
}

# A placeholder for not measured is the lowest value and fills many cells, so it recurs in an even
# spread of the rows. Such a table takes the full checks, which judge it.
may_hold_placeholder <- function(values, samples, max_cells = 2e5) {
  rows <- evenly_spaced(nrow(values), max(100, max_cells %/% length(samples)))
  cells <- if (is.matrix(values)) {
    values[rows, samples]
  } else {
    unlist(lapply(as.list(values)[samples], `[`, rows), use.names = FALSE)
  }
  cells <- cells[which(cells > 0)]
  sum(cells == min(cells, Inf)) > 1
}

# The positions of the samples that need no conversion and have a proper name. A matrix has all
# its columns among them, or none.
plain_double_samples <- function(x) {
  labels <- as.character(colnames(x))
  if (!identical(labels, unique(trimws(labels))) || any(labels %in% c("", NA))) {
    return(integer())
  }
  is_plain <- function(values) is.double(values) && !is.object(values)
  if (is.data.frame(x)) {
    return(which(vapply(x, is_plain, NA) & lengths(x) == nrow(x) & !is_annotation(labels)))
  }
  if (is.matrix(x) && is_plain(x) && !any(is_annotation(labels))) seq_along(labels)
}

# The table as the kernels take it, with species x sample matrices of `totals` and `counts`.
tally_species <- function(table, of_rows = table$species, threads = NULL,
                          samples = quant_samples(table)) {
  species <- species_levels(of_rows)
  codes <- match(of_rows, species, nomatch = 0L)
  tally <- run_kernel(cpp_species_totals(samples, codes, length(species), kernel_context(threads)))
  if (tally$possible && !any(tally$counts > 0)) {
    ps_abort("{.arg x} has no measured value in any row that has a species.")
  }
  dimnames(tally$totals) <- list(species, colnames(samples) %||% names(samples))
  dimnames(tally$counts) <- dimnames(tally$totals)
  c(tally, list(samples = samples, codes = codes, ids = quant_ids(table), genes = table[["gene"]]))
}

median_ratios <- function(culture, threads) {
  medians <- run_kernel(cpp_species_median_ratios(
    culture$samples, culture$codes, culture$counts, kernel_context(threads, "Median ratios")
  ))
  structure(medians, dimnames = dimnames(culture$counts))
}

# A user's species x sample matrix, in the order of `wanted`.
species_by_sample <- function(x, wanted, arg) {
  x <- as_amounts(x, arg)
  if (is.null(colnames(x)) && ncol(x) == length(wanted[[2]])) {
    ps_inform("{.arg {arg}} has no column names, and is taken in the order {some_of(wanted[[2]])}.")
    colnames(x) <- wanted[[2]]
  }
  position <- function(wanted, offered, what) {
    found <- match_labels(wanted, offered)
    unclear <- is.na(found) | offered[found] %in% offered[duplicated(offered)]
    if (any(unclear)) {
      ps_abort(c(
        "{.arg {arg}} needs exactly one {what} for {some_of(wanted[unclear])}.",
        i = "Its {what}s are {some_of(offered)}; species are rows and samples are columns."
      ))
    }
    found
  }
  rows <- position(wanted[[1]], rownames(x), "row")
  columns <- position(wanted[[2]], as.character(colnames(x)), "column")
  matrix(as.double(x[rows, columns]), length(rows), dimnames = wanted)
}

as_amounts <- function(x, arg) {
  if (is.data.frame(x)) {
    species <- as_text(x[["species"]] %||% rownames(x))
    x <- as.matrix(check_table(x, arg = arg)[names(x) != "species"])
    rownames(x) <- species
  }
  if (!is.matrix(x) || !is.numeric(x) || is.null(rownames(x))) {
    ps_abort(c(
      "{.arg {arg}} must be a numeric matrix with species as row names and samples as columns.",
      i = "A data.frame with a column {.field species} and one for each sample also serves."
    ))
  }
  if (any(x < 0 | is.infinite(x), na.rm = TRUE)) {
    ps_abort("{.arg {arg}} cannot be negative or infinite; use 0 for an absent species.")
  }
  x
}
