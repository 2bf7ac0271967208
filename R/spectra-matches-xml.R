# Identifications in pepXML, mzIdentML and OpenMS's idXML.

# `wanted` names elements, as "element" or "parent/element", and lists their attributes. Each comes
# back as those columns, with its `place` among all elements of the file.
xml_tables <- function(path, kind, wanted) {
  tables <- naming_faults(cpp_xml_tables(
    enc2native(path), sub("/?[^/]*$", "", names(wanted)), sub(".*/", "", names(wanted)),
    unname(wanted), memory_limit() / 4, kernel_context(1)
  ), path, kind)
  Map(function(attributes, table) {
    columns <- lapply(seq_along(attributes), function(i) repair_utf8(table$cells[i, ]))
    c(stats::setNames(columns, attributes), list(place = table$place))
  }, wanted, tables)
}

# For each of `inner`, the one of `outer` that holds it.
holder <- function(inner, outer) {
  row <- findInterval(inner$place, outer$place)
  replace(row, row == 0, NA)
}

# For each of `outer`, the first of the `values` of `inner` where `keep` holds.
held_value <- function(values, inner, outer, keep = TRUE) {
  rows <- which(rep_len(keep, length(values)))
  values[rows][match(seq_along(outer$place), holder(inner, outer)[rows])]
}

joined_proteins <- function(proteins, row, n) {
  known <- !is.na(proteins) & !is.na(row)
  join_by_row(proteins[known], row[known], n)
}

# Whether each match has a better one for its spectrum; a lower `rank` is better.
is_runner_up <- function(rank, spectrum) {
  best <- order(spectrum, rank)
  replace(logical(length(rank)), best, duplicated(spectrum[best]))
}

read_pepxml <- function(path) {
  xml <- xml_tables(path, "pepXML", list(
    msms_run_summary = "base_name",
    spectrum_query = c("start_scan", "spectrumNativeID", "assumed_charge", "retention_time_sec"),
    search_hit = c("hit_rank", "peptide", "protein"), alternative_protein = "protein",
    modification_info = c("mod_nterm_mass", "mod_cterm_mass"),
    mod_aminoacid_mass = c("position", "mass"), search_score = c("name", "value"),
    peptideprophet_result = "probability", interprophet_result = "probability"
  ))
  hits <- xml$search_hit
  n <- length(hits$place)
  queries <- xml$spectrum_query
  query <- holder(hits, queries)
  scores <- xml$search_score
  scores <- named_scores(scores$name, scores$value, holder(scores, hits), n)
  for (prophet in xml[c("peptideprophet_result", "interprophet_result")]) {
    if (length(prophet$place) > 0) {
      scores$pep <- 1 - as_decimal(held_value(prophet$probability, prophet, hits))
    }
  }
  others <- xml$alternative_protein
  proteins <- sub("\\s.*", "", c(hits$protein, others$protein))
  runs <- xml$msms_run_summary
  scan <- first_known(scan_numbers(queries$spectrumNativeID), as_decimal(queries$start_scan))
  c(scores, list(
    protein_id = joined_proteins(proteins, c(seq_len(n), holder(others, hits)), n),
    peptide = pepxml_peptides(hits, xml$mod_aminoacid_mass, xml$modification_info),
    charge = as_decimal(queries$assumed_charge)[query],
    sample = spectra_names(runs$base_name)[holder(hits, runs)],
    rt = as_decimal(queries$retention_time_sec)[query] / 60,
    scan = scan[query],
    runner_up = is_runner_up(as_decimal(hits$hit_rank), query)
  ))
}

# pepXML gives the mass of the modified residue, or of the terminal H or OH with what it carries.
pepxml_peptides <- function(hits, residues, termini) {
  hydrogen <- ELEMENT_MASSES[ELEMENTS == "H"]
  hydroxyl <- hydrogen + ELEMENT_MASSES[ELEMENTS == "O"]
  plain <- peptide_formulas(LETTERS, "13C")$mass - hydrogen - hydroxyl
  row <- holder(residues, hits)
  position <- as_position(residues$position)
  letter <- substr(hits$peptide[row], position, position)
  n <- length(termini$place)
  stated <- c(residues$mass, termini$mod_nterm_mass, termini$mod_cterm_mass)
  unmodified <- c(plain[match(letter, LETTERS)], rep(c(hydrogen, hydroxyl), each = n))
  shift <- as_decimal(stated) - unmodified
  real <- !is.na(stated) & !(abs(shift) < 0.01) %in% TRUE
  place_modifications(
    hits$peptide, c(row, rep(holder(termini, hits), 2))[real],
    c(position, rep(c(0, Inf), each = n))[real], mass_tag(shift[real])
  )
}

read_mzidentml <- function(path) {
  xml <- xml_tables(path, "mzIdentML", list(
    DBSequence = c("id", "accession"), Peptide = "id", PeptideSequence = "text()",
    Modification = c("location", "monoisotopicMassDelta"), "Modification/cvParam" = "accession",
    SubstitutionModification = c("location", "replacementResidue"),
    PeptideEvidence = c("id", "dBSequence_ref", "isDecoy"), SpectraData = c("id", "location"),
    SpectrumIdentificationResult = c("spectrumID", "spectraData_ref"),
    "SpectrumIdentificationResult/cvParam" = c("accession", "value", "unitAccession", "unitName"),
    SpectrumIdentificationItem = c("rank", "chargeState", "peptide_ref", "passThreshold"),
    "SpectrumIdentificationItem/cvParam" = c("name", "value"),
    PeptideEvidenceRef = "peptideEvidence_ref"
  ))
  items <- xml$SpectrumIdentificationItem
  n <- length(items$place)
  results <- xml$SpectrumIdentificationResult
  result <- holder(items, results)
  item <- holder(xml$PeptideEvidenceRef, items)
  evidence <- match(xml$PeptideEvidenceRef$peptideEvidence_ref, xml$PeptideEvidence$id)
  protein <- match(xml$PeptideEvidence$dBSequence_ref[evidence], xml$DBSequence$id)
  decoy <- xml$PeptideEvidence$isDecoy[evidence] %in% c("true", "1")
  terms <- xml[["SpectrumIdentificationItem/cvParam"]]
  scores <- named_scores(terms$name, terms$value, holder(terms, items), n)
  files <- gsub("%20", " ", xml$SpectraData$location, fixed = TRUE)
  runs <- spectra_names(files)[match(results$spectraData_ref, xml$SpectraData$id)]
  spectra <- mzid_spectra(results, xml[["SpectrumIdentificationResult/cvParam"]])
  c(scores, lapply(spectra, `[`, result), list(
    protein_id = joined_proteins(xml$DBSequence$accession[protein][!decoy], item[!decoy], n),
    peptide = mzid_peptides(xml)[match(items$peptide_ref, xml$Peptide$id)],
    charge = as_decimal(items$chargeState), sample = runs[result],
    decoy = tabulate(item[decoy], n) > 0 & tabulate(item[!decoy], n) == 0,
    runner_up = is_runner_up(as_decimal(items$rank), result),
    failed = items$passThreshold %in% c("false", "0")
  ))
}

# An id such as "index=5" counts the entries of a peak list, and is no scan's number.
mzid_spectra <- function(results, terms) {
  term <- function(values, accessions) {
    held_value(values, terms, results, terms$accession %in% accessions)
  }
  in_minutes <- terms$unitAccession %in% "UO:0000031" | terms$unitName %in% "minute"
  minutes <- as_decimal(terms$value) / ifelse(in_minutes, 1, 60)
  list(
    rt = term(minutes, c("MS:1000016", "MS:1000894", "MS:1001114")),
    scan = first_known(
      scan_numbers(results$spectrumID), scan_numbers(term(terms$value, "MS:1001115")),
      scan_numbers(term(terms$value, "MS:1000796"))
    )
  )
}

mzid_peptides <- function(xml) {
  sequences <- trimws(held_value(xml$PeptideSequence[["text()"]], xml$PeptideSequence, xml$Peptide))
  swaps <- xml$SubstitutionModification
  row <- holder(swaps, xml$Peptide)
  at <- as_position(swaps$location)
  for (i in which(!is.na(row) & !is.na(at) & !is.na(swaps$replacementResidue))) {
    substr(sequences[row[i]], at[i], at[i]) <- swaps$replacementResidue[i]
  }
  changes <- xml$Modification
  terms <- xml[["Modification/cvParam"]]
  shift <- as_decimal(changes$monoisotopicMassDelta)
  named <- held_value(terms$accession, terms, changes, grepl("^(UNI)?MOD:", terms$accession))
  tags <- ifelse(is.na(shift) & !is.na(named), named, mass_tag(shift))
  place_modifications(sequences, holder(changes, xml$Peptide), as_decimal(changes$location), tags)
}

read_idxml <- function(path) {
  term <- c("name", "value")
  xml <- xml_tables(path, "idXML", list(
    IdentificationRun = "date", ProteinHit = c("id", "accession"),
    PeptideIdentification = c("score_type", "higher_score_better", "RT", "spectrum_reference"),
    PeptideHit = c("score", "sequence", "charge", "protein_refs"),
    "ProteinIdentification/UserParam" = term, "PeptideIdentification/UserParam" = term,
    "PeptideHit/UserParam" = term
  ))
  hits <- xml$PeptideHit
  n <- length(hits$place)
  spectra <- xml$PeptideIdentification
  spectrum <- holder(hits, spectra)
  terms <- xml[["PeptideHit/UserParam"]]
  scores <- named_scores(
    c(sub("^FDR$", "q-value", spectra$score_type[spectrum]), terms$name),
    c(hits$score, terms$value), c(seq_len(n), holder(terms, hits)), n
  )
  is_higher <- spectra$higher_score_better[spectrum] %in% c("true", "1")
  scores$score <- as_decimal(hits$score) * ifelse(is_higher, 1, -1)
  references <- strsplit(hits$protein_refs, " ", fixed = TRUE)
  proteins <- xml$ProteinHit$accession[match(unlist(references), xml$ProteinHit$id)]
  c(scores, list(
    protein_id = joined_proteins(proteins, rep(seq_len(n), lengths(references)), n),
    peptide = hits$sequence, charge = as_decimal(hits$charge), sample = idxml_runs(xml)[spectrum],
    rt = as_decimal(spectra$RT)[spectrum] / 60,
    scan = scan_numbers(spectra$spectrum_reference)[spectrum],
    decoy = held_value(terms$value, terms, hits, terms$name == "target_decoy") %in% "decoy",
    runner_up = is_runner_up(-scores$score, spectrum)
  ))
}

# A search lists its files as "[a.mzML,b.mzML]", and a merged one numbers each spectrum's file.
idxml_runs <- function(xml) {
  spectra <- xml$PeptideIdentification
  value_of <- function(outer, element, names) {
    terms <- xml[[paste0(element, "/UserParam")]]
    held_value(terms$value, terms, outer, terms$name %in% names)
  }
  lists <- value_of(xml$IdentificationRun, "ProteinIdentification", "spectra_data")
  files <- lapply(strsplit(gsub("^\\[|\\]$", "", lists), ",", fixed = TRUE), trimws)
  search <- holder(spectra, xml$IdentificationRun)
  count <- lengths(files)[search]
  index <- as_decimal(value_of(spectra, "PeptideIdentification", c("id_merge_index", "map_index")))
  index[which(count == 1)] <- 0
  index[which(index < 0 | index >= count)] <- NA
  listed <- as.character(unlist(files))[c(0, cumsum(lengths(files)))[search] + index + 1]
  listed[listed %in% "UNKNOWN"] <- NA
  origin <- value_of(spectra, "PeptideIdentification", "file_origin")
  spectra_names(first_known(listed, sub("\\.idxml$", "", origin, ignore.case = TRUE, perl = TRUE)))
}
