# What the readers of labelled peptides share.

check_envelope_roles <- function(roles, needed, sheet) {
  absent <- setdiff(needed, names(roles))
  if (length(absent) > 0) {
    ps_abort(c(
      "{sheet$source} is not a table of isotopologues: it lacks {some_of(absent)}.",
      x = "Its columns are {some_of(sheet$header, 12)}.",
      i = "It needs i0, i1, ..., or isotopologue and intensity. Give other names in {.arg columns}."
    ))
  }
}

# The columns of `roles`, by name.
envelope_columns <- function(sheet, roles) {
  text <- names(roles) %in% c("protein_id", "peptide", "sample", "sequence", "mods", "isotopologue")
  columns <- read_columns(sheet, text = roles[text], numbers = roles[!text])
  columns <- without_total_line(columns, roles[c("peptide", "sample")], sheet$source)
  for (column in roles[c("peptide", "sample")]) {
    check_cells_filled(columns[[column]], sheet, column)
  }
  stats::setNames(columns[roles], names(roles))
}

# From a row for each channel to a row for each ion in each sample.
spread_channels <- function(long, source) {
  channel <- as.double(captured(long$isotopologue, "(?i)^(?:[im] ?\\+?|\\+)?([0-9]+)(?:[.,]0+)?$"))
  if (anyNA(channel)) {
    bad <- which(is.na(channel))[1]
    ps_abort("{source} has the isotopologue {some_of(long$isotopologue[bad])}, not 0, 1, 2, ...")
  }
  keys <- long[!names(long) %in% c("isotopologue", "intensity")]
  row <- first_of_groups(keys[!names(keys) %in% c("sites", "fcp")])
  ions <- paste(long$peptide, "in", long$sample)
  channels <- spread(long$intensity, row, paste0("i", channel, recycle0 = TRUE), ions, source)
  new_table(c(lapply(keys, `[`, unique(row)), channels))
}
