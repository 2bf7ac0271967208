# A report's blocks as Markdown with HTML inside.

REPORT_STYLE <- paste(
  "<style>",
  ".findings { font-size: 108%; } .findings li, .warnings li { margin-bottom: 0.4em; }",
  ".warnings { border-left: 5px solid #E69F00; background: #FFF7E6; padding: 0.8em 2em 0.4em; }",
  ".rows { overflow-x: auto; margin: 1.2em 0; } .rows table { font-size: 88%; margin-bottom: 0; }",
  ".rows th, .rows td { padding: 3px 9px; border-bottom: 1px solid #DDD; white-space: nowrap; }",
  ".caption { color: #444; font-size: 92%; } summary { cursor: pointer; display: list-item; }",
  "</style>",
  sep = "\n"
)

as_markdown <- function(...) {
  knitr::asis_output(paste0("\n\n", paste(c(...), collapse = "\n\n"), "\n\n"))
}

# Numeric references mean the plain character both to Markdown and to HTML.
escape_markup <- function(x) {
  x <- gsub("[[:cntrl:]]+", " ", enc2utf8(as.character(x)))
  special <- gregexpr("[][\\\\`*_{}<>#|$@~^&\"'!:]|-(?=-)", x, perl = TRUE)
  regmatches(x, special) <- lapply(regmatches(x, special), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, integer(1)))
  })
  x
}

html_list <- function(items, class) {
  items <- paste0("<li>", escape_markup(items), "</li>", collapse = "\n", recycle0 = TRUE)
  paste0("<ul class=\"", class, "\">\n", items, "\n</ul>")
}

log_markdown <- function(log) {
  as_markdown(
    if (length(log$warnings) > 0) html_list(log$warnings, "warnings") else "There were none.",
    if (length(log$notes) > 0) {
      c(
        sprintf(
          "<details%s>\n<summary>What was read, left out and assumed (%d)</summary>",
          if (length(log$notes) <= 8) " open" else "", length(log$notes)
        ),
        html_list(log$notes, "notes"), "</details>"
      )
    }
  )
}

report_number <- function(x, digits = 3) {
  one <- function(value) {
    if (is.na(value)) {
      "NA"
    } else if (abs(value) < 1e7 && (value == round(value) || abs(value) >= 10^digits)) {
      big_number(value)
    } else {
      format(signif(value, digits), scientific = abs(value) < 1e-4 || abs(value) >= 1e7)
    }
  }
  vapply(as.double(x), one, "")
}

# A long protein group would push the numbers off the page. The table's file has it whole.
short_cells <- function(text) {
  long_group <- which(nchar(text, allowNA = TRUE) > 24 & grepl("^\\S+;\\S+$", text))
  text[long_group] <- sub(";.*", ";...", text[long_group])
  shorten(text, 48)
}

html_table <- function(x) {
  numeric <- vapply(x, is.numeric, logical(1))
  cells <- lapply(x, function(column) {
    text <- if (is.numeric(column)) report_number(column) else short_cells(as.character(column))
    escape_markup(ifelse(is.na(column), "", text))
  })
  knitr::kable(
    new_table(cells, nrow(x)), "html",
    escape = FALSE, row.names = FALSE, col.names = escape_markup(names(x)),
    align = ifelse(numeric, "r", "l")
  )
}

table_markdown <- function(x, path, caption, n, columns) {
  x <- check_table(x, columns)
  write_whole(path, function(draft) write_delimited(x, draft), overwrite = TRUE)
  link <- file.path(basename(dirname(path)), basename(path))
  extent <- if (nrow(x) == 0) {
    "No rows"
  } else if (nrow(x) > n && n > 0) {
    paste("The first", n, "of", big_number(nrow(x)), "rows; all are in")
  } else {
    paste(big_number(nrow(x)), if (nrow(x) == 1) "row" else "rows", "in")
  }
  where <- if (nrow(x) > 0) {
    sprintf(" <a href=\"%s\">%s</a>", utils::URLencode(link), escape_markup(link))
  }
  as_markdown(
    "<div class=\"rows\">",
    paste0("<p class=\"caption\"><b>", escape_markup(caption), "</b> ", extent, where, ".</p>"),
    if (nrow(x) > 0 && n > 0) html_table(utils::head(x[columns], n)),
    "</div>"
  )
}

# A file appears by its name alone: a report gets sent to others, and its folders are private.
describe_setting <- function(value) {
  if (length(value) == 0) {
    return("")
  }
  if (!is.atomic(value) || !is.null(dim(value))) {
    return(describe_value(value))
  }
  text <- as_text(value)
  is_file <- is.character(value) & file.exists(text)
  text[is_file] <- basename(text[is_file])
  names <- rlang::names2(value)
  paste0(ifelse(nzchar(names), paste(names, "= "), ""), text, collapse = ", ")
}

closing_markdown <- function(workflow, packages, params) {
  ours <- utils::citation("proteoshift")[c(check_choice(workflow, REPORT_WORKFLOWS), "proteoshift")]
  cited <- c(list(ours), lapply(packages, function(package) utils::citation(package)[1]))
  papers <- unlist(lapply(cited, format, style = "text"))
  papers <- gsub("(?<![[:alnum:]])[_*]|[_*](?![[:alnum:]])|\\s*<[^>]*>", "", papers, perl = TRUE)
  settings <- vapply(params, describe_setting, "")
  settings <- settings[nzchar(settings)]
  packages <- c("proteoshift", packages)
  versions <- vapply(packages, function(x) format(utils::packageVersion(x)), "")
  as_markdown(
    "### Papers to cite", html_list(papers, "papers"),
    "### Settings and versions",
    html_list(paste0(names(settings), ": ", settings, recycle0 = TRUE), "settings"),
    escape_markup(paste0(
      "Made on ", Sys.Date(), " with ", paste(packages, versions, collapse = ", "),
      " and R ", getRversion(), "."
    ))
  )
}
