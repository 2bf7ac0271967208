#' Read isotope envelopes
#'
#' Reads the intensities of each peptide ion's isotopologues in each sample, for
#' `labelled_fraction()`.
#'
#' @inheritParams read_sheet
#' @return A data.frame.
#' @family readers
#' @export
read_isotopologues <- function(path, decimal = NULL, sheet = NULL) {
  with_file(path, function(file) {
    sheet <- as_sheet(file, ENVELOPE_KEYS$peptide)
    roles <- vapply(ENVELOPE_KEYS, find_column, integer(1), sheet = sheet)
    roles <- roles[!is.na(roles)]
    channel <- as.integer(captured(sheet$keys, "^(?:i|int) ?([0-9]+)(?:x15n)?$"))
    at <- order(channel, na.last = NA)
    numeric <- names(roles) %in% c("charge", "sites")
    columns <- read_columns(sheet, text = roles[!numeric], numbers = c(roles[numeric], at))
    new_table(c(
      stats::setNames(columns[roles], names(roles)),
      checked_samples(stats::setNames(columns[at], paste0("i", channel[at])), file$source)
    ))
  }, decimal, sheet)
}

ENVELOPE_KEYS <- list(
  protein_id = c("protein id", "ans"), peptide = c("peptide", "aaseq"), charge = "charge",
  sample = c("sample", "filename"), sites = "sites"
)
