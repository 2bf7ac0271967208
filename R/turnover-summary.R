# print() and summary() of the turnover results.

print_turnover <- function(x, what, n, columns) {
  valid <- if (is.logical(x[["valid"]])) paste0(", ", big_number(sum(x$valid %in% TRUE)), " valid")
  print_table(x, paste0(what, ": ", big_number(nrow(x)), " rows", valid), n, columns)
}

#' @export
print.labelled_fraction <- function(x, n = 10, ...) {
  print_turnover(x, "Labelled fractions", n, 10)
}

#' @export
print.kd_ks <- function(x, n = 10, ...) {
  print_turnover(x, "Turnover rates", n, 9)
}

#' @export
print.kd_test <- function(x, n = 10, ...) {
  print_turnover(x, "Tests of Kd", n, 11)
}

# One row for each value of the columns `by`, with the medians of `medians` over its valid rows.
summarise_valid <- function(x, by, medians) {
  x <- check_table(x, c(by, "valid", medians), "object")
  groups <- do.call(number_rows, unname(as.list(x[by])))
  valid <- which(x$valid)
  middle <- lapply(x[medians], function(values) {
    median_by(as.double(values[valid]), groups$id[valid], groups$n)
  })
  new_table(c(
    take_rows(x[by], groups$first),
    list(n = tabulate(groups$id, groups$n), n_valid = tabulate(groups$id[valid], groups$n)),
    stats::setNames(middle, paste0("median_", medians))
  ))
}

#' Summaries of turnover results
#'
#' Use these for a first look: whether each sample is labelled as its time suggests, how fast the
#' typical protein turns over in each condition, and how many proteins changed.
#'
#' @param object The result of [labelled_fraction()], [kd_ks()] or [kd_test()].
#' @param ... Not used.
#' @return A data.frame with one row for each sample, condition or contrast. `n` counts its rows and
#'   `n_valid` the valid ones, and the `median_*` columns are medians over those. A test also has
#'   `n_faster` and `n_slower`: the significant proteins in each direction.
#' @family turnover
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' fractions <- labelled_fraction(x, read_design(proteoshift_example("turnover_design.tsv")))
#' head(summary(fractions))
#' summary(kd_ks(fractions))
#' summary(kd_test(fractions))
#' @name turnover_summaries
NULL

#' @rdname turnover_summaries
#' @export
summary.labelled_fraction <- function(object, ...) {
  medians <- c("lpf", if (is.null(object[["heavy"]])) c("apparent_enrichment", "residual"))
  samples <- summarise_valid(object, c("sample", "condition", "time"), medians)
  samples <- samples[order(match(samples$condition, samples$condition), samples$time), ]
  new_table(samples, nrow(samples))
}

#' @rdname turnover_summaries
#' @export
summary.kd_ks <- function(object, ...) {
  summarise_valid(object, "condition", c("kd", "ks", "half_life"))
}

#' @rdname turnover_summaries
#' @export
summary.kd_test <- function(object, ...) {
  contrasts <- summarise_valid(object, "contrast", "logFC")
  object <- check_table(object, "significant")
  count <- function(rows) {
    tabulate(match(object$contrast[which(rows)], contrasts$contrast), nrow(contrasts))
  }
  contrasts$n_faster <- count(object$significant & object$logFC > 0)
  contrasts$n_slower <- count(object$significant & object$logFC < 0)
  contrasts
}
