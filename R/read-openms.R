# OpenMS consensus features: TextExporter's tables and consensusXML.

openms_formats <- function() {
  declare <- function(file, detect, read) {
    table_format(
      "OpenMS", file, "features", detect = detect, read = read, rt_unit = "seconds", tried = "real"
    )
  }
  list(
    declare("consensusXML", is_xml, read_consensus_xml),
    declare("TextExporter's consensus table", is_text_exporter, read_text_exporter)
  )
}

is_text_exporter <- function(lines) {
  header <- "^\"?#((CONSENSUS|FEATURE)\"?[\t,; ]|rt_cf\\b|MAP\\W+id\\b|RUN\\W+run_id)"
  any(grepl(header, lines, perl = TRUE))
}

is_xml <- function(lines) {
  isTRUE(grepl("^\\s*<(\\?xml|consensusXML)", lines[nzchar(lines)][1]))
}

check_feature_request <- function(request, source) {
  if (request$row != "feature_id") {
    ps_abort("{source} holds features, not proteins. Open it with {.fn read_features}.")
  }
  if (!is.null(request$quantity) && fold_case(request$quantity) != "intensity") {
    abort_no_quantity(request$quantity, source, "intensity")
  }
}

# Each kind of line has its own header: "#MAP" describes the "MAP" lines, and so on.
read_text_exporter <- function(file, request) {
  lines <- file_lines(file)
  kind <- captured(lines, "^\"?(#?[A-Za-z_]+)")
  header <- match(TRUE, kind %in% c("#CONSENSUS", "#rt_cf"))
  if (is.na(header)) {
    ps_abort(c(
      "{file$source} is from OpenMS's TextExporter, but is not a consensus table.",
      i = "Link the runs' features with a FeatureLinker, and export or read its consensusXML."
    ))
  }
  check_feature_request(request, file$source)
  file$sep <- substring(sub("^\"?#(CONSENSUS|rt_cf)\"?", "", lines[header]), 1, 1)
  file$sep <- if (file$sep %in% c(",", ";", " ")) file$sep else "\t"
  tagged <- kind[header] == "#CONSENSUS"
  rows <- which(if (tagged) kind == "CONSENSUS" else has_content(lines) & !grepl("^\"?#", lines))
  check_line_kinds(kind, lines, file, tagged)
  sheet <- part_as_sheet(file, lines, header, rows)
  map <- captured(sheet$keys, "^intensity ([0-9]+)$")
  at <- which(!is.na(map))
  centre <- match(c("mz cf", "rt cf", "charge cf"), sheet$keys)
  if (length(at) == 0 || anyNA(centre)) {
    ps_abort("{file$source} lacks the columns of a consensus table, such as intensity_0 and mz_cf.")
  }
  columns <- read_columns(sheet, numbers = c(centre, at))
  maps <- tagged_cells(file, lines, kind, "MAP", c("id", "filename", "label"))
  peptides <- tagged_cells(file, lines, kind, "PEPTIDE", c("sequence", "accessions"))
  peptides$row <- findInterval(which(kind == "PEPTIDE"), rows)
  consensus_reading(columns[centre], columns[at], map_labels(map[at], maps), peptides)
}

check_line_kinds <- function(kind, lines, file, tagged) {
  usual <- grepl("^(#|(MAP|RUN|PROTEIN[A-Z]*|(UNASSIGNED)?PEPTIDE|CONSENSUS)$)", kind)
  stray <- which(tagged & !usual & has_content(lines) & !startsWith(lines, "#"))
  stray <- stray[stray > match("#CONSENSUS", kind)]
  if (length(stray) > 0) {
    ps_abort("Line {stray[1]} of {file$source} is cut short or damaged. Export the file again.")
  }
}

# The cells under `keys` of the lines of one kind.
tagged_cells <- function(file, lines, kind, tag, keys) {
  header <- column_key(split_cells(lines[which(kind == paste0("#", tag))], file$sep)[1][[1]])
  rows <- split_cells(lines[which(kind == tag)], file$sep)
  stats::setNames(lapply(transpose_rows(rows, match(keys, header)), tidy_text), keys)
}

# A map is named by its file, and also by its label where files are multiplexed.
map_labels <- function(ids, maps) {
  known <- match(ids, maps$id)
  blank <- function(x) replace(x, is.na(x), "")
  names <- blank(maps$filename[known])
  distinct <- unique(names[nzchar(names)])
  names <- blank(run_labels(distinct)[match(names, distinct)])
  shared <- !nzchar(names) | names %in% names[duplicated(names)]
  names[shared] <- trimws(paste(names, blank(maps$label[known])))[shared]
  ifelse(nzchar(names), names, paste0("map_", ids))
}

# `centre` holds m/z, retention time and charge; `peptides` has each hit's `row`, best first.
consensus_reading <- function(centre, samples, labels, peptides) {
  annotation <- stats::setNames(centre, c("mz", "rt", "charge"))
  annotation$charge[annotation$charge %in% 0] <- NA
  best <- match(seq_along(annotation$mz), peptides$row)
  if (!all(is.na(best))) {
    annotation$meta_peptide <- peptides$sequence[best]
    annotation$meta_proteins <- replace(peptides$accessions, peptides$accessions == "", NA)[best]
  }
  list(
    annotation = annotation, samples = stats::setNames(samples, labels), all_samples = TRUE,
    may_have_total = FALSE
  )
}

read_consensus_xml <- function(file, request) {
  check_installed("xml2", "to read consensusXML")
  check_memory(
    12 * file.size(file$path), paste("Parsing", file$source),
    "Export it with OpenMS's TextExporter, and read that table."
  )
  bytes <- readBin(file$path, "raw", file.size(file$path))
  encoding <- if (file$is_recoded) "UTF-8" else ""
  options <- c("NOBLANKS", "NONET", if (file$is_recoded) "IGNORE_ENC")
  root <- or_damaged(xml2::read_xml(bytes, encoding, options = options), file$source, "XML")
  if (xml2::xml_name(root) != "consensusXML") {
    ps_abort(c(
      "{file$source} is XML of the kind {some_of(xml2::xml_name(root))}, not consensusXML.",
      i = "Link the runs' features with one of OpenMS's FeatureLinkers, or export a table."
    ))
  }
  check_feature_request(request, file$source)
  find <- function(path) xml2::xml_find_all(root, path, ns = character())
  features <- find("consensusElementList/consensusElement")
  maps <- find("mapList/map")
  maps <- lapply(c(id = "id", filename = "name", label = "label"), xml2::xml_attr, x = maps)
  centroids <- xml2::xml_find_first(features, "centroid", ns = character())
  holders <- list(centroids, centroids, features)
  centre <- Map(xml_numbers, holders, c("mz", "rt", "charge"), file$source)
  elements <- find("consensusElementList/consensusElement/groupedElementList/element")
  counts <- xml2::xml_find_num(features, "count(groupedElementList/element)", ns = character())
  samples <- xml_intensities(elements, counts, maps$id, file$source)
  consensus_reading(centre, samples, map_labels(maps$id, maps), xml_peptides(root, features))
}

xml_numbers <- function(nodes, attribute, source) {
  cells <- xml2::xml_attr(nodes, attribute)
  parse_column(cells, ".", list(source = source, header = attribute), 1, lenient = FALSE)
}

xml_intensities <- function(elements, counts, ids, source) {
  map <- xml2::xml_attr(elements, "map")
  if (anyNA(match(map, ids, incomparables = NA)) || anyDuplicated(ids) > 0) {
    ps_abort("The features of {source} do not agree with its list of maps. Export it again.")
  }
  # Leading gaps fix the order of rows and columns, and keep those that have no value.
  gaps <- if (length(ids) > 0 && length(counts) > 0) max(length(ids), length(counts)) else 0
  row <- c(pmin(seq_len(gaps), length(counts)), rep(seq_along(counts), counts))
  values <- c(rep(NA, gaps), xml_numbers(elements, "it", source))
  map <- c(ids[pmin(seq_len(gaps), length(ids))], map)
  samples <- spread(values, row, map, paste("feature", row), source)
  if (gaps == 0) rep(list(numeric()), length(ids)) else samples
}

xml_peptides <- function(root, features) {
  hits <- xml2::xml_find_first(features, "PeptideIdentification/PeptideHit", ns = character())
  proteins <- xml2::xml_find_all(root, "IdentificationRun//ProteinHit", ns = character())
  sequence <- xml2::xml_attr(hits, "sequence")
  row <- which(!is.na(sequence))
  references <- strsplit(xml2::xml_attr(hits, "protein_refs", default = "")[row], " ")
  found <- match(unlist(references), xml2::xml_attr(proteins, "id"))
  accessions <- xml2::xml_attr(proteins, "accession")[found]
  hit <- rep(seq_along(row), lengths(references))[!is.na(accessions)]
  list(
    row = row, sequence = sequence[row],
    accessions = join_by_row(accessions[!is.na(accessions)], hit, length(row))
  )
}
