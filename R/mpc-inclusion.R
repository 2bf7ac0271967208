#' Write the modules' leading features as an inclusion list
#'
#' Gives a targeted MS/MS run the precursors that best stand for each module, so that they can be
#' identified. Features that were imputed with sample means, or lack an m/z or a retention time,
#' are passed over.
#'
#' @param x A result of [mpc_ms1()] on a table with `mz` and `rt`, or rows of its `modules`.
#' @param path Text: the file to write; comma-separated for `.csv`, else tab-separated.
#' @param n_features Whole number: the features to take from each module.
#' @param modules Whole numbers: the modules to take. `NULL` takes all.
#' @param rt_window Number: the whole width of each retention window, in the unit of the table's
#'   `rt`. OpenMS writes seconds.
#' @param overwrite `TRUE` replaces an existing file.
#' @return The list that was written, invisibly, in order of retention time: `feature_id`, `mz`,
#'   `charge` (empty where unknown), `rt`, the window from `rt_start` to `rt_end`, and the feature's
#'   `module` and `rank` in it.
#' @family MS1 screens
#' @examples
#' features <- read_features(proteoshift_example("mpc_features.tsv.gz"))
#' design <- read_design(proteoshift_example("mpc_design.tsv"))
#' screen <- mpc_ms1(features, design, control = "DMSO")
#' head(write_inclusion_list(screen, tempfile(fileext = ".csv"), n_features = 5))
#' @export
write_inclusion_list <- function(x, path, n_features = 10, modules = NULL, rt_window = 60,
                                 overwrite = FALSE) {
  check_string(path)
  check_count(n_features)
  check_positive(rt_window)
  leading <- targetable_features(if (inherits(x, "mpc_ms1")) x$modules else x, modules)
  leading <- leading[order(leading$module, leading$rank), ]
  leading <- leading[sequence(rle(leading$module)$lengths) <= n_features, ]
  leading <- leading[order(leading$rt), ]
  charge <- leading[["charge"]] %||% NA_real_
  targets <- data.frame(
    feature_id = leading$feature_id, mz = leading$mz, charge = replace(charge, charge == 0, NA),
    rt = leading$rt, rt_start = pmax(0, leading$rt - rt_window / 2),
    rt_end = leading$rt + rt_window / 2, module = leading$module, rank = leading$rank
  )
  if (rt_window > max(targets$rt) / 2) {
    ps_warn(c(
      "A window of {rt_window} covers much of a run that ends near {signif(max(targets$rt), 3)}.",
      i = "If retention times are in minutes, give {.arg rt_window} in minutes too."
    ))
  }
  write_whole(path, function(draft) write_delimited(targets, draft), overwrite)
  invisible(targets)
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
