#' Read an experimental design
#'
#' Reads LFQ-Analyst's design, FragPipe's annotation or manifest, SDRF, or any sheet with a column
#' of sample labels. A message says which columns were taken wherever their names are not ours.
#'
#' @inheritParams read_sheet
#' @param columns Named text: which column holds what, as in
#'   `c(label = "Name", condition = "Drug")`. For a sheet without a header, unnamed text: a name for
#'   each of its columns, as in `c("label", "replicate", "condition")`. `NULL` goes by the usual
#'   names.
#' @return A data.frame with a row for each sample: `label`, `condition` (`"all"` if the sheet has
#'   none), any of `replicate`, `fraction`, `time`, `enrichment` and `batch`, and the sheet's other
#'   columns.
#' @family readers
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Sample;Group;Rep", "A1;control;1", "A2;control;2", "B1;treated;1"), path)
#' read_design(path)
#' @export
read_design <- function(path, columns = NULL, decimal = NULL, sheet = NULL) {
  if (!is.null(columns) && (!is.character(columns) || length(columns) == 0 || anyNA(columns))) {
    abort_argument(columns, "columns", "the names of columns")
  }
  with_file(path, function(file) design_from_file(file, columns), decimal, sheet)
}

DESIGN_KEYS <- list(
  label = c(
    "label", "labels", "sample", "sample id", "sample name", "samplename", "sampleid", "samples",
    "experiment", "name", "run", "raw file", "file name", "filename", "file", "id"
  ),
  condition = c("condition", "conditions", "group", "treatment", "sample group", "r condition"),
  replicate = c("replicate", "rep", "bioreplicate", "biological replicate", "replicates"),
  fraction = c("fraction", "fraction number"),
  time = c("time", "time point", "timepoint", "day", "days", "time d", "time h", "time days"),
  enrichment = "enrichment",
  batch = "batch"
)

design_from_file <- function(file, columns) {
  sheet <- as_sheet(file, c(unlist(DESIGN_KEYS), "source name"))
  if (!is.null(columns) && is.null(names(columns))) {
    sheet <- headerless_sheet(sheet, columns)
    columns <- NULL
  } else if (is.null(columns) && is.na(find_column(sheet, c(unlist(DESIGN_KEYS), "source name")))) {
    sheet <- guess_design_header(sheet)
  }
  roles <- design_roles(sheet, columns)
  design <- typed_design(sheet, roles)
  as_design(one_row_a_sample(design, sheet$source), arg = gsub("\"", "", sheet$source))
}

design_roles <- function(sheet, columns) {
  keys <- if ("source name" %in% sheet$keys) sdrf_keys(sheet) else DESIGN_KEYS
  roles <- vapply(keys, find_column, integer(1), sheet = sheet)
  if (!is.null(columns)) {
    for (name in names(columns)) check_choice(name, DESIGN_COLUMNS, arg = "names(columns)")
    chosen <- named_columns(sheet, columns, "columns")
    roles[roles %in% chosen] <- NA
    roles[names(columns)] <- chosen
  }
  if (is.na(roles["label"])) {
    ps_abort(c(
      "{sheet$source} has no column of sample labels among {some_of(sheet$header)}.",
      i = "Call it {.field label}, or name it: {.code columns = c(label = \"...\")}."
    ))
  }
  roles <- roles[!is.na(roles)]
  renamed <- sheet$keys[roles] != names(roles)
  if (any(renamed)) {
    taken <- paste(encodeString(sheet$header[roles], quote = "\""), "as", names(roles))[renamed]
    ps_inform("{sheet$source}: took {taken}. Choose others with {.arg columns}.")
  }
  if (!"condition" %in% names(roles) && length(sheet$header) > length(roles)) {
    ps_inform("{sheet$source} has no condition. Name one with {.code columns = c(condition = )}.")
  }
  roles
}

typed_design <- function(sheet, roles) {
  header <- sheet$header
  displaced <- sheet$keys %in% DESIGN_COLUMNS
  header[displaced] <- paste0("file_", header[displaced])
  header[roles] <- names(roles)
  design <- typed_table(with_header(sheet, header), roles[c("label", "condition")])
  for (name in intersect(c("replicate", "fraction"), names(design))) {
    if (all(grepl("^[0-9]{1,9}$", design[[name]]))) design[[name]] <- as.integer(design[[name]])
  }
  design
}

# FragPipe lists each raw file, so a sample that was fractionated has several rows.
one_row_a_sample <- function(design, source) {
  roles <- intersect(DESIGN_COLUMNS, names(design))
  repeated <- duplicated(design[roles])
  if (!any(repeated) || !"file" %in% tolower(names(design)) || anyDuplicated(design) > 0) {
    return(design)
  }
  ps_inform("{source}: {sum(repeated)} row{?s} for further files of the same samples left out.")
  new_table(lapply(design, `[`, !repeated))
}

# In SDRF, "comment[label]" is the isotope label; the factor under study is the condition.
sdrf_keys <- function(sheet) {
  list(
    label = c("assay name", "source name"),
    condition = grep("^factor value", sheet$keys, value = TRUE),
    replicate = "characteristics biological replicate"
  )
}

headerless_sheet <- function(sheet, names) {
  if (length(names) != length(sheet$header) || is.null(sheet$path)) {
    ps_abort(c(
      "{.arg columns} has {length(names)} name{?s} for the columns of {sheet$source}.",
      i = "Its first row is {some_of(sheet$header)}; give a name for each cell."
    ))
  }
  sheet$preview <- c(list(sheet$header), sheet$preview)
  sheet$skip <- sheet$skip - 1
  sheet$filled_lines <- sheet$filled_lines + 1
  with_header(sheet, names)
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
