#' Find the bundled examples
#'
#' Use this to try a workflow before you bring your own files, or to see how a file should be laid
#' out. The package comes with a small example for each workflow. All of them are simulated; the
#' scripts that made them are in `system.file("scripts", package = "proteoshift")`.
#'
#' @param file Text: the names of one or more example files. `NULL` lists them.
#' @return The files' paths, or the names of all examples.
#' @examples
#' proteoshift_example()
#' @export
proteoshift_example <- function(file = NULL) {
  folder <- system.file("extdata", package = "proteoshift")
  available <- list.files(folder)
  if (is.null(file)) {
    return(available)
  }
  if (!is.character(file) || !all(file %in% available)) {
    abort_argument(file, "file", paste("among", some_of(available, Inf)))
  }
  stats::setNames(file.path(folder, file), names(file))
}
