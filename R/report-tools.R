#' The pieces that a report is written with
#'
#' You need this only to edit a report's template, for instance to add a figure of your own. To make
#' a report as it is, use [render_report()]. A template calls `report_tools()` once, in its first
#' chunk. That hides the code, and sends the tables and plots to folders beside the document.
#' Everything that the pieces print is escaped, so text from a file stays text.
#'
#' @param params List: the document's parameters.
#' @return A list of functions. These run the analysis:
#' * `run(code)` evaluates `code`, and keeps its warnings and messages for `warnings()`.
#' * `optional(code, what)` does the same, but if the package refuses the step it gives `NULL` and
#'   keeps the reason as a warning about `what`.
#' * `step(fun, ...)` runs `fun(...)`, adding those of `params$arguments` that are arguments of
#'   `fun`, or of the function `.also`. Its advice is reworded to name the report's parameters.
#' * `arguments(fun)` gives those of `params$arguments` as a list.
#' * `read(value, reader, ...)` opens `value` with `reader` if it is a path, else returns it.
#'   `.takes` names the further arguments that reach `reader`, or is `TRUE` for all.
#' * `database(fasta)` opens FASTA files, unless [read_fasta()] has done so already.
#' * `quietly(code)` drops the warnings and messages of a step that would only repeat earlier ones.
#' * `names_species(x)` says whether a table names any species, `named(x, database)` fills in its
#'   gene names from a [read_fasta()] table, and `metrics(path, arguments)` reads each further
#'   measure of amount that a file has.
#' * `proteins(tables)` lists the proteins of several runs, and `pairs(x, design, before, after,
#'   control)` the conditions to compare among them.
#' * `design(design, x, workflow)` gives `design`, else the design that came with `x`.
#' * `assay(x, assay)` keeps one assay of a `SummarizedExperiment`, and `designed(x, design)` the
#'   samples of a table that the design lists.
#'
#' These give Markdown, and go at the top level of a chunk:
#' * `overview(compared, found, trust)` gives the three boxes that open a page, from three vectors
#'   of sentences. A sentence named `good` or `doubt` is marked so. The doubts that the steps have
#'   raised so far are added to `trust`.
#' * `findings(...)` gives a plain list of sentences.
#' * `warnings()` gives the warnings and messages kept so far, each kind once.
#' * `table(x, name, caption, n = 10)` writes the data.frame `x` whole, as `<name>.tsv`, and gives
#'   its first `n` rows. `columns` chooses the columns shown, and its names are their titles.
#' * `file(path, name, caption)` puts a copy of a file among the tables, and links it.
#' * `figure(plots, name, caption, height = 4.5)` saves a ggplot, or a named list of them, as PNG
#'   and PDF. Above 12 panels, the reader chooses among pages. `show = FALSE` only links the PDF.
#' * `explorer(x, name, key, columns)` gives a table that can be searched and sorted. The further
#'   arguments name columns of `x`: the `names` of a row, the `facts` written under its chart,
#'   `hidden` ones that are only searched, one to `sort` by, one of whose values the reader must
#'   `choose` one (starting with `first`), and one to `filter` by. `volcano` lists the columns
#'   `effect`, `p` and `call`, the `calls` to colour and an `x_title`. `chart` is one of the charts
#'   below, or the `name` of an earlier table that has it, and `prompt` stands in the search field.
#' * `closing(workflow, packages = NULL)` gives the papers to cite, the parameters with the seed,
#'   and the versions. `packages` names others that did part of the work, as `"limma"`.
#'
#' These give what is drawn for the chosen row:
#' * `values_chart(x, design)`: a protein's values by condition.
#' * `profile_chart(x, design, members = NULL)`: a protein's elution profiles, or with a table of
#'   `key` and `protein_id`, those of a complex's members.
#' * `curve_chart(rates, fractions, time_unit)`: a protein's labelling curve.
#' * `neighbour_chart(screen)`: the treatments that are most like one.
#' * `feature_chart(screen, x, ids)`: a feature's changes, in the samples where `x` has a value.
#'
#' These help with sentences:
#' * `text(...)` pastes its arguments and escapes them, for inline code.
#' * `number(x, digits = 3)` formats numbers, and `some(x, most = 4)` lists the first few names.
#' * `samples(design)` describes a design.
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
  state <- rlang::env(params = params, log = new_log(), used = character(), renames = list())
  stem <- prepare_document()
  c(
    analysis_tools(state), page_tools(state, stem),
    list(
      values_chart = values_chart, profile_chart = profile_chart, curve_chart = curve_chart,
      neighbour_chart = neighbour_chart, feature_chart = feature_chart,
      text = function(...) escape_markup(paste0(...)), number = report_number, some = name_some,
      samples = design_sentences
    )
  )
}

analysis_tools <- function(state) {
  list(
    run = function(code) run_logged(code, state$log),
    optional = function(code, what) run_optional(code, what, state$log),
    step = function(fun, ..., .also = NULL) {
      takes <- if (!is.null(.also)) union(names(formals(fun)), names(formals(.also)))
      run_step(fun, deparse1(substitute(fun)), rlang::enexprs(...), state, takes, "", ...)
    },
    arguments = function(fun) further_arguments(state, names(step_defaults(fun))),
    read = function(value, reader, ..., .takes = character()) {
      if (!is.character(value)) {
        return(value)
      }
      file <- parameter_in(substitute(value), names(state$params))
      dots <- c(substitute(value), rlang::enexprs(...))
      takes <- if (!isTRUE(.takes)) .takes
      run_step(reader, deparse1(substitute(reader)), dots, state, takes, file, value, ...)
    },
    database = function(fasta) {
      is_read <- is.null(fasta) || is.data.frame(fasta)
      if (is_read) fasta else run_logged(read_fasta(unlist(fasta)), state$log)
    },
    quietly = quietly,
    design = report_design, names_species = names_species, named = with_database_names,
    metrics = further_metrics, proteins = report_proteins, pairs = report_pairs,
    designed = designed_samples,
    assay = function(x, assay) run_logged(with_assay(x, assay, "the table"), state$log)
  )
}

page_tools <- function(state, stem) {
  log <- state$log
  complete_log <- function() {
    warn_of_unused_arguments(state)
    if (makes_html() && !can_explore()) {
      log_warning(log, c(
        "The tables of this page show their first rows only, and cannot be searched.",
        paste0("Run `", install_command("reactable"), "`, and make the report again.")
      ))
    }
    log
  }
  list(
    overview = function(compared, found, trust) {
      complete_log()
      overview_markdown(compared, found, trust, length(log$warnings), doubt_headlines(log))
    },
    findings = function(...) as_markdown(html_block(html_list(escape_markup(c(...)), "findings"))),
    warnings = function() log_markdown(complete_log()),
    table = function(x, name, caption, n = 10, columns = names(x)) {
      table_markdown(x, paste0(stem, "-tables/", name, ".tsv"), caption, n, columns)
    },
    file = function(path, name, caption) {
      file_markdown(path, paste0(stem, "-tables/", name), caption)
    },
    figure = function(plots, name, caption, height = 4.5, show = TRUE) {
      figure_markdown(plots, paste0(stem, "-plots/", name), caption, height, show)
    },
    explorer = function(x, name, key, columns, names = NULL, facts = NULL, sort = NULL,
                        choose = NULL, first = NULL, filter = NULL, volcano = NULL, chart = NULL,
                        hidden = NULL, prompt = "Search") {
      explorer_markdown(x, name, list(
        key = key, columns = columns, names = names, facts = facts, sort = sort, choose = choose,
        first = first, filter = filter, volcano = volcano, chart = chart, hidden = hidden,
        prompt = prompt
      ))
    },
    closing = function(workflow, packages = NULL) closing_markdown(workflow, packages, state$params)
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
    echo = FALSE, error = FALSE, message = FALSE, fig.width = FIGURE_WIDTH_INCHES,
    fig.height = 4.5, dpi = FIGURE_DPI, fig.retina = 1,
    fig.path = paste0(if (markdown_only) basename(stem) else stem, "-plots/")
  )
  stem
}
