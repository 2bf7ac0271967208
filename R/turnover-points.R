# A table of labelled fractions, checked and indexed once for the kinetics.

abort_cell <- function(values, wrong, name, arg, fix) {
  row <- which(wrong)[1]
  if (!is.na(row)) {
    ps_abort(c("{.arg {arg}} has the {.field {name}} {values[row]} in row {row}.", i = "{fix}"))
  }
}

time_column <- function(x, arg) {
  time <- as_numbers(x$time, "time", arg)
  fix <- "Count time from the start of labelling, which is 0."
  abort_cell(time, time < 0 | time == Inf, "time", arg, fix)
  time
}

# 0 means not measured.
positive_column <- function(x, name, arg) {
  values <- as_numbers(x[[name]], name, arg)
  fix <- "Give finite values on the linear scale, and NA for not measured."
  range <- cpp_column_range(values)
  if (range[1] > 0 && range[2] < Inf) {
    return(values)
  }
  abort_cell(values, values < 0 | values == Inf, name, arg, fix)
  replace(values, which(values == 0), NA_real_)
}

condition_column <- function(x) {
  if (is.null(x[["condition"]])) {
    return(rep(ONE_CONDITION, nrow(x)))
  }
  condition <- key_column(x, "condition")
  distinct <- number_rows(condition)
  names <- trimws(condition[distinct$first])
  names[!is.na(names)] <- merge_letter_case(names[!is.na(names)])
  names[distinct$id]
}

lpf_column <- function(x, valid) {
  lpf <- as_numbers(x$lpf, "lpf", "x")
  abort_cell(lpf, valid & is.infinite(lpf), "lpf", "x", "Set it to NA.")
  if (isTRUE(mean(lpf[valid] > 2, na.rm = TRUE) > 0.25)) {
    ps_abort(c(
      "Column {.field lpf} of {.arg x} is often above 2, so it holds no fractions.",
      i = "If these are percentages, divide them by 100."
    ))
  }
  lpf
}

valid_column <- function(x) {
  valid <- as.logical(x[["valid"]] %||% rep(TRUE, nrow(x)))
  if (anyNA(valid)) {
    abort_cell(x$valid, is.na(valid) & !is.na(x$valid), "valid", "x", "Use TRUE or FALSE.")
    valid[is.na(valid)] <- FALSE
  }
  valid
}

# `curves` has a row for each protein in each condition, even one without a valid measurement.
# `points` has the valid rows, with `curve`, `peptide` and `sample` as numbers.
index_fractions <- function(x) {
  x <- check_table(x, c("protein_id", "time", "lpf"))
  valid <- valid_column(x)
  time <- time_column(x, "x")
  protein_id <- key_column(x, "protein_id")
  condition <- condition_column(x)
  placed <- !is.na(time) & !is.na(condition) & !is.na(protein_id) & nzchar(protein_id)
  if (any(valid & !placed)) {
    ps_inform("Left out {sum(valid & !placed)} row{?s} without a protein, condition or time.")
  }
  curve <- number_rows(protein_id, condition)
  first <- curve$first[tabulate(curve$id[placed], curve$n) > 0]
  protein <- number_rows(protein_id[first])$id
  group <- number_rows(condition[first])$id
  sorted <- order(protein, group)
  curves <- data.frame(protein_id = protein_id[first], condition = condition[first], protein, group)
  shared <- if (is.character(x[["reason"]])) which(x$reason == "shared peptide")
  curves$shared <- (tabulate(curve$id[shared], curve$n) == tabulate(curve$id))[curve$id[first]]

  has_peptides <- !is.null(x[["peptide"]])
  sample <- if (!is.null(x[["sample"]])) key_column(x, "sample") else x[["replicate"]]
  if (is.null(sample) && !has_peptides) sample <- seq_len(nrow(x))
  points <- list(
    curve = match(seq_len(curve$n), curve$id[first[sorted]])[curve$id], time = time,
    peptide = if (has_peptides) number_rows(key_column(x, "peptide"))$id else rep(1L, nrow(x)),
    sample = number_rows(sample, time, condition)$id, lpf = lpf_column(x, valid)
  )
  points$charge <- x[["charge"]]
  if (is.numeric(x[["offset"]]) && !is.null(x[["lpf_se"]])) {
    points$offset <- data.table::fifelse(abs(x$offset) < 0.5, as.double(x$offset), 0, na = 0)
  }
  for (name in intersect(c("lpf_se", "intensity", "fcp"), names(x))) {
    points[[name]] <- positive_column(x, name, "x")
  }
  first_rows <- number_rows(points$sample)$first
  list(
    points = take_rows(points, which(valid & placed)),
    curves = curves[sorted, ], has_peptides = has_peptides,
    labels = if (is.null(x[["sample"]])) NA_character_ else sample[first_rows]
  )
}

# The number of distinct values of `x` in each group.
distinct_by <- function(x, group, n) {
  tabulate(group[number_rows(group, x)$first], n)
}

# The points that have both a fraction and an FCP.
usable_points <- function(data) {
  points <- data$points
  no_fcp <- sum(is.na(points$log_fcp) & !is.na(points$lpf))
  if (no_fcp > 0) {
    ps_inform("Left out {big_number(no_fcp)} labelled fractions at times that have no FCP.")
  }
  take_rows(points, which(!is.na(points$lpf) & !is.na(points$log_fcp)))
}

# Why a curve has too little to fit, or NA.
missing_data_reason <- function(data, fitted) {
  points <- data$points
  n <- nrow(data$curves)
  labelled <- !is.na(points$lpf) & points$time > 0
  reason <- rep("too few peptides", n)
  reason[tabulate(points$curve[labelled & !is.na(points$log_fcp)], n) == 0] <- "no FCP"
  reason[tabulate(points$curve[labelled], n) == 0] <- "no valid fraction after time 0"
  reason[data$curves$shared] <- "only shared peptides"
  replace(reason, fitted, NA_character_)
}
