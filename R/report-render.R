REPORT_WORKFLOWS <- c("lfq", "sec", "turnover", "mpc")

#' Render a workflow's report
#'
#' Runs a whole workflow from its files and writes one self-contained HTML page, with the full
#' tables and the plots in folders beside it. The page opens with the findings and the warnings,
#' and ends with the methods, the papers to cite, the seed and the versions. The same templates
#' are in RStudio under *File > New File > R Markdown > From Template*.
#'
#' Without pandoc, or with `options(proteoshift.pandoc = FALSE)`, the page is Markdown, with the
#' same tables and plots.
#'
#' @param workflow Text: `"lfq"`, `"sec"`, `"turnover"` or `"mpc"`.
#' @param ... The report's files and settings, by name; `report_parameters()` lists them. Without
#'   files, the report runs on the bundled, simulated example.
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
  check_string(dir)
  params <- check_report_parameters(list(...), workflow)
  pandoc <- has_pandoc()
  page <- paste0(workflow, "-report.", if (pandoc) "html" else "md")
  check_replaceable(file.path(dir, page), overwrite)

  # The report is made elsewhere, so that a failure leaves nothing half written.
  stage <- tempfile("report")
  dir.create(stage)
  on.exit(unlink(stage, recursive = TRUE))
  source <- file.path(stage, paste0(workflow, "-report.Rmd"))
  file.copy(template, source, copy.mode = FALSE)
  knit_report(source, params, pandoc)

  files <- setdiff(list.files(stage, recursive = TRUE), basename(source))
  copy <- function(drafts) {
    if (!all(file.copy(file.path(stage, files), drafts))) {
      ps_abort("Cannot write the report to {.file {dir}}; check that the disk has room.")
    }
  }
  write_whole(file.path(dir, files), copy, overwrite)
  announce_report(dir, page, files)
  invisible(file.path(dir, page))
}

#' @rdname render_report
#' @export
report_parameters <- function(workflow) {
  declared <- unname(knitr_parameters(report_template(workflow)))
  data.frame(
    parameter = vapply(declared, function(x) x$name, ""),
    default = vapply(declared, function(x) describe_setting(x$value), ""),
    description = vapply(declared, function(x) x$label %||% "", "")
  )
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
  given <- rlang::names2(params)
  wrong <- given[!given %in% known | duplicated(given)]
  if (length(wrong) > 0) {
    ps_abort(c(
      if (all(nzchar(wrong))) {
        "Unknown or repeated parameters of the {workflow} report: {some_of(wrong)}."
      } else {
        "The files and settings of a report must be named."
      },
      i = "It takes {some_of(known, Inf)}."
    ))
  }
  params
}

has_pandoc <- function() {
  !isFALSE(getOption("proteoshift.pandoc")) &&
    requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
}

# Chunks run in the caller's working directory, so that relative paths mean what they did there.
knit_report <- function(source, params, pandoc) {
  root <- getwd()
  envir <- new.env(parent = globalenv())
  previous <- options(proteoshift.quiet = TRUE, knitr.duplicate.label = "allow")
  on.exit(options(previous))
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
