# Usage: Rscript tools/main-functions.R LIBRARY
# Runs the six main functions of the proteoshift in LIBRARY on its examples.

installed_in <- commandArgs(trailingOnly = TRUE)
library(proteoshift, lib.loc = installed_in)
options(proteoshift.quiet = TRUE)
example <- function(name, read = read_proteins) read(proteoshift_example(name))

proteins <- example("lfq_proteinGroups.txt.gz")
profiles <- example("sec_proteinGroups.txt.gz")
runs <- example("sec_design.tsv", read_design)
runs <- split(runs[runs$replicate == 1, ], ~condition)
candidates <- lapply(runs, function(run) sec_candidates(profiles, design = run))
pairs <- Map(function(run, own) pairwise_pearson(profiles, own, design = run), runs, candidates)
envelopes <- example("turnover_isotopologues.tsv.gz", read_isotopologues)
features <- example("mpc_features.tsv.gz", read_features)

results <- list(
  lfq_ratio = lfq_ratio(assign_species(proteins, pattern = c(alga = "_ALGA$", other = "_BACT$"))),
  sec_candidates = candidates[[1]],
  pairwise_pearson = pairs[[1]],
  betweenness_change = betweenness_change(pairs[[1]], pairs[[2]]),
  kd_ks = kd_ks(labelled_fraction(envelopes, example("turnover_design.tsv", read_design))),
  mpc_ms1 = mpc_ms1(features, example("mpc_design.tsv", read_design), "DMSO")$treatments
)
rows <- vapply(results, nrow, integer(1))
cat("Installed ", installed_in, ": ", toString(paste(names(rows), rows)), " rows\n", sep = "")
stopifnot(rows > 0)
