# The end of a report: what to cite, and the settings and versions that made it.

REPORT_WORKFLOWS <- c("lfq", "sec", "turnover", "mpc")

# A file appears by its name alone: a report gets sent to others, and its folders are private.
describe_setting <- function(value) {
  if (length(value) == 0) {
    return("")
  }
  if (inherits(value, "formula")) {
    return(deparse1(value))
  }
  if (rlang::is_bare_list(value) && all(lengths(value) == 1) && all(vapply(value, is.atomic, NA))) {
    value <- vapply(value, as_text, "")
  }
  if (!is.atomic(value) || !is.null(dim(value))) {
    return(describe_value(value))
  }
  text <- as_text(value)
  is_file <- is.character(value) & suppressWarnings(file.exists(text))
  text[is_file] <- basename(text[is_file])
  names <- rlang::names2(value)
  paste0(ifelse(nzchar(names), paste(names, "= "), ""), text, collapse = ", ")
}

closing_markdown <- function(workflow, packages, params) {
  ours <- utils::citation("proteoshift")[c(check_choice(workflow, REPORT_WORKFLOWS), "proteoshift")]
  cited <- c(list(ours), lapply(packages, function(package) utils::citation(package)[1]))
  papers <- unlist(lapply(cited, format, style = "text"))
  papers <- gsub("(?<![[:alnum:]])[_*]|[_*](?![[:alnum:]])|\\s*<[^>]*>", "", papers, perl = TRUE)
  further <- as.list(params[["arguments"]])
  settings <- vapply(c(params[names(params) != "arguments"], further), describe_setting, "")
  settings <- settings[nzchar(settings)]
  packages <- c("proteoshift", packages)
  versions <- vapply(packages, function(x) format(utils::packageVersion(x)), "")
  as_markdown(
    if (length(further) > 0) {
      escape_markup(paste0(
        "Where they differ from this description, these settings apply: ",
        describe_setting(vapply(further, describe_setting, "")), "."
      ))
    },
    "### Papers to cite", html_block(html_list(escape_markup(papers), "papers")),
    "### Settings and versions",
    html_block(html_list(
      escape_markup(paste0(names(settings), ": ", settings, recycle0 = TRUE)), "settings"
    )),
    escape_markup(paste0(
      "Made on ", Sys.Date(), " with ", paste(packages, versions, collapse = ", "),
      " and R ", getRversion(), "."
    ))
  )
}
