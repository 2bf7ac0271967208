#' proteoshift: measure how a proteome shifts
#'
#' Four workflows, each from a search engine's files to data frames, plots and a report.
#'
#' * What changed in each strain of a co-culture? [lfq_ratio()], `vignette("lfq")`
#' * Which proteins form complexes, and which get rewired? [sec_network()], [betweenness_change()],
#'   `vignette("sec")`
#' * How fast is each protein made and degraded? [kd_ks()], `vignette("turnover")`
#' * Which treatments act alike? [mpc_ms1()], `vignette("mpc")`
#'
#' [render_report()] runs a whole workflow in one call, and [function_map] lists every function
#' by its task.
#'
#' @section Options:
#' * `proteoshift.threads`: the threads that a kernel uses when `threads` is `NULL`; 2 if unset.
#' * `proteoshift.quiet`: `TRUE` silences messages and progress bars, as [suppressMessages()] does.
#'   If unset, the package is quiet inside knitr. Warnings are never silenced.
#' * `proteoshift.progress`: whether to draw progress bars; if unset, in interactive use.
#' * `proteoshift.portable`: `TRUE` uses the portable kernels even where AVX2 is available.
#' * `proteoshift.pandoc`: `FALSE` writes reports as Markdown even where pandoc is available.
#' * `proteoshift.max_memory_gb`: the memory above which a request is refused; if unset, what the
#'   machine has (on Linux), else 16.
#'
#' @section Conditions:
#' Errors, warnings and messages have the classes `proteoshift_error`, `proteoshift_warning` and
#' `proteoshift_message`.
#'
#' @useDynLib proteoshift, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang .data %||%
#' @keywords internal
"_PACKAGE"

.datatable.aware <- TRUE # nolint: object_name_linter.
