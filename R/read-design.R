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
  if (is.null(columns) && is_manifest(sheet)) {
    return(manifest_design(sheet))
  }
  if (!is.null(columns) && is.null(names(columns))) {
    sheet <- headerless_sheet(sheet, columns)
    columns <- NULL
  } else if (is.null(columns) && is.na(find_column(sheet, c(unlist(DESIGN_KEYS), "source name")))) {
    sheet <- guess_design_header(sheet)
  }
  design <- typed_design(sheet, design_roles(sheet, columns))
  if ("source name" %in% sheet$keys) {
    design <- finish_sdrf(design, sheet, columns)
  }
  checked_design(design, sheet$source)
}

checked_design <- function(design, source) {
  as_design(one_row_a_sample(design, source), arg = gsub("\"", "", source))
}

design_roles <- function(sheet, columns) {
  keys <- if ("source name" %in% sheet$keys) sdrf_keys(sheet) else DESIGN_KEYS
  roles <- vapply(keys, find_column, integer(1), sheet = sheet)
  if (!is.null(columns)) {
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

# FragPipe and SDRF list each raw file, so a sample that was fractionated has several rows.
one_row_a_sample <- function(design, source) {
  roles <- intersect(DESIGN_COLUMNS, names(design))
  repeated <- duplicated(design[roles])
  lists_files <- any(c("file", "comment data file") %in% column_key(names(design)))
  if (!any(repeated) || !lists_files || anyDuplicated(design) > 0) {
    return(design)
  }
  ps_inform("{source}: {sum(repeated)} row{?s} for further files of the same samples left out.")
  new_table(lapply(design, `[`, !repeated))
}

# In SDRF, "comment[label]" is the isotope label. Samples are named by their raw file, as search
# engines name them, unless several share one. The factor under study is the condition.
sdrf_keys <- function(sheet) {
  is_varied <- function(key, varied) {
    at <- find_column(sheet, key)
    !is.na(at) && varied(read_columns(sheet, text = at)[[at]])
  }
  by_file <- is_varied("comment data file", function(x) anyDuplicated(x) == 0)
  fractionated <- is_varied("comment fraction identifier", function(x) length(unique(x)) > 1)
  list(
    label = if (by_file) "comment data file" else "source name",
    condition = grep("^factor value", sheet$keys, value = TRUE),
    replicate = "characteristics biological replicate",
    fraction = if (by_file && fractionated) "comment fraction identifier"
  )
}

# Several factors make one condition, and a multiplexed sample has a row for each fraction.
finish_sdrf <- function(design, sheet, columns) {
  factors <- grep("^factor value", column_key(names(design)))
  if (length(factors) > 0 && !"condition" %in% names(columns)) {
    ps_inform("{sheet$source}: the condition also holds {some_of(names(design)[factors])}.")
    levels <- lapply(unname(c(design["condition"], design[factors])), as_text)
    design$condition <- do.call(paste, c(levels, sep = "_"))
  }
  design$label <- long_labels(design$label, NULL, list(runs = !anyNA(design$label)))
  design
}

# FragPipe's manifest has no header: file, experiment, bioreplicate and data type.
is_manifest <- function(sheet) {
  length(sheet$header) == 4 && grepl("^(DDA\\+?|DIA(-Quant|-Lib)?|GPF-DIA)$", sheet$header[4])
}

manifest_design <- function(sheet) {
  sheet <- headerless_sheet(sheet, c("file", "condition", "replicate", "data_type"))
  design <- typed_design(sheet, c(condition = 2, replicate = 3))
  suffix <- ifelse(is.na(design$replicate), "", paste0("_", design$replicate))
  design$label <- ifelse(is.na(design$condition), NA, paste0(design$condition, suffix))
  checked_design(design, sheet$source)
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
