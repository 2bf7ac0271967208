#' Start a design from a file's own sample names
#'
#' Use this when you have a table of intensities but no design yet. It lists the samples exactly as
#' proteoshift reads their names, so that you only have to fill in what each one is. Open the file
#' in a spreadsheet, complete it, and give it to [read_design()] or [render_report()].
#'
#' If every name ends in a replicate's number or letter, as in `control_1` and `control_2`, the rest
#' of the name is proposed as the condition. That is a guess, so check it. Otherwise the conditions
#' are left empty, and the design is refused until you have filled them in.
#'
#' @param x Text: the path of the table, or the paths of mzML files. Or the table itself, such as a
#'   [quant_table]. For `"sec"`, it may be several paths or a list of tables, one for each run.
#' @param path Text: a file to write the template to, as `.tsv` or `.csv`. `NULL` writes nothing.
#' @param workflow Text: `"lfq"`, `"sec"`, `"turnover"` or `"mpc"`. It decides how `x` is read, and
#'   which columns the design needs.
#' @param overwrite `TRUE` replaces an existing file.
#' @param ... Further arguments of the workflow's reader, such as `samples` of [read_proteins()].
#' @return A data.frame with a row for each sample: `label`, `condition` and `replicate`, with an
#'   empty `fraction` for `"sec"` and an empty `time` for `"turnover"`. With a table for each run
#'   of `"sec"`, a row is a run and has no `fraction`. Its label is its name, else its file's.
#' @family reports
#' @examples
#' design_template(proteoshift_example("lfq_proteinGroups.txt.gz"))
#' @export
design_template <- function(x, path = NULL, workflow = c("lfq", "sec", "turnover", "mpc"),
                            overwrite = FALSE, ...) {
  workflow <- check_choice(workflow)
  if (!is.null(path)) check_replaceable(check_string(path), overwrite)
  by_run <- workflow == "sec" && (rlang::is_bare_list(x) || is.character(x) && length(x) > 1)
  labels <- if (by_run) template_runs(x) else template_labels(x, workflow, ...)
  # In SEC and turnover, the number that ends a name is as likely a fraction or a time.
  needed <- if (!by_run) switch(workflow, sec = "fraction", turnover = "time")
  design <- data.frame(label = labels, condition = NA_character_, replicate = NA_integer_)
  if (is.null(needed)) design <- with_guessed_conditions(design) else design[[needed]] <- NA_real_
  if (is.null(path)) {
    return(design)
  }
  write_whole(path, function(draft) write_delimited(design, draft), overwrite)
  ps_inform("Wrote {.file {path}} for {length(labels)} sample{?s}. Complete and check it.")
  invisible(design)
}

# The labels by which the SEC report knows its runs.
template_runs <- function(x) {
  if (is.character(x)) {
    check_paths(x)
    names(x) <- names(x) %||% tools::file_path_sans_ext(basename(x), compression = TRUE)
  }
  labels <- ifelse(nzchar(rlang::names2(x)), names(x), paste0("run_", seq_along(x)))
  if (anyDuplicated(labels) > 0) {
    ps_abort(c(
      "Several runs of {.arg x} are called {some_of(unique(labels[duplicated(labels)]))}.",
      i = "Name each, as in {.code c(wt_1 = \"a/proteins.tsv\", wt_2 = \"b/proteins.tsv\")}."
    ))
  }
  labels
}

template_labels <- function(x, workflow, ...) {
  spectra <- "(?i)\\.mzml(\\.gz)?$"
  if (rlang::is_string(x) && dir.exists(x)) {
    runs <- grep(spectra, sort_text(list.files(x)), value = TRUE, perl = TRUE)
    if (length(runs) > 0) x <- runs
  }
  if (is.character(x) && length(x) > 0 && all(grepl(spectra, x, perl = TRUE))) {
    return(sub(spectra, "", basename(x), perl = TRUE))
  }
  if (is.character(x)) x <- template_table(x, workflow, ...)
  if (workflow == "turnover") {
    return(unique(as_text(check_table(x, "sample")$sample)))
  }
  sample_candidates(input_columns(x, if (workflow == "mpc") "feature_id" else "protein_id", "x"))
}

template_table <- function(x, workflow, ...) {
  if (length(x) > 1 && workflow != "turnover") {
    ps_abort(c(
      "{.arg x} names {length(x)} files, but the {workflow} workflow takes one table.",
      i = "If each file is a run of fractions, set {.code workflow = \"sec\"}."
    ))
  }
  switch(workflow, turnover = read_isotopologues, mpc = read_features, read_proteins)(x, ...)
}

# Only if the stems make several conditions, each with replicates.
with_guessed_conditions <- function(design) {
  ending <- "([-_. ]*((?i:rep|r)(?<![A-Za-z]r|[A-Za-z]R))?[0-9]+|(?<=[-_. 0-9])[A-Za-z])$"
  stems <- sub("[-_. ]+$", "", sub(ending, "", design$label, perl = TRUE))
  sizes <- tabulate(match(stems, unique(stems)))
  if (length(sizes) > 1 && all(sizes > 1) && all(nzchar(stems))) {
    design$condition <- stems
    design$replicate <- data.table::rowid(stems)
  }
  design
}

# The design of a report: the one given, else the one that came with `x`. With neither, the error
# carries a template, which render_report() saves.
report_design <- function(design, x, workflow) {
  given <- !is.null(design)
  design <- design %||% embedded_design(x)
  if (given || length(design) > 1) {
    return(as_design(design))
  }
  ps_abort(
    c(
      "The report needs a {.arg design}: a table that says which condition each sample belongs to.",
      i = "{.fn design_template} writes one with your samples' names, for you to complete."
    ),
    template = design_template(x, workflow = workflow), class = "proteoshift_needs_design"
  )
}

# Sentences on the samples of a design, for the top of the page.
# `tested = FALSE` leaves out what holds only for a test of intensities.
design_sentences <- function(design, tested = TRUE) {
  experiment <- quietly(resolve_experiment(as_design(design)))
  conditions <- experiment$conditions
  n_runs <- nrow(experiment$runs)
  c(
    paste0(
      cli::pluralize("{n_runs} run{?s}"),
      if (length(conditions) > 1) {
        paste0(" of ", length(conditions), " conditions: ", name_some(conditions, 6))
      },
      "."
    ),
    if (tested) c(describe_experiment(experiment), describe_blocks(experiment$observations))
  )
}
