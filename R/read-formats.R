#' List the formats that the readers know
#'
#' Use this to see whether your program's export is known, which quantity is read from it by
#' default, and which quality filters are applied. A table of any other make is read as a plain
#' table; see [read_proteins()].
#'
#' @return A data.frame with a row for each format.
#' * `format` is the program or standard, and `file` says which of its exports is meant.
#' * `gives` is `proteins` for [read_proteins()], `peptides` or `features` for [read_features()],
#'   `design` for [read_design()] and `complexes` for [read_complexes()].
#' * `quantities` are the values of `quantity`. The first one that a file has is the default.
#' * `filters` says which rows are removed, beside decoys and contaminants.
#' * `tried_on` is `real` if the reader was tried on a file that the program wrote. It is `written`
#'   if it was tried only on files written from a description, so check your first result.
#' @family readers
#' @examples
#' formats <- input_formats()
#' formats[formats$format == "DIA-NN", ]
#' @export
input_formats <- function() {
  formats <- c(quant_formats(), design_formats(), complex_formats())
  field <- function(get) vapply(formats, function(format) toString(unique(get(format))), "")
  listed <- new_table(list(
    format = field(function(x) x$name), file = field(function(x) x$file),
    gives = field(function(x) x$rows), quantities = field(quantity_names),
    filters = field(function(x) unlist(lapply(x[["filters"]], function(filter) filter$reason()))),
    tried_on = field(function(x) x$tried)
  ))
  new_table(lapply(listed, `[`, order_text(fold_case(listed$format))))
}

quantity_names <- function(format) {
  c(
    names(format_quantities(format, character())), unlist(format[["long"]]$values),
    format[["levels"]]
  )
}

# Of two formats that fit a file, the earlier is taken.
quant_formats <- function() {
  DECLARED$formats <- DECLARED$formats %||% c(
    mztab_formats(), openms_formats(), gct_formats(), long_formats(), peptide_formats(),
    protein_formats(), feature_formats()
  )
  DECLARED$formats
}

# The declarations are put together once in a session.
DECLARED <- new.env(parent = emptyenv())

# A table of unknown make may still name its quantities as MaxQuant does.
plain_format <- function() {
  table_format("plain", "any table", c("proteins", "features"), quantities = maxquant_quantities)
}

# A format that can give the rows asked for is preferred.
recognised_format <- function(formats, sheet, row) {
  fitting <- Filter(function(format) fits_format(format, sheet), formats)
  Find(function(format) gives_rows(format, row), fitting) %||% fitting[1][[1]]
}
