# Checks of arguments. Each names the argument, says what it got, and returns its value.

describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    if (is.character(x)) some_of(x) else format(x)
  } else if (is.atomic(x) && is.null(dim(x)) && !is.object(x)) {
    paste(length(x), mode(x), "values")
  } else {
    paste("an object of class", class(x)[1])
  }
}

abort_argument <- function(x, arg, wanted) {
  ps_abort("{.arg {arg}} must be {wanted}, not {describe_value(x)}.")
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

describe_bounds <- function(min, max) {
  if (is.finite(min) && is.finite(max)) {
    paste(" from", min, "to", max)
  } else if (is.finite(min)) {
    paste(" of at least", min)
  } else if (is.finite(max)) {
    paste(" of at most", max)
  }
}

check_number <- function(x, min = -Inf, max = Inf, infinite = FALSE, arg = rlang::caller_arg(x)) {
  if (!is_number(x) || x < min || x > max || !(infinite || is.finite(x))) {
    abort_argument(x, arg, paste0("a number", describe_bounds(min, max)))
  }
  invisible(as.double(x))
}

check_positive <- function(x, arg = rlang::caller_arg(x)) {
  if (!is_number(x) || x <= 0 || !is.finite(x)) {
    abort_argument(x, arg, "a number above 0")
  }
  invisible(as.double(x))
}

check_count <- function(x, min = 1, max = Inf, arg = rlang::caller_arg(x)) {
  whole <- is_number(x) && abs(x) <= .Machine$integer.max && x == round(x)
  if (!whole || x < min || x > max) {
    abort_argument(x, arg, paste0("a whole number", describe_bounds(min, max)))
  }
  invisible(as.integer(x))
}

check_flag <- function(x, arg = rlang::caller_arg(x)) {
  if (!rlang::is_bool(x)) {
    abort_argument(x, arg, "TRUE or FALSE")
  }
  invisible(x)
}

check_string <- function(x, arg = rlang::caller_arg(x)) {
  if (!rlang::is_string(x) || !nzchar(x)) {
    abort_argument(x, arg, "one piece of text")
  }
  invisible(x)
}

# Like match.arg(), the choices are by default those in the caller's signature.
check_choice <- function(x, choices = NULL, arg = rlang::caller_arg(x)) {
  choices <- choices %||% eval(formals(rlang::caller_fn())[[arg]], parent.frame())
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!rlang::is_string(x) || !x %in% choices) {
    abort_argument(x, arg, paste("one of", some_of(choices, Inf)))
  }
  x
}

check_file <- function(path, arg = rlang::caller_arg(path)) {
  check_string(path, arg)
  if (!file.exists(path)) {
    ps_abort(c(
      "There is no file {.file {path}}.",
      i = "Check {.arg {arg}}; the working directory is {.file {getwd()}}."
    ))
  }
  invisible(path.expand(path))
}

# Returns a plain data.frame, so that a tibble or a data.table behaves alike and stays unchanged.
check_table <- function(x, columns = character(), arg = rlang::caller_arg(x)) {
  if (!is.data.frame(x) && !inherits(x, "DataFrame")) {
    abort_argument(x, arg, "a data.frame")
  }
  absent <- setdiff(columns, names(x))
  if (length(absent) > 0) {
    ps_abort(c(
      "{.arg {arg}} lacks the column{cli::qty(length(absent))}{?s} {some_of(absent)}.",
      i = "It has {if (ncol(x) > 0) some_of(names(x)) else 'none'}; add or rename what is missing."
    ))
  }
  if ("significant" %in% columns && is_text(x[["significant"]])) {
    ps_abort("Column {.field significant} of {.arg {arg}} must be TRUE or FALSE, not text.")
  }
  new_table(own_columns(x), nrow(x))
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    ps_abort(c(
      "The package {.pkg {package}} is needed {purpose}.",
      i = "Install it with {.code {install_command(package)}}."
    ))
  }
  invisible(package)
}

BIOCONDUCTOR_PACKAGES <- c("limma", "SummarizedExperiment", "S4Vectors", "BiocParallel")

install_command <- function(package) {
  if (package %in% BIOCONDUCTOR_PACKAGES) {
    sprintf("install.packages(\"BiocManager\"); BiocManager::install(\"%s\")", package)
  } else {
    sprintf("install.packages(\"%s\")", package)
  }
}
