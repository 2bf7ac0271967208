# Identifications in the tables of Percolator, Sage, FragPipe, MaxQuant and Comet, or a plain one.

PLAIN_MATCH_KEYS <- list(
  protein_id = c("protein id", "protein", "proteins", "protein ids", "accession"),
  peptide = c("proforma", "modified sequence", "modified peptide", "peptide", "sequence"),
  charge = c("charge", "z", "precursor charge"),
  sample = c("sample", "run", "raw file", "file", "filename", "label"),
  rt = c("rt", "retention time", "rt min"), scan = c("scan", "scan number", "scannr"),
  q_value = c("q value", "q", "fdr"), decoy = c("decoy", "is decoy", "reverse")
)

read_match_table <- function(file, path) {
  first <- column_key(strsplit(c(file_lines(file, 1), "")[1], "\t", fixed = TRUE)[[1]])
  if (all(c("psmid", "proteinids") %in% first)) {
    return(c(read_percolator(file, first), format = "Percolator"))
  }
  sheet <- as_sheet(file, c(PLAIN_MATCH_KEYS$peptide, "plain peptide"))
  has <- function(...) !anyNA(find_columns(sheet, c(...)))
  if (has("percolator q value", "sequence")) {
    c(read_crux(sheet, path), format = "Percolator, from Crux")
  } else if (has("scannr", "spectrum q")) {
    c(read_sage(sheet), format = "Sage")
  } else if (has("spectrum", "assigned modifications")) {
    c(read_fragpipe_psms(sheet), format = "FragPipe psm.tsv")
  } else if (has("raw file", "modified sequence", "pep")) {
    c(read_evidence_matches(sheet), format = "MaxQuant evidence")
  } else if (has("plain peptide", "e value")) {
    c(read_comet(sheet, file), format = "Comet")
  } else {
    c(read_plain_matches(sheet), format = "plain identifications")
  }
}

# The columns named in `text` and `numbers`, each by the first of its keys that the sheet has.
match_columns <- function(sheet, text, numbers, optional = character()) {
  keys <- c(text, numbers)
  at <- vapply(keys, find_column, integer(1), sheet = sheet)
  absent <- vapply(keys[is.na(at) & !names(at) %in% optional], `[`, character(1), 1)
  if (length(absent) > 0) {
    ps_abort(c(
      "{sheet$source} is not a table of identifications: it lacks {some_of(absent)}.",
      x = "Its columns are {some_of(sheet$header, 12)}.",
      i = "A plain table needs protein_id, peptide, charge, sample, and rt (minutes) or scan."
    ))
  }
  columns <- read_columns(sheet, text = at[names(text)], numbers = at[names(numbers)])
  at <- at[!is.na(at)]
  stats::setNames(columns[at], names(at))
}

is_marked <- function(cells) {
  fold_case(cells) %in% c("+", "true", "1", "yes", "decoy")
}

read_plain_matches <- function(sheet) {
  text <- c("protein_id", "peptide", "sample", "decoy")
  x <- match_columns(
    sheet, PLAIN_MATCH_KEYS[text], PLAIN_MATCH_KEYS[!names(PLAIN_MATCH_KEYS) %in% text],
    optional = c("sample", "rt", "scan", "q_value", "decoy")
  )
  x$decoy <- if (!is.null(x$decoy)) is_marked(x$decoy)
  c(x, is_filtered = TRUE)
}

without_flanks <- function(peptides) {
  sub("^[A-Z_-]\\.(.+)\\.[A-Z_-]$", "\\1", peptides)
}

# Percolator's own output. Each further protein takes a further cell, and the run, the scan and the
# charge are only in the identifier that the search engine made.
read_percolator <- function(file, keys) {
  lines <- file_lines(file)[-1]
  rows <- strsplit(lines[nzchar(lines)], "\t", fixed = TRUE)
  last <- match("proteinids", keys)
  if (any(lengths(rows) < last)) {
    ps_abort("{file$source} has a line that is cut short. Copy or export the file again.")
  }
  x <- transpose_rows(rows, match(c("psmid", "q value", "peptide", "filename"), keys))
  # MS-GF+, MSFragger or SEQUEST, and Comet or Crux.
  forms <- c(
    "^(.*)_SII_[0-9]+_[0-9]+_([0-9]+)_([0-9]+)_[0-9]+$",
    "^(.*)\\.([0-9]+)\\.[0-9]+\\.([0-9]+)(?:_[0-9]+|\\.dta)?$",
    "^(.*)_([0-9]+)_([0-9]+)_[0-9]+$"
  )
  form <- Find(function(form) all(grepl(form, x[[1]], perl = TRUE)), forms)
  if (is.null(form)) {
    ps_abort(c(
      "The PSMIds of {file$source}, such as {some_of(x[[1]][1])}, do not give scan and charge.",
      i = "Read the search engine's own result, or a plain table with those columns."
    ))
  }
  part <- function(i) sub(form, paste0("\\", i), x[[1]], perl = TRUE)
  index <- as_decimal(captured(part(1), "^(?:target|decoy)_([0-9]+)$"))
  list(
    protein_id = vapply(rows, function(row) paste(row[last:length(row)], collapse = ";"), ""),
    # MSFragger's rescoring appends the charge to the sequence.
    peptide = sub("[0-9]$", "", without_flanks(x[[3]])), charge = as_decimal(part(3)),
    sample = spectra_names(first_known(x[[4]], replace(part(1), !is.na(index), NA))),
    file_index = index, scan = as_decimal(part(2)), q_value = as_decimal(x[[2]]),
    decoy = grepl("^decoy_[0-9]+$", part(1))
  )
}

# Percolator as Crux writes it. Runs are numbered, and their names are in the log beside the table.
read_crux <- function(sheet, path) {
  x <- match_columns(
    sheet, list(protein_id = "protein id", peptide = "sequence", sample = "file"),
    list(charge = "charge", scan = "scan", q_value = "percolator q value", file_index = "file idx"),
    optional = c("sample", "file_index")
  )
  x$protein_id <- gsub(",", ";", gsub("\\([0-9]+\\)(?=,|$)", "", x$protein_id, perl = TRUE))
  log <- file.path(dirname(path), sub("(target\\.)?psms\\.txt.*", "log.txt", basename(path)))
  if (is.null(x$sample) && endsWith(log, "log.txt") && file.exists(log)) {
    lines <- repair_utf8(readLines(log, warn = FALSE))
    index <- as_decimal(captured(lines, "Assigning index ([0-9]+) to "))
    files <- captured(lines, "Assigning index [0-9]+ to (.*?)\\.?$")
    x$sample <- sub("\\.(pin|pep\\.xml|txt|sqt)$", "", files[match(x$file_index, index)])
  }
  x$sample <- if (!is.null(x$sample)) spectra_names(x$sample)
  x
}

read_sage <- function(sheet) {
  x <- match_columns(
    sheet, list(protein_id = "proteins", peptide = "peptide", sample = "filename", scan = "scannr"),
    list(charge = "charge", rt = "rt", q_value = "spectrum q", label = "label", rank = "rank"),
    optional = "rank"
  )
  utils::modifyList(x, list(
    sample = spectra_names(x$sample), scan = scan_numbers(x$scan), decoy = x$label %in% -1,
    runner_up = if (!is.null(x$rank)) x$rank > 1
  ))
}

# "Modified Peptide" leaves out the fixed modifications; "Assigned Modifications" has them all.
read_fragpipe_psms <- function(sheet) {
  x <- match_columns(
    sheet,
    list(
      spectrum = "spectrum", peptide = "peptide", changes = "assigned modifications",
      protein = "protein", others = "mapped proteins", decoy = "is decoy"
    ),
    list(
      charge = "charge", seconds = "retention", q_value = "qvalue",
      probability = c("probability", "peptideprophet probability", "peptide prophet probability")
    ),
    optional = c("others", "q_value", "probability", "decoy")
  )
  changes <- strsplit(replace(x$changes, is.na(x$changes), ""), ", *")
  text <- as.character(unlist(changes))
  position <- as_decimal(captured(text, "^([0-9]+)[A-Z]"))
  position[grepl("^n", text, ignore.case = TRUE, perl = TRUE)] <- 0
  tags <- mass_tag(as_decimal(captured(text, "\\(([-0-9.]+)\\)$")))
  row <- rep(seq_along(changes), lengths(changes))
  others <- gsub(", *", ";", x$others %||% rep(NA, length(x$protein)))
  list(
    protein_id = ifelse(is.na(others), x$protein, paste(x$protein, others, sep = ";")),
    peptide = place_modifications(x$peptide, row, position, tags),
    charge = x$charge, sample = sub("(\\.[0-9]+){3}$", "", x$spectrum), rt = x$seconds / 60,
    scan = scan_numbers(x$spectrum), q_value = x$q_value,
    pep = if (!is.null(x$probability)) 1 - x$probability,
    decoy = if (!is.null(x$decoy)) is_marked(x$decoy), is_filtered = TRUE
  )
}

read_evidence_matches <- function(sheet) {
  x <- match_columns(
    sheet,
    list(
      protein_id = "proteins", leading = c("leading proteins", "leading razor protein"),
      peptide = "modified sequence", sample = "raw file", type = "type",
      decoy = c("reverse", "decoy")
    ),
    list(
      charge = "charge", rt = "retention time", scan = "ms ms scan number", pep = "pep",
      mass = "mass"
    ),
    optional = c("leading", "type", "decoy", "scan", "mass")
  )
  utils::modifyList(x, list(
    protein_id = first_known(x$leading, x$protein_id), pep = pmin(x$pep, 1),
    peptide = with_implied_alkylation(gsub("^_|_$", "", x$peptide), x$mass),
    decoy = if (!is.null(x$decoy)) is_marked(x$decoy),
    transferred = if (!is.null(x$type)) grepl("MATCH", x$type, fixed = TRUE)
  ))
}

with_cysteine_tag <- function(peptides, tag) {
  # What stands in brackets is skipped, for the C of "(Carbamyl)" is no residue.
  bare <- "(\\[[^]]*\\]|\\((?:[^()]|\\([^()]*\\))*\\))(*SKIP)(*F)|C(?![[(+])"
  gsub(bare, paste0("C[", tag, "]"), peptides, perl = TRUE)
}

# MaxQuant does not write fixed modifications, but its masses include them.
with_implied_alkylation <- function(peptides, mass) {
  count <- (nchar(with_cysteine_tag(peptides, "")) - nchar(peptides)) / 2
  rows <- utils::head(which(count > 0), 1000)
  if (is.null(mass) || length(rows) == 0) {
    return(peptides)
  }
  gap <- (mass[rows] - peptide_formulas(peptides[rows], "13C")$mass) / count[rows]
  shift <- stats::median(gap, na.rm = TRUE)
  if (isTRUE(shift > 1)) with_cysteine_tag(peptides, sprintf("%+.3f", shift)) else peptides
}

# Comet's first line names the run, and a modification reads position_kind_mass.
read_comet <- function(sheet, file) {
  x <- match_columns(
    sheet, list(protein_id = "protein", peptide = "plain peptide", changes = "modifications"),
    list(charge = "charge", scan = "scan", rank = "num", expect = "e value")
  )
  changes <- strsplit(replace(x$changes, x$changes %in% c(NA, "-"), ""), ",", fixed = TRUE)
  text <- as.character(unlist(changes))
  position <- as_decimal(captured(text, "^([0-9]+)_"))
  position[grepl("_[nN]$", text)] <- 0
  position[grepl("_[cC]$", text)] <- Inf
  tags <- mass_tag(as_decimal(captured(text, "^[0-9]+_[A-Z]_([-0-9.]+)")))
  row <- rep(seq_along(changes), lengths(changes))
  run <- captured(file_lines(file, 1), "^CometVersion[^\t]*\t([^\t]+)")
  list(
    protein_id = gsub(",", ";", x$protein_id, fixed = TRUE),
    peptide = place_modifications(x$peptide, row, position, tags),
    charge = x$charge, sample = rep(spectra_names(run), length(x$scan)), scan = x$scan,
    score = -x$expect, runner_up = x$rank > 1
  )
}
