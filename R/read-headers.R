# What FASTA headers and entry names say, in a database or quoted in a table.

# The first group of `pattern` in each text, else NA.
captured <- function(text, pattern) {
  match <- regexpr(pattern, text, perl = TRUE)
  hit <- which(match > 0)
  start <- attr(match, "capture.start")[hit, 1]
  found <- rep(NA_character_, length(text))
  end <- start + attr(match, "capture.length")[hit, 1] - 1
  found[hit] <- tidy_text(substr(text[hit], start, end))
  replace(found, !nzchar(found), NA)
}

# After the identifier, UniProt has the description and then tags such as OS and GN. NCBI has the
# description and the species in brackets. TAIR has symbols, description and locus between bars.
parse_headers <- function(headers) {
  name <- captured(headers, "^>?\\s*(\\S+)")
  rest <- sub("^>?\\s*\\S+\\s*", "", headers, perl = TRUE)
  tair <- grepl("^\\| *Symbols?:", rest)
  tags <- "\\s*(\\b(OS|OX|GN|PE|SV)=.*|(\\[\\w+=[^]]*\\]\\s*)+|\\[[A-Z][a-z]+ [^]]*\\]\\s*)$"
  description <- sub(tags, "", rest, perl = TRUE)
  description[tair] <- captured(rest[tair], "^\\|[^|]*\\|([^|]*)")
  description[!nzchar(description)] <- NA
  list(
    protein_id = first_known(
      captured(name, "^(?:gi\\|[0-9]+\\|)?(?:ref|gb|emb|dbj|lcl)\\|([^|]+)"), accession_of(name)
    ),
    gene = first_known(
      captured(rest, "\\bGN=([^\\s;]+)"), captured(rest, "\\[gene=([^]]+)\\]"),
      captured(rest, "^\\| *Symbols?: *(?!no symbol)([^,| ][^,|]*)")
    ),
    description = first_known(captured(rest, "\\[protein=([^]]+)\\]"), description),
    species = first_known(
      captured(rest, "\\bOS=(.+?)(?= [A-Z]{2}=|$)"), captured(rest, "\\[organism=([^]]+)\\]"),
      captured(rest, "\\[([A-Z][a-z]+ [^]=]*)\\]\\s*$"),
      ifelse(tair & grepl("^AT[1-5CM]G", name), "Arabidopsis thaliana", NA_character_)
    )
  )
}

# Fills gene, description and species from the FASTA headers and entry names that a table quotes,
# and drops the columns that served only for that.
complete_annotation <- function(annotation, row) {
  ids <- annotation[[row]]
  quoted <- annotation[["headers"]]
  if (is.null(quoted) && any(grepl(" OS=", annotation[["description"]], fixed = TRUE))) {
    quoted <- ifelse(is.na(annotation$description), NA, paste("-", annotation$description))
    annotation$description <- NULL
  }
  headers <- split_headers(quoted %||% character())
  parsed <- parse_headers(headers$text)
  for (name in c("gene", "description")) {
    from_header <- parsed[[name]][match(seq_along(ids), headers$row)]
    values <- first_known(annotation[[name]], from_header)
    annotation[[name]] <- if (!all(is.na(values))) values
  }
  named <- data.frame(row = headers$row, name = parsed$species)[!headers$cut, ]
  annotation <- with_species(annotation, named, headers, row)
  if (!all(is.na(annotation[["other_members"]]))) {
    annotation$meta_other_members <- gsub(" *, *", ";", annotation$other_members)
  }
  if (!all(is.na(annotation[["entry_names"]]))) {
    annotation$meta_entry_names <- annotation$entry_names
  }
  used_up <- c("headers", "entry_names", "other_members", "marked")
  annotation[!names(annotation) %in% used_up]
}

# One row for each header in each cell. MaxQuant cuts a long cell short, maybe within the species.
split_headers <- function(cells) {
  start <- ";(?=>|;|$|[^\\s;|]*\\|[^\\s;|]+\\||[A-Z]{2}_[0-9]{6}|AT[1-5CM]G[0-9]{5})"
  parts <- strsplit(replace(cells, is.na(cells), ""), start, perl = TRUE)
  row <- rep(seq_along(cells), lengths(parts))
  text <- as.character(unlist(parts))
  cut <- !duplicated(row, fromLast = TRUE) & nchar(cells[row]) >= 250 &
    !grepl("OS=.* [A-Z]{2}=|\\]$|Symbols", text, perl = TRUE)
  data.frame(row = row, text = text, cut = cut)[nzchar(text), ]
}

# `species` is NA for a group that spans several, and `meta_species` then lists them. UniProt's
# mnemonics ("ECOLI") stand in where the table has no names.
with_species <- function(annotation, named, headers, row) {
  rows <- length(annotation[[row]])
  stated <- strsplit(gsub(" OX=[0-9]+", "", annotation[["species"]]), " *; *")
  named <- rbind(
    data.frame(row = rep(seq_along(stated), lengths(stated)), name = as.character(unlist(stated))),
    named[!named$row %in% which(!is.na(annotation[["species"]])), ]
  )
  named <- named[!is.na(named$name) & nzchar(named$name), ]
  ids <- c(row[row == "protein_id"], "meta_proteins", "entry_names", "other_members")
  whole <- headers[!headers$cut, ]
  codes <- do.call(rbind, c(
    list(species_codes(sub(" .*", "", whole$text, perl = TRUE), whole$row)),
    lapply(annotation[intersect(ids, names(annotation))], species_codes)
  ))
  found <- rbind(named, codes_as_names(codes, named, !all(is.na(annotation[["species"]]))))
  joined <- join_by_row(found$name, found$row, rows)
  spans <- grepl(";", joined, fixed = TRUE)
  annotation$species <- if (!all(is.na(joined))) replace(joined, spans, NA)
  if (any(spans)) {
    annotation$meta_species <- joined
  }
  annotation
}

species_codes <- function(text, row = seq_along(text)) {
  entry <- "^(?:.*\\|)?[A-Za-z0-9]{1,12}_((?:[A-Z]{3}[A-Z0-9]{2}|9[A-Z]{4}|RAT|PIG|PEA))(?:_UPS)?$"
  has_code <- grepl("_", text, fixed = TRUE)
  members <- group_members(text[has_code])
  members <- members[!grepl(CONTAMINANT_PREFIX, members$member, perl = TRUE), ]
  codes <- data.frame(row = row[has_code][members$row], name = captured(members$member, entry))
  codes[!is.na(codes$name), ]
}

# A code takes the name that the table gives to rows with that code alone. It adds nothing to a row
# that has a name and no second code. Where the table has a column of species, neither does it to
# a row that was left empty there.
codes_as_names <- function(codes, named, stated) {
  codes <- codes[!is_repeated_pair(codes$row, codes$name), ]
  single <- !codes$row %in% codes$row[duplicated(codes$row)]
  known <- named$name[match(codes$row, named$row)]
  learnt <- single & !is.na(known)
  codes$name <- first_known(known[learnt][match(codes$name, codes$name[learnt])], codes$name)
  leading <- !duplicated(codes$row) & !is.na(known) & !codes$name %in% named$name
  codes[!(single & (stated | learnt)) & !leading, ]
}

is_repeated_pair <- function(row, values) {
  duplicated(as.double(row) * (length(values) + 1) + match(values, values))
}

# The distinct `values` of each of `rows` rows, joined by ";".
join_by_row <- function(values, row, rows) {
  distinct <- !is_repeated_pair(row, values)
  values <- values[distinct]
  row <- row[distinct]
  joined <- values[match(seq_len(rows), row)]
  several <- row %in% row[duplicated(row)]
  groups <- vapply(split(values[several], row[several]), paste, character(1), collapse = ";")
  replace(joined, as.integer(names(groups)), groups)
}
