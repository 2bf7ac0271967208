# The public and the simulated screens of the MS1 benchmarks.

source(system.file("scripts", "simulate-mpc.R", package = "proteoshift"))

authors_table <- function(screen, what) {
  utils::read.delim(
    data_file("mpc", paste0("authors_", screen, "_", what, ".tsv.gz")),
    check.names = FALSE
  )
}

public_screen <- function(name) {
  yeast <- name == "yeast"
  file <- if (yeast) "yeast_ms1_features.csv.gz" else paste0("protargetminer_", name, ".csv.gz")
  table <- utils::read.csv(data_file("mpc", file), check.names = FALSE)
  x <- as.matrix(table[grepl("_[1-3]$|^R[7-9]S", names(table))])
  dimnames(x) <- list(make.unique(as.character(table[[1]])), sub("isitine", "istine", colnames(x)))
  design <- data.frame(label = colnames(x), condition = sub("_[1-3]$|^R[7-9]", "", colnames(x)))
  list(x = x, design = design, scale = if (yeast) "intensity" else "ratio")
}

# Each plate of LINCS P100 as a screen, with the features that miss under a fifth of its wells.
lincs_plates <- function() {
  read <- function(name, ...) utils::read.delim(data_file("mpc", name), check.names = FALSE, ...)
  wells <- read("lincs_p100_samples.tsv.gz")
  values <- as.matrix(read("lincs_p100_values.tsv.gz", row.names = 1))
  known <- read("lincs_mechanisms.tsv")
  lapply(split(wells, wells$plate), function(plate) {
    x <- values[, plate$label]
    list(
      x = x[rowMeans(is.na(x)) < 0.2, ], control = "dmso", scale = "log2_ratio",
      design = data.frame(label = plate$label, condition = tolower(plate$drug)),
      class = stats::setNames(known$mechanism, known$drug)
    )
  })
}

# Two inhibitors of each of ten kinases, without replicates.
kinase_screen <- function() {
  x <- as.matrix(utils::read.delim(data_file("mpc", "wilkes_log2fc.tsv.gz"))[-1])
  rownames(x) <- seq_len(nrow(x))
  list(
    x = x, design = data.frame(label = colnames(x), condition = colnames(x)), scale = "log2_ratio",
    class = stats::setNames(sub("[12]$", "", colnames(x)), colnames(x))
  )
}

# Ten cows and ten sheep in eight batches, with pooled QC runs. Each animal stands for a treatment.
heart_screen <- function() {
  runs <- utils::read.delim(data_file("mpc", "mtbls79_samples.tsv.gz"))
  values <- utils::read.delim(data_file("mpc", "mtbls79_values.tsv.gz"), check.names = FALSE)
  x <- as.matrix(values[runs$label])
  rownames(x) <- seq_len(nrow(x))
  qc <- runs$Class == "QC"
  design <- data.frame(
    label = runs$label, condition = ifelse(qc, "QC", runs$Class2),
    role = ifelse(qc, "qc", "sample"), batch = runs$Batch, run_order = runs$order
  )
  species <- stats::setNames(runs$Class, runs$Class2)
  list(x = x, design = design, scale = "intensity", class = species)
}
