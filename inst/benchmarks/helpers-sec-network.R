# The human SEC data sets and how a network is judged on them.

read_sec <- function(name) {
  utils::read.delim(data_file("sec", paste0(name, ".tsv.gz")), check.names = FALSE)
}

# A row stands for the first accession of its group that has a mass, without its isoform. Of two
# rows for one accession, the one seen in more fractions stays.
human_run <- function(table, masses) {
  values <- as.matrix(table[setdiff(names(table)[-1], "protein_mw")])
  colnames(values) <- paste0("F", seq_len(ncol(values)))
  members <- lapply(strsplit(table[[1]], "[;,]"), sub, pattern = "-[0-9]+$", replacement = "")
  found <- match(unlist(members), masses$Entry)
  row <- rep(seq_along(members), lengths(members))[!is.na(found)]
  entry <- found[!is.na(found)][match(seq_along(members), row)]
  rows <- order(-rowSums(values > 0, na.rm = TRUE))
  rows <- rows[!is.na(entry[rows]) & !duplicated(entry[rows])]
  data.frame(
    protein_id = masses$Entry[entry[rows]],
    mass_kda = as.double(gsub(",", "", masses$Mass[entry[rows]])) / 1000, values[rows, ]
  )
}

# The runs of each are taken as replicates of one condition.
human_sets <- function() {
  files <- list(
    HEK = "heusel2019_hek293",
    HeLa = paste0("heusel2020_hela_", c("interphase", "mitosis")),
    Scott = paste0("scott2017_SEC", 1:3, "_medium"),
    `Scott heavy` = paste0("scott2017_SEC", 1:3, "_heavy")
  )
  masses <- read_sec("human_mass")
  lapply(files, lapply, function(name) human_run(read_sec(name), masses))
}

# Runs `code` without the warning about a monomer line from the data; Scott's runs end early.
without_doubts <- function(code) {
  suppressWarnings(code, classes = "proteoshift_doubtful_calibration")
}

# For the `proteins`, a matrix that says which two share a complex. `complexes` has the complex in
# its first column.
share_complex <- function(complexes, proteins) {
  membership <- table(factor(complexes$protein_id, proteins), complexes[[1]])
  tcrossprod(unclass(membership)) > 0
}

# Over all pairs of the gold standard's proteins among `proteins`. Unscored pairs tie for last.
average_precision <- function(network, complexes, proteins) {
  proteins <- intersect(proteins, complexes$protein_id)
  ends <- cbind(match(network$protein_a, proteins), match(network$protein_b, proteins))
  listed <- !is.na(ends[, 1] + ends[, 2])
  score <- matrix(-2, length(proteins), length(proteins))
  score[rbind(ends[listed, ], ends[listed, 2:1])] <- network$score[listed]
  once <- upper.tri(score)
  ranked <- order(-score[once])
  ties <- cumsum(rle(score[once][ranked])$lengths)
  true <- cumsum(share_complex(complexes, proteins)[once][ranked])[ties]
  sum(diff(c(0, true)) * true / ties) / max(true)
}

passing <- function(runs) {
  classes <- without_doubts(sec_candidates(runs))
  unique(classes$protein_id[classes$class != "sparse"])
}
