# d2ome writes a file for each protein: its name, its description, a row of sample names, a header,
# and a row for each peptide ion with a block of columns for each sample.

d2ome_header_line <- function(lines) {
  match(TRUE, grepl("^\\W*peptide\\W+uniquetoprotein", fold_case(lines)))
}

is_d2ome <- function(file) {
  !is.na(d2ome_header_line(file_lines(file, 20)))
}

read_d2ome <- function(file) {
  lines <- file_lines(file)
  header <- d2ome_header_line(lines)
  filled <- which(has_content(lines))
  above <- rev(filled[filled < header])
  file$sep <- find_separator(lines[header])
  sheet <- part_as_sheet(file, lines, header, filled[filled > header])
  top <- lapply(split_cells(lines[above], file$sep), tidy_text)
  labels <- unlist(top[1])
  # The cells above the peptide's own columns are empty.
  labels <- if (identical(labels[1], "")) labels[nzchar(labels)]
  names <- vapply(top[-1], `[`, character(1), 1)
  # The description stands between the name and the samples.
  protein <- grep("^[^# ]+$", c(names[2], rev(names)), value = TRUE)[1]
  if (length(names) == 0) {
    # d2ome leaves the name out of some files, which are still named after their protein.
    protein <- captured(file$source, "(?i)^\"(.+)\\.quant\\.csv(?:\\.gz)?\"$")
  }
  channel <- captured(sheet$keys, "^(i[0-9]+)$")
  at <- split(seq_along(channel), channel)
  ion <- match(c("peptide", "uniquetoprotein", "charge", "exchangeable hydrogens"), sheet$keys)
  if (is.na(protein) || length(at) == 0 || any(lengths(at) != length(labels)) || anyNA(ion[1:3])) {
    ps_abort(c(
      "{file$source} is not a whole d2ome file.",
      i = "It needs the protein's name, then a row with a sample for each block of I0, I1, ..."
    ))
  }
  check_unique_samples(labels, file$source)
  columns <- read_columns(sheet, text = ion[1:2], numbers = c(ion[3:4], unlist(at)))
  check_cells_filled(columns[[ion[1]]], sheet, ion[1])
  n_ions <- length(columns[[ion[1]]])
  each_sample <- function(j) rep(columns[[j]], each = length(labels))
  new_table(c(
    list(
      protein_id = rep(protein, n_ions * length(labels)),
      peptide = each_sample(ion[1]), is_unique = !fold_case(each_sample(ion[2])) %in% "no",
      charge = each_sample(ion[3]), sample = rep(labels, n_ions)
    ),
    if (!is.na(ion[4])) list(sites = each_sample(ion[4])),
    lapply(at, function(blocks) as.vector(do.call(rbind, columns[blocks])))
  ))
}

# A shared peptide stands in the file of each of its proteins, with the same intensities.
join_shared_peptides <- function(x, source) {
  shared <- which(!x$is_unique)
  peptide <- match(x$peptide[shared], unique(x$peptide[shared]))
  x$protein_id[shared] <- join_by_row(x$protein_id[shared], peptide, max(0, peptide))[peptide]
  alone <- !grepl(";", x$protein_id[shared], fixed = TRUE)
  if (any(alone)) {
    ps_inform(paste(
      "{source}: left out {length(unique(peptide[alone]))} peptide{?s} shared with proteins whose",
      "files were not read."
    ))
  }
  again <- first_of_groups(x[shared, c("peptide", "charge", "sample")]) != seq_along(shared)
  x[setdiff(seq_len(nrow(x)), shared[alone | again]), ]
}
