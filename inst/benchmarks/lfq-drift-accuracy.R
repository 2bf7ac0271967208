# Do the p-values of lfq_test() hold when a species drifts? In public mixes of species nothing is
# regulated, so every call is false unless a change was planted. Each species is tested alone,
# after robust scaling. A call is an adjusted p of at most 0.05, whatever the fold change.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("scripts", "simulate-lfq.R", package = "proteoshift"))

with_ecoli <- function(file) {
  x <- read_proteins(data_file("lfq", file))
  assign_species(x, c(ecoli = data_file("lfq", "ecoli.fasta.gz")), otherwise = "human")
}
by_name <- function(file) assign_species(read_proteins(data_file("lfq", file)))
cox <- with_ecoli("cox_lfq.tsv.gz")
ionstar <- with_ecoli("ionstar_perseus_log2.txt.gz")
astral <- by_name("astral_hye_diann_pg_matrix.tsv.gz")
staes <- by_name("staes_diann_pg_matrix.tsv.gz")

# The proteins of `species` with 2 peptides or more and over half their values in one condition.
# `a` and `b` are regular expressions on the samples' names.
null_mix <- function(x, species, a, b) {
  values <- as.matrix(x)
  values <- cbind(values[, grep(a, colnames(values))], values[, grep(b, colnames(values))])
  second <- grepl(b, colnames(values))
  often <- function(side) rowMeans(!is.na(values[, side])) > 0.5
  few <- seq_len(nrow(x)) %in% which(x[["n_peptides"]] < 2)
  rows <- x$species %in% species & !few & (often(second) | often(!second))
  annotation <- as.data.frame(x)[rows, intersect(c("protein_id", "n_peptides"), names(x)), FALSE]
  list(annotation = annotation, values = log2(values[rows, ]), second = second)
}

test_mix <- function(mix, method, values = mix$values, scaling = "robust") {
  x <- data.frame(mix$annotation, species = "one", 2^values, check.names = FALSE)
  design <- data.frame(label = colnames(values), condition = ifelse(mix$second, "b", "a"))
  ratios <- suppressWarnings(lfq_ratio(x, method = scaling))
  lfq_test(ratios, design, "b_vs_a", lfc = 0, method = method)
}

score_mix <- function(mix, method, ...) {
  null <- test_mix(mix, method, ...)
  planted <- vapply(1:5, function(seed) {
    set.seed(seed)
    truth <- plant_regulation(mix$values, mix$second)
    called <- test_mix(mix, method, truth$values, ...)$significant
    c(sum(called & !truth$changed) / max(1, sum(called)), mean(called[truth$changed]))
  }, numeric(2))
  data.frame(
    method, drift = summary(null)$drift, called = 100 * mean(null$significant[null$valid]),
    false = 100 * mean(planted[1, ]), found = 100 * mean(planted[2, ]),
    covered = 100 * mean(null$CI.L <= 0 & null$CI.R >= 0, na.rm = TRUE),
    on_off = sum(!is.na(null$on_off))
  )
}

score_mixes <- function(mixes, ...) {
  do.call(rbind, lapply(c("published", "calibrated"), function(method) {
    data.frame(mix = names(mixes), do.call(rbind, lapply(mixes, score_mix, method, ...)))
  }))
}

overall <- function(scores) {
  do.call(rbind, lapply(split(scores, factor(scores$method, unique(scores$method))), function(x) {
    data.frame(
      method = x$method[1], called_worst = max(x$called), false = mean(x$false),
      found = mean(x$found)
    )
  }))
}

mixes <- list(
  `IonStar a-e, E. coli` = null_mix(ionstar, "ecoli", "^a", "^e"),
  `Cox, E. coli` = null_mix(cox, "ecoli", "^H", "^L"),
  `Astral, E. coli` = null_mix(astral, "ECOLI", "_A_REP", "_B_REP"),
  `Astral, yeast` = null_mix(astral, "YEAST", "_A_REP", "_B_REP"),
  `Astral, human` = null_mix(astral, "HUMAN", "_A_REP", "_B_REP")
)
scores <- score_mixes(mixes)
show_table(
  "Five mixes, in %: called in the worst null mix, false among the calls, planted changes found",
  overall(scores),
  data.frame(method = "must", called_worst = 0.5, false = 12.5, found = 55),
  data.frame(method = "goal", called_worst = 0.1, false = 5, found = 65)
)
show_table("Each of them, with the % of intervals that cover 0, and the on/off calls", scores)
show_table("The same mixes, scaled by the sum", overall(score_mixes(mixes, scaling = "sum")))

further <- score_mixes(list(
  `Cox, human` = null_mix(cox, "human", "^H", "^L"),
  `IonStar a-b, E. coli` = null_mix(ionstar, "ecoli", "^a", "^b"),
  `IonStar a-c, E. coli` = null_mix(ionstar, "ecoli", "^a", "^c"),
  `IonStar b-e, E. coli` = null_mix(ionstar, "ecoli", "^b", "^e"),
  `IonStar a-e, human` = null_mix(ionstar, "human", "^a", "^e"),
  `Staes, yeast` = null_mix(staes, "YEAST", "ratio02", "ratio08")
))
show_table("Six further mixes", overall(further))
show_table("Each of them", further)

# Under 50 proteins nothing is estimated, and a fixed allowance stands in.
small <- function(mix) {
  set.seed(1)
  tests <- do.call(rbind, replicate(10, simplify = FALSE, {
    rows <- sample(nrow(mix$values), 40)
    few <- list(annotation = mix$annotation[rows, , drop = FALSE], second = mix$second)
    subset(test_mix(few, "calibrated", mix$values[rows, ]), valid)
  }))
  data.frame(called = 100 * mean(tests$significant), covered = 100 * mean(tests$P.Value > 0.05))
}
show_table(
  "Ten draws of 40 proteins: % called, and % of intervals that cover 0",
  data.frame(mix = names(mixes), do.call(rbind, lapply(mixes, small)))
)

# Twenty fully observed proteins of the upper half vanish from one condition.
switched_off <- function(mix, from) {
  set.seed(1)
  level <- rowMeans(mix$values)
  rows <- sample(which(level > stats::median(level, na.rm = TRUE)), 20)
  mix$values[rows, from] <- NA
  100 * mean(!is.na(test_mix(mix, "calibrated")$on_off[rows]))
}
show_table("Proteins that were switched off: % called", data.frame(
  mix = names(mixes), found = vapply(mixes, function(mix) {
    mean(c(switched_off(mix, mix$second), switched_off(mix, !mix$second)))
  }, 0)
))

# From precursors, in two searches of three-species mixes. FragPipe's runs differ in oxidation.
from_ions <- function(file, methionine) {
  ions <- assign_species(read_features(data_file("formats", file)))
  proteins <- suppressWarnings(quantify_unshared(ions, methionine = methionine))
  design <- data.frame(label = colnames(as.matrix(ions)), condition = rep(c("A", "B"), each = 3))
  tests <- lfq_test(suppressWarnings(lfq_ratio(proteins, method = "robust")), design, lfc = 0)
  data.frame(file, methionine, tested = sum(tests$valid), called = sum(tests$significant))
}
show_table("Null mixes from precursors", do.call(rbind, Map(
  from_ions, rep(c("sage_lfq.tsv.gz", "fragpipe_combined_ion.tsv.gz"), each = 2), c(TRUE, FALSE)
)))

# No drift: human proteins spiked into constant yeast, at 2,500 and 5,000 amol.
ramus <- by_name("ramus_proteinGroups.txt.gz")
spiked <- ramus$species %in% c("HUMAN", "Homo sapiens") & ramus$n_peptides >= 2
design <- data.frame(label = paste0(rep(c(2500, 5000), each = 3), "amol_", 1:3))
design$condition <- sub("_.*", "", design$label)
ratios <- lfq_ratio(ramus, species = "all", method = "robust")
show_table("Without drift: Ramus's spiked proteins", do.call(rbind, lapply(
  c("published", "calibrated"), function(method) {
    called <- lfq_test(ratios, design, lfc = 0, method = method)$significant
    data.frame(
      method, spiked = sum(spiked), found = sum(called & spiked), others = sum(called & !spiked),
      must = 21, goal = 25
    )
  }
)))
