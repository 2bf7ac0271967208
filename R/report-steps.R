# A report's steps. Each takes those of the report's further `arguments` that are its own, and
# its advice is put in the report's terms, so that the reader can follow it.

# The arguments of `fun` that `call`, a call of a report's step() or read(), leaves open or binds.
step_arguments <- function(fun, dots) {
  bound <- as.list(match.call(fun, as.call(c(quote(fun), dots))))[-1]
  list(bound = bound, open = setdiff(names(step_defaults(fun)), names(bound)))
}

# mpc_settings() takes its settings through its dots.
step_defaults <- function(fun) {
  defaults <- as.list(formals(fun))
  c(defaults[names(defaults) != "..."], if (identical(fun, mpc_settings)) MPC_SCRIPTS)
}

# Calls `fun(...)`. `dots` are those arguments as the template wrote them. `takes` names the further
# arguments that it may be given, and `file` the report's parameter if `fun` reads one.
run_step <- function(fun, name, dots, state, takes, file, ...) {
  arguments <- step_arguments(fun, dots)
  takes <- setdiff(takes %||% arguments$open, names(arguments$bound))
  renames <- advice_renames(arguments, takes, names(state$params), name, file)
  outer <- state$log$reword
  on.exit(assign("reword", outer, state$log))
  # Earlier steps may lie in the arguments, and speak in their own terms.
  list(...)
  state$renames[[name]] <- renames
  reword <- function(lines) reworded(lines, state$renames, name)
  state$log$reword <- reword
  tryCatch(
    run_logged(rlang::inject(fun(..., !!!further_arguments(state, takes))), state$log),
    proteoshift_error = function(error) {
      error$message <- reword(error$message)
      if (is.character(error$body)) error$body <- reword(error$body)
      stop(error)
    }
  )
}

further_arguments <- function(state, names) {
  given <- as.list(state$params[["arguments"]])
  given <- given[names(given) %in% names]
  state$used <- union(state$used, names(given))
  given
}

warn_of_unused_arguments <- function(state) {
  unused <- setdiff(names(state$params[["arguments"]]), state$used)
  if (length(unused) > 0) {
    run_logged(log = state$log, ps_warn(
      "{.arg {unused}} had no effect, since the step that takes {?it/them} did not run here."
    ))
  }
}

# The parameter that an argument was bound to, as in `params$test`, else NA.
parameter_in <- function(expression, parameters) {
  if (rlang::is_call(expression, "$")) expression <- expression[[3]]
  if (is.symbol(expression) && format(expression) %in% parameters) format(expression) else NA
}

# For each argument that the report calls otherwise or lacks, a replacement for "`argument = value`"
# in which \1 stands for " = value".
advice_renames <- function(arguments, takes, parameters, name, file) {
  sources <- vapply(arguments$bound, function(x) as.character(parameter_in(x, parameters)), "")
  renamed <- sources[!is.na(sources) & sources != names(sources)]
  fixed <- setdiff(names(sources)[is.na(sources)], parameters)
  # The report's `method` is that of its main step.
  fixed <- c(fixed, intersect(arguments$open, "method"))
  withheld <- setdiff(arguments$open, takes)
  renames <- c(
    stats::setNames(sprintf("`%s\\1`", renamed), names(renamed)),
    stats::setNames(sprintf("`%s(%s\\1)`, called outside the report", name, fixed), fixed),
    stats::setNames(sprintf("`%s = %s(file, %s\\1)`", file, name, withheld), withheld)
  )
  if ("x" %in% fixed) renames[["x"]] <- "the table"
  renames
}

# The mark \001 keeps a name that was just put in from being renamed again.
with_renames <- function(text, renames) {
  for (argument in names(renames)) {
    replacement <- sub("`", "`\001", renames[[argument]], fixed = TRUE)
    text[] <- gsub(paste0("`", argument, "( ?=[^`]*)?`"), replacement, text, perl = TRUE)
  }
  text
}

# `steps` has the renames of each step so far, and `name` is the one that speaks. Advice may be on
# another step's argument, as in "`method = 1` in `other()`", and then takes that step's renames.
reworded <- function(lines, steps, name) {
  lines[] <- gsub("`(\\w+ ?=[^`]*)` (?:in|of) `(\\w+)\\(\\)`", "`\\2(\\1)`", lines, perl = TRUE)
  for (step in names(steps)) {
    calls <- gregexpr(paste0("`", step, "\\(\\w+ ?=[^`]*\\)`"), lines, perl = TRUE)
    regmatches(lines, calls) <- lapply(regmatches(lines, calls), function(found) {
      settings <- sub("^`\\w+\\((.*)\\)`$", "`\\1`", found)
      sub("`", "`\001", with_renames(settings, steps[[step]]), fixed = TRUE)
    })
  }
  lines <- with_renames(lines, steps[[name]])
  lines[] <- sub("^the table", "The table", gsub("\001", "", lines, fixed = TRUE))
  # An argument that was named without a value, inside the call that now stands for it.
  lines[] <- gsub("(\\(file, \\w+)\\)`", "\\1 = )`", lines, perl = TRUE)
  lines
}

# The arguments that a template's steps leave open: `parameter`, `default` and the `step`'s name.
open_arguments <- function(lines) {
  fences <- grepl("^```", lines)
  code <- parse(text = lines[cumsum(fences) %% 2 == 1 & !fences], keep.source = FALSE)
  rows <- lapply(step_calls(code), function(call) {
    arguments <- as.list(call)[-1]
    takes <- eval(arguments[[".takes"]], baseenv())
    arguments <- arguments[!startsWith(rlang::names2(arguments), ".")]
    reads <- identical(call[[1]], quote(report$read))
    name <- format(arguments[[1 + reads]])
    fun <- get(name, topenv())
    open <- step_arguments(fun, arguments[-(1 + reads)])$open
    if (reads && !isTRUE(takes)) open <- intersect(open, takes)
    list(step = name, open = open)
  })
  # What one call of a step binds cannot be passed to another.
  steps <- split(rows, vapply(rows, `[[`, "", "step"))
  rows <- lapply(steps[unique(vapply(rows, `[[`, "", "step"))], function(calls) {
    open <- Reduce(intersect, lapply(calls, `[[`, "open"))
    defaults <- default_texts(step_defaults(get(calls[[1]]$step, topenv()))[open])
    list(parameter = open, default = defaults, step = rep(calls[[1]]$step, length(open)))
  })
  as.data.frame(data.table::rbindlist(rows))
}

step_calls <- function(code) {
  if (!is.call(code) && !is.expression(code)) {
    return(list())
  }
  heads <- list(quote(report$step), quote(report$read), quote(report$arguments))
  own <- if (is.call(code) && any(vapply(heads, identical, NA, code[[1]]))) list(code)
  c(own, unlist(lapply(as.list(code), function(part) if (!missing(part)) step_calls(part))))
}

# Of a vector of choices, the first is the default.
default_texts <- function(defaults) {
  vapply(unname(as.list(defaults)), function(default) {
    if (missing(default) || is.null(default)) {
      return("")
    }
    if (rlang::is_call(default, "c") && is.character(default[[2]])) default <- default[[2]]
    if (is.character(default)) default else deparse1(default)
  }, "")
}
