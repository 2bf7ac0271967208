# Designs that other programs write. Each is declared as in read-declare.R, and has
# `derive(cells, sheet)`, which gives the design's own columns from the file's. `cells(sheet)` gives
# the file's columns as text, where they are not simply the sheet's.

design_formats <- function() {
  declare <- function(name, file, sign = NULL, ...) table_format(name, file, "design", sign, ...)
  list(
    declare(
      "SDRF", "with repeats, fractions, SILAC and TMT", c("source name", "comment .+|assay name"),
      derive = sdrf_columns, tried = "real"
    ),
    declare(
      "OpenMS", "experimental design of one or two tables, also from quantms",
      c("fraction group", "spectra filepath"),
      cells = openms_design_cells, derive = openms_columns, tried = "real"
    ),
    declare(
      "MSstats", "annotation, also for TMT, and input table, also from Skyline",
      c("run|raw file|file name", "condition", "bio replicate"),
      unless = "label", layout = is_msstats, cells = msstats_cells, derive = msstats_columns
    ),
    declare(
      "Spectronaut", "condition setup", c("run label", "condition", "replicate"),
      derive = spectronaut_columns
    ),
    declare(
      "Spectronaut", "the runs of a long report", c("r filename", "r condition"),
      cells = spectronaut_cells, derive = spectronaut_columns, tried = "real"
    ),
    declare(
      "MetaMorpheus", "ExperimentalDesign.tsv, also for FlashLFQ",
      c("file name", "condition", "biorep", "techrep"),
      derive = function(cells, sheet) list(label = run_stems(cell_column(cells, "file name")))
    ),
    declare(
      "FragPipe", "experiment_annotation.tsv",
      c("file|channel", "sample", "sample name", "replicate"),
      derive = fragpipe_columns, tried = "real"
    ),
    declare(
      "FragPipe", "manifest",
      layout = is_manifest, cells = manifest_cells, derive = manifest_columns
    ),
    declare(
      "d2ome", "files.txt",
      layout = is_d2ome_design, cells = d2ome_design_cells, derive = d2ome_columns, tried = "real"
    ),
    declare(
      "MS-DIAL", "the rows above an alignment table", c("alignment id", "average rt min"),
      cells = msdial_cells, tried = "real"
    ),
    declare(
      "Progenesis", "the rows above a table",
      layout = has_progenesis_bands, cells = progenesis_cells, tried = "real"
    ),
    declare(
      "MetaboAnalyst", "a row of classes under a table's header",
      layout = has_class_rows, cells = class_row_cells
    )
  )
}

sheet_cells <- function(sheet) {
  stats::setNames(text_columns(sheet), sheet$header)
}

# The first column of `cells` among `keys`, else NULL.
cell_column <- function(cells, keys) {
  at <- find_column(list(keys = column_key(names(cells))), keys)
  if (!is.na(at)) cells[[at]]
}

if_varied <- function(x) {
  if (length(unique(x[!is.na(x)])) > 1) x
}

join_known <- function(...) {
  parts <- Filter(length, list(...))
  Reduce(function(a, b) ifelse(is.na(b), a, ifelse(is.na(a), b, paste(a, b, sep = "_"))), parts)
}

run_stems <- function(paths) {
  distinct <- unique(paths[!is.na(paths)])
  run_labels(distinct)[match(paths, distinct)]
}

# In MSstats a biological replicate is one specimen within its condition, and one that recurs in
# another condition is the same subject.
replicate_columns <- function(condition, replicate) {
  pairs <- unique(data.frame(condition, replicate)[!is.na(replicate), ])
  list(
    condition = condition, replicate = replicate,
    specimen = replace(join_known(condition, replicate), is.na(replicate), NA),
    subject = if (anyDuplicated(pairs$replicate) > 0) replicate
  )
}

# The role that a program's word for a kind of run stands for. NULL if all are samples.
roles_from_types <- function(types) {
  keys <- column_key(types)
  role <- rep("sample", length(keys))
  role[grepl("\\b(qc|quality control|pool(ed)?|bridge|carrier)\\b", keys)] <- "qc"
  role[grepl("\\b(blank|empty)\\b", keys)] <- "blank"
  if (any(role != "sample")) role
}

# A report repeats what it says of a run on each of the run's lines.
distinct_cells <- function(sheet, keys) {
  at <- stats::na.omit(find_columns(sheet, keys))
  cells <- stats::setNames(read_columns(sheet, text = at)[at], sheet$header[at])
  lapply(cells, `[`, unique(first_of_groups(cells)))
}

is_msstats_input <- function(sheet) {
  any(has_keys(sheet, "protein name")) && any(has_keys(sheet, "intensity|area"))
}

# Only Skyline's report calls a run "File Name". In a sheet that someone typed, that would be no
# reason to pair the samples.
is_msstats <- function(sheet) {
  any(has_keys(sheet, "run|raw file")) || is_msstats_input(sheet)
}

# The runs of an input table are named as read_features() names them.
msstats_cells <- function(sheet) {
  if (!is_msstats_input(sheet)) {
    return(sheet_cells(sheet))
  }
  run <- find_column(sheet, c(if (!"channel" %in% sheet$keys) "reference", "run", "file name"))
  keys <- c(sheet$keys[run], "condition", "bio replicate", "channel", "mixture", "fraction")
  cells <- distinct_cells(sheet, keys)
  stats::setNames(cells, c("Run", names(cells)[-1]))
}

spectronaut_cells <- function(sheet) {
  cells <- distinct_cells(sheet, paste("r", c("filename", "condition", "replicate", "fraction")))
  stats::setNames(cells, sub("^r ", "", column_key(names(cells))))
}

spectronaut_columns <- function(cells, sheet) {
  condition <- cell_column(cells, "condition")
  is_reference <- condition %in% condition[is_flag_set(cell_column(cells, "reference"))]
  list(
    label = run_stems(cell_column(cells, c("file name", "run label"))),
    role = if (any(is_reference) && !all(is_reference)) ifelse(is_reference, "control", "sample")
  )
}

# MSstatsTMT calls its reference channels "Norm", and its unused ones "Empty".
msstats_columns <- function(cells, sheet) {
  run <- cell_column(cells, "run")
  file <- cell_column(cells, "raw file")
  numbered <- is.null(run) || (!is.null(file) && all(grepl("^[0-9]+$", run)))
  channel <- if_varied(cell_column(cells, "channel"))
  condition <- cell_column(cells, "condition")
  role <- if (!is.null(channel)) roles_from_types(sub("^Norm$", "pool", condition))
  replicate <- replace(cell_column(cells, "bio replicate"), which(role != "sample"), NA)
  c(
    list(label = join_known(run_stems(if (numbered) file else run), channel)),
    replicate_columns(condition, replicate),
    list(batch = if_varied(cell_column(cells, "mixture")), role = role)
  )
}

# The table of samples follows that of files, after an empty line.
openms_design_cells <- function(sheet) {
  lines <- file_lines(sheet)
  filled <- which(has_content(lines) & !startsWith(lines, "#") & seq_along(lines) >= sheet$skip)
  is_header <- vapply(
    split_cells(lines[filled], sheet$sep), function(row) "sample" %in% column_key(row), NA
  )
  tables <- lapply(split_rows(list(cumsum(is_header | seq_along(filled) == 1))), function(at) {
    cells <- sheet_cells(part_as_sheet(sheet, lines, filled[at[1]], filled[at[-1]]))
    cells[nzchar(names(cells))]
  })
  if (length(tables) == 1) {
    return(tables[[1]])
  }
  samples <- lapply(tables[1:2], cell_column, "sample")
  row <- match(samples[[1]], samples[[2]])
  if (length(row) == 0 || anyNA(row)) {
    ps_abort(c(
      "The second table of {sheet$source} lacks the sample {some_of(samples[[1]][is.na(row)], 3)}.",
      i = "Give it a row for each {.field Sample} of the first."
    ))
  }
  c(tables[[1]], lapply(tables[[2]][column_key(names(tables[[2]])) != "sample"], `[`, row))
}

openms_columns <- function(cells, sheet) {
  file <- run_stems(cell_column(cells, "spectra filepath"))
  condition <- cell_column(cells, c("msstats condition", "condition"))
  replicate <- cell_column(cells, "msstats bioreplicate")
  c(
    list(label = join_known(file, if_varied(cell_column(cells, "label")))),
    if (is.null(replicate) || is.null(condition)) {
      list(condition = condition, specimen = cell_column(cells, c("sample", "fraction group")))
    } else {
      replicate_columns(condition, replicate)
    },
    list(batch = if_varied(cell_column(cells, "msstats mixture")))
  )
}

# Where no biological replicates were given, FragPipe writes 1 for all, which says nothing.
fragpipe_columns <- function(cells, sheet) {
  replicate <- if_varied(cell_column(cells, "replicate"))
  condition <- cell_column(cells, "condition")
  list(
    specimen = if (!is.null(replicate)) {
      replace(join_known(condition, replicate), is.na(replicate), NA)
    },
    batch = if_varied(cell_column(cells, "plex"))
  )
}

# FragPipe's manifest has no header: file, experiment, bioreplicate and data type.
is_manifest <- function(sheet) {
  length(sheet$header) == 4 && grepl("^(DDA\\+?|DIA(-Quant|-Lib)?|GPF-DIA)$", sheet$header[4])
}

# Beside DIA runs, the others serve only for the library and get no quantities.
manifest_cells <- function(sheet) {
  cells <- sheet_cells(headerless_sheet(sheet, c("file", "condition", "replicate", "data_type")))
  quantified <- cells$data_type %in% c("DIA", "DIA-Quant")
  if (any(quantified) && !all(quantified)) {
    ps_inform(
      "{sheet$source}: left out {sum(!quantified)} run{?s} that only build{?s/} the library."
    )
    cells <- lapply(cells, `[`, quantified)
  }
  Filter(function(x) !all(is.na(x)), cells)
}

# DIA's tables have a column for each file. DDA's have one for each experiment and bioreplicate.
manifest_columns <- function(cells, sheet) {
  sample <- join_known(cells[["condition"]], cells[["replicate"]])
  by_file <- any(cells$data_type %in% c("DIA", "DIA-Quant")) || is.null(sample)
  list(
    label = if (by_file) run_stems(cells[["file"]]) else sample,
    specimen = if (!is.null(cells[["replicate"]])) replace(sample, is.na(cells$replicate), NA)
  )
}

# A line for each run, without a header: time, spectra, identifications and enrichment.
D2OME_RUN <- "^\\s*([0-9.]+)\\s+(.+\\.mz[Mm][Ll])\\s+(.+\\.mzid)\\s+([0-9.]+)\\s*$"

is_d2ome_design <- function(sheet) {
  grepl(D2OME_RUN, paste(sheet$header, collapse = " "), perl = TRUE)
}

d2ome_design_cells <- function(sheet) {
  lines <- vapply(split_cells(file_lines(sheet), sheet$sep), paste, "", collapse = " ")
  bad <- which(
    has_content(lines) & !grepl(D2OME_RUN, lines, perl = TRUE) & seq_along(lines) > sheet$skip
  )
  if (length(bad) > 0) {
    ps_abort("Line {bad[1]} of {sheet$source} is not a time, an mzML, an mzid and an enrichment.")
  }
  lines <- grep(D2OME_RUN, lines, perl = TRUE, value = TRUE)
  groups <- c(time = "\\1", spectra = "\\2", identifications = "\\3", enrichment = "\\4")
  lapply(groups, function(group) sub(D2OME_RUN, group, lines, perl = TRUE))
}

d2ome_columns <- function(cells, sheet) {
  list(label = sub("\\.[Cc]entroid$", "", run_stems(cells$spectra)))
}

# In SDRF, "comment[label]" is the isotope label. Samples are named by their raw file, as search
# engines name them, unless several share one. The factors under study make the condition.
sdrf_columns <- function(cells, sheet) {
  column <- function(...) {
    x <- cell_column(cells, c(...))
    if (!is.null(x)) {
      replace(x, grepl("^(not (available|applicable)|unknown|pooled)$", column_key(x)), NA)
    }
  }
  file <- run_stems(column("comment data file"))
  source <- cell_column(cells, "source name")
  tag <- column("comment label")
  tag <- first_known(captured(tag, "NT=([^;]+)"), tag)
  by_file <- length(file) > 0 && anyDuplicated(file) == 0
  # One source under several labels is several samples, as in a SILAC triplet.
  split_by_tag <- length(tag) > 0 && anyDuplicated(unique(data.frame(source, tag))$source) > 0
  specimen <- if (split_by_tag) join_known(source, tag) else source
  factors <- unname(cells[grep("^factor value", column_key(names(cells)))])
  subject <- if_varied(column("characteristics individual"))
  recurs <- !is.null(subject) &&
    anyDuplicated(unique(data.frame(specimen, subject))$subject, NA) > 0
  batch <- column(
    "comment sample preparation batch", "comment batch", "characteristics batch", "comment lc batch"
  )
  list(
    label = if (by_file) file else specimen, condition = do.call(join_known, factors),
    replicate = column("characteristics biological replicate"),
    fraction = if (by_file) if_varied(column("comment fraction identifier")),
    time = if_varied(
      sdrf_times(
        column(
          "factor value time", "characteristics time", "characteristics sampling time",
          "factor value sampling time"
        )
      )
    ),
    batch = if_varied(batch) %||% if (!by_file && length(file) > 0) sdrf_plexes(specimen, file),
    specimen = specimen, subject = if (recurs) subject,
    role = roles_from_types(column("characteristics sample type")),
    run_order = if (by_file) column("comment run order", "comment injection order")
  )
}

# "6 hour" and "24 hour" become numbers. Times in several units stay text.
sdrf_times <- function(times) {
  units <- unique(sub("s$", "", trimws(sub("^[0-9.]+", "", times[!is.na(times) & times != "0"]))))
  numbers <- captured(times, "^([0-9.]+)")
  if (length(units) == 1 && identical(is.na(numbers), is.na(times))) numbers else times
}

# Samples that share their files were labelled and mixed together. A reference that is in every
# mixture counts under its first.
sdrf_plexes <- function(specimen, file) {
  if (any(duplicated(unique(data.frame(specimen, file))$file))) {
    if_varied(file[match(specimen, specimen)])
  }
}

msdial_cells <- function(sheet) {
  row <- function(key) Find(function(row) key %in% column_key(row), sheet$above)
  if (is.null(row("file type"))) {
    ps_abort("{sheet$source} is MS-DIAL's table, but lacks the rows that describe its samples.")
  }
  at <- msdial_runs(sheet, seq_along(sheet$header))
  Filter(length, list(
    label = sheet$header[at], condition = row("class")[at],
    role = roles_from_types(row("file type")[at]),
    run_order = row("injection order")[at], batch = if_varied(row("batch id")[at])
  ))
}

# A condition is named over its first run only.
progenesis_cells <- function(sheet) {
  at <- Find(length, lapply(PROGENESIS_BANDS, progenesis_band, sheet = sheet))
  conditions <- sheet$above[[length(sheet$above)]][at]
  named <- !is.na(conditions) & nzchar(conditions)
  has_conditions <- length(sheet$above) > 1 && isTRUE(named[1])
  c(list(label = names(at)), if (has_conditions) list(condition = conditions[named][cumsum(named)]))
}

has_class_rows <- function(sheet) {
  sheet <- without_class_rows(sheet)
  length(sheet$class_rows) > 0 && length(sheet$preview) > 0 &&
    count_numeric_columns(sheet, seq_along(sheet$header)[-1]) == sum(nzchar(sheet$header[-1]))
}

class_row_cells <- function(sheet) {
  rows <- without_class_rows(sheet)$class_rows
  at <- which(nzchar(sheet$header) & seq_along(sheet$header) > 1)
  names <- c("condition", vapply(rows[-1], `[`, "", 1))
  c(list(label = sheet$header[at]), stats::setNames(lapply(rows, `[`, at), names))
}
