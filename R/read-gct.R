# GCT, as Morpheus and the LINCS and CPTAC tools write it. The first line has the version. The
# second counts the rows and the samples and, in version 1.3, the columns and rows of annotation.

gct_formats <- function() {
  list(table_format(
    "GCT", "1.2 and 1.3", c("proteins", "features"), detect = is_gct, read = read_gct
  ))
}

is_gct <- function(lines) {
  isTRUE(grepl("^#1\\.[23]\\s*$", lines[1]) && grepl("^([0-9]+\\s+)+[0-9]+\\s*$", lines[2]))
}

read_gct <- function(file, request) {
  lines <- file_lines(file)
  counts <- c(as.double(strsplit(lines[2], "\\s+")[[1]]), 0, 0)
  rows <- which(has_content(lines) & seq_along(lines) > 3 + counts[4])
  file$sep <- "\t"
  sheet <- if (length(rows) > 0) part_as_sheet(file, lines, 3, rows)
  n_columns <- max(0, which(nzchar(sheet$header)))
  if (length(rows) != counts[1] || counts[2] >= n_columns) {
    ps_abort(c(
      "{file$source} announces {counts[1]} row{?s} of {counts[2]} sample{?s}, and has
       {length(rows)} row{?s} of {n_columns} column{?s}.",
      i = "Copy or export it again, or correct the counts in its second line."
    ))
  }
  at <- n_columns - counts[2] + seq_len(counts[2])
  values <- new_quantity("values", function(sheet, free) stats::setNames(at, sheet$header[at]))
  format <- c(gct_formats()[[1]], list(
    quantities = list(values = values),
    keys = list(protein_id = sheet$keys[1], feature_id = sheet$keys[1])
  ))
  reading <- read_wide(sheet, format, request)
  reading[names(reading) != "format"]
}
