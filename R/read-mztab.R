# mzTab: metadata lines (MTD), then sections that each have a header and rows. Version 1.0 has
# proteins, peptides and small molecules; mzTab-M has features and small molecules.

mztab_formats <- function() {
  list(table_format(
    "mzTab", "1.0, also from OpenMS, and mzTab-M", c("proteins", "peptides", "features"),
    detect = is_mztab, read = read_mztab, levels = c("assay", "study_variable"),
    rt_unit = "seconds", tried = "real"
  ))
}

# Of the sections for one kind of row, the first that has abundances is read.
MZTAB_SECTIONS <- list(
  protein_id = list(list(
    header = "PRH", row = "PRT",
    keys = list(
      protein_id = "accession", description = "description", species = "species",
      other_members = "ambiguity members"
    )
  )),
  feature_id = list(
    list(header = "PEH", row = "PEP", keys = list(
      feature_id = "sequence", meta_peptide = "sequence", meta_proteins = "accession",
      meta_modifications = "modifications", mz = "mass to charge", charge = "charge",
      rt = "retention time"
    )),
    list(header = "SFH", row = "SMF", keys = list(
      feature_id = "smf id", mz = "exp mass to charge", charge = "charge",
      rt = "retention time in seconds", meta_adduct = "adduct ion"
    )),
    list(header = "SMH", row = "SML", keys = list(
      feature_id = c("sml id", "identifier"), mz = "exp mass to charge", charge = "charge",
      rt = "retention time", meta_name = c("chemical name", "description"),
      meta_formula = "chemical formula"
    ))
  )
)
MZTAB_ABUNDANCE <- "^(?:[a-z]+ )?abundance (assay|study variable) ([0-9]+)$"

is_mztab <- function(lines) {
  any(grepl("^\"?mtd\"?[\t,;]\"?mztab-version", fold_case(substr(lines, 1, 30))))
}

read_mztab <- function(file, request) {
  lines <- file_lines(file)
  kind <- captured(lines, "^\"?([A-Z]{3})\\b")
  file$sep <- find_separator(utils::head(lines[which(kind == "MTD")], PREVIEW_LINES))
  section <- mztab_section(lines, kind, file, request)
  sheet <- part_as_sheet(file, lines, match(section$header, kind), which(kind == section$row))
  level <- gsub(" ", "_", captured(sheet$keys, MZTAB_ABUNDANCE))
  quantity <- mztab_quantity(level, request$quantity, file$source)
  at <- which(level == quantity)
  roles <- Filter(Negate(is.na), vapply(section$keys, find_column, integer(1), sheet = sheet))
  if (!request$row %in% names(roles)) {
    abort_no_id(sheet)
  }
  filters <- active_filters(list(filters = mztab_filters(sheet)), sheet, request)
  numeric <- is_numeric_role(names(roles))
  text <- c(roles[!numeric], filter_columns(filters, numeric = FALSE))
  columns <- read_columns(sheet, text = c(text, roles[numeric]), numbers = at)
  columns[roles] <- lapply(columns[roles], function(x) replace(x, x %in% "null", NA))
  # A peptide may list several retention times.
  firsts <- lapply(columns[roles[numeric]], sub, pattern = " *\\|.*", replacement = "")
  columns[roles[numeric]] <- parse_numbers(firsts, sheet, roles[numeric], rep(TRUE, sum(numeric)))
  index <- sub(MZTAB_ABUNDANCE, "\\2", sheet$keys[at], perl = TRUE)
  labels <- mztab_labels(quantity, index, lines[kind %in% "MTD"], file)
  flags <- flagged_rows(columns, filters)
  if (request$row == "protein_id") {
    flags$member <- is_placeholder_row(columns[[roles[["protein_id"]]]], columns[at], flags)
  }
  list(
    quantity = quantity, others = setdiff(level, c(quantity, NA)),
    annotation = stats::setNames(columns[roles], names(roles)),
    samples = stats::setNames(columns[at], labels), flags = flags,
    columns = stats::setNames(sheet$header[at], labels),
    roles = stats::setNames(sheet$header[roles], names(roles)), all_samples = TRUE,
    may_have_total = FALSE
  )
}

mztab_section <- function(lines, kind, file, request) {
  sections <- Filter(
    function(x) x$header %in% kind && x$row %in% kind, MZTAB_SECTIONS[[request$row]]
  )
  if (length(sections) == 0) {
    what <- if (request$row == "protein_id") "protein" else "peptide or feature"
    ps_abort(c(
      "{file$source} is an mzTab file without a {what} section.",
      i = "{.fn read_proteins} reads its proteins, and {.fn read_features} its other sections."
    ))
  }
  wanted <- paste0("abundance_", gsub(" ", "_", column_key(request$quantity %||% "")))
  has_abundances <- function(section) {
    grepl(wanted, lines[match(section$header, kind)], fixed = TRUE)
  }
  Find(has_abundances, sections) %||% sections[[1]]
}

mztab_filters <- function(sheet) {
  list(
    marked("decoy", grep("^opt .*decoy", sheet$keys, value = TRUE), "^(1|true|decoy)$"),
    marked("not a master protein", "opt global result type", "protein details")
  )
}

# OpenMS gives each protein a row without values, and then a row with its group's.
is_placeholder_row <- function(ids, samples, flags) {
  measured <- Reduce(`|`, lapply(samples, Negate(is.na))) & !Reduce(`|`, flags, FALSE)
  !measured & ids %in% ids[measured]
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

# Without a name of its own, an assay is named by its run's file, and a study variable by its
# description.
mztab_labels <- function(quantity, index, metadata, file) {
  cells <- lapply(transpose_rows(split_cells(metadata, file$sep), 2:3), tidy_text)
  value <- function(key) cells[[2]][match(key, cells[[1]])]
  item <- paste0(quantity, "[", index, "]")
  labels <- if (quantity == "assay") {
    files <- value(paste0(value(paste0(item, "-ms_run_ref")), "-location"))
    reagent <- captured(value(paste0(item, "-quantification_reagent")), "^[^,]*,[^,]*,([^,]*)")
    if (!anyNA(value(item))) {
      run_labels(value(item))
    } else if (!anyNA(files)) {
      files <- gsub("%20", " ", files, fixed = TRUE)
      map_labels(index, list(id = index, filename = files, label = reagent))
    }
  } else {
    first_known(value(item), value(paste0(item, "-description")))
  }
  usable <- length(labels) > 0 && !anyNA(labels) && anyDuplicated(labels) == 0
  if (usable) labels else paste0(quantity, "_", index)
}
