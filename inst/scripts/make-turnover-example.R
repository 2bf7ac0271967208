# Writes the simulated turnover example. Run it from the package's root.
#
# 60 proteins in a 6.075% 15N pulse, in two conditions, at five times (days) in duplicate. Heat
# makes the first six proteins 1.5 times as fast.

source(file.path("inst", "scripts", "simulate-turnover.R"))
series <- simulate_turnover(
  n_proteins = 60, n_peptides = 4, times = c(0, 1, 3, 6, 11), n_replicates = 2,
  conditions = c("control", "heat"), distortion = 0.02, peptide_sd = 0.03, sample_sd = 0.04,
  loading_sd = 0.15, intensity_sd = 0.05
)

# As in real files, faint channels are missing, and a few peptides belong to two proteins.
x <- series$x
channels <- grep("^i[0-9]$", names(x))
x[channels] <- lapply(x[channels], function(values) ifelse(values < 3e4, 0, signif(values, 4)))
shared <- x$peptide %in% x$peptide[c(41, 81)]
x$protein_id[shared] <- paste0(x$protein_id[shared], ";P00060")

write_example <- function(table, name) {
  path <- file.path("inst", "extdata", paste0("turnover_", name))
  data.table::fwrite(table, path, sep = "\t")
}
write_example(x, "isotopologues.tsv.gz")
write_example(series$design[c("label", "condition", "replicate", "time")], "design.tsv")
truth <- transform(series$truth, kd = signif(kd, 5))
write_example(truth[c("protein_id", "condition", "changed", "kd")], "truth.tsv")
