# The linear model of a formula over the design's columns: factors, interactions, covariates and
# trends. It stands in for comparison_model(), and contrast_fitter() takes either.

check_formula <- function(formula) {
  if (!inherits(formula, "formula") || length(formula) != 2) {
    abort_argument(formula, "formula", "a one-sided formula such as `~ strain * medium`")
  }
  if (length(all.vars(formula)) == 0 || "." %in% all.vars(formula)) {
    ps_abort("{.arg formula} must name columns of the design, as in {.code ~ strain * medium}.")
  }
  formula
}

# The design's column for each variable of the formula. as_design() respells "Time" as "time".
formula_columns <- function(formula, design) {
  variables <- all.vars(formula)
  folded <- gsub(".", "_", fold_case(variables), fixed = TRUE)
  respelled <- !variables %in% names(design) & folded %in% intersect(DESIGN_COLUMNS, names(design))
  columns <- ifelse(respelled, folded, variables)
  check_table(design, columns, "design")
  stats::setNames(columns, variables)
}

# resolve_experiment() for a formula. A design without conditions gets them from the formula's
# factors. `references` are their values in the control, which is a condition or one such value.
formula_experiment <- function(design, formula, control, block) {
  columns <- formula_columns(formula, design)
  factors <- Filter(Negate(is.numeric), design[setdiff(columns, c(FACTOR_COLUMNS, "time"))])
  factors <- lapply(factors, as_text)
  if (all(design$condition == ONE_CONDITION) && length(factors) > 0) {
    design$condition <- do.call(paste, c(unname(factors), sep = "_"))
  }
  is_level <- rlang::is_string(control) && !control %in% design$condition &&
    control %in% unlist(factors)
  apart <- c(columns, if (is.character(block)) block)
  experiment <- resolve_experiment(design, if (!is_level) control, apart = apart)
  in_control <- experiment$observations$condition %in% experiment$control
  experiment$references <- lapply(columns, function(column) {
    if (is_level) control else unique(as_text(experiment$observations[[column]][in_control]))
  })
  experiment
}

# The formula's variables for each observation. `given` is the design as the user has it, whose
# factors keep their levels. Text is sorted, so that the order of rows never sets the reference.
formula_data <- function(experiment, formula, given) {
  columns <- formula_columns(formula, experiment$observations)
  new_table(Map(function(column, variable) {
    check_filled(experiment$observations, column, "design")
    x <- experiment$observations[[column]]
    declared <- levels(given[[variable]])
    if (is.numeric(x) && is.null(declared) && !column %in% FACTOR_COLUMNS) {
      return(x)
    }
    found <- as_text(sort_text(unique(x)))
    if (length(found) < 2) {
      ps_abort("The design's {.field {column}} never varies; take it out of {.arg formula}.")
    }
    reference <- experiment$references[[variable]]
    factor(as_text(x), intersect(c(if (length(reference) == 1) reference, declared, found), found))
  }, columns, names(columns)))
}

# The model matrix `x`, with each factor coded against its first level whatever the options say,
# and `at()`, which gives it for other data.
formula_matrix <- function(formula, data) {
  terms <- stats::terms(formula)
  attr(terms, "intercept") <- 1L
  build <- function() {
    frame <- stats::model.frame(terms, data, na.action = stats::na.pass)
    factors <- names(Filter(function(x) is.factor(x) || is.logical(x) || is.character(x), frame))
    coding <- if (length(factors) > 0) sapply(factors, function(name) list("contr.treatment"))
    if (!is.null(coding)) names(coding) <- factors
    terms <- stats::terms(frame)
    at <- function(data) {
      frame <- stats::model.frame(terms, data, na.action = stats::na.pass)
      stats::model.matrix(terms, frame, contrasts.arg = coding)
    }
    list(x = at(data), at = at, terms = attr(terms, "term.labels"))
  }
  model <- tryCatch(suppressWarnings(build()), error = function(error) {
    ps_abort(c("{.arg formula} cannot be applied to the design.", x = "{conditionMessage(error)}"))
  })
  broken <- colnames(model$x)[!is.finite(colSums(model$x))]
  if (length(broken) > 0 || length(model$terms) == 0) {
    ps_abort(c(
      "{.arg formula} gives no finite term for some samples: {some_of(broken)}.",
      i = "For a logarithm of a column that holds 0, add a constant: {.code log(dose + 1)}."
    ))
  }
  model$variables <- lapply(model$terms, function(term) all.vars(str2lang(term)))
  model
}

# For each contrast by name, its `weights` on the coefficients, with a column for each that is
# tested, and the `pair` of conditions if it compares two.
formula_contrasts <- function(contrasts, model, data, conditions) {
  term <- attr(model$x, "assign")
  unit <- diag(length(term))
  on <- function(columns) list(weights = unit[, columns, drop = FALSE], pair = c(NA, NA))
  offered <- c(
    stats::setNames(lapply(which(term > 0), on), colnames(model$x)[term > 0]),
    stats::setNames(lapply(seq_along(model$terms), function(i) on(term == i)), model$terms)
  )
  if (is.null(contrasts)) {
    blocks <- vapply(model$variables, function(x) all(fold_case(x) %in% FACTOR_COLUMNS), NA)
    return(offered[which((!blocks | all(blocks))[term[term > 0]])])
  }
  if (!is_text(contrasts) || length(contrasts) == 0) {
    abort_argument(contrasts, "contrasts", paste("text such as", some_of(names(offered)[1])))
  }
  sapply(unique(trimws(as_text(contrasts))), simplify = FALSE, function(name) {
    found <- match(term_key(name), term_key(names(offered)))
    if (!is.na(found)) {
      offered[[found]]
    } else if (grepl("_vs_", name, fixed = TRUE) && !is.null(data[["condition"]])) {
      condition_contrast(contrast_pairs(name, conditions)[1, ], model, data, conditions)
    } else {
      ps_abort(c(
        "Unknown {.arg contrasts}: {some_of(name)}.",
        i = "The formula's terms are {some_of(model$terms, 20)}.",
        i = "Its coefficients are {some_of(colnames(model$x)[term > 0], 20)}."
      ))
    }
  })
}

# "b:a" is the same interaction as "a:b".
term_key <- function(names) {
  parts <- strsplit(gsub("[ `]", "", names), ":", fixed = TRUE)
  vapply(parts, function(x) paste(sort_text(x), collapse = ":"), "")
}

# A minus B, averaged over the other variables as they occur in the study.
condition_contrast <- function(pair, model, data, conditions) {
  mean_in <- function(i) {
    data$condition[] <- conditions[i]
    colMeans(model$at(data))
  }
  list(weights = cbind(mean_in(pair[1]) - mean_in(pair[2])), pair = pair)
}

# As comparison_model(), with a design for each tested coefficient. It also has, for each contrast:
# * `parts`: its positions in `designs`, which are several for a term of several coefficients;
# * `correlations` between those parts' estimates;
# and for each design its `span`, the range of the variable that the coefficient is a slope on.
formula_model <- function(experiment, formula, contrasts = NULL, block = NULL, given = NULL) {
  observations <- experiment$observations
  data <- formula_data(experiment, formula, given)
  model <- formula_matrix(formula, data)
  tests <- formula_contrasts(contrasts, model, data, experiment$conditions)
  pairs <- t(vapply(tests, function(test) as.integer(test$pair), integer(2)))
  if (attr(stats::terms(formula), "intercept") == 0 && anyNA(pairs)) {
    ps_abort("Without an intercept a coefficient is no change; take the 0 out of {.arg formula}.")
  }
  strata <- formula_strata(observations, formula_columns(formula, observations), model, data, block)
  designs <- lapply(names(tests), function(name) {
    lapply(asplit(tests[[name]]$weights, 2), function(weights) {
      formula_design(c(weights), model$x, strata) %||% abort_inestimable(name)
    })
  })
  parts <- unname(split(seq_len(sum(lengths(designs))), rep(seq_along(designs), lengths(designs))))
  inform_formula_model(experiment, strata, stats::setNames(designs, names(tests)))
  all <- unlist(designs, recursive = FALSE)
  list(
    condition = factor(observations$condition, experiment$conditions), contrasts = pairs,
    unit = seq_len(nrow(data)), nuisance = list(), designs = all, parts = parts,
    correlations = lapply(designs, estimate_correlation),
    replicated = any(vapply(all, function(design) nrow(design$x) > ncol(design$x), NA))
  )
}

abort_inestimable <- function(name) {
  ps_abort(c(
    "The design cannot estimate {some_of(name)}.",
    i = "It is confounded with another term or with a batch, or a combination of levels has no
         sample. Simplify {.arg formula}, or choose other {.arg contrasts}."
  ), class = "proteoshift_confounded")
}

estimate_correlation <- function(designs) {
  if (length(designs) > 1) {
    weights <- lapply(designs, function(one) solve(crossprod(one$x), t(one$x))[ncol(one$x), ])
    stats::cov2cor(crossprod(do.call(cbind, weights)))
  }
}

inform_formula_model <- function(experiment, strata, designs) {
  first <- lapply(designs, `[[`, 1)
  between <- names(Filter(function(design) anyDuplicated(design$unit) > 0, first))
  slopes <- Filter(function(design) design$span != 1, first)
  spans <- as_text(signif(vapply(slopes, `[[`, 0, "span"), 3))
  notes <- c(
    describe_experiment(experiment),
    if (length(strata$blocks) > 0) {
      paste0("The test also adjusts for the design's ", some_of(names(strata$blocks)), ".")
    },
    if (length(between) > 0) {
      paste0("Whole subjects are compared, on their samples' mean, in ", some_of(between), ".")
    },
    if (length(slopes) > 0) {
      paste0(
        "`logFC` is a slope, and `lfc` applies to the change over the whole range, in ",
        toString(paste0(names(slopes), " (", spans, " units)")), "."
      )
    }
  )
  if (length(notes) > 0) {
    ps_inform("{paste(notes, collapse = ' ')}", class = "proteoshift_design_note")
  }
}
