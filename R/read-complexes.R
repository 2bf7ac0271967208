#' Read a list of known complexes
#'
#' Use this to look at a gold standard, or to narrow it down, before you give it to [sec_validate()]
#' and its kin as `known`. They also take the file's path.
#'
#' It reads the downloads of CORUM, the Complex Portal and hu.MAP, GMT files, and files with one
#' complex a line and no header, as EPIC uses. Any other table needs a column `complex` and a column
#' `protein_id`. Small molecules, RNAs and stoichiometries are left out.
#'
#' @inheritParams read_sheet
#' @param organism Text: keeps the complexes of this organism, as the file names it (`"Human"` in
#'   CORUM, `"9606"` in the Complex Portal). `NULL` keeps all.
#' @return A data.frame with a row for each subunit of each complex: `complex`, `complex_name` and
#'   `protein_id`, and `species` and `confidence` where the file has them. In hu.MAP, a `confidence`
#'   of 1 is the highest.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".txt")
#' writeLines(c("P69905\tP68871", "P25786\tP25787\tP25788"), path)
#' read_complexes(path)
#' @export
read_complexes <- function(path, organism = NULL, sheet = NULL, encoding = NULL) {
  read <- function(file) {
    x <- complexes_in(file, complex_formats()) %||% ps_abort(c(
      "{file$source} is not a list of complexes that is known here.",
      i = "Give it the columns {.field complex} and {.field protein_id}, or one complex a line."
    ), class = "proteoshift_no_table")
    x$table <- of_organism(x$table, organism, file$source)
    with_record(x$table, file$source, x$format, annotation = x$columns)
  }
  with_file(path, read, file_options(NULL, sheet, encoding))
}

# A gold standard of any kind. A table of pairs, or of unknown make, is left to its user.
read_known <- function(path) {
  formats <- Filter(function(format) format$name != "plain", complex_formats())
  with_file(
    path, function(file) complexes_in(file, formats)$table %||% sheet_table(file), arg = "known"
  )
}

# `keys` name the columns, and `members` is a pattern for what separates the subunits.
complex_formats <- function() {
  declare <- function(name, file, sign = NULL, ...) table_format(name, file, "complexes", sign, ...)
  list(
    declare(
      "CORUM", "text downloads of releases 3 to 5", c("complex id", "subunits uniprot ids?"),
      keys = list(
        complex = "complex id", complex_name = "complex name", species = "organism",
        protein_id = c("subunits uniprot id", "subunits uniprot ids")
      )
    ),
    # The expanded list names the proteins of the complexes within a complex.
    declare(
      "Complex Portal", "ComplexTab", c("complex ac", "identifiers and stoichiometry .*"),
      keys = list(
        complex = "complex ac", complex_name = "recommended name", species = "taxonomy identifier",
        protein_id = c(
          "expanded participant list", "identifiers and stoichiometry of molecules in complex"
        )
      )
    ),
    declare(
      "hu.MAP", "complexes of versions 2 and 3", c("humap[0-9] id", "uniprot accs"),
      keys = list(
        complex = c("humap3 id", "humap2 id"), protein_id = "uniprot accs",
        confidence = c("confidence", "complex confidence")
      )
    ),
    declare(
      "plain", "a column of complexes and one of subunits",
      c("complex( id| name)?", "protein( id)?|subunits?|members?"),
      keys = list(
        complex = c("complex", "complex id", "complex name"), complex_name = "complex name",
        protein_id = c("protein id", "protein", "subunits", "subunit", "members", "member"),
        species = c("species", "organism")
      ),
      tried = "real"
    ),
    declare("GMT", "a name, a description and the subunits a line", from_lines = gmt_complexes),
    declare(
      "EPIC", "one complex a line, as hu.MAP 1 too", from_lines = line_complexes, tried = "real"
    )
  )
}

# NULL, or a list of the `table`, its `format` and the file's `columns`.
complexes_in <- function(file, formats) {
  sheet <- as_sheet(file, c("complex id", "complexid", "complex ac", "uniprot accs", "complex"))
  for (format in Filter(function(format) fits_format(format, sheet), formats)) {
    at <- Filter(Negate(is.na), vapply(format[["keys"]], find_column, integer(1), sheet = sheet))
    listed <- if (length(at) > 0) {
      stats::setNames(read_columns(sheet, text = at)[at], names(at))
    } else if (!is.null(file$path)) {
      format$from_lines(line_cells(file))
    }
    if (!is.null(listed)) {
      columns <- stats::setNames(sheet$header[at], names(at))
      return(
        list(
          table = subunit_table(listed, format, file$source), format = format_title(format),
          columns = columns
        )
      )
    }
  }
}

# A line that has no tab may have commas, semicolons or spaces between its subunits.
line_cells <- function(file) {
  lines <- file_lines(file)
  lines <- lines[has_content(lines) & !startsWith(lines, "#")]
  sep <- c(Filter(function(sep) any(grepl(sep, lines, fixed = TRUE)), c("\t", ",", ";")), " ")[1]
  lapply(split_cells(lines, sep), tidy_text)
}

gmt_complexes <- function(rows) {
  second <- vapply(rows, `[`, "", 2)
  described <- grepl("^https?:| ", second) | is_missing_cell(second)
  first <- vapply(rows, `[`, "", 1)
  if (length(rows) > 0 && all(described & lengths(rows) > 2) && anyDuplicated(first) == 0) {
    members <- lapply(rows, `[`, -(1:2))
    if (!any(grepl(" ", unlist(members)))) {
      list(complex = first, protein_id = vapply(members, paste, "", collapse = ";"))
    }
  }
}

# Every cell is an identifier, and the first line is like the others. A table of pairs has a header
# or a score, and a table of complexes and subunits repeats its first column.
line_complexes <- function(rows) {
  rows <- Filter(length, lapply(rows, function(row) row[nzchar(row)]))
  cells <- as.character(unlist(rows))
  first <- vapply(rows, `[`, "", 1)
  has_digit <- function(x) mean(grepl("[0-9]", x))
  header <- "protein|complex|gene|subunit|member|bait|prey|source|target|interactor|name|score|^id$"
  if (length(rows) == 0 || any(grepl(header, fold_case(rows[[1]][-1]))) ||
        (has_digit(rows[[1]]) == 0 && has_digit(cells) > 0.9)) {
    return(NULL)
  }
  # A first cell of another kind than the rest is the complex's name.
  is_accession <- function(x) mean(grepl("^[A-Z][0-9][A-Z0-9]{3}[0-9]", x))
  named <- is_accession(first) == 0 && isTRUE(is_accession(unlist(lapply(rows, `[`, -1))) > 0.9)
  alike <- are_like_identifiers(cells) && max(lengths(rows)) > 1
  if (named || alike) {
    members <- if (named) lapply(rows, `[`, -1) else rows
    list(
      complex = if (named) first else as.character(seq_along(rows)),
      protein_id = vapply(members, paste, "", collapse = ";")
    )
  }
}

# Neither prose, nor a mix of words and numbers.
are_like_identifiers <- function(cells) {
  numeric <- grepl("^[0-9.eE+-]+$", cells)
  is_prose <- any(grepl(" ", cells)) || mean(grepl("^[A-Z]?[a-z]+$", cells)) > 0.5
  !is_prose && (all(numeric) || !any(numeric))
}

# The Complex Portal adds a stoichiometry in round brackets, puts alternatives in square ones, and
# lists small molecules, RNAs and the chains of a precursor.
subunit_table <- function(listed, format, source) {
  unnamed <- which(is.na(listed$complex) & !is.na(listed$protein_id))
  if (length(unnamed) > 0) {
    ps_abort("Row {unnamed[1]} of {source} names no complex; fill it in or remove the row.")
  }
  cells <- gsub("\\([0-9]+\\)|[][()]|-PRO_[0-9]+", "", listed$protein_id)
  members <- group_members(with_semicolons(cells, "| "))
  other <- grepl("^(CHEBI:|URS[0-9A-F]{10}|CPX-|EBI-|None$)", members$member)
  members <- members[!other & !is_missing_cell(members$member), ]
  subunit <- first_of_groups(list(listed$complex[members$row], members$member))
  members <- members[!duplicated(subunit), ]
  if (nrow(members) == 0) {
    abort_no_rows(source)
  }
  x <- lapply(listed, `[`, members$row)
  x$protein_id <- members$member
  x$complex_name <- first_known(x[["complex_name"]], x$complex)
  if (!is.null(x[["confidence"]])) x$confidence <- suppressWarnings(as.double(x$confidence))
  ps_inform(
    "{source}: {format$name} list of {big_number(length(unique(x$complex)))} complexes, with
     {big_number(length(unique(x$protein_id)))} proteins."
  )
  new_table(
    x[intersect(c("complex", "complex_name", "protein_id", "species", "confidence"), names(x))]
  )
}

of_organism <- function(x, organism, source) {
  if (is.null(organism)) {
    return(x)
  }
  kept <- fold_case(x[["species"]]) %in% fold_case(check_string(organism))
  if (!any(kept)) {
    ps_abort(c(
      "{source} has no complex of the {.arg organism} {some_of(organism)}.",
      i = if (is.null(x[["species"]])) {
        "It names no organisms."
      } else {
        "It has {some_of(unique(x$species))}."
      }
    ))
  }
  new_table(lapply(x, `[`, kept))
}
