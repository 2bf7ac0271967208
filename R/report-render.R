#' Analyse your files and write a report
#'
#' Use this for a first look at an experiment, or to hand results to someone who does not use R. It
#' runs a whole workflow from its files and writes one HTML page, which opens without a network and
#' can be mailed. The page starts with what was compared, what was found and whether the data can be
#' trusted. Below that you can search for any protein, complex or treatment and see its data. The
#' full tables, and the figures as PNG and PDF, are in two folders beside the page.
#' `vignette("reports")` shows how to read and change it.
#'
#' If the workflow needs a design and you give none, the call stops and leaves a template with your
#' samples' names in `dir`; see [design_template()].
#'
#' Searching needs the package reactable. Without pandoc, or with
#' `options(proteoshift.pandoc = FALSE)`, the page is Markdown, with the same tables and figures
#' beside it. The templates are also in RStudio, under *File > New File > R Markdown > From
#' Template*.
#'
#' @param workflow Text: `"lfq"` for co-cultures and other label-free comparisons, `"sec"` for
#'   complexes, `"turnover"` for labelling experiments, or `"mpc"` for MS1 screens.
#' @param ... The report's files and settings, by name, such as `design`, `control`, `title` and
#'   `author`. `report_parameters()` lists them, followed by the arguments of the single steps,
#'   which are passed on. A table that is already in R can stand in for its file, and so can a
#'   `SummarizedExperiment`. Without files, the report runs on the bundled, simulated example.
#' @param dir Text: the folder to write to, which is made if need be.
#' @param overwrite `TRUE` replaces an earlier report's files.
#' @return `render_report()` gives the page's path, invisibly. `report_parameters()` gives a
#'   data.frame with each `parameter`, its `default` and its `description`.
#' @family reports
#' @examplesIf rlang::is_installed(c("knitr", "rmarkdown"))
#' report_parameters("turnover")
#' \donttest{
#' render_report("turnover", dir = tempfile())
#' }
#' @export
render_report <- function(workflow, ..., dir = ".", overwrite = FALSE) {
  template <- report_template(workflow)
  dir <- path.expand(check_string(dir))
  params <- check_report_parameters(list(...), workflow)
  pandoc <- has_pandoc()
  page <- paste0(workflow, "-report.", if (pandoc) "html" else "md")
  check_replaceable(file.path(dir, page), overwrite)
  folders <- file.path(dir, paste0(workflow, c("-tables", "-plots")))
  check_writable(c(dir, folders[file.exists(folders)]))
  if (workflow == "mpc" && !is.null(params$spectra)) {
    params$openms_dir <- params$openms_dir %||% file.path(dir, "mpc-openms")
  }

  # The report is made elsewhere, so that a failure leaves nothing half written.
  stage <- tempfile("report")
  dir.create(stage)
  on.exit(unlink(stage, recursive = TRUE))
  source <- file.path(stage, paste0(workflow, "-report.Rmd"))
  file.copy(template, source, copy.mode = FALSE)
  withCallingHandlers(
    knit_report(source, params, pandoc),
    proteoshift_needs_design = function(error) abort_with_template(error$template, dir)
  )

  files <- setdiff(list.files(stage, recursive = TRUE), basename(source))
  copy <- function(drafts) copy_whole(file.path(stage, files), drafts)
  write_whole(file.path(dir, files), copy, overwrite)
  announce_report(dir, page, files)
  invisible(file.path(dir, page))
}

#' @rdname render_report
#' @export
report_parameters <- function(workflow) {
  template <- report_template(workflow)
  declared <- unname(knitr_parameters(template))
  own <- data.frame(
    parameter = vapply(declared, function(x) x$name, ""),
    default = vapply(declared, function(x) describe_setting(x$value), ""),
    description = vapply(declared, function(x) x$label %||% "", "")
  )
  open <- open_arguments(readLines(template, encoding = "UTF-8"))
  open <- open[!open$parameter %in% c(own$parameter, names(formals(render_report))), ]
  rbind(own, summarise_groups(open, "parameter", function(one) {
    list(
      default = toString(unique(one$default)),
      description = paste("Passed to", name_some(paste0(unique(one$step), "()"), Inf))
    )
  }))
}

# A template that the user may have begun to fill in is never replaced.
abort_with_template <- function(template, dir) {
  path <- file.path(dir, "design-template.tsv")
  is_new <- !file.exists(path)
  if (is_new) write_whole(path, function(draft) write_delimited(template, draft), FALSE)
  ps_abort(c(
    "The report needs a {.arg design}: a table that says which condition each sample belongs to.",
    i = if (is_new) "{.file {path}} now lists your {nrow(template)} sample{?s}.",
    i = "Complete and check {.file {path}} in a spreadsheet, then give it as {.arg design}."
  ))
}

report_template <- function(workflow) {
  if (missing(workflow) || !rlang::is_string(workflow) || !workflow %in% REPORT_WORKFLOWS) {
    ps_abort("{.arg workflow} must be one of {some_of(REPORT_WORKFLOWS)}.")
  }
  check_installed("knitr", "to make a report")
  system.file(
    "rmarkdown", "templates", workflow, "skeleton", "skeleton.Rmd",
    package = "proteoshift", mustWork = TRUE
  )
}

knitr_parameters <- function(template) {
  knitr::knit_params(readLines(template, encoding = "UTF-8"))
}

check_report_parameters <- function(params, workflow) {
  known <- report_parameters(workflow)$parameter
  declared <- names(knitr_parameters(report_template(workflow)))
  given <- rlang::names2(params)
  wrong <- given[!given %in% known | duplicated(given)]
  if (length(wrong) > 0) {
    ps_abort(c(
      if (all(nzchar(wrong))) {
        "Unknown or repeated parameters of the {workflow} report: {some_of(wrong)}."
      } else {
        "The files and settings of a report must be named."
      },
      i = "It takes {some_of(declared, Inf)}.",
      i = "{.code report_parameters(\"{workflow}\")} also lists the arguments of its steps."
    ))
  }
  for (name in intersect(c("title", "author"), names(Filter(Negate(is.null), params)))) {
    if (!is.character(params[[name]]) || anyNA(params[[name]])) {
      abort_argument(params[[name]], name, "text")
    }
  }
  own <- given %in% declared
  further <- c(params[!own], as.list(params[["arguments"]]))
  c(params[own & given != "arguments"], if (length(further) > 0) list(arguments = further))
}

has_pandoc <- function() {
  !isFALSE(getOption("proteoshift.pandoc")) &&
    requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
}

# Chunks run in the caller's working directory, so that relative paths mean what they did there.
knit_report <- function(source, params, pandoc) {
  root <- getwd()
  envir <- new.env(parent = globalenv())
  previous <- options(proteoshift.quiet = TRUE, OutDec = ".", knitr.duplicate.label = "allow")
  on.exit(options(previous))
  # A report runs each of its own and ggplot2's closures a few times: too few to repay compiling.
  jit <- compiler::enableJIT(0)
  on.exit(compiler::enableJIT(jit), add = TRUE)
  if (pandoc) {
    suppressMessages(
      rmarkdown::render(source, params = params, envir = envir, knit_root_dir = root, quiet = TRUE)
    )
    return(invisible())
  }
  envir$params <- lapply(knitr_parameters(source), function(x) x$value)
  envir$params[names(params)] <- params
  knit_options <- knitr::opts_knit$get()
  on.exit(knitr::opts_knit$restore(knit_options), add = TRUE)
  knitr::opts_knit$set(root.dir = root, base.dir = dirname(source))
  suppressMessages(knitr::knit(source, sub("Rmd$", "md", source), quiet = TRUE, envir = envir))
  invisible()
}

announce_report <- function(dir, page, files) {
  folders <- setdiff(dirname(files), ".")
  ps_inform(c(
    "Wrote {.file {file.path(dir, page)}}, with {.file {folders}} beside it.",
    i = if (endsWith(page, ".md")) "An HTML page needs pandoc and the package rmarkdown."
  ))
  stale <- setdiff(list.files(file.path(dir, folders), full.names = TRUE), file.path(dir, files))
  if (length(stale) > 0) {
    ps_warn("These files are left from an earlier report, not part of this one: {.file {stale}}.")
  }
}
