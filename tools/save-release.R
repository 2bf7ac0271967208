# Usage: Rscript tools/save-release.R LIBRARY
# Saves small results and files of the release that is installed in LIBRARY, for test-released.R.
# Run it once for each release, and never again for an old one.

library(proteoshift, lib.loc = commandArgs(trailingOnly = TRUE))
options(proteoshift.quiet = TRUE)
example <- function(name, read = read_proteins) read(proteoshift_example(name))

proteins <- example("lfq_proteinGroups.txt.gz")
profiles <- example("sec_proteinGroups.txt.gz")
envelopes <- example("turnover_isotopologues.tsv.gz", read_isotopologues)
standards <- example("sec_standards.tsv", read_sheet)
every <- function(x, n) x[round(seq(1, nrow(x), length.out = n)), ]
inputs <- list(
  proteins = every(proteins, 150), profiles = utils::head(profiles, 70), standards = standards,
  envelopes = envelopes[envelopes$protein_id %in% unique(envelopes$protein_id)[1:8], ],
  features = every(example("mpc_features.tsv.gz", read_features), 250),
  designs = sapply(c("lfq", "sec", "turnover", "mpc"), simplify = FALSE, function(workflow) {
    example(paste0(workflow, "_design.tsv"), read_design)
  })
)

calls <- alist(
  species = assign_species(proteins, pattern = c(alga = "_ALGA$", bacterium = "_BACT$")),
  ratios = lfq_ratio(species),
  changes = lfq_test(ratios, designs$lfq, "day8_vs_day0", method = "published"),
  composition = lfq_composition(species),
  calibration = sec_calibrate(standards$fraction, standards$mass_kda),
  run = designs$sec[designs$sec$condition == "control" & designs$sec$replicate == 1, ],
  candidates = sec_candidates(profiles, calibration, design = run),
  pairs = pairwise_pearson(profiles, candidates, design = run),
  aligned = sec_align(profiles, designs$sec),
  network = sec_network(profiles, designs$sec, calibration, method = "published", max_edges = Inf),
  modules = network_modules(network),
  degrees = network_topology(network, by = "degree"),
  before = network[network$condition == "control", ],
  after = network[network$condition == "treated", ],
  rewired = betweenness_change(before, after),
  edges = edge_change(before, after),
  tested = rewiring_test(profiles, designs$sec, calibration),
  moved = elution_change(profiles, designs$sec),
  fractions = labelled_fraction(envelopes, designs$turnover, method = "i1"),
  rates = kd_ks(fractions, method = "published"),
  joint = kd_ks(fractions),
  faster = kd_test(fractions, "heat_vs_control"),
  screen = mpc_ms1(features, designs$mpc, "DMSO", method = "consensus")
)
objects <- list2env(inputs)
for (name in names(calls)) objects[[name]] <- eval(calls[[name]], objects)

folder <- tempfile()
write_lfq_analyst(objects$ratios, inputs$designs$lfq, folder)
write_network(objects$network, file.path(folder, "network.tsv"))
files <- sapply(list.files(folder), function(name) readLines(file.path(folder, name)))

saveRDS(
  list(inputs = inputs, calls = calls, results = mget(names(calls), objects), files = files),
  paste0("tests/testthat/fixtures/release-", getNamespaceVersion("proteoshift"), ".rds"),
  compress = "xz"
)
