# Makes inst/extdata/lfq_*: a simulated co-culture of an alga and a bacterium, in MaxQuant's
# formats. The bacterium grows from a fifth to three quarters of the protein. After day 0 the alga
# lowers its nitrogen uptake, and the bacterium raises its sugar uptake and loses its flagellum.
# Run it from the package's root.

library(proteoshift)
source(system.file("scripts", "simulate-lfq.R", package = "proteoshift"))
set.seed(1)

write_example <- function(x, name) {
  data.table::fwrite(x, file.path("inst", "extdata", name), sep = "\t", quote = FALSE)
}

n <- 240
design <- data.frame(condition = rep(c("day0", "day4", "day8"), each = 3), replicate = 1:3)
design <- cbind(label = paste0(design$condition, "_", design$replicate), design)
share <- stats::plogis(stats::qlogis(rep(c(0.2, 0.5, 0.75), each = 3)) + rnorm(9, 0, 0.12))
amounts <- rbind(alga = 1 - share, bacterium = share)
colnames(amounts) <- design$label
cells <- signif(amounts * c(2e8, 5e8) * 2^rnorm(18, 0, 0.2), 3)

# Databases: strings of tryptic peptides, of which the first proteins of both species share one.
random_peptides <- function(count) {
  residues <- strsplit("AAACDDEEFGGHIILLLMNQSSTTVVWY", "")[[1]]
  vapply(seq_len(count), function(i) {
    paste(c(sample(residues, sample(7:16, 1), TRUE), sample(c("K", "R"), 1)), collapse = "")
  }, "")
}
species <- rep(rownames(amounts), each = n)
digests <- lapply(3 + rpois(2 * n, 7), random_peptides)
for (i in 1:6) digests[[n + i]][1] <- digests[[i]][1]
code <- rep(c("ALGA", "BACT"), each = n)
accession <- sprintf("%s%04d", substr(code, 1, 1), seq_len(n))
ids <- sprintf("sp|%s|%s_%s", accession, accession, code)

terms <- c("ribosome", "glycolysis", "amino acid synthesis", "lipid synthesis", "DNA repair")
term <- sample(terms, 2 * n, TRUE)
term[21:40] <- "nitrogen uptake"
term[41:70] <- "photosynthesis"
term[n + 21:40] <- "sugar uptake"
term[n + 41:45] <- "flagellum"
stem <- c(
  ribosome = "rps", glycolysis = "gly", `amino acid synthesis` = "aas", `lipid synthesis` = "fab",
  `DNA repair` = "rec", `nitrogen uptake` = "nrt", photosynthesis = "psb", `sugar uptake` = "sug",
  flagellum = "flg"
)
gene <- paste0(stem[term], ave(seq_along(term), species, term, FUN = seq_along))
description <- paste("Simulated", term, "protein")
for (one in rownames(amounts)) {
  entries <- paste0(
    ">", ids, " ", description, " GN=", gene, "\n", vapply(digests, paste, "", collapse = "")
  )
  file <- gzfile(file.path("inst", "extdata", paste0("lfq_", one, ".fasta.gz")), "w")
  writeLines(entries[species == one], file)
  close(file)
}

change <- c(`nitrogen uptake` = -2, `sugar uptake` = 2, flagellum = -15)[term]
change <- ifelse(is.na(change), 0, change * runif(2 * n, 0.6, 1.3))
# What is induced starts low, and so does not come to dominate its species.
effects <- outer(change, rep(c(0, 0.7, 1), each = 3)) - pmax(change, 0)
noise <- 0.18 * sqrt(5 / rchisq(2 * n, 5))
lfq <- as.matrix(simulate_coculture(amounts, n, noise, limit_log2 = 21, effects = effects)[-(1:2)])
lfq[is.na(lfq)] <- 0
lfq[runif(2 * n) < 0.12 & change == 0, ] <- 0

# Peptides: a few of each protein, each with its own response. A shared one adds up both species.
peptides <- do.call(rbind, lapply(seq_along(ids), function(i) {
  count <- min(length(digests[[i]]), 1 + rpois(1, 2))
  data.frame(row = i, sequence = digests[[i]][seq_len(count)], response = runif(count, 0.1, 0.6))
}))
signal <- lfq[peptides$row, ] * peptides$response * 2^rnorm(9 * nrow(peptides), 0, 0.2)
signal[signal < 2^19] <- 0
seen <- rowsum((signal > 0) + 0, peptides$row)
shared <- peptides$sequence %in% peptides$sequence[duplicated(peptides$sequence)]
unique_seen <- rowsum((signal > 0 & !shared) + 0, peptides$row)
with_prefix <- function(x, prefix) {
  stats::setNames(as.data.frame(signif(x, 4)), paste(prefix, design$label))
}
merged <- rowsum(signal, peptides$sequence)
write_example(data.frame(
  Sequence = rownames(merged), `Missed cleavages` = 0,
  Proteins = tapply(ids[peptides$row], peptides$sequence, paste, collapse = ";")[rownames(merged)],
  with_prefix(merged, "Intensity"), check.names = FALSE
)[rowSums(merged) > 0, ], "lfq_peptides.txt.gz")

intensity <- rowsum(signal, peptides$row)
groups <- data.frame(
  `Protein IDs` = ids, `Protein names` = description, `Gene names` = gene,
  `Razor + unique peptides` = apply(seen, 1, max), `Unique peptides` = apply(unique_seen, 1, max),
  `Sequence length` = vapply(digests, function(x) sum(nchar(x)), 0),
  with_prefix(unique_seen, "Unique peptides"), with_prefix(intensity, "Intensity"),
  with_prefix(intensity / lengths(digests), "iBAQ"), with_prefix(lfq, "LFQ intensity"),
  with_prefix(seen + rpois(length(lfq), sqrt(lfq) / 2000), "MS/MS count"),
  `Only identified by site` = NA, Reverse = NA, `Potential contaminant` = NA, check.names = FALSE
)
groups$`Protein IDs`[1] <- paste(ids[c(1, n + 1)], collapse = ";")
found <- rowSums(intensity) > 0
artefacts <- groups[which(found)[11:12], ]
artefacts[c("Protein IDs", "Reverse", "Potential contaminant")] <- list(
  c("REV__A9001", "CON__C9002"), c("+", NA), c(NA, "+")
)
write_example(rbind(groups[found, ], artefacts), "lfq_proteinGroups.txt.gz")

# The search against the alga alone passes a few more peptides.
own <- data.frame(`Protein IDs` = ids, groups[4:5], check.names = FALSE)
own[2:3] <- own[2:3] + rbinom(2 * n, 1, 0.12)
write_example(own[found & species == "alga", ], "lfq_alga_search.txt.gz")

write_example(design, "lfq_design.tsv")
write_example(data.frame(species = rownames(cells), cells), "lfq_cells.tsv")
write_example(data.frame(protein_id = accession, term = term), "lfq_annotation.tsv")
