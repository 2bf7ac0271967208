# Average precision of sec_network() on public data, with one setting for all.
# Size standards are used only where a row says so, and for the thesis's data.
#
# The score's form and constants were chosen on HEK, HeLa and Scott against CORUM, and on simulated
# data. Scott's heavy channel, the Complex Portal and the Arabidopsis data had no part in that.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-sec-network.R", package = "proteoshift"))

# The simplest rival: Pearson's r of the joined runs, each scaled to its maximum, zeros kept.
joined_pearson <- function(runs, proteins) {
  joined <- do.call(cbind, lapply(runs, function(run) {
    values <- as.matrix(run[match(proteins, run$protein_id), -(1:2)])
    values[is.na(values)] <- 0
    unname(values / pmax(apply(values, 1, max), 1e-300))
  }))
  rownames(joined) <- proteins
  transform(pairwise_pearson(joined, min_r = -1, zeros = "zero"), score = r)
}

corum <- read_sec("corum")
gold <- list(
  corum = corum, corum_up_to_30 = corum[table(corum$complex_id)[corum$complex_id] <= 30, ],
  complex_portal = read_sec("complex_portal")
)

standards <- lapply(c(HEK = "heusel2019", HeLa = "heusel2020"), function(study) {
  table <- read_sec(paste0(study, "_calibration"))
  sec_calibrate(table$std_elu_fractions, table$std_weights_kDa)
})

judge <- function(data, method, network, proteins, must = NA, goal = NA) {
  listed <- unlist(lapply(gold, `[[`, "protein_id"))
  network <- network[network$protein_a %in% listed & network$protein_b %in% listed, ]
  data.frame(data, method, lapply(gold, average_precision, network = network, proteins), must, goal)
}

human <- function(data, runs, must, goal) {
  proteins <- passing(runs)
  ranked <- function(runs, ...) without_doubts(sec_network(runs, max_edges = Inf, ...))
  listed <- intersect(proteins, unlist(lapply(gold, `[[`, "protein_id")))
  rbind(
    judge(data, "score", ranked(runs), proteins, must, goal),
    if (data %in% c("HEK", "Scott")) {
      judge(data, "score, no masses", ranked(lapply(runs, `[`, -2)), proteins)
    },
    if (data %in% names(standards)) {
      judge(data, "score, standards", ranked(runs, calibration = standards[[data]]), proteins)
    },
    judge(data, "joined Pearson", joined_pearson(runs, listed), proteins)
  )
}

sets <- human_sets()
show_table("Average precision on human data", do.call(rbind, Map(
  human, names(sets), sets,
  must = c(0.155, 0.160, 0.200, NA), goal = c(0.175, 0.185, 0.245, NA)
)))

arabidopsis <- read_sec("arabidopsis_mass")
arabidopsis <- arabidopsis[order(arabidopsis$identifier), ]
plant_run <- function(table) {
  gene <- function(ids) sub("[.;].*", "", ids)
  at <- match(gene(table[[1]]), gene(arabidopsis$identifier))
  data.frame(protein_id = gene(table[[1]]), mass_kda = arabidopsis[[2]][at], table[-1])
}
thesis <- lapply(paste0("gilbert2019_rep", 1:2), function(name) plant_run(read_sec(name)))
line <- sec_calibrate(slope = -3.464, intercept = 59.067, mass_unit = "Da")
published <- sec_network(thesis, calibration = line, method = "published", max_edges = Inf)
show_table("The published method on the thesis's two replicates", data.frame(
  pairs = nrow(published), high_confidence = sum(published$high_confidence), expected = 1631
))

# Plant complexes, model-labelled by patterns in the TAIR descriptions of a third study's file.
patterns <- c(
  proteasome_20s = "20S proteasome|proteasome (alpha|beta) subunit|N-terminal nucleophile amino",
  proteasome_19s = "26S proteasome|regulatory particle", cct = "TCP-1/cpn60",
  v_atpase = "vacuolar ATP synthase|ATPase, V[01]|vacuolar (H\\+-|proton )ATPase",
  ribosome = "^AT[1-5].*ribosomal protein", coatomer = "coatomer", cop9 = "COP9",
  eif3 = "initiation factor 3", clp = "CLP protease|caseinolytic protease",
  prohibitin = "prohibitin",
  complex_i = "NADH.(ubiquinone|dehydrogenase)|gamma carbonic anhydrase"
)
groups <- read.delim(data_file("sec", "mcbride2017_superdex_proteinGroups.txt.gz"), quote = "")
headers <- sub("^>", "", sub(";>.*", "", groups$Fasta.headers))
plant_gold <- do.call(rbind, Map(function(complex, pattern) {
  genes <- substr(grep(pattern, headers, ignore.case = TRUE, value = TRUE), 1, 9)
  data.frame(complex = rep(complex, length(genes)), protein_id = genes)
}, names(patterns), patterns))

plant <- function(data, runs, calibration) {
  proteins <- passing(runs)
  networks <- without_doubts(list(
    score = sec_network(runs, calibration = calibration, max_edges = Inf),
    published = sec_network(runs, calibration = calibration, method = "published", max_edges = Inf),
    joined_pearson = joined_pearson(runs, intersect(proteins, plant_gold$protein_id))
  ))
  data.frame(
    data,
    proteins = sum(proteins %in% plant_gold$protein_id),
    lapply(networks, average_precision, plant_gold, proteins)
  )
}
aryal <- read_sec("aryal2017")
show_table(
  "Average precision on Arabidopsis, against model-labelled complexes",
  plant("Gilbert", thesis, line),
  plant("Aryal", list(plant_run(aryal[1:21]), plant_run(aryal[c(1, 22:41)])), NULL)
)
