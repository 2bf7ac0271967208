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

# In a fresh process, so that neither reader inherits memory from the other.
peak_mb <- function(reader, path) {
  callr::r(function(reader, path) {
    source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
    data.table::setDTthreads(2)
    read <- if (reader == "fread") data.table::fread else proteoshift::read_proteins
    measure(function() read(path), times = 1)$peak_mb
  }, list(reader, path))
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

# The readers take turns, so that a busy moment of the machine slows both.
compare <- function(path) {
  seconds <- replicate(3, c(
    fread = measure(function() nrow(data.table::fread(path)), times = 1)$seconds,
    ours = measure(function() nrow(read_proteins(path)), times = 1)$seconds
  ))
  seconds <- apply(seconds, 1, stats::median)
  data.frame(
    file_mb = round(file.size(path) / 1e6), fread_s = seconds[["fread"]],
    ours_s = seconds[["ours"]], time_ratio = seconds[["ours"]] / seconds[["fread"]],
    fread_peak_mb = peak_mb("fread", path), our_peak_mb = peak_mb("read_proteins", path)
  )
}

data.table::setDTthreads(2)
small <- write_protein_groups(tempfile(), 50)
large <- write_protein_groups(tempfile(), 500)
check_values(small)
show_table(
  "proteinGroups.txt, 200 samples, 2 threads. At 500 MB: time_ratio at most 1.5, and less memory",
  compare(small), compare(large)
)
unlink(c(small, large))
