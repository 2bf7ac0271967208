#' Read a search engine's identifications
#'
#' Reads which peptides were identified in which run, and when, so that [extract_isotopologues()]
#' knows what to look for. That function also takes the files themselves. Call this one first if
#' you want to see or filter the list, or if the files do not name their runs.
#'
#' The format is recognised from the content, and a file may be gzipped.
#'
#' | Format | The run's name | The q-value |
#' |---|---|---|
#' | mzIdentML | `SpectraData` | the file's; else from decoys; else `passThreshold` decides |
#' | pepXML | `base_name` | the file's; else from the Prophets' probabilities; else from decoys |
#' | OpenMS's idXML | `spectra_data` | the file's; else from error probabilities or decoys |
#' | Percolator's table, alone or from Crux | the `PSMId`, or Crux's log | the file's |
#' | Sage's `results.sage.tsv` | `filename` | `spectrum_q` |
#' | FragPipe's `psm.tsv` | `Spectrum` | the file's; else from the probabilities |
#' | MaxQuant's `evidence.txt` | `Raw file` | from `PEP`; matches between runs are left out |
#' | Comet's text | its first line | from decoys |
#' | A plain table | `sample` | `q_value`, if it is there |
#'
#' A plain table has the columns of the result. A q-value from decoys is the number of decoys over
#' the number of targets that score at least as well, within one file. One from probabilities is the
#' mean error probability of the matches that are at least as good. A search result that offers
#' neither is kept whole, with a warning.
#'
#' Only the best match of each spectrum is kept. A decoy is a match that the file marks so, or whose
#' proteins all start with a prefix such as `rev_` or `DECOY_`. The 15N of a search for heavy
#' peptides is not kept as a modification, since the light and the heavy form are one ion here.
#'
#' @param path Text: the paths of one or more files.
#' @param fdr Number: the largest q-value to keep. 1 keeps all targets.
#' @param sample Text: the runs' names, in place of those in the files. Give one for each file, or
#'   for a single file one for each of Crux's `file_idx`, from 0 on. Where a file names no run and
#'   this is `NULL`, the file's own name is used.
#' @param keep_contaminants Flag: keep the peptides of proteins that are marked as contaminants?
#' @return A data.frame with a row for each identified spectrum:
#' * `protein_id`: the protein, or several joined by `;`.
#' * `peptide`: the sequence, with its modifications in brackets.
#' * `charge`, `sample`.
#' * `rt`, `scan`: the retention time in minutes and the scan's number. One of them may be `NA`.
#' * `q_value`: `NA` where the file gives no way to know it.
#' * `sample_guessed`: `TRUE` where `sample` is only the name of the file that was read.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "protein_id,peptide,charge,sample,rt,q_value",
#'   "P1,LVNELTEFAK,2,day0,31.2,0.001", "P1,HLVDEPQNLIK,3,day0,24.9,0.04",
#'   "rev_P2,KAFETLENVL,2,day0,40.3,0.008"
#' ), path)
#' read_identifications(path)
#' read_identifications(path, fdr = 0.05)
#' @export
read_identifications <- function(path, fdr = 0.01, sample = NULL, keep_contaminants = FALSE) {
  check_paths(path)
  fdr <- check_number(fdr, 0, 1)
  check_flag(keep_contaminants)
  fits <- is.character(sample) && !anyNA(sample) && length(path) %in% c(1, length(sample))
  if (!is.null(sample) && !fits) {
    abort_argument(sample, "sample", "text, with one name for each file")
  }
  parts <- lapply(seq_along(path), function(i) {
    file_matches(check_file(path[[i]], "path"), if (length(path) == 1) sample else sample[i])
  })
  x <- lapply(parts, `[[`, "matches")
  x <- if (length(x) == 1) x[[1]] else as.list(data.table::rbindlist(x))
  source <- some_of(basename(path), 2)
  accepted <- accepted_matches(x, fdr, keep_contaminants, source)
  format <- toString(unique(vapply(parts, `[[`, character(1), "format")))
  with_record(accepted$table, source, format, filters = filter_counts(accepted$removed))
}

starts_as_xml <- function(path) {
  if (dir.exists(path) || file.access(path, 4) != 0) {
    return(FALSE)
  }
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  start <- suppressWarnings(tryCatch(readBin(connection, "raw", 200), error = function(e) raw()))
  identical(start[!as.integer(start) %in% c(9, 10, 13, 32, 0xef, 0xbb, 0xbf)][1], charToRaw("<"))
}

read_matches <- function(path) {
  if (!starts_as_xml(path)) {
    return(with_file(path, function(file) read_match_table(file, path)))
  }
  root <- naming_faults(cpp_xml_root(enc2native(path)), path, "XML")
  switch(root,
    msms_pipeline_analysis = c(read_pepxml(path), format = "pepXML"),
    MzIdentML = c(read_mzidentml(path), format = "mzIdentML"),
    IdXML = c(read_idxml(path), format = "idXML"),
    ps_abort(c(
      "{some_of(basename(path))} is XML of the kind {some_of(repair_utf8(root))}.",
      i = "Identifications come as mzIdentML, pepXML or idXML, or as a search engine's table."
    ))
  )
}

# All of MATCH_COLUMNS, for columns that may lack some.
complete_matches <- function(given) {
  n <- length(given[["peptide"]])
  Map(function(name, blank) given[[name]] %||% rep(blank, n), names(MATCH_COLUMNS), MATCH_COLUMNS)
}

file_matches <- function(path, sample) {
  source <- some_of(basename(path))
  given <- read_matches(path)
  x <- complete_matches(given)
  if (length(x$peptide) == 0) {
    ps_abort("{source} holds no identifications. Check that the search found some.")
  }
  x <- with_decoys_marked(x)
  best <- which(!x$runner_up & !x$transferred)
  x$q_value[best] <- match_q_values(lapply(x, `[`, best))
  x$failed <- x$failed & all(is.na(x$q_value))
  if (all(is.na(x$q_value)) && !any(x$failed) && !isTRUE(given[["is_filtered"]])) {
    ps_warn(c(
      "{source} has no q-values, and no decoys to compute them from, so all matches are kept.",
      i = "Unless it has been filtered, search with decoys or run Percolator on it."
    ))
  }
  list(matches = with_samples(x, given[["file_index"]], sample, path), format = given[["format"]])
}

# A peptide that is in a target protein too is a target.
with_decoys_marked <- function(x) {
  ids <- unique(x$protein_id)
  members <- strsplit(ids, ";", fixed = TRUE)
  row <- rep(seq_along(ids), lengths(members))
  members <- trimws(unlist(members))
  targets <- joined_proteins(replace(members, grepl(DECOY_PREFIX, members), NA), row, length(ids))
  at <- match(x$protein_id, ids)
  x$decoy <- x$decoy | (is.na(targets) & !is.na(ids))[at]
  x$protein_id <- targets[at]
  x
}

# What programs add to a run's name when they name their result after it.
RESULT_SUFFIX <- paste0(
  "([._-](gz|txt|tsv|csv|xml|idxml|pep|pepxml|mzid|mzidentml|pout|pin|psms?|target|percolator|",
  "ids?|identifications))+$"
)

with_samples <- function(x, index, sample, path) {
  index <- index %||% rep(NA_real_, length(x$peptide))
  is_merged <- length(unique(index)) > 1
  if (length(sample) > 1 || (!is.null(sample) && is_merged)) {
    if (!all((index + 1) %in% seq_along(sample))) {
      ps_abort(c(
        "{.arg sample} has {length(sample)} name{?s}, which do not fit {some_of(basename(path))}.",
        i = "Give one for each file, or one for each {.field file_idx} from 0 to the highest."
      ))
    }
    x$sample <- as_utf8(sample)[index + 1]
  } else if (!is.null(sample)) {
    x$sample[] <- as_utf8(sample)
  } else if (is_merged && anyNA(x$sample)) {
    ps_abort(c(
      "{some_of(basename(path))} numbers its runs but does not name them.",
      i = "Call {.fn read_identifications} with {.arg sample}, a name for each number from 0 on."
    ))
  }
  x$sample_guessed <- is.na(x$sample)
  stem <- sub(RESULT_SUFFIX, "", basename(path), ignore.case = TRUE, perl = TRUE)
  x$sample[x$sample_guessed] <- spectra_names(stem)
  x
}

check_match_values <- function(x, source) {
  wrong <- list(
    "a charge that is not a whole number from 1 to 100" = !x$charge %in% c(NA, 0:100),
    "a negative or infinite retention time" = x$rt < 0 | x$rt == Inf,
    "a q-value outside 0 to 1" = x$q_value < 0 | x$q_value > 1
  )
  for (fault in names(wrong)) {
    row <- which(wrong[[fault]])[1]
    if (!is.na(row)) {
      ps_abort("{source} has {fault}, for {some_of(x$peptide[row])}. Correct or remove that row.")
    }
  }
  if (all(is.na(x$rt) & is.na(x$scan))) {
    ps_abort(c(
      "{source} does not say when the peptides eluted.",
      i = "Identifications need {.field rt} (minutes) or {.field scan}."
    ))
  }
}

# The `table` of the matches that are kept, and how many each filter `removed`.
accepted_matches <- function(x, fdr, keep_contaminants, source) {
  check_match_values(x, source)
  contaminant <- grepl(CONTAMINANT_PREFIX, x$protein_id, perl = TRUE)
  reason <- first_reason(
    "not the best of their spectrum" = x$runner_up, "matched between runs" = x$transferred,
    decoy = x$decoy, "under the file's threshold" = x$failed,
    "above the FDR" = x$q_value > fdr, contaminant = contaminant & !keep_contaminants,
    incomplete = is.na(x$peptide) | x$charge %in% c(NA, 0) | (is.na(x$rt) & is.na(x$scan))
  )
  kept <- which(is.na(reason))
  if (length(kept) == 0) {
    ps_abort(c(
      "{source} has no identification left at an FDR of {fdr}: {count_reasons(reason)}.",
      i = "Check the search, or raise {.arg fdr}."
    ))
  }
  if (length(kept) < length(reason)) {
    inform_plainly(paste0(
      source, ": kept ", big_number(length(kept)), " of ", big_number(length(reason)),
      " matches at an FDR of ", as_text(fdr), "; left out ", count_reasons(reason), "."
    ))
  }
  columns <- c("protein_id", "peptide", "charge", "sample", "rt", "scan", "q_value")
  x <- lapply(x[c(columns, "sample_guessed")], `[`, kept)
  x$peptide <- without_nitrogen_label(x$peptide)
  x$charge <- as.integer(x$charge)
  list(table = new_table(x), removed = c(table(reason)))
}

# Paths or a table, as read_identifications() would give them.
as_identifications <- function(identifications, fdr) {
  if (is.character(identifications)) {
    check_paths(identifications)
    for (path in identifications) check_file(path, "identifications")
    return(read_identifications(identifications, fdr))
  }
  if (!is.data.frame(identifications)) {
    abort_argument(identifications, "identifications", "paths or a data.frame")
  }
  table <- check_table(identifications, c("protein_id", "peptide", "charge", "sample"))
  if (nrow(table) == 0 || anyNA(table$sample)) {
    ps_abort("{.arg identifications} needs rows, and a {.field sample} in each of them.")
  }
  numbers <- intersect(c("charge", "rt", "scan", "q_value"), names(table))
  x <- complete_matches(c(
    lapply(table[c("protein_id", "peptide", "sample")], as_text),
    Map(as_numbers, table[numbers], numbers, "identifications"),
    list(decoy = if (!is.null(table[["decoy"]])) is_marked(table$decoy))
  ))
  x$sample_guessed <- (table[["sample_guessed"]] %||% logical(nrow(table))) %in% TRUE
  accepted_matches(with_decoys_marked(x), fdr, TRUE, "`identifications`")$table
}
