#' The pieces that a report is written with
#'
#' A report template calls this once, in its first chunk. You need it only to edit a template.
#' It hides the code, and sends the tables and plots to folders beside the document. Everything
#' that it prints is escaped, so text from a file stays text.
#'
#' @param params List: the document's parameters.
#' @return A list of functions. Those that give Markdown go at the top level of a chunk.
#' * `run(code)` evaluates `code`, and keeps its warnings and messages for `warnings()`.
#' * `optional(code, what)` does the same, but if the package refuses the step it gives `NULL` and
#'   keeps the reason as a warning about `what`.
#' * `read(value, reader, ...)` opens `value` with `reader` if it is a path, else returns it.
#' * `findings(...)` gives a list of sentences as Markdown.
#' * `warnings()` gives the warnings and messages kept so far as Markdown.
#' * `table(x, name, caption, n = 10)` writes the data.frame `x` whole, as `<name>.tsv`, and gives
#'   its first `n` rows as Markdown. `columns` chooses the columns shown.
#' * `text(...)` pastes its arguments and escapes them, for inline code.
#' * `number(x, digits = 3)` formats numbers for a sentence.
#' * `closing(workflow, packages = NULL)` gives the papers to cite, the parameters with the seed,
#'   and the versions as Markdown. `packages` names others that did part of the work, as `"limma"`.
#' @family reports
#' @examplesIf rlang::is_installed("knitr")
#' report <- report_tools(list(seed = 1))
#' report$text("A gene named <b>")
#' report$findings(paste(report$number(12345), "proteins were tested."))
#' @export
report_tools <- function(params = list()) {
  check_installed("knitr", "to make a report")
  if (!is.list(params)) {
    abort_argument(params, "params", "a list")
  }
  stem <- prepare_document()
  log <- rlang::env(warnings = character(), notes = character())
  list(
    run = function(code) run_logged(code, log),
    optional = function(code, what) run_optional(code, what, log),
    read = function(value, reader, ...) if (is.character(value)) reader(value, ...) else value,
    findings = function(...) as_markdown(REPORT_STYLE, html_list(c(...), "findings")),
    warnings = function() log_markdown(log),
    table = function(x, name, caption, n = 10, columns = names(x)) {
      table_markdown(x, paste0(stem, "-tables/", name, ".tsv"), caption, n, columns)
    },
    text = function(...) escape_markup(paste0(...)),
    number = report_number,
    closing = function(workflow, packages = NULL) closing_markdown(workflow, packages, params)
  )
}

# Sets knitr's options, and gives the path that the names of the output folders start with.
prepare_document <- function() {
  input <- knitr::current_input(dir = TRUE)
  if (is.null(input)) {
    return(tempfile("report"))
  }
  stem <- file.path(dirname(input), sub("(-report)?\\.Rmd$", "", basename(input)))
  markdown_only <- is.null(knitr::opts_knit$get("rmarkdown.pandoc.to"))
  knitr::opts_chunk$set(
    echo = FALSE, error = FALSE, message = FALSE, fig.width = 8, fig.height = 4.5, dpi = 110,
    fig.retina = 1, fig.path = paste0(if (markdown_only) basename(stem) else stem, "-plots/")
  )
  stem
}

run_logged <- function(code, log) {
  previous <- options(cli.condition_width = Inf, cli.num_colors = 1, cli.hyperlink = FALSE)
  on.exit(options(previous))
  withCallingHandlers(
    code,
    warning = function(warning) {
      log$warnings <- union(log$warnings, one_line(warning))
      invokeRestart("muffleWarning")
    },
    proteoshift_message = function(message) {
      log$notes <- union(log$notes, one_line(message))
      tryInvokeRestart("muffleMessage")
    }
  )
}

run_optional <- function(code, what, log) {
  run_logged(log = log, tryCatch(code, proteoshift_error = function(error) {
    log$warnings <- union(log$warnings, paste0(what, " is left out. ", one_line(error)))
    NULL
  }))
}

# A condition's text without cli's bullets and line breaks.
one_line <- function(condition) {
  text <- cli::ansi_strip(conditionMessage(condition))
  trimws(gsub("\\s+", " ", gsub("(^|\n)(\u2139|\u2716|\u2022|[ix!*]) ", " ", text)))
}
