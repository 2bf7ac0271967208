#' Read a table of proteins, peptides or features
#'
#' Start here with what your search engine or feature finder wrote, or with a spreadsheet that you
#' made of it. Use `read_proteins()` for a table of proteins, and `read_features()` for peptides,
#' precursors and MS1 features. The format is recognised from the content. [input_formats()] lists
#' those that are known, and `vignette("inputs")` shows how to check the result.
#'
#' In a known format, the samples and the quality filters are those of that format. In any other
#' table, each numeric column is a sample unless it is named like annotation (`Peptides`, `Score`)
#' or does not behave like the others. Marks of 0 and 1, counts, scores and second measures of a run
#' get a warning that names them, and are set aside where there is no doubt. Give `samples` to
#' settle the matter yourself. Read the messages once, or ask [how_read()] afterwards.
#'
#' Zeros, empty cells, dashes, `NA`, `NaN`, `Filtered`, `n.d.` and a spreadsheet's errors all mean
#' not measured.
#'
#' @inheritParams read_sheet
#' @param quantity Text: which quantity to read where the file has several, such as `"lfq"`,
#'   `"intensity"`, `"ibaq"`, `"msms_count"` or `"ratio_hl"` (see [input_formats()]), or the words
#'   that the file puts before or after each label (`"LFQ intensity"`, `"PG.Quantity"`). `NULL`
#'   takes the format's first choice, such as LFQ before intensity; the message lists the others.
#' @param samples Text: the labels or column names of the samples to read, in that order. A design
#'   stands for its labels. `NULL` takes all.
#' @param scale `"log2"` if the values are in log2: they are made linear, and zero and negative
#'   values are data (but zeros among values that are all above 5 are gaps). `"auto"` converts only
#'   a table from Perseus or TMT-Integrator whose intensities are all below 64, and warns if another
#'   table looks logged. `"linear"` does neither.
#' @param fasta Text: FASTA files that fill in missing annotation; see [add_annotation()].
#' @param id Text: the name of the column of identifiers. `NULL` looks for the usual names, and
#'   then takes the first column of text.
#' @param keep_contaminants `TRUE` keeps the rows that are marked as contaminants. Decoys and
#'   proteins only identified by a site are always removed.
#' @param filter `FALSE` keeps the values that fail the format's filters on q-values.
#' @param format Text: `"plain"` reads the file as a table of unknown make, whatever it looks like.
#'   A name from [input_formats()] insists on that format. `NULL` recognises it.
#' @param rt_unit `"minutes"` or `"seconds"`: the unit of the file's retention times. `"auto"` takes
#'   it from the format or the column's name. Failing that, times that pass 300 are taken as
#'   seconds, and a message says so. `"minutes"` leaves the file's numbers as they are.
#' @return A [quant_table]: `protein_id` or `feature_id`, then the annotation that the file gives,
#'   then a column for each sample, without prefixes such as `LFQ intensity`.
#' * `gene`, `description` and `species` come from their columns, or else from the FASTA headers or
#'   UniProt entry names (`meta_entry_names`) in the table. A group that spans several species has
#'   none; `meta_species` then lists each row's, joined by `;`.
#' * Proteins have `n_peptides` (razor and unique, in MaxQuant), `mass_kda` and `length`.
#'   `meta_other_members` is the rest of a group where the file lists it apart, and `meta_q_value`
#'   is the protein's q-value.
#' * Features have `mz`, `rt` in minutes, and `charge`. A peptide's `feature_id` includes its
#'   modifications and its charge where the file tells these apart. `meta_peptide` is then the bare
#'   sequence. `meta_proteins` lists its proteins, joined by `;`.
#' * The other columns of a plain table are kept, as `meta_<name>`.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".txt")
#' writeLines(c(
#'   "Protein IDs\tLFQ intensity A\tLFQ intensity B\tiBAQ A\tiBAQ B\tReverse",
#'   "P00001\t2500000\t0\t120000\t800\t",
#'   "REV__P00002\t40000\t52000\t1000\t1300\t+"
#' ), path)
#' read_proteins(path)
#' read_proteins(path, quantity = "ibaq")
#' @export
read_proteins <- function(path, quantity = NULL, samples = NULL,
                          scale = c("auto", "linear", "log2"), fasta = NULL, id = NULL,
                          keep_contaminants = FALSE, decimal = NULL, sheet = NULL,
                          encoding = NULL, filter = TRUE, format = NULL) {
  scale <- check_choice(scale)
  request <- quant_request("protein_id", quantity, samples, scale, id, keep_contaminants, filter)
  read_quant(path, request, fasta, format, file_options(decimal, sheet, encoding))
}

#' @rdname read_proteins
#' @export
read_features <- function(path, quantity = NULL, samples = NULL,
                          scale = c("auto", "linear", "log2"), fasta = NULL, id = NULL,
                          keep_contaminants = FALSE, decimal = NULL, sheet = NULL,
                          encoding = NULL, filter = TRUE, format = NULL,
                          rt_unit = c("auto", "minutes", "seconds")) {
  scale <- check_choice(scale)
  request <- quant_request("feature_id", quantity, samples, scale, id, keep_contaminants, filter)
  request$rt_unit <- check_choice(rt_unit)
  read_quant(path, request, fasta, format, file_options(decimal, sheet, encoding))
}

quant_request <- function(row, quantity, samples, scale, id, keep_contaminants, filter) {
  if (is.data.frame(samples)) {
    samples <- as_design(samples, arg = "samples")$label
  }
  if (!is.null(samples) && (!is.atomic(samples) || is.logical(samples) || length(samples) == 0)) {
    abort_argument(samples, "samples", "the names of samples, or a design")
  }
  if (!is.null(samples)) {
    check_unique_samples(samples, "`samples`")
  }
  list(
    row = row, scale = scale, keep_contaminants = check_flag(keep_contaminants),
    filter = check_flag(filter), quantity = if (!is.null(quantity)) check_string(quantity),
    samples = if (!is.null(samples)) as_text(samples), id = if (!is.null(id)) check_string(id)
  )
}

read_quant <- function(path, request, fasta, format, options) {
  formats <- quant_formats()
  if (!is.null(format)) {
    names <- vapply(formats, `[[`, "", "name")
    request$insists <- check_choice(format, unique(c("plain", names))) != "plain"
    formats <- formats[names == format]
  }
  read <- function(file) finish_reading(read_format(file, formats, request), request, file$source)
  result <- with_file(path, read, options)
  x <- result$table
  if (!is.null(fasta)) {
    # Whether the values look logged has been said already.
    x <- suppressWarnings(add_annotation(x, fasta), classes = "proteoshift_maybe_log2")
  }
  do.call(with_record, c(list(x), result$record))
}

read_format <- function(file, formats, request) {
  start <- file_lines(file, PREVIEW_LINES)
  format <- Find(function(format) !is.null(format[["detect"]]) && format$detect(start), formats)
  if (!is.null(format)) {
    return(c(format$read(file, request), list(format = format)))
  }
  if (is_fasta(file) || is_d2ome(file)) {
    reader <- if (is_fasta(file)) "read_fasta" else "read_isotopologues"
    ps_abort("{file$source} is not a table of samples. Open it with {.fn {reader}}.")
  }
  sheet <- quant_sheet(file)
  format <- recognised_format(formats, sheet, request$row)
  if (is.null(format) && isTRUE(request$insists)) {
    ps_abort(
      "{file$source} lacks the columns of that {.arg format}: it has {some_of(sheet$header)}."
    )
  }
  format <- format %||% (if (is.null(sheet$class_rows)) plain_long_format(sheet, request)) %||%
    plain_format()
  check_protein_level(sheet, format, request)
  sheet$has_lists <- format[["lists"]]
  read <- if (is.null(format[["long"]])) read_wide else read_long
  read(sheet, format, request)
}

quant_sheet <- function(file) {
  sheet <- as_sheet(file, c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, "id", "compound"))
  sheet <- without_class_rows(without_perseus_tags(sheet))
  if (length(sheet$class_rows) > 0) {
    ps_inform(c(
      "{file$source}: the row {some_of(sheet$class_rows[[1]][1])} describes the samples,
       and is left out.",
      i = "{.fn read_design} reads it from the same file."
    ))
  }
  sheet
}
