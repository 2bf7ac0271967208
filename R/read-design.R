#' Read an experimental design
#'
#' Use this to open the sheet that says what each run is: its condition and, where they matter, its
#' specimen, subject, batch, time and role. Print the result to see what was understood, and read
#' [experiment_design] for what each column does.
#'
#' Any sheet with a column of sample labels will do. A message says which columns were taken
#' wherever their names are not ours. These formats say more, and fill in the other columns:
#'
#' * **SDRF**: the label is the raw file's name, or the source name where samples share a file. The
#'   factor values make the condition, the source name is the `specimen`, and an individual with
#'   several specimens is a `subject`. A multiplexed mixture is a `batch`.
#' * **MSstats and OpenMS**: a biological replicate is a `specimen` within its condition. One that
#'   recurs in another condition is a `subject`, so those samples are paired.
#' * **FragPipe**: the label is the sample, or the raw file's name for DIA runs in a manifest. A
#'   biological replicate is a `specimen` within its condition, and is never taken as a pair.
#' * **Spectronaut**: the condition setup. Its reference condition has the `role` control.
#' * **MetaMorpheus and FlashLFQ**, and any sheet with both biological and technical replicates: the
#'   runs of one biological replicate within a condition are one `specimen`.
#' * The long reports of **Spectronaut, Skyline and OpenMS**, and MSstats's input table, name each
#'   run's condition, so they serve as their own design.
#' * **d2ome**'s `files.txt` gives `time` and `enrichment`.
#' * The tables of **MS-DIAL, Progenesis and MetaboAnalyst** describe their own samples, so the file
#'   of features serves as its design.
#'
#' A `time` written as hours and minutes becomes a number of hours. Dates become the days since the
#' first date, with a warning.
#'
#' @inheritParams read_sheet
#' @param columns Named text: which column holds what, as in
#'   `c(label = "Name", condition = "Drug", subject = "Patient")`. For a sheet without a header,
#'   unnamed text: a name for each of its columns, as in `c("label", "replicate", "condition")`.
#'   `NULL` goes by the usual names.
#' @return A data.frame with a row for each run: `label`, `condition` (`"all"` if the sheet has
#'   none), any of `replicate`, `fraction`, `time`, `enrichment`, `batch`, `specimen`, `subject`,
#'   `role` and `run_order`, and the sheet's other columns.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Run,Condition,BioReplicate", "r1,before,Ann", "r2,before,Bo", "r3,after,Ann", "r4,after,Bo"
#' ), path)
#' read_design(path)
#' @export
read_design <- function(path, columns = NULL, decimal = NULL, sheet = NULL, encoding = NULL) {
  if (!is.character(columns) || !is.null(names(columns)) || anyNA(columns)) {
    check_column_roles(columns, DESIGN_COLUMNS)
  }
  options <- file_options(decimal, sheet, encoding)
  with_file(path, function(file) design_from_file(file, columns), options)
}

check_column_roles <- function(columns, roles) {
  named <- is.character(columns) && !anyNA(columns) && !is.null(names(columns))
  if (!is.null(columns) && !(named && all(names(columns) %in% roles))) {
    abort_argument(columns, "columns", paste("text with names among", some_of(roles)))
  }
}

FILE_KEYS <- c("raw file", "file name", "filename", "file")
DESIGN_KEYS <- list(
  label = c(
    "label", "labels", "sample", "sample id", "sample name", "samplename", "sampleid", "samples",
    "experiment", "name", "run", FILE_KEYS, "msrunfile", "id", "injection"
  ),
  condition = c(
    "condition", "conditions", "group", "treatment", "sample group", "r condition",
    "biological group", "attribute condition", "attribute group", "attribute treatment", "class"
  ),
  replicate = c("replicate", "rep", "bioreplicate", "biological replicate", "replicates", "biorep"),
  fraction = c("fraction", "fraction number"),
  time = c("time", "time point", "timepoint", "day", "days", "time d", "time h", "time days"),
  enrichment = "enrichment", batch = c("batch", "batch id", "batch number"),
  specimen = c("specimen", "specimen id"), subject = c("subject", "subject id"),
  role = "role", run_order = c("run order", "injection order")
)

design_from_file <- function(file, columns) {
  usual <- c(unlist(DESIGN_KEYS), "source name")
  sheet <- as_sheet(file, c(usual, "alignment id", "compound", "accession"))
  is_headerless <- !is.null(columns) && is.null(names(columns))
  format <- if (!is_headerless) Find(function(format) fits_format(format, sheet), design_formats())
  if (is_headerless) {
    sheet <- headerless_sheet(sheet, columns)
    columns <- NULL
  } else if (!is.null(format)) {
    sheet <- derived_sheet(sheet, format)
  } else if (is.null(columns) && is.na(find_column(sheet, usual))) {
    sheet <- guess_design_header(sheet)
  }
  roles <- design_roles(sheet, columns)
  design <- without_total(typed_design(sheet, roles), sheet$source, by_name = TRUE)
  if (nrow(design) == 0) {
    abort_no_rows(sheet$source)
  }
  design <- with_numeric_times(
    with_run_roles(design, sheet$source), sheet$keys[roles["time"]], sheet$source
  )
  design[["condition"]] <- one_condition_spelling(design[["condition"]], sheet$source)
  design <- with_specimens(design, sheet$source)
  rows <- one_row_a_sample(design, !is.null(format), sheet$source)
  result <- new_design(as_design(rows, arg = gsub("\"", "", sheet$source)))
  merged <- c("further files of the same sample" = nrow(design) - nrow(rows))
  with_record(
    result, sheet$source, if (is.null(format)) "plain" else format_title(format),
    annotation = stats::setNames(sheet$header[roles], names(roles)),
    filters = filter_counts(merged[merged > 0]), recognised = !is.null(format)
  )
}

# The file's columns, after those that its format derives from them. Where the file has a column of
# its own for the specimen, the subject or the like, that one holds.
derived_sheet <- function(sheet, format) {
  cells <- (format[["cells"]] %||% sheet_cells)(sheet)
  if (length(cells) == 0 || length(cells[[1]]) == 0) {
    abort_no_rows(sheet$source)
  }
  derived <- if (!is.null(format[["derive"]])) Filter(length, format$derive(cells, sheet))
  keys <- gsub(" ", "_", column_key(names(cells)))
  derived <- derived[!names(derived) %in% setdiff(keys, "label")]
  ps_inform(c(
    paste0(
      "{sheet$source}: {format$name} design",
      if (length(derived) > 0) ", which gives {.field {names(derived)}}", "."
    ),
    i = if (!is.null(derived[["subject"]])) {
      "The samples of one {.field subject} count as paired. If they are not, remove that column."
    }
  ))
  sheet$columns <- c(derived, cells)
  with_header(sheet, names(sheet$columns))
}

design_roles <- function(sheet, columns) {
  roles <- vapply(DESIGN_KEYS, find_column, integer(1), sheet = sheet)
  roles["label"] <- label_column(sheet, roles[["label"]])
  if (!is.null(columns)) {
    chosen <- named_columns(sheet, columns, "columns")
    roles[roles %in% chosen & names(roles) != "label"] <- NA
    roles[names(columns)] <- chosen
  }
  if (is.na(roles["label"])) {
    ps_abort(c(
      "{sheet$source} has no column of sample labels among {some_of(sheet$header)}.",
      i = "Call it {.field label}, or name it: {.code columns = c(label = \"...\")}."
    ), class = "proteoshift_no_table")
  }
  roles <- roles[!is.na(roles)]
  report_design_roles(sheet, roles)
  roles
}

# In a GNPS sheet, "Sample" names what several files were injected from, and the tables name the
# files. FragPipe's "file" is different: there the files of a sample are merged.
label_column <- function(sheet, usual) {
  file <- find_column(sheet, setdiff(FILE_KEYS, "file"))
  if (is.na(file) || file == usual || sheet$keys[usual] == "label") {
    return(usual)
  }
  repeats <- vapply(read_columns(sheet, text = c(usual, file))[c(usual, file)], anyDuplicated, 1)
  if (repeats[1] > 0 && repeats[2] == 0) file else usual
}

report_design_roles <- function(sheet, roles) {
  renamed <- sheet$keys[roles] != column_key(names(roles))
  if (any(renamed)) {
    taken <- paste(encodeString(sheet$header[roles], quote = "\""), "as", names(roles))[renamed]
    ps_inform("{sheet$source}: took {taken}. Choose others with {.arg columns}.")
  }
  if (!"condition" %in% names(roles) && length(sheet$header) > length(roles)) {
    ps_inform("{sheet$source} has no condition. Name one with {.code columns = c(condition = )}.")
  }
  source <- setdiff(
    grep("^(patient|donor|individual|animal|mouse|participant)( id)?$", sheet$keys), roles
  )
  if (length(source) > 0 && !"subject" %in% names(roles)) {
    ps_inform(
      "{sheet$source}: {some_of(sheet$header[source])} is not used. If one gave several samples,
       name that column with {.code columns = c(subject = )}."
    )
  }
}

# A column that has the name of a role and does not play it is renamed.
typed_design <- function(sheet, roles) {
  header <- sheet$header
  displaced <- sheet$keys %in% column_key(DESIGN_COLUMNS)
  header[displaced] <- paste0("file_", header[displaced])
  first <- roles[!duplicated(roles)]
  header[first] <- names(first)
  text <- roles[intersect(c("label", "condition", "specimen", "subject"), names(roles))]
  design <- typed_table(with_header(sheet, header), text)
  design[names(roles)] <- design[names(first)[match(roles, first)]]
  for (name in intersect(c("replicate", "fraction"), names(design))) {
    if (all(grepl("^[0-9]{1,9}$", design[[name]]))) design[[name]] <- as.integer(design[[name]])
  }
  design
}

# "wild." and "wild" would be two groups, and so would a word typed in an East Asian keyboard's wide
# letters. Letter case is settled for every design, in as_design().
one_condition_spelling <- function(conditions, source) {
  names <- unique(conditions[!is.na(conditions)])
  narrow <- function(name) {
    codes <- utf8ToInt(name)
    intToUtf8(codes - 0xfee0 * (codes >= 0xff01 & codes <= 0xff5e))
  }
  plain <- sub("\\.$", "", vapply(names, narrow, "", USE.NAMES = FALSE))
  odd <- which(plain != names & plain %in% names)
  if (length(odd) == 0) {
    return(conditions)
  }
  ps_warn(c(
    "{source}: the condition {some_of(names[odd])} is taken as {some_of(plain[odd])}.",
    i = "If they are different conditions, give them different names."
  ))
  first_known(plain[odd][match(conditions, names[odd])], conditions)
}

with_run_roles <- function(design, source) {
  column <- find_column(list(keys = column_key(names(design))), c("sample type", "file type"))
  role <- if (!is.na(column) && is.null(design[["role"]])) roles_from_types(design[[column]])
  if (any(role == "sample")) {
    ps_inform(
      "{source}: {sum(role != 'sample')} run{?s} {?has/have} the {.field role} qc or blank, to judge
       by {some_of(names(design)[column])}."
    )
    design$role <- role
  }
  design
}

# A column of technical replicates shows that the runs of one biological replicate are repeats.
with_specimens <- function(design, source) {
  keys <- column_key(names(design))
  column <- grep("^tech(nical)? ?rep(licate)?s?( id| number)?$", keys)[1]
  if (is.na(column) || !is.null(design[["specimen"]]) || is.null(if_varied(design[[column]]))) {
    return(design)
  }
  name <- names(design)[column]
  if (!any(c("replicate", "subject") %in% names(design))) {
    ps_warn(c(
      "{source} has {some_of(name)}, but does not say which runs are repeats of one sample.",
      i = "They count as independent until a column {.field specimen} gives them one name."
    ), class = "proteoshift_twin_runs")
    return(design)
  }
  parts <- design[intersect(c("condition", "subject", "batch", "replicate"), names(design))]
  unknown <- rowSums(!is.na(parts[names(parts) %in% c("subject", "replicate")])) == 0
  design$specimen <- replace(do.call(join_known, unname(lapply(parts, as_text))), unknown, NA)
  ps_inform("{source}: runs that differ only in {some_of(name)} are one {.field specimen}.")
  design
}

# `key` is the name that the file has for the time, which may state its unit.
with_numeric_times <- function(design, key, source) {
  times <- design[["time"]]
  all_match <- function(pattern) is.character(times) && all(grepl(pattern, times[!is.na(times)]))
  in_days <- grepl("\\b(d|days?)$", key)
  if (all_match("^[0-9]+:[0-5][0-9](:[0-5][0-9])?$")) {
    parts <- lapply(strsplit(times, ":", fixed = TRUE), as.double)
    hours <- vapply(parts, function(x) sum(x / 60^(seq_along(x) - 1)), numeric(1))
    design$time <- hours / if (in_days) 24 else 1
    ps_inform(
      "{source}: times such as {some_of(times[1])} are read as {if (in_days) 'days' else 'hours'}."
    )
  } else if (all_match("^[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9:]+)?$")) {
    moments <- as.double(
      as.POSIXct(sub("^(.{10})$", "\\1 0:00", times), "UTC", format = "%Y-%m-%d %H:%M")
    )
    if (identical(is.na(moments), is.na(times))) {
      in_hours <- grepl("\\bh$", key)
      design$time <- (moments - min(moments, na.rm = TRUE)) / if (in_hours) 3600 else 86400
      ps_warn(c(
        "{source} has dates as times. They are read as {if (in_hours) 'hours' else 'days'}
         since {times[which.min(moments)]}.",
        i = "If the experiment began at another moment, write the elapsed times instead."
      ))
    }
  }
  design
}

# FragPipe and SDRF list each raw file, so a sample that was fractionated has several rows.
one_row_a_sample <- function(design, is_known, source) {
  per_file <- if (is_known) c("fraction", "run_order")
  repeated <- duplicated(design[setdiff(intersect(DESIGN_COLUMNS, names(design)), per_file)])
  lists_files <- any(
    c("file", "comment data file", "spectra filepath") %in% column_key(names(design))
  )
  if (!any(repeated) || !lists_files || anyDuplicated(design) > 0) {
    return(design)
  }
  ps_inform("{source}: {sum(repeated)} row{?s} for further files of the same samples left out.")
  new_table(lapply(design[setdiff(names(design), per_file)], `[`, !repeated))
}

# A first row is data if its cells come again below it. The roles are then plain where there is one
# column of distinct labels, one of repeated words and at most one of whole numbers.
guess_design_header <- function(sheet) {
  if (is.null(sheet$path) || length(sheet$header) == 1) {
    return(sheet)
  }
  cells <- read_columns(headerless_sheet(sheet, sheet$header), text = seq_along(sheet$header))
  if (!any(vapply(cells, function(x) !is.na(x[1]) && x[1] %in% x[-1], logical(1)))) {
    return(sheet)
  }
  role <- vapply(cells, function(x) {
    whole <- all(grepl("^[0-9]+$", x))
    if (whole) "replicate" else if (anyDuplicated(x) > 0) "condition" else "label"
  }, character(1))
  if (anyDuplicated(role) > 0 || !"label" %in% role) {
    ps_abort(c(
      "{sheet$source} has no header: its first row is {some_of(sheet$header)}.",
      i = "Add one, or name each column: {.code columns = c(\"label\", \"condition\", ...)}."
    ))
  }
  ps_warn(c(
    "{sheet$source} has no header. Its columns are taken as {some_of(role)}.",
    i = "Name them yourself with {.arg columns}, as in {.code c(\"label\", \"condition\")}."
  ))
  headerless_sheet(sheet, role)
}
