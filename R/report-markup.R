# A report's blocks as Markdown with HTML inside.

# The mark that a block of Markdown holds HTML only, which pandoc then need not parse.
RAW_HTML_FENCE <- c("```{=html}", "```")

makes_html <- function() {
  isTRUE(startsWith(knitr::opts_knit$get("rmarkdown.pandoc.to") %||% "", "html"))
}

# `needs` lists further scripts that the block needs, as HTML dependencies.
as_markdown <- function(..., needs = NULL) {
  text <- paste0("\n\n", paste(c(...), collapse = "\n\n"), "\n\n")
  knitr::asis_output(text, meta = if (makes_html()) c(list(page_dependency()), needs))
}

html_block <- function(...) {
  fence <- if (makes_html()) RAW_HTML_FENCE
  paste(c(fence[1], ..., fence[2]), collapse = "\n")
}

page_dependency <- function() {
  htmltools::htmlDependency(
    "proteoshift", format(utils::packageVersion("proteoshift")), "rmarkdown/page",
    script = c("charts.js", "explorer.js"), stylesheet = "report.css", package = "proteoshift"
  )
}

# Text that every later step can read: a byte that is no character is spelled out.
page_text <- function(x) {
  x <- as_text(x)
  broken <- which(!validUTF8(x))
  x[broken] <- iconv(x[broken], "UTF-8", "UTF-8", sub = "byte")
  x
}

# Numeric references mean the plain character both to Markdown and to HTML.
escape_markup <- function(x) {
  x <- gsub("[\001-\037\177]+", " ", page_text(x), perl = TRUE)
  starts_list <- "^\\s*\\K[-+(%]|^\\s*\\w+\\K[.)](?=\\s)"
  special <- gregexpr(paste0("[][\\\\`*_{}<>#|$@~^&\"'!:]|-(?=-)|", starts_list), x, perl = TRUE)
  regmatches(x, special) <- lapply(regmatches(x, special), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, integer(1)))
  })
  x
}

# Messages put the names of arguments between backticks.
escape_message <- function(x) {
  gsub("&#96;(.+?)&#96;", "<code>\\1</code>", escape_markup(x), perl = TRUE)
}

# `items` are HTML already. Their names, if any, are their classes.
html_list <- function(items, class) {
  kinds <- rlang::names2(items)
  opening <- ifelse(nzchar(kinds), paste0("<li class=\"", escape_markup(kinds), "\">"), "<li>")
  items <- paste0(opening, items, "</li>", collapse = "\n", recycle0 = TRUE)
  paste0("<ul class=\"", class, "\">\n", items, "\n</ul>")
}

html_link <- function(path, text = NULL) {
  text <- text %||% file.path(basename(dirname(path)), basename(path))
  sprintf("<a href=\"%s\">%s</a>", relative_url(path), escape_markup(text))
}

# The address of a file in a folder beside the page.
relative_url <- function(path) {
  parts <- c(basename(dirname(path)), basename(path))
  paste(vapply(parts, utils::URLencode, "", reserved = TRUE), collapse = "/")
}

overview_markdown <- function(compared, found, trust, n_warnings, doubts = character()) {
  trust <- c(trust, stats::setNames(doubts, rep("doubt", length(doubts))))
  card <- function(heading, items, more = NULL) {
    # A name that was cut short may end the sentence.
    text <- escape_message(sub("\\.{4}$", "...", page_text(items)))
    items <- c(stats::setNames(text, names(items)), more)
    c(
      sprintf("<div class=\"card%s\">", if ("doubt" %in% names(items)) " doubt" else ""),
      paste0("<h3>", heading, "</h3>"), html_list(items, "findings"), "</div>"
    )
  }
  warnings <- if (n_warnings + length(doubts) == 0) {
    c(good = "No step of the analysis gave a warning.")
  } else if (n_warnings == 0) {
    "See <a href=\"#warnings\">each doubt in full</a>, with what to try."
  } else {
    link <- if (n_warnings == 1) "the warning" else paste("the", n_warnings, "warnings")
    c(doubt = paste0("Read <a href=\"#warnings\">", link, "</a> before you use the results."))
  }
  as_markdown(html_block(
    "<div class=\"overview\">", card("What was compared", compared), card("What was found", found),
    card("Can the data be trusted?", trust, warnings), "</div>"
  ))
}

# "A, B, C and 4 more"
name_some <- function(x, most = 4) {
  x <- shorten(page_text(x), 40)
  if (length(x) > most) x <- c(x[seq_len(most)], paste(big_number(length(x) - most), "more"))
  last <- length(x)
  if (last < 2) paste(x, collapse = "") else paste(toString(x[-last]), "and", x[last])
}

report_number <- function(x, digits = 3) {
  one <- function(value) {
    if (is.na(value)) {
      "NA"
    } else if (abs(value) < 1e7 && (value == round(value) || abs(value) >= 10^digits)) {
      big_number(value)
    } else {
      scientific <- abs(value) < 1e-4 || abs(value) >= 1e7
      format(signif(value, digits), digits = 15, scientific = scientific, decimal.mark = ".")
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

# Not knitr::kable(), whose format() spells an accent as <U+00E9> in the C locale.
html_table <- function(x) {
  class <- ifelse(vapply(x, is.numeric, logical(1)), " class=\"number\"", "")
  cells <- Map(function(column, class) {
    text <- if (is.numeric(column)) report_number(column) else short_cells(page_text(column))
    paste0("<td", class, ">", escape_markup(ifelse(is.na(column), "", text)), "</td>")
  }, x, class)
  header <- paste0("<th", class, ">", escape_markup(names(x)), "</th>", collapse = "")
  rows <- paste0("<tr>", c(header, do.call(paste0, unname(cells))), "</tr>")
  paste(c("<table>", rows, "</table>"), collapse = "\n")
}

# `columns` of `x`, under their names where they have any.
titled_columns <- function(x, columns) {
  stats::setNames(x[unname(columns)], column_titles(columns))
}

column_titles <- function(columns) {
  titles <- rlang::names2(columns)
  ifelse(nzchar(titles), titles, unname(columns))
}

table_markdown <- function(x, path, caption, n, columns) {
  x <- check_table(x, columns)
  write_whole(path, function(draft) write_delimited(x, draft), overwrite = TRUE)
  extent <- if (nrow(x) == 0) {
    "No rows"
  } else if (nrow(x) > n && n > 0) {
    paste("The first", n, "of", big_number(nrow(x)), "rows; all are in")
  } else {
    paste(big_number(nrow(x)), if (nrow(x) == 1) "row" else "rows", "in")
  }
  where <- if (nrow(x) > 0) paste0(" ", html_link(path))
  as_markdown(html_block(
    paste0("<p class=\"caption\"><b>", escape_markup(caption), "</b> ", extent, where, ".</p>"),
    if (nrow(x) > 0 && n > 0) html_rows(titled_columns(utils::head(x, n), columns))
  ))
}

file_markdown <- function(from, path, caption) {
  write_whole(path, function(drafts) copy_whole(from, drafts), overwrite = TRUE)
  as_markdown(html_block(
    paste0("<p class=\"caption\"><b>", escape_markup(caption), "</b> ", html_link(path), ".</p>")
  ))
}

copy_whole <- function(from, to) {
  suppressWarnings(file.copy(from, to, overwrite = TRUE, copy.mode = FALSE))
  if (!identical(file.size(to), file.size(from))) abort_short_write(to[1])
}

html_rows <- function(x) {
  c("<div class=\"rows\">", html_table(x), "</div>")
}
