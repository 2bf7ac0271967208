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
