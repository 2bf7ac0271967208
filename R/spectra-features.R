# The settings of MetaProClust-MS1, from the paper's methods and its script. The rest are defaults.
PEAK_PICKER_OPTIONS <- c("-algorithm:signal_to_noise", "0", "-algorithm:ms_levels", "1")
FEATURE_DISTANCES <- c(
  "distance_RT:max_difference" = "300", "distance_MZ:max_difference" = "20",
  "distance_MZ:unit" = "ppm"
)

#' Find MS1 features with OpenMS
#'
#' Turns the mzML files of a screen into the table of features that [mpc_ms1()] takes, without any
#' peptide search. It runs the OpenMS programs of MetaProClust-MS1 with that paper's settings. If
#' you already have a table of features, use [read_features()].
#'
#' | Step | Program | Settings |
#' |---|---|---|
#' | Pick peaks, in profile data only | `PeakPickerHiRes` | MS1, no signal-to-noise filter |
#' | Find each run's features | `FeatureFinderCentroided` | defaults |
#' | Align the runs | `MapAlignerPoseClustering` | 300 seconds, 20 ppm |
#' | Link their features | `FeatureLinkerUnlabeledQT` | 300 seconds, 20 ppm |
#' | Write the table | `TextExporter` | defaults |
#'
#' The programs must be on the `PATH`. Debian and Ubuntu have them in the package `topp`, and
#' openms.de has installers for Windows and macOS. The R package processx is needed to start them.
#' Their check for updates is switched off, so they contact no server.
#'
#' Each run is first read to its end, so that a damaged one is refused. So is a run that alternates
#' between polarities or FAIMS voltages, since OpenMS would treat its scans as one series.
#'
#' A large screen takes hours. Each finished step is kept in `dir`, so after an interruption or an
#' error the same call goes on where it stopped. A step is done again if its input has changed. To
#' add runs, call it with all of them: only the new ones are searched for features.
#'
#' @param spectra Text: the paths of mzML files, or of a folder of them. A sample is its file's name
#'   without the extensions.
#' @param dir Text: the folder for the steps' results and logs. The table is its `features.tsv`.
#' @inheritParams parallel_arguments
#' @return A quant table as from [read_features()], with a column for each run, sorted by m/z.
#' @inherit mpc_ms1 references
#' @family readers
#' @examples
#' \dontrun{
#' x <- find_features("mzml", dir = "features")
#' screen <- mpc_ms1(x, read_design("design.tsv"), control = "DMSO")
#' }
#' @export
find_features <- function(spectra, dir, threads = NULL,
                          BPPARAM = NULL) { # nolint: object_name_linter.
  if (missing(dir)) ps_abort("{.arg dir} is needed: a folder for the results of OpenMS's steps.")
  check_string(dir)
  threads <- check_threads(threads)
  check_bpparam(BPPARAM)
  given <- check_spectra(spectra)
  # The aligner and the linker settle ties by the order of their files.
  paths <- given[order_text(names(given))]
  profile <- vapply(paths, has_profile_ms1, logical(1))
  programs <- openms_programs(c(
    if (any(profile)) "PeakPickerHiRes", "FeatureFinderCentroided", "TextExporter",
    if (length(paths) > 1) c("MapAlignerPoseClustering", "FeatureLinkerUnlabeledQT"),
    if (length(paths) == 1) "FileConverter"
  ))
  check_installed("processx", "to run OpenMS")
  check_writable(c(dir, file.path(dir, "logs")))
  job <- list(paths = paths, profile = profile, programs = programs, dir = normalizePath(dir))
  ran <- run_tasks(length(paths), features_of_runs, job, threads, BPPARAM, "Finding features")
  ran <- unlist(ran)
  if (!all(ran)) {
    ps_inform("The features of {sum(!ran)} of {length(ran)} run{?s} were already in {.file {dir}}.")
  }
  table <- link_features(job, threads)
  x <- read_features(table)
  record <- how_read(x)
  # The maps are in the order of the files, but named after what the converter once read.
  columns <- match(colnames(as.matrix(x)), names(x))
  if (length(columns) != length(paths)) {
    ps_abort("OpenMS's table has {length(columns)} runs, not {length(paths)}. See {.file {dir}}.")
  }
  # The linker's order of features means nothing, so they are sorted.
  x <- lapply(as.list(x), `[`, order(x$mz, x$rt))
  x <- new_quant_table(x[-columns], stats::setNames(x[columns], names(paths))[names(given)])
  with_record(x, basename(table), record$format, names(given), record$annotation, record$filters)
}

has_profile_ms1 <- function(path) {
  first <- read_ms1(path, most = 3)
  if (length(first$mz) == 0) {
    ps_abort("{some_of(basename(path))} has no MS1 peaks. Convert it again with its MS1 spectra.")
  }
  first$profile
}

# OpenMS sets no limit to what a damaged array expands to, and it follows a peak from each MS1 scan
# to the next, whatever their kind. Reading a run takes a small part of the time that it needs.
check_for_openms <- function(path, threads) {
  run <- check_whole_run(path, kernel_context(threads))
  if (run$scans > 0 && run$negative_scans > 0) {
    ps_abort(c(
      "{some_of(basename(path))} has MS1 spectra of both polarities, which OpenMS would mix.",
      i = "Keep one, as with {.code msconvert --filter \"polarity positive\"}."
    ))
  }
  if (run$several_voltages) {
    ps_abort(c(
      "{some_of(basename(path))} has MS1 scans at several FAIMS voltages, which OpenMS would mix.",
      i = "Split the runs by voltage, and find the features of each voltage in a call of its own."
    ))
  }
}

step_files <- function(job, folder, extension, runs = seq_along(job$paths)) {
  file.path(job$dir, folder, paste0(names(job$paths)[runs], ".", extension))
}

# For each of the runs `tasks`, whether its features had to be found.
features_of_runs <- function(tasks, job, context) {
  vapply(seq_along(tasks), function(done) {
    i <- tasks[done]
    step <- function(program, input, output, options = NULL) {
      log <- step_files(job, "logs", paste0(program, ".log"), i)
      check <- if (input == job$paths[[i]]) function() check_for_openms(input, context$threads)
      openms_step(job$programs[[program]], input, output, options, log, context$threads, check)
    }
    if (!is.null(context$progress)) context$progress(done - 1, length(tasks))
    peaks <- job$paths[[i]]
    if (job$profile[i]) {
      peaks <- step_files(job, "peaks", "mzML", i)
      step("PeakPickerHiRes", job$paths[[i]], peaks, PEAK_PICKER_OPTIONS)
    }
    step("FeatureFinderCentroided", peaks, step_files(job, "features", "featureXML", i))
  }, logical(1))
}

# Gives the path of the table.
link_features <- function(job, threads) {
  step <- function(program, inputs, outputs, options = NULL) {
    log <- file.path(job$dir, "logs", paste0(program, ".log"))
    openms_step(job$programs[[program]], inputs, outputs, options, log, threads)
    outputs
  }
  distances <- function(prefix) {
    c(rbind(paste0(prefix, names(FEATURE_DISTANCES)), FEATURE_DISTANCES))
  }
  features <- step_files(job, "features", "featureXML")
  check_features_found(features, names(job$paths))
  linked <- file.path(job$dir, "linked.consensusXML")
  if (length(features) == 1) {
    step("FileConverter", features, linked)
  } else {
    aligned <- step_files(job, "aligned", "featureXML")
    step("MapAlignerPoseClustering", features, aligned, distances("-algorithm:pairfinder:"))
    step("FeatureLinkerUnlabeledQT", aligned, linked, distances("-algorithm:"))
  }
  step("TextExporter", linked, file.path(job$dir, "features.tsv"))
}

# The aligner fails on an empty run without naming it.
check_features_found <- function(paths, runs) {
  empty <- vapply(paths, function(path) {
    identical(xml_tables(path, "featureXML", list(featureList = "count"))[[1]]$count, "0")
  }, logical(1))
  if (any(empty)) {
    ps_abort(c(
      "OpenMS found no features in {some_of(runs[empty])}.",
      i = "Leave such runs out of {.arg spectra}; the features of the others are kept."
    ))
  }
}
