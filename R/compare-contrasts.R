# Comparisons between conditions. "A_vs_B" is A minus B. Each builder gives a matrix with a named
# row for each contrast, holding the positions of A and B among the conditions.

contrast_matrix <- function(a, b, conditions) {
  structure(cbind(a, b), dimnames = list(paste0(conditions[a], "_vs_", conditions[b]), NULL))
}

check_two_conditions <- function(conditions) {
  if (length(conditions) < 2) {
    ps_abort(c(
      "A comparison needs two conditions, but the samples have only {some_of(conditions)}.",
      i = "Check the design's {.field condition} and {.field label} columns."
    ))
  }
}

# The `contrasts` named, else each condition against `control`, else all pairs in order.
# Looking names up, rather than splitting them, lets a condition hold "_vs_".
contrast_pairs <- function(contrasts, conditions, control = NULL) {
  check_two_conditions(conditions)
  if (is.null(contrasts) && !is.null(control)) {
    reference <- match(match_condition(control, conditions, "control"), conditions)
    return(contrast_matrix(seq_along(conditions)[-reference], reference, conditions))
  }
  ends <- utils::combn(length(conditions), 2)
  if (is.null(contrasts)) {
    return(contrast_matrix(ends[1, ], ends[2, ], conditions))
  }
  pairs <- contrast_matrix(c(ends[1, ], ends[2, ]), c(ends[2, ], ends[1, ]), conditions)
  if (!is_text(contrasts) || length(contrasts) == 0) {
    abort_argument(contrasts, "contrasts", paste("text such as", some_of(rownames(pairs)[1])))
  }
  found <- match(tolower(trimws(as_text(contrasts))), tolower(rownames(pairs)))
  if (anyNA(found)) {
    ps_abort(c(
      "Unknown {.arg contrasts}: {some_of(contrasts[is.na(found)])}.",
      i = "Join two of {some_of(conditions)}, as in {some_of(rownames(pairs)[1])}."
    ))
  }
  pairs[unique(found), , drop = FALSE]
}

# `after` against `before`. `before` is by default the `control`, else the first other condition.
# Without `after`, `several` compares each other condition; otherwise there must be only one.
before_after_pairs <- function(conditions, before, after, control = NULL, several = FALSE) {
  check_two_conditions(conditions)
  if (!is.null(after)) {
    after <- match_condition(after, conditions, "after")
  }
  before <- before %||% if (!identical(control, after)) control
  if (!several && length(conditions) > 2 && (is.null(before) || is.null(after))) {
    ps_abort("Choose {.arg before} and {.arg after} among {some_of(conditions)}.")
  }
  if (is.null(before)) {
    before <- setdiff(conditions, after)[1]
    if (is.null(after)) {
      ps_inform("{some_of(before)} comes first and is the reference; {.arg control} names another.")
    }
  }
  before <- match_condition(before, setdiff(conditions, after), "before")
  after <- after %||% setdiff(conditions, before)
  contrast_matrix(match(after, conditions), match(before, conditions), conditions)
}
