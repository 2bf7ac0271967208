# The searchable tables of a report. The widget is reactable's; its rows, and the data of the charts
# that inst/rmarkdown/page/explorer.js draws, travel packed in a script of their own.

EXPLORER_ROWS <- 8

can_explore <- function() {
  makes_html() && requireNamespace("reactable", quietly = TRUE)
}

# `view` has the arguments of report_tools()'s explorer().
explorer_markdown <- function(x, name, view) {
  x <- check_table(x, c(view$key, view$choose, view$sort))
  present <- function(columns) columns[columns %in% names(x)[vapply(x, has_any_value, NA)]]
  view$names <- c(view$names, view$key)
  optional <- c("columns", "facts", "filter", "names", "hidden")
  view[optional] <- lapply(view[optional], present)
  if (nrow(x) == 0) {
    return(as_markdown("There is nothing to list."))
  }
  view$first <- if (!is.null(view$choose)) page_text(view$first %||% x[[view$choose]][1])
  preview <- html_rows(titled_columns(leading_rows(x, view), view$columns))
  if (!can_explore()) {
    return(as_markdown(html_block(preview)))
  }
  id <- explorer_id(name)
  widget <- htmltools::renderTags(table_widget(x, id, view$columns, !is.null(view$chart)))
  as_markdown(
    html_block(
      sprintf("<div class=\"explorer\" id=\"%s\">", id), "<div class=\"controls\"></div>", preview,
      widget$html, "<div class=\"drawings\"></div>", "</div>"
    ),
    needs = c(widget$dependencies, list(data_dependency(explorer_spec(x, id, view))))
  )
}

explorer_id <- function(name) {
  paste0("explore-", gsub("[^A-Za-z0-9]+", "-", name))
}

has_any_value <- function(column) {
  !all(is.na(column))
}

# What a reader without JavaScript, or of the Markdown page, sees.
leading_rows <- function(x, view) {
  rows <- if (is.null(view$choose)) seq_len(nrow(x)) else which(x[[view$choose]] == view$first)
  if (!is.null(view$sort)) rows <- rows[order(x[[view$sort]][rows])]
  x[utils::head(rows, EXPLORER_ROWS), , drop = FALSE]
}

# An empty table. React writes each cell as text, whatever it holds.
table_widget <- function(x, id, columns, clickable) {
  definitions <- Map(function(column, title) {
    # Room for the title with its arrow, at 8 pixels a letter.
    width <- 16 + 8 * max(nchar(title) + 3, cell_letters(column))
    reactable::colDef(
      title,
      cell = reactable::JS("proteoshiftReport.cell"), minWidth = round(width),
      sortNALast = TRUE
    )
  }, x[unname(columns)], column_titles(columns))
  empty <- lapply(x[unname(columns)], function(x) if (is.numeric(x)) double() else character())
  reactable::reactable(
    new_table(c(empty, list(.at = integer()))),
    columns = c(definitions, list(.at = reactable::colDef(show = FALSE))),
    elementId = paste0(id, "-table"), defaultPageSize = EXPLORER_ROWS,
    compact = TRUE, wrap = FALSE, highlight = clickable, resizable = TRUE, showSortable = TRUE,
    paginationType = "simple", meta = list(at = -1),
    language = reactable::reactableLang(noData = "Nothing matches the search."),
    onClick = if (clickable) {
      reactable::JS(sprintf("row => proteoshiftReport.choose('%s', row.values['.at'])", id))
    },
    rowClass = if (clickable) {
      reactable::JS("(row, state) => row && row.values['.at'] === state.meta.at ? 'chosen' : ''")
    }
  )
}

# The letters that a column needs: enough for every number, since one that is cut short reads as
# another, and for nine texts in ten.
cell_letters <- function(column) {
  if (is.numeric(column)) {
    size <- abs(column[column != 0])
    return(nchar(if (any(size < 0.01 | size >= 1e5, na.rm = TRUE)) "-1.23e-100" else "-12,345"))
  }
  texts <- unique(column)
  counts <- nchar(page_text(texts))[match(column, texts)]
  min(22, stats::quantile(c(counts, 7), 0.9, na.rm = TRUE))
}

# What explorer.js needs: the `table`, and the names of its columns that have a role. `search` lists
# those that are searched, and `names` those that name a row.
explorer_spec <- function(x, id, view) {
  titled <- function(columns) {
    unname(Map(list, name = columns, title = column_titles(columns)))
  }
  volcano <- view$volcano
  if (!is.null(volcano)) {
    volcano$y_title <- "-log10 p-value"
    volcano$calls <- I(volcano$calls)
    volcano$colours <- I(unname(COLOURS[c("vermilion", "blue", "green")][seq_along(volcano$calls)]))
  }
  searched <- unique(unname(c(view$names, view$columns, view$facts, view$hidden)))
  plotted <- unlist(volcano[c("effect", "p", "call")])
  roles <- c(searched, view$choose, view$filter, view$sort, plotted)
  x <- x[unique(unname(roles))]
  x[view$names] <- lapply(x[view$names], page_text)
  list(
    id = id, table = pack_table(x), key = view$key, sort = view$sort, prompt = view$prompt,
    names = I(unname(view$names)), search = I(searched[!vapply(x[searched], is.numeric, NA)]),
    facts = titled(view$facts), filter = if (length(view$filter) > 0) titled(view$filter)[[1]],
    choose = if (!is.null(view$choose)) c(titled(view$choose)[[1]], first = view$first),
    volcano = volcano, chart = if (!is.null(view$chart)) pack_chart(view$chart)
  )
}

pack_chart <- function(chart) {
  if (is.character(chart)) {
    return(explorer_id(chart))
  }
  chart$layers <- lapply(chart$layers, function(layer) {
    list(
      geom = layer$geom, values = pack_numbers(layer$values), rows = pack_table(layer$rows),
      columns = pack_table(layer$columns)
    )
  })
  n_groups <- if (is.null(chart$groups)) length(COLOURS) else length(chart$groups)
  chart$colours <- group_colours(n_groups)
  for (name in intersect(c("levels", "groups", "colours"), names(chart))) {
    chart[[name]] <- I(page_text(chart[[name]]))
  }
  chart
}

# Text is stored once, and each row has its number.
pack_table <- function(x) {
  unname(Map(function(column, name) {
    if (is.numeric(column)) {
      return(list(name = name, values = pack_numbers(column)))
    }
    if (is.logical(column)) column <- c("no", "yes")[column + 1]
    levels <- unique(column)
    levels <- levels[!is.na(levels)]
    list(name = name, levels = I(page_text(levels)), values = pack_numbers(match(column, levels)))
  }, x, names(x)))
}

# The upper four bytes of a double hold six digits at any magnitude, which p-values need, and whole
# numbers up to two million exactly. Like bytes stand together, where zlib packs them best.
pack_numbers <- function(x) {
  x <- as.double(x)
  # NA differs from infinity in its lower bytes only.
  x[is.na(x)] <- NaN
  bytes <- matrix(writeBin(x, raw(), endian = "big"), 8)
  planes <- c(bytes[1, ], bytes[2, ], bytes[3, ], bytes[4, ])
  gsub("\n", "", jsonlite::base64_enc(memCompress(planes, "gzip")), fixed = TRUE)
}

# No "<" is left in the script, so that no text in it can end it or open a comment.
data_script <- function(spec) {
  json <- jsonlite::toJSON(spec, auto_unbox = TRUE, null = "null", digits = NA)
  paste0("proteoshiftReport.add(", gsub("<", "\\u003c", json, fixed = TRUE), ");")
}

data_dependency <- function(spec) {
  folder <- file.path(tempdir(), "proteoshift-report")
  script <- paste0(spec$id, ".js")
  write <- function(draft) write_text(data_script(spec), draft)
  write_whole(file.path(folder, script), write, overwrite = TRUE)
  htmltools::htmlDependency(spec$id, "1", folder, script = script, all_files = FALSE)
}
