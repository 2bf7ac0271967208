#' Read a table of proteins or features
#'
#' Opens what a search engine wrote, or a spreadsheet made of it, as a [quant_table]. The format is
#' recognised from the content. Messages say which columns became samples and which rows were
#' removed. `vignette("inputs")` describes each format.
#'
#' `read_proteins()` reads MaxQuant's `proteinGroups.txt`, FragPipe's `combined_protein.tsv`,
#' DIA-NN's protein matrix and long report, Spectronaut, Proteome Discoverer and Perseus exports,
#' mzTab, and plain tables. `read_features()` reads OpenMS consensus tables and consensusXML,
#' MaxQuant's and MetaLab's `peptides.txt`, and plain tables.
#'
#' In a plain table every numeric column is a sample, unless its name is that of a usual annotation
#' (`Peptides`, `Mass`, `Score` and so on). Zeros, empty cells, `NA`, `NaN`, `#N/A`, `Filtered` and
#' `n.d.` mean not measured.
#'
#' @inheritParams read_sheet
#' @param quantity Text: which quantity to read where the file has several, such as `"lfq"`,
#'   `"intensity"`, `"ibaq"`, `"msms_count"`, `"peptides"`, `"razor_peptides"`,
#'   `"unique_peptides"`, `"ratio_hl"` or `"ratio_hl_normalized"`, or the words that the file puts
#'   before or after each label (`"LFQ intensity"`, `"PG.Quantity"`). `NULL` takes LFQ if it is
#'   there, else the intensity; the message lists the others.
#' @param samples Text: the labels or column names of the samples to read, in that order. `NULL`
#'   takes all.
#' @param scale `"log2"` if the values are in log2: they are made linear, and zero and negative
#'   values are data (but zeros among values that are all above 5 are gaps). `"auto"` converts only
#'   a Perseus export whose intensities are all below 64, and warns if another table looks logged.
#'   `"linear"` does neither.
#' @param fasta Text: FASTA files that fill in missing annotation; see [add_annotation()].
#' @param id Text: the name of the column of identifiers. `NULL` looks for the usual names, and
#'   then takes the first column of text.
#' @param keep_contaminants `TRUE` keeps the rows that are marked as contaminants. Decoys and
#'   proteins only identified by a site are always removed.
#' @return A [quant_table]: `protein_id` or `feature_id` as the file has it, then the annotation
#'   that the file gives, then a column for each sample, without prefixes such as `LFQ intensity`.
#' * `gene`, `description`, `species`: from their columns, else from the FASTA headers or UniProt
#'   entry names in the table. A group that spans several species has none; `meta_species` then
#'   lists each row's, joined by `;`.
#' * `n_peptides` (razor and unique, in MaxQuant), `mass_kda`, `length`.
#' * For features: `mz`, `rt` (in the file's unit), `charge`, and `meta_proteins`, the proteins of
#'   a peptide joined by `;`.
#' * `meta_other_members`: the rest of a protein group, where the file lists it apart (FragPipe,
#'   mzTab). `meta_q_value`: the protein's q-value in long reports and Proteome Discoverer; no
#'   row is removed for it.
#' * The other columns of a plain table, as `meta_<name>`.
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
                          encoding = NULL) {
  scale <- check_choice(scale)
  request <- quant_request("protein_id", quantity, samples, scale, id, keep_contaminants)
  read_quant(path, request, fasta, file_options(decimal, sheet, encoding))
}

#' @rdname read_proteins
#' @export
read_features <- function(path, quantity = NULL, samples = NULL,
                          scale = c("auto", "linear", "log2"), fasta = NULL, id = NULL,
                          keep_contaminants = FALSE, decimal = NULL, sheet = NULL,
                          encoding = NULL) {
  scale <- check_choice(scale)
  request <- quant_request("feature_id", quantity, samples, scale, id, keep_contaminants)
  read_quant(path, request, fasta, file_options(decimal, sheet, encoding))
}

quant_request <- function(row, quantity, samples, scale, id, keep_contaminants) {
  if (!is.null(samples) && (!is.atomic(samples) || is.logical(samples) || length(samples) == 0)) {
    abort_argument(samples, "samples", "the names of samples")
  }
  if (!is.null(samples)) {
    check_unique_samples(samples, "`samples`")
  }
  list(
    row = row, scale = scale, keep_contaminants = check_flag(keep_contaminants),
    quantity = if (!is.null(quantity)) check_string(quantity),
    samples = if (!is.null(samples)) as_text(samples),
    id = if (!is.null(id)) check_string(id)
  )
}

read_quant <- function(path, request, fasta, options) {
  read <- function(file) finish_reading(read_format(file, request), request, file$source)
  x <- with_file(path, read, options)
  if (is.null(fasta)) {
    return(x)
  }
  # Whether the values look logged has been said already.
  suppressWarnings(add_annotation(x, fasta), classes = "proteoshift_maybe_log2")
}

read_format <- function(file, request) {
  start <- file_lines(file, PREVIEW_LINES)
  if (is_xml(start)) {
    return(read_consensus_xml(file, request))
  }
  if (is_text_exporter(start)) {
    return(read_text_exporter(file, request))
  }
  if (is_mztab(start)) {
    return(read_mztab(file, request))
  }
  if (is_fasta(file) || is_d2ome(file)) {
    reader <- if (is_fasta(file)) "read_fasta" else "read_isotopologues"
    ps_abort("{file$source} is not a table of samples. Open it with {.fn {reader}}.")
  }
  sheet <- as_sheet(file, c(PROTEIN_ID_KEYS, FEATURE_ID_KEYS, "id"))
  long <- long_format(sheet, request)
  if (is.null(long)) read_wide(sheet, request) else read_long(sheet, long, request)
}
