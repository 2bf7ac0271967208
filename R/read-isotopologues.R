#' Read labelled peptides
#'
#' Use this to open the result of a labelling experiment for [labelled_fraction()]. It reads the
#' intensities of each peptide ion's isotopologues in each sample, or of its light and heavy forms.
#' The format is recognised from the content.
#'
#' * **d2ome**: a `Quant.csv` file, or a folder of them. A peptide that d2ome marks as not unique
#'   gets all the proteins whose files have it; if only one does, it is left out, with a count.
#'   A file that lacks the protein's name is known by its file name.
#' * **MassChroQ**: the peptide table and the protein table, as two paths or as their folder. Given
#'   the peptide table alone, the protein table is looked for beside it. Samples are named by
#'   `msrunfile`. Of several `nirank` rows for one `ninumber` the first rank is taken, since their
#'   extraction windows hold the same peak. No real file was at hand: the columns are those that
#'   other readers of the format expect. Where `mods` holds no modifications but other text, they
#'   are worked out from `mz`.
#' * **RIANA**: the table of its integration, with `iso0`, `iso1`, ... or `mod0_iso0`, ... For a
#'   labelled amino acid these are only the channels of its forms, such as 0, 6 and 12. The
#'   first peak of a forced modification, such as `mod6.0201_iso0`, becomes such a channel.
#' * **MaxQuant**, with SILAC: `evidence.txt`, `peptides.txt` or `proteinGroups.txt`. Samples are
#'   its experiments, or else its raw files, and an ion's rows within one are summed.
#' * **DIA-NN**, with SILAC channels: the main report. A pair is kept if one of its channels passes
#'   1% FDR, and a channel without a row is 0. The quantity is `Precursor.Translated`, or else
#'   `Precursor.Quantity`. These SILAC layouts were tested on files made up to match them.
#' * **Plain tables** with `protein_id`, `peptide`, `sample` and maybe `charge` and `sites`. A wide
#'   one has the columns `i0`, `i1`, ... (or `m0`, `m1`, ...); a long one has `isotopologue`,
#'   counted from 0, and `intensity`. Protover's results are read as a wide table. A table of a
#'   labelled amino acid has `light` and `heavy`.
#'
#' A table of ready-made labelled fractions is not for this reader. With the columns `protein_id`,
#' `time` and `lpf`, it goes straight to [kd_ks()].
#'
#' @inheritParams read_sheet
#' @param path Text: the paths of one or more files, or of a folder.
#' @param columns Named text: columns that go by other names, as in `c(sample = "msrun")`. The names
#'   can be `protein_id`, `peptide`, `charge`, `sample`, `sites`, `isotopologue`, `intensity`,
#'   `light` and `heavy`. For triple SILAC, the last two may be a channel's letter:
#'   `c(light = "M")`.
#' @param keep_contaminants `TRUE` keeps proteins whose identifier marks them as contaminants.
#' @return A data.frame with a row for each ion in each sample:
#' * `protein_id`: the protein, or several joined by `;`.
#' * `peptide`: the sequence with its modifications, in ProForma brackets (`C[+57.02]`) or, from
#'   d2ome, as small letters.
#' * `charge`, `sample`.
#' * `gene`: the gene names, where a SILAC table has them.
#' * `sites`: the number of exchangeable hydrogens, where the file has it.
#' * `i0`, `i1`, ...: the intensities, with 0 for a channel that was looked for and not found, and
#'   `NA` for one that was not looked for. SILAC tables have `light` and `heavy` instead.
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
  check_column_roles(columns, c(names(ENVELOPE_KEYS), "light", "heavy"))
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
  } else if (all(kinds == "plain") || all(kinds == "silac")) {
    stacked(kinds[1])
  } else if (all(kinds %in% c("peptides", "proteins")) && "peptides" %in% kinds) {
    proteins <- if ("proteins" %in% kinds) stacked("proteins") else proteins_beside(path[1], source)
    with_masschroq_proteins(stacked("peptides"), proteins, source)
  } else {
    ps_abort("{source}: give files of one format, with MassChroQ's peptides beside its proteins.")
  }
  finish_envelopes(x, request, source, ENVELOPE_FORMATS[[kinds[1]]])
}

ENVELOPE_FORMATS <- c(
  d2ome = "d2ome", peptides = "MassChroQ", proteins = "MassChroQ", plain = "table of isotopologues",
  silac = "table of light and heavy peptides"
)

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
  sheet <- as_sheet(file, c(ENVELOPE_KEYS$peptide, "majority protein ids"))
  if (is_masschroq_proteins(sheet)) {
    return(list(kind = "proteins", table = read_masschroq_proteins(sheet)))
  }
  if (is_silac(sheet, columns)) {
    return(list(kind = "silac", table = read_silac(sheet, columns)))
  }
  roles <- vapply(ENVELOPE_KEYS, find_column, integer(1), sheet = sheet)
  roles[names(columns)] <- named_columns(sheet, as.character(columns), "columns")
  roles <- roles[!is.na(roles)]
  if (all(c("peptide", "sequence", "ninumber") %in% sheet$keys)) {
    return(list(kind = "peptides", table = read_masschroq_peptides(sheet, roles)))
  }
  list(kind = "plain", table = read_plain_envelopes(sheet, roles))
}

read_plain_envelopes <- function(sheet, roles) {
  pattern <- "^(?:i|m|int|(?:mod0 )?iso|intensity) ?([0-9]+)(?:x15n)?$"
  channel <- as.double(captured(sheet$keys, pattern))
  # Where both stand, M0, M1, ... are the theoretical envelope.
  channel[startsWith(sheet$keys, "m") & any(grepl("^i ?0$", sheet$keys))] <- NA
  channel <- forced_channels(sheet) %||% channel
  at <- which(!is.na(channel))
  long <- c("isotopologue", "intensity")
  if (length(at) == 0 && !all(long %in% names(roles))) {
    abort_no_intensities(sheet, setdiff(c("protein_id", "peptide", "sample", long), names(roles)))
  }
  check_envelope_roles(roles, c("protein_id", "peptide", "sample"), sheet)
  if (length(at) == 0) {
    return(spread_channels(envelope_columns(sheet, roles), sheet$source))
  }
  names(at) <- paste0("i", channel[at])
  if (anyDuplicated(names(at)) > 0) {
    ps_abort("{sheet$source} has several columns for {names(at)[duplicated(names(at))][1]}.")
  }
  mass <- if ("concat" %in% sheet$keys) c(mass = find_column(sheet, "peptide mass"))
  x <- envelope_columns(sheet, c(roles[!names(roles) %in% long], at, mass[!is.na(mass)]))
  if (!is.null(x[["mass"]])) x$peptide <- without_ignored_labels(x$peptide, x$mass)
  if (all(endsWith(sheet$keys[at], "x15n"))) {
    # Protover looks for every channel, and leaves those without a peak blank.
    x[names(at)] <- lapply(x[names(at)], data.table::fcoalesce, 0)
  }
  new_table(x)
}

abort_no_intensities <- function(sheet, absent) {
  ps_abort(c(
    "{sheet$source} is not a table of isotopologues: it lacks {some_of(absent)}.",
    x = "Its columns are {some_of(sheet$header, 12)}.",
    i = "It needs i0, i1, ..., or isotopologue and intensity, or for a labelled amino acid light and
         heavy. Give other names in {.arg columns}.",
    i = "If it holds labelled fractions already, open it with {.fn read_sheet}, name its columns
         {.field protein_id}, {.field time} and {.field lpf}, and give it straight to {.fn kd_ks}."
  ))
}

# The names of the channels from i0 to the last, or of the two forms.
intensity_names <- function(x, source) {
  if (!is.null(x[["heavy"]])) {
    return(c("light", "heavy"))
  }
  channel <- as.double(captured(names(x), "^i([0-9][0-9e+]*)$"))
  channel <- channel[!is.na(channel)]
  if (min(channel) > 0 || max(channel) > MAX_ISOTOPOLOGUE) {
    ps_abort(c(
      "The isotopologues of {source} run from {min(channel)} to {max(channel)}.",
      i = "Count from 0, the monoisotopic peak, to {MAX_ISOTOPOLOGUE} at most."
    ))
  }
  paste0("i", 0:max(channel))
}

finish_envelopes <- function(x, request, source, format) {
  if (nrow(x) == 0) {
    abort_no_rows(source)
  }
  names <- intensity_names(x, source)
  x[setdiff(c("charge", names), names(x))] <- NA_real_
  # Envelopes in per cent are small numbers too.
  checked <- suppressWarnings(
    checked_samples(as.list(x[names]), source),
    classes = "proteoshift_maybe_log2"
  )
  # What the check takes as not found, a 0 or a placeholder, was looked for.
  x[names] <- Map(function(new, old) replace(new, is.na(new) & !is.na(old), 0), checked, x[names])
  removed <- removed_rows(x["protein_id"], NULL, request, source)
  keep <- c(intersect(c(names(ENVELOPE_KEYS), "gene"), names(x)), names)
  x <- new_table(lapply(x[keep], `[`, setdiff(seq_len(nrow(x)), removed)))
  ions <- first_of_groups(x[intersect(c("protein_id", "peptide", "charge", "sample"), keep)])
  if (anyDuplicated(ions) > 0) {
    ps_inform("{source}: kept {sum(duplicated(ions))} row{?s} that repeat an ion in its sample.")
  }
  what <- if (names[1] == "i0") paste("envelopes of i0 to", rev(names)[1]) else "pairs of forms"
  ps_inform(paste(
    "{source}: {big_number(nrow(x))} {what} in",
    "{length(unique(x$sample))} sample{?s}: {some_of(unique(x$sample))}."
  ))
  filters <- filter_counts(c("decoys and contaminants" = length(removed)))
  with_record(x, source, format, samples = unique(x$sample), filters = filters)
}
