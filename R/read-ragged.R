# Files whose rows differ in length, or whose quotes do not pair up, cut line by line.

careful_cells <- function(sheet, wanted) {
  rows <- body_rows(sheet)
  width <- max(1, which(nzchar(sheet$header)))
  rows <- fit_long_rows(check_short_rows(rows, sheet, width), sheet)
  transpose_rows(rows, wanted)
}

body_rows <- function(sheet) {
  check_memory(
    10 * file.size(sheet$path), paste("Mending the irregular rows of", sheet$source),
    "Export the table again, with the same number of cells in each row."
  )
  lines <- file_lines(sheet)
  rows <- stats::setNames(split_cells(lines, sheet$sep), sheet$line_numbers %||% seq_along(lines))
  keep <- seq_along(lines) > sheet$skip & has_content(lines)
  width <- length(sheet$header)
  opens_quote <- grepl(sprintf("(^|[%s])\"(\"\"|[^\"])*+$", sheet$sep), lines, perl = TRUE)
  for (i in which(opens_quote)) {
    last <- i + match(TRUE, grepl("\"", lines[i + seq_len(50)], fixed = TRUE))
    if (!keep[i] || is.na(last) || all(lengths(rows[c(i, last)]) >= width)) next
    joined <- split_cells(paste(lines[i:last], collapse = "\n"), sheet$sep)
    if (lengths(joined) == width) {
      rows[i] <- joined
      keep[(i + 1):last] <- FALSE
    }
  }
  rows[keep & !(is_remark(lines) & lengths(rows) == 1 & width > 1)]
}

# Comments, and sentences that an empty line sets apart from the end of the table.
is_remark <- function(lines) {
  filled <- has_content(lines)
  gaps <- which(!filled & seq_along(lines) < max(0, which(filled)))
  below <- length(gaps) > 0 & seq_along(lines) > max(0, gaps)
  startsWith(lines, "#") | (below & grepl("\\S \\S", lines))
}

# Some programs leave out the empty cells at the end of a row. Then several rows are short and
# none ends in an empty cell. Any other short row has lost cells.
check_short_rows <- function(rows, sheet, width) {
  short <- which(lengths(rows) < width)
  if (length(short) == 0) {
    return(rows)
  }
  ends_filled <- vapply(rows, function(row) nzchar(row[length(row)]), logical(1))
  cut_off <- length(rows) %in% short && !(sheet$is_closed %||% ends_with_line_feed(sheet$path))
  # Two neighbours that make up one row are a line that was broken.
  broken <- any(lengths(rows)[short] + lengths(rows)[short + 1] == width + 1, na.rm = TRUE)
  if (length(short) > 1 && all(ends_filled) && !cut_off && !broken) {
    ps_warn(paste(
      "{sheet$source}: {length(short)} rows, the first on line {names(rows)[short[1]]}, have fewer",
      "cells than the header. Their last cells are taken as empty."
    ))
    return(rows)
  }
  at <- if (cut_off) length(rows) else short[1]
  ps_abort(c(
    "Line {names(rows)[at]} of {sheet$source} has {length(rows[[at]])} of {width} cells.",
    i = if (at == length(rows)) {
      "The file seems truncated. Copy or export it again, or delete that last line."
    } else {
      "Complete or delete that line."
    }
  ))
}

# A separator inside an unquoted description makes a row too long, and so do empty cells at its
# end. A repair counts only if it leaves numbers and words where the other rows have them.
fit_long_rows <- function(rows, sheet) {
  width <- length(sheet$header)
  ends_empty <- vapply(rows, function(row) !any(has_content(row[-seq_len(width)])), logical(1))
  usual <- max(width, most_common(lengths(rows)[ends_empty]), na.rm = TRUE)
  long <- which(!ends_empty | lengths(rows) > usual)
  if (length(long) == 0) {
    return(rows)
  }
  regular <- transpose_rows(utils::head(rows[-long], PREVIEW_LINES), seq_len(width))
  shares <- vapply(regular, function(cells) {
    if (all(is_missing_cell(cells))) NA else numeric_share(cells)
  }, numeric(1))
  shares[is.na(shares) & sheet$keys %in% unlist(FLAG_KEYS)] <- 0
  for (i in long) {
    repairs <- c(joined_descriptions(rows[[i]], usual, sheet, shares), if (ends_empty[i]) rows[i])
    rows[[i]] <- Find(function(row) fits_columns(row, shares), repairs) %||% ps_abort(c(
      "Line {names(rows)[i]} of {sheet$source} has {length(rows[[i]])} cells, not {width}.",
      i = "Put quotes around a cell that holds the separator, or remove the surplus."
    ))
  }
  ps_inform(
    "{sheet$source}: mended {length(long)} overlong row{?s}, from line {names(rows)[long[1]]}."
  )
  rows
}

# The row with its surplus given back to each column of prose in turn. A protein group may have
# been split too, which is certain only where numbers follow it.
joined_descriptions <- function(row, usual, sheet, shares) {
  surplus <- length(row) - usual
  prose <- grep("description|names?$|header|annotation|function|comment|notes?$", sheet$keys)
  if (sheet$sep != "\t" && sheet$keys[1] %in% PROTEIN_ID_KEYS && shares[2] %in% 1) {
    prose <- c(prose, 1)
  }
  is_split <- function(j) {
    parts <- row[j + seq_len(surplus)]
    nzchar(row[j]) && !any(is_missing_cell(parts)) && !all(looks_numeric(parts))
  }
  lapply(Filter(is_split, prose[surplus > 0]), function(j) {
    row[j] <- paste(row[j + 0:surplus], collapse = if (sheet$sep == "\t") " " else sheet$sep)
    row[-(j + seq_len(surplus))]
  })
}

fits_columns <- function(row, shares) {
  cells <- row[seq_along(shares)]
  numeric <- looks_numeric(cells)
  words <- !numeric & !is_missing_cell(cells)
  !any(numeric & shares %in% 0, words & shares %in% 1, has_content(row[-seq_along(shares)]))
}
