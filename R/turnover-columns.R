# The columns of a user's table, and the arguments that go with it, checked one by one.

# `given` says, for each argument that has no meaning for `what`, whether the user set it.
check_unused <- function(what, given) {
  if (any(given)) {
    ps_abort(c("{.arg {names(which(given))}} cannot be used with {what}.", i = "Leave that out."))
  }
}

key_column <- function(x, name) {
  column <- x[[name]]
  if (!is.atomic(column) || !is.null(dim(column))) {
    ps_abort("Column {some_of(name)} of {.arg x} must hold text or numbers.")
  }
  as_text(column)
}

abort_cell <- function(values, wrong, name, arg, fix) {
  row <- which(wrong)[1]
  if (!is.na(row)) {
    ps_abort(c("{.arg {arg}} has the {.field {name}} {values[row]} in row {row}.", i = "{fix}"))
  }
}

# Each unit of time in hours, under its usual spellings.
HOURS_IN <- c(
  s = 1 / 3600, sec = 1 / 3600, second = 1 / 3600, min = 1 / 60, minute = 1 / 60, h = 1, hr = 1,
  hour = 1, d = 24, day = 24, w = 168, wk = 168, week = 168
)

# "24h" or "day 3" as a number. Several units are converted to the longest. Other text stays.
without_time_units <- function(time) {
  text <- gsub("[ _]", "", fold_case(as_text(time)))
  number <- "([0-9]+(?:\\.[0-9]+)?)"
  text <- sub(paste0("^([a-z]+)", number, "$"), "\\2\\1", text, perl = TRUE)
  values <- suppressWarnings(as.double(sub("[a-z]+$", "", text, perl = TRUE)))
  unit <- sub("(?<=..)s$", "", sub("^[0-9.]+", "", text), perl = TRUE)
  hours <- unname(HOURS_IN[unit])
  known <- !is.na(hours + values) | values %in% 0 | is_missing_text(text)
  if (!all(known) || all(is.na(hours))) {
    return(time)
  }
  longest <- which.max(hours)
  if (any(hours != hours[longest], na.rm = TRUE)) {
    ps_inform("The times have several units, and are converted to {some_of(unit[longest])}.")
  }
  values * first_known(hours, rep(1, length(hours))) / hours[longest]
}

time_column <- function(x, arg) {
  time <- x$time
  if (is_text(time)) {
    distinct <- unique(time)
    time <- without_time_units(distinct)[match(time, distinct)]
  }
  time <- as_numbers(time, "time", arg)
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
