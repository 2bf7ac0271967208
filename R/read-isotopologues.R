#' Read isotope envelopes
#'
#' Reads the intensities of each peptide ion's isotopologues in each sample, for
#' `labelled_fraction()`. The format is recognised from the content.
#'
#' * **d2ome**: a `Quant.csv` file, or a folder of them. A peptide that d2ome marks as not unique
#'   gets all the proteins whose files have it; if only one does, it is left out, with a count.
#' * **MassChroQ**: the peptide table and the protein table, as two paths or as their folder. Given
#'   the peptide table alone, the protein table is looked for beside it. Samples are named by
#'   `msrunfile`. Of several `nirank` rows for one `ninumber` the first rank is taken, since their
#'   extraction windows hold the same peak. No real file was at hand: the columns are those that
#'   other readers of the format expect.
#' * **Plain tables** with `protein_id`, `peptide`, `sample` and maybe `charge` and `sites`. A wide
#'   one has the columns `i0`, `i1`, ... (or `m0`, `m1`, ...); a long one has `isotopologue`,
#'   counted from 0, and `intensity`. Protover's results are read as a wide table.
#'
#' @inheritParams read_sheet
#' @param path Text: the paths of one or more files, or of a folder.
#' @param columns Named text: columns that go by other names, as in `c(sample = "msrun")`. The names
#'   can be `protein_id`, `peptide`, `charge`, `sample`, `sites`, `isotopologue` and `intensity`.
#' @param keep_contaminants `TRUE` keeps proteins whose identifier marks them as contaminants.
#' @return A data.frame with a row for each ion in each sample:
#' * `protein_id`: the protein, or several joined by `;`.
#' * `peptide`: the sequence with its modifications, in ProForma brackets (`C[+57.02]`) or, from
#'   d2ome, as small letters.
#' * `charge`, `sample`.
#' * `sites`: the number of exchangeable hydrogens, where the file has it.
#' * `i0`, `i1`, ...: the intensities, with `NA` for a channel that is absent or 0.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "protein,peptide,charge,sample,isotopologue,intensity",
#'   "P1,LVNELTEFAK,2,day0,0,5200", "P1,LVNELTEFAK,2,day0,1,3300", "P1,LVNELTEFAK,2,day0,2,1200",
#'   "P1,LVNELTEFAK,2,day4,0,3900", "P1,LVNELTEFAK,2,day4,1,3700"
#' ), path)
#' read_isotopologues(path)
#' @export
read_isotopologues <- function(path, columns = NULL, keep_contaminants = FALSE, decimal = NULL,
                               sheet = NULL, encoding = NULL) {
  check_paths(path)
  check_column_roles(columns, names(ENVELOPE_KEYS))
  request <- list(row = "protein_id", keep_contaminants = check_flag(keep_contaminants))
  options <- file_options(decimal, sheet, encoding)
  source <- some_of(basename(path), 2)
  if (length(path) == 1 && dir.exists(path)) {
    path <- envelope_files(path, source)
  }
  parts <- lapply(path, with_file, function(file) envelope_part(file, columns), options)
  kinds <- vapply(parts, `[[`, character(1), "kind")
  stacked <- function(kind) {
    tables <- lapply(parts[kinds == kind], `[[`, "table")
    as.data.frame(data.table::rbindlist(tables, fill = TRUE))
  }
  x <- if (all(kinds == "d2ome")) {
    join_shared_peptides(stacked("d2ome"), source)
  } else if (all(kinds == "plain")) {
    stacked("plain")
  } else if (all(kinds %in% c("peptides", "proteins")) && "peptides" %in% kinds) {
    proteins <- if ("proteins" %in% kinds) stacked("proteins") else proteins_beside(path[1], source)
    with_masschroq_proteins(stacked("peptides"), proteins, source)
  } else {
    ps_abort("{source}: give files of one format, with MassChroQ's peptides beside its proteins.")
  }
  finish_envelopes(x, request, source)
}

ENVELOPE_KEYS <- list(
  protein_id = c("protein id", "protein", "proteins", "protein ids", "accession", "ans"),
  peptide = c("proforma", "modified sequence", "peptide", "sequence", "peptide sequence", "aaseq"),
  charge = c("charge", "z"),
  sample = c("sample", "label", "run", "msrunfile", "msrun", "raw file", "filename", "file"),
  sites = c("sites", "exchangeable hydrogens", "neh"),
  fcp = "fcp",
  isotopologue = c("isotopologue", "ninumber", "isotope", "isotopomer", "channel", "iso"),
  intensity = c("intensity", "area", "abundance", "value")
)
MAX_ISOTOPOLOGUE <- 200

envelope_files <- function(folder, source) {
  for (pattern in c("quant\\.csv", "(^peptides|^proteins|_pep|_prot).*\\.(tsv|txt|csv)")) {
    files <- list.files(folder, paste0(pattern, "(\\.gz)?$"), full.names = TRUE, ignore.case = TRUE)
    if (length(files) > 0) {
      return(sort(files, method = "radix"))
    }
  }
  ps_abort(c(
    "The folder {source} has neither d2ome's {.file Quant.csv} files nor MassChroQ's tables.",
    i = "Give the paths of the files."
  ))
}

# One file's `table`, and its `kind`.
envelope_part <- function(file, columns) {
  if (is_d2ome(file)) {
    return(list(kind = "d2ome", table = read_d2ome(file)))
  }
  sheet <- as_sheet(file, ENVELOPE_KEYS$peptide)
  if (is_masschroq_proteins(sheet)) {
    return(list(kind = "proteins", table = read_masschroq_proteins(sheet)))
  }
  roles <- vapply(ENVELOPE_KEYS, find_column, integer(1), sheet = sheet)
  roles[names(columns)] <- named_columns(sheet, as.character(columns), "columns")
  roles <- roles[!is.na(roles)]
  if (all(c("peptide", "sequence", "ninumber") %in% sheet$keys)) {
    return(list(kind = "peptides", table = read_masschroq_peptides(sheet, roles)))
  }
  list(kind = "plain", table = read_plain_envelopes(sheet, roles))
}

check_envelope_roles <- function(roles, needed, sheet) {
  absent <- setdiff(needed, names(roles))
  if (length(absent) > 0) {
    ps_abort(c(
      "{sheet$source} is not a table of isotopologues: it lacks {some_of(absent)}.",
      x = "Its columns are {some_of(sheet$header, 12)}.",
      i = "It needs i0, i1, ..., or isotopologue and intensity. Give other names in {.arg columns}."
    ))
  }
}

# The columns of `roles`, by name.
envelope_columns <- function(sheet, roles) {
  text <- names(roles) %in% c("protein_id", "peptide", "sample", "sequence", "mods", "isotopologue")
  columns <- read_columns(sheet, text = roles[text], numbers = roles[!text])
  for (column in roles[c("peptide", "sample")]) {
    check_cells_filled(columns[[column]], sheet, column)
  }
  stats::setNames(columns[roles], names(roles))
}

read_plain_envelopes <- function(sheet, roles) {
  channel <- as.double(captured(sheet$keys, "^(?:i|m|int|iso|intensity) ?([0-9]+)(?:x15n)?$"))
  # Where both stand, M0, M1, ... are the theoretical envelope.
  channel[startsWith(sheet$keys, "m") & any(grepl("^i ?0$", sheet$keys))] <- NA
  at <- which(!is.na(channel))
  long <- c("isotopologue", "intensity")
  check_envelope_roles(roles, c("protein_id", "peptide", "sample", if (!length(at)) long), sheet)
  if (length(at) == 0) {
    return(spread_channels(envelope_columns(sheet, roles), sheet$source))
  }
  names(at) <- paste0("i", channel[at])
  if (anyDuplicated(names(at)) > 0) {
    ps_abort("{sheet$source} has several columns for {names(at)[duplicated(names(at))][1]}.")
  }
  new_table(envelope_columns(sheet, c(roles[!names(roles) %in% long], at)))
}

# From a row for each channel to a row for each ion in each sample.
spread_channels <- function(long, source) {
  channel <- as.double(captured(long$isotopologue, "(?i)^(?:[im] ?\\+?|\\+)?([0-9]+)(?:[.,]0+)?$"))
  if (anyNA(channel)) {
    bad <- which(is.na(channel))[1]
    ps_abort("{source} has the isotopologue {some_of(long$isotopologue[bad])}, not 0, 1, 2, ...")
  }
  keys <- long[!names(long) %in% c("isotopologue", "intensity")]
  row <- first_of_groups(keys[!names(keys) %in% c("sites", "fcp")])
  ions <- paste(long$peptide, "in", long$sample)
  channels <- spread(long$intensity, row, paste0("i", channel, recycle0 = TRUE), ions, source)
  new_table(c(lapply(keys, `[`, unique(row)), channels))
}

finish_envelopes <- function(x, request, source) {
  if (nrow(x) == 0) {
    abort_no_rows(source)
  }
  channel <- as.double(captured(names(x), "^i([0-9][0-9e+]*)$"))
  channel <- channel[!is.na(channel)]
  if (min(channel) > 0 || max(channel) > MAX_ISOTOPOLOGUE) {
    ps_abort(c(
      "The isotopologues of {source} run from {min(channel)} to {max(channel)}.",
      i = "Count from 0, the monoisotopic peak, to {MAX_ISOTOPOLOGUE} at most."
    ))
  }
  names <- paste0("i", 0:max(channel))
  x[setdiff(c("charge", names), names(x))] <- NA_real_
  # Envelopes in per cent are small numbers too.
  x[names] <- suppressWarnings(
    checked_samples(as.list(x[names]), source),
    classes = "proteoshift_maybe_log2"
  )
  removed <- removed_rows(x["protein_id"], NULL, request, source)
  keep <- c(intersect(names(ENVELOPE_KEYS), names(x)), names)
  x <- new_table(lapply(x[keep], `[`, setdiff(seq_len(nrow(x)), removed)))
  ions <- first_of_groups(x[c("protein_id", "peptide", "charge", "sample")])
  if (anyDuplicated(ions) > 0) {
    ps_inform("{source}: kept {sum(duplicated(ions))} row{?s} that repeat an ion in its sample.")
  }
  ps_inform(paste(
    "{source}: {big_number(nrow(x))} envelopes of i0 to i{max(channel)} in",
    "{length(unique(x$sample))} sample{?s}: {some_of(unique(x$sample))}."
  ))
  x
}
