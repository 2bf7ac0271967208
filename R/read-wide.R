# Identifier-by-sample tables: their samples, checked where they were guessed, and their annotation.
#
# Every format gives a "reading", which finish_reading() turns into a quant table: a list of
# `format`, `quantity`, `annotation` (with the identifier), `samples` and `flags` (for each reason,
# the rows to remove). `columns` and `roles` give the file's names for samples and annotation.
# It may have `others` (quantities not taken), `set_aside` (reasons, named by column), `guessed`
# and `logged`. With `all_samples`, the user's choice of samples has yet to be applied.

# `request` has `row` ("protein_id" or "feature_id") and the user's `quantity`, `samples` and `id`.
read_wide <- function(sheet, format, request) {
  roles <- annotation_roles(sheet, format, request)
  filters <- active_filters(format, sheet, request)
  own <- which(startsWith(sheet$header, "meta_"))
  marks <- filter_columns(filters, numeric = FALSE)
  choice <- choose_samples(
    sheet, format, setdiff(seq_along(sheet$header), c(roles, marks, own)), request
  )
  roles <- roles[!roles %in% choice$columns]
  numeric <- is_numeric_role(names(roles))
  extra <- setdiff(c(own, choice$extra), roles)
  limits <- filter_columns(filters, numeric = TRUE)
  sheet$keeps_nan <- choice$columns
  columns <- read_columns(
    sheet,
    text = c(roles[!numeric], marks, extra), lenient = c(roles[numeric], limits),
    numbers = if (!choice$open) choice$columns, open = if (choice$open) choice$columns
  )
  has_fallback <- is.null(request$quantity) && !is.null(choice$fallback)
  if (has_fallback && !any_measured(columns[choice$columns])) {
    ps_inform(
      "{sheet$source}: {some_of(choice$quantity)} is empty, so {some_of(choice$fallback)} is read."
    )
    request$quantity <- choice$fallback
    return(read_wide(sheet, format, request))
  }
  reading <- list(
    flags = flagged_rows(columns, filters), annotation = role_annotation(columns, roles, format)
  )
  choice <- checked_choice(choice, columns, sheet, request)
  extra <- c(extra, choice$rejected)
  meta <- meta_columns(columns[extra], sheet$header[extra], names(roles), sheet$sep)
  if (choice$guessed && choice$open) {
    warn_if_sample_like(c(roles[numeric], choice$extra), columns, choice$columns, sheet)
  }
  labels <- column_labels(choice$columns, format)
  is_perseus <- length(sheet$notes) > 0
  reading$annotation <- c(reading$annotation, meta)
  c(reading, choice[c("quantity", "others", "set_aside", "guessed", "lacks_lfq")], list(
    format = if (is_perseus) list(name = "Perseus") else format,
    samples = stats::setNames(columns[choice$columns], labels),
    columns = stats::setNames(sheet$header[choice$columns], labels),
    roles = stats::setNames(sheet$header[roles], names(roles)),
    logged = (!is.null(format[["logged"]]) && format$logged(columns[choice$columns])) ||
      (is_perseus && isTRUE(choice$quantity %in% c("lfq", "intensity", "ibaq")))
  ))
}

any_measured <- function(columns) {
  !is.null(Find(function(x) any(x != 0, na.rm = TRUE), columns))
}

# The choice without the columns that prove to be no samples. These are `rejected`.
checked_choice <- function(choice, columns, sheet, request) {
  at <- choice$columns
  reason <- ifelse(vapply(columns[at], is.numeric, NA), NA, "text")
  # A few numbers in a column without a name are notes beside the table.
  for (j in which(!nzchar(names(at)) & is.na(reason))) {
    if (sum(!is.na(columns[[at[j]]])) <= length(columns[[at[j]]]) / 5) reason[j] <- "no name"
  }
  open <- which(is.na(reason))
  if ((choice$guessed || choice$open) && length(open) > 0 && length(columns[[at[open[1]]]]) > 0) {
    odd <- odd_columns(stats::setNames(columns[at[open]], sheet$header[at[open]]))
    # Where a format's rule took the columns, a raw file's name settles it, and nothing is dropped.
    odd$reason[!choice$guessed & (is_run_file(names(at)[open]) | length(sheet$notes) > 0)] <- NA
    odd$sure <- odd$sure & !is.na(odd$reason) & choice$guessed
    warn_of_odd_columns(sheet$header[at[open]], odd, sheet$source)
    reason[open[odd$sure]] <- odd$reason[odd$sure]
  }
  aside <- stats::setNames(
    c(rep("its name", length(choice$extra)), reason[!is.na(reason)]),
    sheet$header[c(choice$extra, at[!is.na(reason)])]
  )
  choice$set_aside <- if (choice$open || choice$guessed) aside[nzchar(names(aside))]
  choice$rejected <- unname(at[!is.na(reason)])
  choice$columns <- at[is.na(reason)]
  choice
}

warn_of_odd_columns <- function(names, odd, source) {
  listed <- function(which) {
    groups <- split(names[which], factor(odd$reason[which], unique(odd$reason[which])))
    paste0(vapply(groups, some_of, "", most = 20), " (", names(groups), ")", collapse = "; ")
  }
  doubtful <- !is.na(odd$reason) & !odd$sure
  if (any(!is.na(odd$reason))) {
    ps_warn(c(
      "Some columns of {source} do not behave like samples.",
      x = if (any(odd$sure)) "Set aside as annotation: {listed(odd$sure)}.",
      x = if (any(doubtful)) "Kept as samples, but check them: {listed(doubtful)}.",
      i = "Name the samples, or give the design, in {.arg samples}."
    ), class = "proteoshift_odd_columns")
  }
}

# A treatment may well be called "Peptide A", and the 26th sample "Z".
warn_if_sample_like <- function(aside, columns, samples, sheet) {
  surely_aside <- paste(NOT_SAMPLE_NAME, SUMMARY_PATTERN, sep = "|")
  if (length(aside) == 0 || length(samples) == 0 || length(columns[[samples[1]]]) < MIN_FOR_SHAPE) {
    return(invisible())
  }
  numbers <- function(at) {
    stats::setNames(lapply(columns[at], function(x) {
      if (is.character(x)) suppressWarnings(as.double(chartr(",", ".", x))) else x
    }), sheet$header[at])
  }
  open <- aside[!has_words(sheet$header[aside], surely_aside)]
  alike <- c(
    if (length(open) > 0) sample_like(numbers(open), columns[samples]),
    lone_intensities(numbers(aside[sheet$keys[aside] == "intensity"]), numbers(samples))
  )
  if (length(alike) > 0) {
    ps_warn(c(
      "{sheet$source}: {some_of(alike)} {cli::qty(length(alike))}{?is/are} named like annotation
       and set aside, but behave{?s/} like a sample.",
      i = "Name the samples, or give the design, in {.arg samples}."
    ), class = "proteoshift_odd_columns")
  }
}

# Perseus may write a column's type before its name: "T: Protein IDs".
without_perseus_tags <- function(sheet) {
  if (!any(startsWith(sheet$header, "T: "))) {
    return(sheet)
  }
  with_header(sheet, sub("^[TNCM]: ", "", sheet$header))
}

# Columns that are neither samples nor known annotation stay, as meta_<name>.
meta_columns <- function(columns, header, taken, sep) {
  names <- paste0("meta_", gsub(" ", "_", column_key(header)), recycle0 = TRUE)
  names <- ifelse(startsWith(header, "meta_"), header, names)
  names(columns) <- utils::tail(make.unique(c(taken, names), sep = "_"), length(names))
  lapply(columns[nzchar(header)], function(cells) {
    if (!is.character(cells)) {
      return(replace(cells, is.na(cells), NA))
    }
    known <- cells[!is.na(cells)]
    # "1,234" may be a list, or have thousands. Only among semicolons is the comma surely decimal.
    pointed <- if (identical(sep, ";")) chartr(",", ".", known) else known
    fits <- function(pattern) grepl(pattern, pointed, perl = TRUE)
    numeric <- length(known) > 0 && all(fits(PLAIN_NUMBER)) && !any(fits(DIGIT_CODE))
    if (numeric) as.double(chartr(",", ".", cells)) else cells
  })
}
