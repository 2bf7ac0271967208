# read_proteins() beside a bare data.table::fread() on a 500 MB proteinGroups.txt.
# Target: at most 1.5 times fread()'s time, and less memory.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))

# MaxQuant's columns for `n_samples` samples. One block of rows is drawn, and repeated under new
# identifiers until the file is large enough.
write_protein_groups <- function(path, megabytes, n_samples = 200, block = 1000) {
  set.seed(1)
  labels <- paste0("S", seq_len(n_samples))
  each_sample <- function(prefix, draw, suffix = "") {
    columns <- lapply(labels, function(label) draw())
    stats::setNames(columns, paste0(prefix, " ", labels, suffix))
  }
  count <- function() stats::rpois(block, 6)
  intensity <- function() signif(2^stats::rnorm(block, 26, 3), 5) * (stats::runif(block) > 0.3)
  flag <- function(share) ifelse(stats::runif(block) < share, "+", "")
  id_list <- function(n) replicate(block, paste(sample(1e6, stats::rpois(1, n)), collapse = ";"))
  columns <- c(
    list(Peptides = count(), "Mol. weight [kDa]" = round(stats::runif(block, 10, 200), 3)),
    each_sample("Peptides", count), each_sample("Razor + unique peptides", count),
    each_sample("Unique peptides", count),
    each_sample(
      "Identification type", function() sample(c("By MS/MS", "By matching"), block, TRUE)
    ),
    each_sample("Sequence coverage", function() round(stats::runif(block, 0, 80), 1), " [%]"),
    each_sample("Intensity", intensity), each_sample("iBAQ", intensity),
    each_sample("LFQ intensity", intensity), each_sample("MS/MS count", count),
    list(Reverse = flag(0.01), "Potential contaminant" = flag(0.01), "Evidence IDs" = id_list(800))
  )
  data.table::fwrite(columns, path, sep = "\t", quote = FALSE, scipen = 20)
  lines <- readLines(path)
  n_rows <- round(block * megabytes * 1e6 / file.size(path))
  id <- sprintf("P%05d", seq_len(n_rows))
  header <- sprintf(
    "sp|%s|G%d_HUMAN Protein %2$d OS=Homo sapiens OX=9606 GN=G%2$d", id, seq_len(n_rows)
  )
  rows <- list(id, header, rep_len(lines[-1], n_rows))
  names(rows) <- c("Protein IDs", "Fasta headers", lines[1])
  data.table::fwrite(rows, path, sep = "\t", quote = FALSE)
  path
}

# Each reader runs in a fresh process, so that neither inherits memory from the other.
measure_reader <- function(reader, path, threads) {
  callr::r(function(reader, path, threads) {
    source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
    options(proteoshift.threads = threads)
    data.table::setDTthreads(threads)
    read <- if (reader == "fread") data.table::fread else proteoshift::read_proteins
    # Counting the rows lets go of the table before the next repeat.
    result <- measure(function() nrow(read(path)), times = 3)
    c(rows = result$value, seconds = result$seconds, peak_mb = result$peak_mb)
  }, list(reader, path, threads))
}

check_values <- function(path) {
  wanted <- c("Protein IDs", "LFQ intensity S7", "Reverse", "Potential contaminant")
  peer <- data.table::fread(path, select = wanted, colClasses = "character", data.table = FALSE)
  peer <- peer[peer[[3]] != "+" & peer[[4]] != "+", ]
  ours <- read_proteins(path)
  values <- replace(ours$S7, is.na(ours$S7), 0)
  if (!identical(ours$protein_id, peer[[1]]) || !isTRUE(all.equal(values, as.double(peer[[2]])))) {
    stop("The two readers differ.", call. = FALSE)
  }
}

compare <- function(path, threads) {
  ours <- measure_reader("read_proteins", path, threads)
  peer <- measure_reader("fread", path, threads)
  data.frame(
    file_mb = round(file.size(path) / 1e6), rows = peer[["rows"]], threads = threads,
    fread_s = peer[["seconds"]], ours_s = ours[["seconds"]],
    time_ratio = ours[["seconds"]] / peer[["seconds"]], must_be_below = 1.5,
    fread_peak_mb = peer[["peak_mb"]], our_peak_mb = ours[["peak_mb"]]
  )
}

small <- write_protein_groups(tempfile(), 50)
large <- write_protein_groups(tempfile(), 500)
check_values(small)
show_table(
  "proteinGroups.txt with 200 samples (the target is set for 500 MB)",
  compare(large, 2), compare(large, 1), compare(small, 2)
)
unlink(c(small, large))
