#' Write an inclusion list for the deep run
#'
#' After a screen, use this to tell the instrument which precursors to fragment. It takes the
#' features that best stand for each module, so that the modules can be identified. By default the
#' file has the columns that Thermo's method editors import, with times in minutes.
#'
#' The times are those of the screen's gradient. If the deep run has another, widen the windows or
#' convert `rt` first. Features that are mostly missing, or lack an m/z or a retention time, are
#' passed over.
#'
#' @param x A result of [mpc_ms1()] on a table with `mz` and `rt`, or rows of its `modules`.
#' @param path Text: the file to write; comma-separated for `.csv`, else tab-separated.
#' @param n_features Whole number: the features to take from each module.
#' @param modules Whole numbers: the modules to take. `NULL` takes all.
#' @param rt_window Number: the whole width of each retention window, in the unit of the table's
#'   `rt`. `NULL` is one minute.
#' @param overwrite `TRUE` replaces an existing file.
#' @param format Text: the file's columns.
#' * `"q_exactive"`: `Mass [m/z]`, `CS [z]`, `Polarity`, `Start [min]` and `End [min]`.
#' * `"exploris"` or `"tribrid"`: `m/z`, `z`, `t start (min)` and `t stop (min)`.
#' * `"table"`: the columns of the result, in the table's own unit.
#' @param rt_unit Text: the unit of the table's `rt`. `"auto"` takes times that run past 300 for
#'   seconds, and others for minutes, with a warning where they end between 150 and 300.
#' @param polarity Text: `"positive"` or `"negative"`, for `"q_exactive"`. A negative charge in the
#'   table is always negative.
#' @return The targets, invisibly, in order of retention time: `feature_id`, `mz`, `charge` (empty
#'   where unknown), `rt`, the window from `rt_start` to `rt_end` in the table's unit, and the
#'   feature's `module` and `rank` in it.
#' @family MS1 screens
#' @examples
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' screen <- mpc_ms1(features, design, control = "DMSO")
#' path <- tempfile(fileext = ".csv")
#' write_inclusion_list(screen, path, n_features = 5, format = "exploris")
#' readLines(path, 4)
#' @export
write_inclusion_list <- function(x, path, n_features = 10, modules = NULL, rt_window = NULL,
                                 overwrite = FALSE,
                                 format = c("q_exactive", "exploris", "tribrid", "table"),
                                 rt_unit = c("auto", "minutes", "seconds"),
                                 polarity = c("positive", "negative")) {
  check_string(path)
  check_count(n_features)
  format <- check_choice(format)
  polarity <- check_choice(polarity)
  rt_unit <- check_choice(rt_unit)
  features <- if (inherits(x, "mpc_ms1")) x$modules else x
  leading <- targetable_features(features, modules)
  last_rt <- max(features$rt, na.rm = TRUE)
  minute <- minute_in_rt(rt_unit, last_rt)
  rt_window <- checked_rt_window(rt_window, minute, last_rt)
  leading <- leading[order(leading$module, leading$rank), ]
  leading <- leading[sequence(rle(leading$module)$lengths) <= n_features, ]
  leading <- leading[order(leading$rt), ]
  charge <- leading[["charge"]] %||% NA_real_
  targets <- data.frame(
    feature_id = leading$feature_id, mz = leading$mz, charge = replace(charge, charge == 0, NA),
    rt = leading$rt, rt_start = pmax(0, leading$rt - rt_window / 2),
    rt_end = leading$rt + rt_window / 2, module = leading$module, rank = leading$rank
  )
  if (inherits(x, "mpc_ms1") && all(x$treatments$significant %in% FALSE)) {
    ps_warn("No treatment has a significant effect, so these features may stand for noise alone.")
  }
  columns <- inclusion_columns(targets, format, minute, polarity)
  write_whole(path, function(draft) write_delimited(columns, draft), overwrite)
  invisible(targets)
}

# Hardly a gradient lasts over five hours, and few last over two and a half or under five minutes.
minute_in_rt <- function(rt_unit, last_rt, most_minutes = 300) {
  if (rt_unit != "auto") {
    return(c(minutes = 1, seconds = 60)[[rt_unit]])
  }
  seconds <- last_rt > most_minutes
  signal <- if (!seconds && last_rt > most_minutes / 2) ps_warn else ps_inform
  signal(paste(
    "The retention times end at {signif(last_rt, 3)}, and are taken as",
    "{if (seconds) 'seconds' else 'minutes'}; {.arg rt_unit} can say otherwise."
  ))
  if (seconds) 60 else 1
}

# A window over half the run selects nothing. Beside times in minutes, it was meant in seconds.
checked_rt_window <- function(rt_window, minute, last_rt) {
  if (is.null(rt_window)) {
    return(minute)
  }
  check_positive(rt_window)
  if (rt_window <= last_rt / 2) {
    return(rt_window)
  }
  as_seconds <- minute == 1 && rt_window / 60 <= last_rt / 2
  ps_warn(c(
    "A window of {rt_window} covers much of a run that ends near {signif(last_rt, 3)}.",
    i = if (as_seconds) "It is taken as seconds. The times are in minutes; give it in minutes too.",
    i = if (!as_seconds) "Give {.arg rt_window} in the unit of the table's {.field rt}."
  ))
  if (as_seconds) rt_window / 60 else rt_window
}

# Method editors take hundredths of a minute, so each window is rounded outwards to those.
inclusion_columns <- function(targets, format, minute, polarity) {
  start <- floor(round(100 * targets$rt_start / minute, 6)) / 100
  end <- ceiling(round(100 * targets$rt_end / minute, 6)) / 100
  negative <- polarity == "negative" | (targets$charge < 0) %in% TRUE
  mz <- round(targets$mz, 5)
  switch(format,
    table = targets,
    q_exactive = new_table(list(
      `Mass [m/z]` = mz, `CS [z]` = abs(targets$charge),
      Polarity = ifelse(negative, "Negative", "Positive"), `Start [min]` = start, `End [min]` = end
    )),
    new_table(list(
      `m/z` = mz, z = abs(targets$charge), `t start (min)` = start, `t stop (min)` = end
    ))
  )
}

targetable_features <- function(x, modules) {
  x <- check_table(x, c("feature_id", "module", "rank", "mean_imputed"))
  if (!is.null(modules)) {
    if (!is.numeric(modules) || length(modules) == 0 || !all(modules %in% x$module)) {
      abort_argument(modules, "modules", paste("NULL or among", some_of(unique(x$module))))
    }
    x <- x[x$module %in% modules, ]
  }
  located <- !is.na((x[["mz"]] %||% NA) + (x[["rt"]] %||% NA))
  if (!any(located & !x$mean_imputed)) {
    ps_abort(c(
      "No measured feature of {.arg x} has both {.field mz} and {.field rt}.",
      i = "Run {.fn mpc_ms1} on a table that has them, such as OpenMS's from {.fn read_features}."
    ))
  }
  if (!all(located)) {
    ps_inform("Passed over {sum(!located)} feature{?s} without an m/z or a retention time.")
  }
  x[located & !x$mean_imputed, ]
}
