# Writes the simulated SEC-MS example to inst/extdata. Run it from the package's root.

source(file.path("inst", "scripts", "simulate-sec.R"))

write_example <- function(x, name) {
  path <- file.path("inst", "extdata", name)
  connection <- if (endsWith(name, ".gz")) gzfile(path, "wb") else file(path, "wb")
  on.exit(close(connection))
  utils::write.table(x, connection, sep = "\t", quote = FALSE, row.names = FALSE)
}

# Two flaws for sec_quality() to find: the last run is two fractions late, and most of one
# fraction of the second run is lost.
experiment <- simulate_sec(offsets = c(0, 0, 0, 0, 0, 2), seed = 2019)
values <- as.matrix(experiment$x[experiment$design$label])
values[seq_len(nrow(values)) %% 12 != 0, "control_2_F35"] <- NA
values[is.na(values)] <- 0
colnames(values) <- paste("LFQ intensity", colnames(values))

write_example(data.frame(
  `Protein IDs` = experiment$x$protein_id, `Majority protein IDs` = experiment$x$protein_id,
  `Gene names` = experiment$x$gene, `Mol. weight [kDa]` = experiment$x$mass_kda,
  format(values, scientific = FALSE, trim = TRUE),
  `Only identified by site` = "", Reverse = "", `Potential contaminant` = "",
  check.names = FALSE
), "sec_proteinGroups.txt.gz")
write_example(experiment$design, "sec_design.tsv")
write_example(experiment$standards, "sec_standards.tsv")
write_example(experiment$complexes, "sec_complexes.tsv")
write_example(experiment$annotation, "sec_annotation.tsv")
write_example(experiment$truth, "sec_truth.tsv")
