# mzTab 1.0: metadata lines (MTD), then a header and rows for proteins (PRH, PRT) and for peptides
# (PEH, PEP).

MZTAB_SECTIONS <- list(
  protein_id = list(
    header = "PRH", row = "PRT", name = "protein",
    text = c(
      protein_id = "accession", description = "description", species = "species",
      other_members = "ambiguity members", master = "opt global result type"
    )
  ),
  feature_id = list(
    header = "PEH", row = "PEP", name = "peptide",
    text = c(
      feature_id = "sequence", meta_proteins = "accession", meta_modifications = "modifications"
    ),
    numbers = c(mz = "mass to charge", charge = "charge")
  )
)

is_mztab <- function(lines) {
  any(grepl("^\"?MTD\"?[\t,;]\"?mzTab-version", lines, ignore.case = TRUE))
}

read_mztab <- function(file, request) {
  section <- MZTAB_SECTIONS[[request$row]]
  lines <- file_lines(file)
  kind <- captured(lines, "^\"?([A-Z]{3})\\b")
  file$sep <- find_separator(lines[which(kind == "MTD")])
  header <- match(section$header, kind)
  if (is.na(header)) {
    ps_abort("{file$source} is an mzTab file without a {section$name} section ({section$header}).")
  }
  sheet <- part_as_sheet(file, lines, header, which(kind == section$row))
  pattern <- paste0("^", section$name, " abundance (assay|study variable) ([0-9]+)$")
  level <- gsub(" ", "_", captured(sheet$keys, pattern))
  quantity <- mztab_quantity(level, request$quantity, file$source)
  at <- which(level == quantity)
  present <- function(keys) Filter(Negate(is.na), vapply(keys, match, integer(1), sheet$keys))
  text <- present(section$text)
  numbers <- present(section$numbers)
  if (!request$row %in% names(text)) {
    abort_no_id(sheet)
  }
  flags <- list(decoy = grep("^opt .*decoy", sheet$keys))
  columns <- read_columns(sheet, text = c(text, flags$decoy), numbers = at, lenient = numbers)
  columns[text] <- lapply(columns[text], function(x) replace(x, x %in% "null", NA))
  index <- sub(pattern, "\\2", sheet$keys[at])
  labels <- mztab_labels(quantity, index, lines[kind %in% "MTD"], file)
  list(
    format = "mzTab", quantity = quantity, others = setdiff(level, c(quantity, NA)),
    annotation = stats::setNames(columns[c(text, numbers)], names(c(text, numbers))),
    samples = stats::setNames(columns[at], labels), flags = flagged_rows(columns, flags),
    all_samples = TRUE
  )
}

mztab_quantity <- function(levels, quantity, source) {
  offered <- intersect(c("assay", "study_variable"), levels)
  if (length(offered) == 0) {
    ps_abort("{source} is an mzTab file of identifications: it has no abundance columns.")
  }
  chosen <- gsub(" ", "_", column_key(quantity %||% offered[1]))
  if (!chosen %in% offered) {
    abort_no_quantity(quantity, source, offered)
  }
  chosen
}

# An assay is named by its run's file, and a study variable by its description.
mztab_labels <- function(quantity, index, metadata, file) {
  cells <- lapply(transpose_rows(split_cells(metadata, file$sep), 2:3), tidy_text)
  value <- function(key) cells[[2]][match(key, cells[[1]])]
  item <- paste0(quantity, "[", index, "]")
  labels <- if (quantity == "assay") {
    files <- value(paste0(value(paste0(item, "-ms_run_ref")), "-location"))
    reagent <- captured(value(paste0(item, "-quantification_reagent")), "^[^,]*,[^,]*,([^,]*)")
    if (!anyNA(files)) map_labels(index, list(id = index, filename = files, label = reagent))
  } else {
    value(paste0(item, "-description"))
  }
  usable <- length(labels) > 0 && !anyNA(labels) && anyDuplicated(labels) == 0
  if (usable) labels else paste0(quantity, "_", index)
}
