# The many spellings of a modified peptide, rewritten to one: residues and bracketed modifications.

# Text in brackets of any kind, which may nest, as in MaxQuant's "(Acetyl (Protein N-term))".
IN_BRACKETS <- "(\\[(?:[^][]|(?1))*\\]|\\((?:[^()]|(?1))*\\)|\\{[^{}]*\\})"

# Replaces `pattern` where it stands outside brackets. Its own groups count from 2.
replace_outside_brackets <- function(text, pattern, replacement) {
  gsub(paste0(IN_BRACKETS, "(*SKIP)(*FAIL)|", pattern), replacement, text, perl = TRUE)
}

# Each pattern with its replacement, in the order in which they apply.
PEPTIDE_REWRITES <- c(
  # MaxQuant's and Spectronaut's underscores, and ProForma's charge.
  "^[\\s_]+|(/[0-9]+)?[\\s_]*$" = "",
  # The neighbouring residues: "K.PEPTIDE.R", "[K].PEPTIDE.[R]", "KR.PEPTIDE.GG", "K-PEPTIDE-R".
  "^(?:\\[[A-Z-]+\\]|[A-Z*_-]+)\\.(.+)\\.(?:\\[[A-Z-]+\\]|[A-Z*_-]+)$" = "\\1",
  "^[A-Z-]-(.+)-[A-Z-]$" = "\\1",
  # The ends as chemists write them.
  "^(?:NH2-|H-(?=.*-(?:OH|NH2)$))|-(?:COOH|OH)$" = "",
  "^(?:Ac|ac|ace|Acetyl)-" = "[Acetyl]",
  "-(?:CO)?NH2$" = "[Amidated]",
  # PeptideShaker's "M<ox>". ProForma's rules for all residues come first, and hold an "@".
  "(?<=[A-Z])<([^<>@]+)>" = "[\\1]",
  # The ends in pepXML and FragPipe. Small letters elsewhere are d2ome's modified residues.
  "^n(?=\\[)" = "",
  "(?<=.)c\\[(?:17(?:\\.0[0-9]*)?)\\]$" = "",
  "(?<=.)c\\[(?:16(?:\\.0[0-9]*)?|-0\\.98[0-9]*)\\]$" = "[Amidated]",
  # OpenMS marks the ends with a dot, and ProForma with a dash or, for no known site, with "?".
  "^\\.|\\.$|\\.(?=[[(][^.]*[])]$)" = ""
)

# NA where the text could mean more than one peptide.
standard_peptides <- function(peptides) {
  peptides[!validUTF8(peptides)] <- NA_character_
  odd <- grep("[^A-Z]", peptides, perl = TRUE, useBytes = TRUE)
  text <- unique(peptides[odd])
  at <- match(peptides[odd], text)
  for (i in seq_along(PEPTIDE_REWRITES)) {
    text <- gsub(names(PEPTIDE_REWRITES)[i], PEPTIDE_REWRITES[[i]], text, perl = TRUE)
  }
  text <- with_global_modifications(text)
  # MS-GF+ writes "M+15.995".
  text <- replace_outside_brackets(text, "([+-][0-9]+(?:\\.[0-9]+)?)", "[\\2]")
  # A small letter only repeats that the bracket after it is there.
  text <- replace_outside_brackets(text, "([a-z])(?=[[(])", "\\U\\2")
  # A range of residues in ProForma, "(AC)[+16]", must not pass for a modification's name.
  is_range <- grepl("\\([A-Z]+\\)\\[", text, perl = TRUE)
  outline <- gsub(IN_BRACKETS, "#", text, perl = TRUE)
  text[is_range | !grepl("^(#+[-?])*[#A-Za-z]+(-#+)?$", outline, perl = TRUE)] <- NA_character_
  replace(peptides, odd, text[at])
}

# ProForma's "<[Carbamidomethyl]@C>PEPTIDEC" puts the modification on each such residue.
with_global_modifications <- function(text) {
  rule <- "^<(\\[[^]\\\\]*\\])@([A-Z](?:,[A-Z])*)>"
  for (i in grep(rule, text, perl = TRUE)) {
    parts <- regmatches(text[i], regexec(rule, text[i], perl = TRUE))[[1]]
    rest <- with_global_modifications(substring(text[i], nchar(parts[1]) + 1))
    residues <- paste0("([", gsub(",", "", parts[3], fixed = TRUE), "])")
    text[i] <- replace_outside_brackets(rest, residues, paste0("\\2", parts[2]))
  }
  text
}

# The residues alone, which all forms of a peptide share. Text that is no peptide stays as it is.
bare_sequences <- function(peptides) {
  odd <- grep("[^A-Z]", peptides, perl = TRUE, useBytes = TRUE)
  sequences <- cpp_parse_peptides(standard_peptides(peptides[odd]))$sequence
  replace(peptides, odd, first_known(sequences, peptides[odd]))
}

# How often each sequence holds any of the letters of `residues`.
count_residues <- function(sequences, residues) {
  nchar(sequences) - nchar(gsub(paste0("[", residues, "]"), "", sequences, perl = TRUE))
}

# A column of modifications beside the sequence. MassChroQ's "5C:57.02|8M:15.99" and FragPipe's
# "5C(57.02), 8M(15.99)" put [+57.02] after the fifth residue, and so on. What cannot be placed is
# kept in brackets at the end, where it counts as an unknown modification.
as_proforma <- function(sequences, mods) {
  for (i in which(!is_missing_text(mods) & !is_database_key(mods))) {
    whole <- identical(bare_sequences(mods[i]), sequences[i])
    sequences[i] <- if (whole) mods[i] else place_mods(sequences[i], mods[i])
  }
  sequences
}

# MassChroQ's `mods` is free text, and some programs keep their own number for the peptide there.
is_database_key <- function(mods) {
  grepl("^[0-9]+$", mods, perl = TRUE)
}

place_mods <- function(sequence, mods) {
  residues <- strsplit(sequence, "")[[1]]
  mods <- trimws(strsplit(mods, "\\||[,; ] *(?=[0-9]+[A-Z][:(])", perl = TRUE)[[1]])
  form <- "^([0-9]+)([A-Z])(?::(.+)|\\((.+)\\))$"
  part <- function(which) {
    ifelse(grepl(form, mods, perl = TRUE), sub(form, which, mods, perl = TRUE), NA)
  }
  position <- as.double(part("\\1"))
  position[!position %in% seq_along(residues)] <- NA
  placed <- !is.na(position) & residues[position] == part("\\2")
  change <- sub("^([0-9.]+)$", "+\\1", part("\\3\\4"))
  tags <- ifelse(placed, change, paste("unplaced", gsub("[][]", "", mods)))
  position[!placed] <- length(residues)
  for (k in seq_along(mods)) {
    residues[position[k]] <- paste0(residues[position[k]], "[", tags[k], "]")
  }
  paste(residues, collapse = "")
}

# A heavy amino acid's label, as programs write it into a peptide: by name, by UniMod's number, as a
# channel of DIA-NN's, or by the mass that Leu3, Lys4, Lys6 or Arg6, Lys8 and Arg10 add.
WRITTEN_LABEL <- paste0(
  "(?i)[[(](?:silac[^][()]*|[^][()]*-[A-Z]-[A-Z]+|unimod:(?:188|259|262|267|481)|",
  "(?:lys|arg|leu)[0-9]+|label:(?:[0-9]+[CNH]\\([0-9]+\\))+|",
  "\\+?(?:3\\.0[12]|4\\.0[23]|6\\.02|8\\.01|10\\.0[01])[0-9]*)[])]"
)
