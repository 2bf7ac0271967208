# Light and heavy intensities: MaxQuant's evidence, peptides and proteinGroups, DIA-NN's report, or
# a plain table. Each gives protein_id, peptide, charge, sample, light and heavy.

SILAC_KEYS <- list(
  protein_id = c(
    "protein group", "leading proteins", "majority protein ids", "proteins", "protein id",
    "protein", "protein ids", "accession"
  ),
  peptide = c("modified sequence", "proforma", "peptide", "sequence"),
  charge = c("precursor charge", "charge", "z"),
  gene = c("genes", "gene names", "gene"),
  sample = c("sample", "experiment", "run", "raw file", "file name", "file"),
  light = c("light", "intensity l", "light intensity", "intensity light"),
  heavy = c("heavy", "intensity h", "heavy intensity", "intensity heavy"),
  # A channel's normalised quantity would undo the very ratio that is wanted.
  intensity = c("precursor translated", "precursor quantity")
)

# The FDR at which DIA-NN's precursors and channels are usually taken.
SILAC_FDR <- 0.01

is_silac <- function(sheet, columns) {
  has <- function(role) role %in% names(columns) || !is.na(find_column(sheet, SILAC_KEYS[[role]]))
  has("light") && has("heavy") || any(grepl("^intensity h .", sheet$keys)) ||
    all(c("precursor id", "run") %in% sheet$keys)
}

# The channels that stand for light and heavy, as MaxQuant's and DIA-NN's letters.
silac_letters <- function(columns) {
  letter <- function(role, usual) {
    first_known(captured(c(columns[names(columns) == role], "")[1], "(?:^|\\s)([LMH])$"), usual)
  }
  c(light = letter("light", "L"), heavy = letter("heavy", "H"))
}

warn_if_third_channel <- function(present, columns, source) {
  if (present && !any(c("light", "heavy") %in% names(columns))) {
    ps_warn(c(
      "{source} also has a medium channel, which is left out.",
      i = "If that is the old or the new protein, say so: {.code columns = c(light = \"M\")}."
    ))
  }
}

read_silac <- function(sheet, columns) {
  letters <- silac_letters(columns)
  roles <- vapply(SILAC_KEYS, find_column, integer(1), sheet = sheet)
  named <- columns[!(names(columns) %in% names(letters) & grepl("(^|\\s)[LMH]$", columns))]
  for (role in intersect(names(letters), setdiff(names(columns), names(named)))) {
    roles[role] <- find_column(sheet, paste("intensity", fold_case(letters[[role]])))
  }
  roles[names(named)] <- named_columns(sheet, as.character(named), "columns")
  roles <- roles[!is.na(roles)]
  if ("precursor id" %in% sheet$keys) {
    return(read_diann_channels(sheet, roles, letters, columns))
  }
  warn_if_third_channel(any(grepl("^intensity m( |$)", sheet$keys)), columns, sheet$source)
  if ("sample" %in% names(roles) && !any(grepl("^intensity h .", sheet$keys))) {
    check_envelope_roles(roles, c("protein_id", "light", "heavy"), sheet)
    summed_pairs(silac_columns(sheet, roles[names(roles) != "intensity"]))
  } else {
    read_wide_pairs(sheet, roles, letters)
  }
}

# The columns of `roles`, without the rows that MaxQuant marks as decoys. Its contaminants are
# known by their identifiers.
silac_columns <- function(sheet, roles) {
  roles <- c(roles, decoy = find_column(sheet, c("reverse", "decoy")))
  roles <- roles[!is.na(roles)]
  text <- !grepl("^(charge|light|heavy|intensity|q|channel_q|form[0-9]+)$", names(roles))
  x <- read_columns(sheet, text = roles[text], numbers = roles[!text])
  x <- stats::setNames(x[roles], names(roles))
  decoy <- x[["decoy"]] %in% c("+", "1")
  if (any(decoy)) {
    ps_inform("{sheet$source}: removed {big_number(sum(decoy))} decoy rows.")
    x <- take_rows(x, which(!decoy))
  }
  x[names(x) != "decoy"]
}

# MaxQuant lists an ion once for each of its peaks and fractions, and also where it has no quantity.
summed_pairs <- function(x) {
  keys <- intersect(c("protein_id", "peptide", "charge", "sample"), names(x))
  rows <- do.call(number_rows, unname(x[keys]))
  both <- !is.na(x$light + x$heavy)
  total <- function(values) {
    sums <- sum_by(replace(values, !both, NA), rows$id, rows$n)
    ifelse(tabulate(rows$id[both], rows$n) > 0, sums, values[rows$first])
  }
  kept <- c(keys, intersect("gene", names(x)))
  new_table(c(take_rows(x[kept], rows$first), lapply(x[c("light", "heavy")], total)))
}

# peptides.txt and proteinGroups.txt have "Intensity L" and "Intensity H" for each experiment.
read_wide_pairs <- function(sheet, roles, letters) {
  at <- lapply(letters, function(letter) {
    label <- captured(sheet$header, paste0("^Intensity[ .]", letter, "[ .](.+)$"))
    stats::setNames(which(!is.na(label)), label[!is.na(label)])
  })
  labels <- intersect(names(at$light), names(at$heavy))
  check_envelope_roles(roles, c("protein_id", if (length(labels) == 0) "sample"), sheet)
  forms <- unname(c(at$light[labels], at$heavy[labels]))
  x <- silac_columns(sheet, c(
    roles[names(roles) %in% c("protein_id", "peptide", "gene")],
    razor = find_column(sheet, "leading razor protein"),
    unique = find_column(sheet, "unique groups"),
    stats::setNames(forms, paste0("form", seq_along(forms)))
  ))
  # The peptides of one group list different subsets of its members.
  own <- which(x[["unique"]] %in% "yes" & !is.na(x[["razor"]]))
  x$protein_id[own] <- x[["razor"]][own]
  stacked <- function(which) unlist(x[paste0("form", which)], use.names = FALSE)
  new_table(c(
    lapply(x[intersect(c("protein_id", "peptide", "gene"), names(x))], rep, length(labels)),
    list(
      sample = rep(labels, each = length(x$protein_id)), light = stacked(seq_along(labels)),
      heavy = stacked(length(labels) + seq_along(labels))
    )
  ))
}

# DIA-NN 2 has a column Channel. DIA-NN 1 writes "(SILAC-K-H)" in the peptide, and a library with
# fixed labels has the modification of heavy K and R.
diann_channels <- function(x, source) {
  text <- paste(x$peptide, x$id)
  channel <- first_known(x[["channel"]], captured(text, "\\([^()]*-[A-Z]-([A-Za-z]+)\\)"))
  if (all(is.na(channel))) {
    for (residue in c("K", "R")) {
      tags <- unique(stats::na.omit(captured(text, paste0(residue, "(", WRITTEN_LABEL, ")"))))
      if (length(tags) > 1) {
        ps_abort(c(
          "{source} has the labels {some_of(tags)} on {residue}, and does not name its channels.",
          i = "Search with {.code --channels}."
        ))
      }
    }
    channel <- ifelse(grepl(WRITTEN_LABEL, text, perl = TRUE), "H", "L")
  }
  channel
}

read_diann_channels <- function(sheet, roles, letters, columns) {
  check_envelope_roles(roles, c("protein_id", "peptide", "charge", "sample", "intensity"), sheet)
  extra <- c(id = "precursor id", channel = "channel", q = "q value", channel_q = "channel q value")
  extra[] <- find_columns(sheet, extra)
  storage.mode(extra) <- "integer"
  x <- silac_columns(sheet, c(roles[!names(roles) %in% names(letters)], extra))
  channel <- diann_channels(x, sheet$source)
  if (!all(letters %in% channel)) {
    ps_abort(c(
      "{sheet$source} is a DIA-NN report without the channels {letters}.",
      i = "Search with {.code --channels}. {.fn read_proteins} opens a label-free report."
    ))
  }
  warn_if_third_channel("M" %in% channel, columns, sheet$source)
  x$peptide <- gsub(WRITTEN_LABEL, "", x$peptide, perl = TRUE)
  x$light <- x$intensity * (channel %in% letters[["light"]])
  x$heavy <- x$intensity * (channel %in% letters[["heavy"]])
  # One sure channel vouches for the pair. To ask it of the fainter one too would keep only
  # fractions near a half.
  ions <- number_rows(x$protein_id, x$peptide, x$charge, x$sample)
  worst_q <- pmax(x[["q"]] %||% 0, x[["channel_q"]] %||% 0, na.rm = TRUE)
  sure <- tabulate(ions$id[channel %in% letters & worst_q <= SILAC_FDR], ions$n) > 0
  if (!all(sure)) {
    ps_inform("{sheet$source}: left out {sum(!sure)} ion{?s} with no channel at 1% FDR.")
  }
  x$sample <- long_labels(x$sample, NULL, list(runs = TRUE))
  summed_pairs(take_rows(x, which(sure[ions$id])))
}

# RIANA integrates each forced modification as an envelope of its own, such as "mod6.0201_iso0".
# The first peak of each becomes the channel of its mass. NULL if there is no such column.
forced_channels <- function(sheet) {
  mass <- as.double(captured(sheet$folded, "^mod([0-9]+(?:\\.[0-9]+)?)[_.]iso0$"))
  if (any(mass > 0, na.rm = TRUE)) replace(round(mass), sheet$keys == "iso0", 0)
}

# RIANA counts its channels from the `mass` that it took for a peptide. Where that lacks the label
# that the search engine wrote, the peptide loses it too, and so matches its light form.
without_ignored_labels <- function(peptides, mass, tolerance = 0.1) {
  written <- grep(WRITTEN_LABEL, peptides, perl = TRUE)
  light <- gsub(WRITTEN_LABEL, "", peptides[written], perl = TRUE)
  gaps <- lapply(c("none", "Carbamidomethyl"), function(cysteine) {
    abs(peptide_formulas(light, "15N", cysteine = cysteine)$mass - mass[written])
  })
  ignored <- which(do.call(pmin, gaps) < tolerance)
  replace(peptides, written[ignored], light[ignored])
}
