# read_proteins() beside a bare data.table::fread(), and how soon it refuses what is no table.
# Targets: on a 500 MB proteinGroups.txt at most 1.3 times fread()'s time, and less memory; on a
# plain table of 60,000 rows and 300 samples at most twice (goal 1.3), with points or with decimal
# commas; a refusal within a second, in little memory.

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
peak_mb <- function(reader, path, decimal) {
  callr::r(function(reader, path, decimal) {
    source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
    data.table::setDTthreads(2)
    fread <- function(path) data.table::fread(path, dec = decimal)
    read <- if (reader == "fread") fread else proteoshift::read_proteins
    measure(function() read(path), times = 1)$peak_mb
  }, list(reader, path, decimal))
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

# A fifth of the values are gaps, written as zeros.
write_plain <- function(path, decimal, n_rows = 60000, n_samples = 300) {
  set.seed(1)
  level <- stats::rnorm(n_rows, 20, 2.5)
  run <- function(i) {
    round(2^(level + stats::rnorm(n_rows, 0, 0.4)), 2) * (stats::runif(n_rows) > 0.2)
  }
  samples <- stats::setNames(lapply(seq_len(n_samples), run), paste0("S", seq_len(n_samples)))
  columns <- c(list(protein_id = sprintf("P%05d", seq_len(n_rows))), samples)
  data.table::fwrite(columns, path, sep = if (decimal == ",") ";" else "\t", dec = decimal)
  ours <- read_proteins(path)$S7
  if (!isTRUE(all.equal(replace(ours, is.na(ours), 0), samples$S7))) {
    stop("The values were misread.", call. = FALSE)
  }
  path
}

# The readers take turns, so that a busy moment of the machine slows both. fread() is told the
# decimal mark, and read_proteins() has to find it.
compare <- function(case, path, must, decimal = ".") {
  on.exit(unlink(path))
  seconds <- replicate(5, c(
    fread = measure(function() nrow(data.table::fread(path, dec = decimal)), times = 1)$seconds,
    ours = measure(function() nrow(read_proteins(path)), times = 1)$seconds
  ))
  seconds <- apply(seconds, 1, stats::median)
  data.frame(
    case = case, file_mb = round(file.size(path) / 1e6), fread_s = seconds[["fread"]],
    ours_s = seconds[["ours"]], time_ratio = seconds[["ours"]] / seconds[["fread"]], must = must,
    fread_peak_mb = peak_mb("fread", path, decimal), our_peak_mb = peak_mb("ours", path, decimal)
  )
}

refusal <- function(case, block, times, open = file) {
  path <- tempfile()
  on.exit(unlink(path))
  connection <- open(path, "wb")
  for (i in seq_len(times)) writeBin(block, connection)
  close(connection)
  result <- measure(function() tryCatch(read_proteins(path), proteoshift_error = class), times = 1)
  if (!"proteoshift_error" %in% result$value) stop("Not refused: ", case, call. = FALSE)
  data.frame(
    case = case, content_mb = round(length(block) * times / 1e6), seconds = result$seconds,
    added_mb = result$added_mb
  )
}

data.table::setDTthreads(2)
groups <- write_protein_groups(tempfile(), 500)
check_values(groups)
show_table(
  "Reading, on 2 threads",
  compare("proteinGroups.txt", groups, 1.3),
  compare("60,000 x 300", write_plain(tempfile(), "."), 2),
  compare("60,000 x 300, decimal commas", write_plain(tempfile(), ","), 2, ",")
)
text <- charToRaw(strrep("P1,\"a b\",1234.5;", 62500))
fast_gzip <- function(path, mode) gzfile(path, mode, compression = 1)
show_table(
  "Refusing what is no table: within a second",
  refusal("one line", text, 5),
  refusal("one line", text, 200),
  refusal("one line, gzipped", text, 200, fast_gzip),
  refusal("60 long lines", c(text[1:9e5], as.raw(10)), 60),
  refusal("binary", as.raw(sample(0:255, 1e6, TRUE)), 200),
  refusal("zeros, gzipped", raw(1e6), 200, fast_gzip)
)
