#' Give any test's result one set of column names
#'
#' Each test names its columns in the words of its own field. Use `as_top_table()` to stack the
#' results of several tests, or to pass one to a tool that expects limma's names.
#'
#' @param x The result of [lfq_test()], [kd_test()], [elution_change()] or [rewiring_test()]. It may
#'   have been filtered, or saved as a CSV file and read back.
#' @return A data.frame with a row for each row of `x`, in the same order:
#'   * `id` is the protein, and `contrast` the comparison. `"A_vs_B"` is A minus B.
#'   * `logFC` is the size of the change, and `effect` says what it measures. That is `"logFC"` for
#'     the log2 ratio of abundances or of Kd. It is `"elution_change"` for the move of a profile in
#'     fractions, where negative is earlier. It is `"betweenness_change"` for the difference in
#'     betweenness.
#'   * `P.Value` and `adj.P.Val` are the p-value and the FDR, or `NA` if the row was not tested.
#'   * `significant` is the test's own call, and `FALSE` if the row was not tested.
#'   * `species` and `gene` follow, if `x` has them.
#' @examples
#' x <- read_isotopologues(proteoshift_example("turnover_isotopologues.tsv.gz"))
#' design <- read_design(proteoshift_example("turnover_design.tsv"))
#' head(as_top_table(kd_test(labelled_fraction(x, design), "heat_vs_control")))
#' @export
as_top_table <- function(x) {
  top_table(x, "x")
}

# Each kind of result, by the name of its effect: a column that tells it from the others, then its
# columns for the effect, the p-value and the FDR. Classes do not survive a file, but columns do.
TEST_COLUMNS <- list(
  logFC = c("logFC", "logFC", "P.Value", "adj.P.Val"),
  elution_change = c("centre_before", "change", "p_value", "fdr"),
  betweenness_change = c("betweenness_before", "change", "p_value", "fdr")
)

test_kind <- function(x) {
  marks <- vapply(TEST_COLUMNS, `[`, "", 1)
  by_class <- inherits(x, c("lfq_test", "elution_change", "rewiring_test"), which = TRUE) > 0
  names(TEST_COLUMNS)[marks %in% names(x) | by_class][1]
}

is_test_result <- function(x) {
  !is.na(test_kind(x)) && "significant" %in% names(x)
}

top_table <- function(x, arg) {
  check_table(x, arg = arg)
  kind <- test_kind(x)
  if (is.na(kind)) {
    ps_abort(c(
      "{.arg {arg}} is not the result of a test: it has only {some_of(names(x))}.",
      i = "Give the whole result of {.fn lfq_test}, {.fn kd_test}, {.fn elution_change} or
           {.fn rewiring_test}."
    ))
  }
  id <- c(intersect(c("protein_id", "id"), names(x)), "protein_id")[1]
  own <- TEST_COLUMNS[[kind]][-1]
  x <- check_table(x, c(id, "contrast", own[1:2], "significant"), arg)
  numbers <- lapply(own, function(name) as_numbers(x[[name]] %||% rep(NA, nrow(x)), name, arg))
  new_table(c(
    list(id = as_text(x[[id]]), contrast = as_text(x$contrast)),
    stats::setNames(numbers, c("logFC", "P.Value", "adj.P.Val")),
    list(significant = x$significant %in% TRUE, effect = x[["effect"]] %||% rep(kind, nrow(x))),
    x[intersect(c("species", "gene"), names(x))]
  ), nrow(x))
}
