# Speed and memory of the extraction from spectra.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-spectra.R", package = "proteoshift"))
dir <- tempfile()
dir.create(dir)

packed <- data_file("spectra", "BSA1.mzML.gz")
plain <- file.path(dir, "BSA1.mzML")
writeLines(readLines(packed, warn = FALSE), plain)
identifications <- data_file("spectra", "BSA1_OMSSA.idXML.gz")

# Our areas against the sum of RaMS's points in the same windows, which leaves out the peaks' feet.
against_rams <- function(case, path, must, goal) {
  race(
    case,
    ours = function(threads) {
      extract_isotopologues(path, identifications, fdr = 0.05, threads = threads)
    },
    peer = function() RaMS::grabMSdata(path, "MS1", verbosity = 0)$MS1,
    agree = function(ours, peer) {
      ours <- ours[!is.na(ours$i0), ]
      times <- unique(peer$rt)
      summed <- vapply(seq_len(nrow(ours)), function(i) {
        inside <- function(rt) rt >= ours$rt_start[i] & rt <= ours$rt_end[i]
        near <- abs(peer$mz / ours$mz[i] - 1) < 1e-5
        sum(peer$int[near & inside(peer$rt)]) * mean(diff(times)[inside(times[-1])])
      }, numeric(1))
      abs(median(ours$i0 / summed) - 1) < 0.3
    },
    must = must, goal = goal, times = 9, peer_times = 3
  )
}
show_table(
  "The whole extraction, against RaMS reading the MS1 spectra",
  against_rams("BSA1.mzML", plain, 8, 20), against_rams("BSA1.mzML.gz", packed, NA, NA)
)

# Two hours of two scans a second, with 9,000 peaks in each: four simulated minutes over and over.
# Each peptide is identified in one of the repeats.
write_large_run <- function(path, minutes = 4, repeats = 30) {
  block <- simulate_spectra(
    file.path(dir, "block"),
    n_proteins = 100, n_others = 0, minutes = minutes, times = 4, scan_seconds = 0.5,
    noise_peaks = 8500, resolution = 5e5, identified = 2, drift_minutes = 0
  )
  spectra <- utils::head(grep("^<spectrum ", readLines(block$spectra), value = TRUE), -1)
  start <- regexpr("<binaryDataArrayList", spectra, fixed = TRUE)
  heads <- sub("[0-9]+\\.[0-9]{6}", "%s", substr(spectra, 1, start - 1))
  arrays <- substr(spectra, start, nchar(spectra))
  frame <- mzml_lines(character())
  connection <- file(path, "w")
  on.exit(close(connection))
  writeLines(utils::head(frame, -1), connection)
  for (i in seq_len(repeats) - 1) {
    times <- sprintf("%.6f", minutes * (i + (seq_along(heads) - 1) / length(heads)))
    writeLines(c(rbind(sprintf(heads, times), arrays)), connection, sep = "")
  }
  writeLines(utils::tail(frame, 1), connection)
  ids <- block$identifications
  transform(ids, sample = "large", rt = rt + minutes * (seq_along(rt) %% repeats))
}

large <- file.path(dir, "large.mzML")
# In a fresh process, whose whole memory counts.
result <- callr::r(function(path, ids) {
  source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
  measure(function() mean(is.na(extract_isotopologues(path, ids)$reason)), times = 1)
}, list(large, write_large_run(large)))
if (result$value < 0.8) stop("The ions of the large run were not measured.", call. = FALSE)
show_table("Memory of the whole R process, in MB", data.frame(
  file_gb = file.size(large) / 1e9, seconds = result$seconds, peak_mb = result$peak_mb,
  added_mb = result$added_mb, must = 500, goal = 200
))
unlink(dir, recursive = TRUE)
