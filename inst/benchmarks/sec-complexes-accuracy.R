# Complexes, changes in elution and pairs on public data, each against its target. The scoring is
# that of tools/scores.R beside the data. No size standards are used.
#
# The weights that rank complexes were fitted on the first five data sets, and the constants of the
# profile test chosen on Gorka's runs with seeds up to 13. Seeds 21 to 23 had no part in that.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-sec-network.R", package = "proteoshift"))
source(data_file("..", "tools", "scores.R"))

read_runs <- function(...) sapply(paste0(...), read_sec, simplify = FALSE)

as_profiles <- function(run) {
  values <- as.matrix(run[grep("^F[0-9]+$", names(run))])
  dimnames(values) <- list(run[[1]], colnames(values))
  values <- replace(values, is.na(values), 0)
  values[rowSums(values) > 0, ]
}

human <- human_sets()
sets <- c(human[1:3], list(
  Connelly = read_runs("connelly_", 1:2), Gels = read_runs("scottbn_medium_", 1:3),
  `Scott heavy` = human[[4]], `Gels heavy` = read_runs("scottbn_heavy_", 1:3),
  Worm = read_runs("worm_", 1:4)
))
corum <- read_sec("corum")
complexes <- do.call(rbind, Map(function(data, runs) {
  gold <- if (data == "Worm") read_sec("worm_complexes") else corum
  found <- without_doubts(sec_complexes(runs, known = gold))
  matched <- vapply(c(100, 400), function(most) {
    matched_complexes(
      split(found$protein_id, found$complex), split(gold$protein_id, gold[[1]]),
      lapply(runs, as_profiles), most
    )
  }, numeric(1))
  judged <- found[!is.na(found$match) & is.na(found$variant_of), ]
  judged <- judged[judged$protein_id %in% gold$protein_id, ]
  right <- paste(judged$match, judged$protein_id) %in% paste(gold[[1]], gold$protein_id)
  core <- judged$membership == "core"
  data.frame(
    data,
    best_100 = matched[1], best_400 = matched[2], precision_100 = summary(found)$precision[100],
    core_right = mean(right[core]), by_peak = sum(!core), by_peak_right = sum(right[!core])
  )
}, names(sets), sets))
show_table("Known complexes that are matched one to one", complexes)

gorka <- lapply(read_runs("gorka_day_", 1:4), as_profiles)
halves <- list(3:4, c(2, 4), 2:3)
called <- function(runs, after, test) {
  design <- data.frame(label = names(runs), condition = ifelse(1:4 %in% after, "after", "before"))
  change <- elution_change(runs, design, test = test, control = "before")
  change$protein_id[change$significant %in% TRUE]
}
moves <- function(test, seeds) {
  counts <- rowSums(mapply(function(after, seed) {
    planted <- plant_moves(gorka, after, seed)
    calls <- called(planted$runs, after, test)
    c(sum(calls %in% planted$moved), length(calls), length(planted$moved))
  }, rep(halves, length(seeds)), rep(seeds, each = 3)))
  data.frame(
    test,
    seeds = toString(seeds), found = counts[1] / counts[3], false = 1 - counts[1] / counts[2],
    null_calls = sum(lengths(lapply(halves, called, runs = gorka, test = test)))
  )
}
profile <- moves("profile", 1:3)
show_table("Planted moves", moves("centre", 1:3), profile, moves("profile", 21:23))

# Do the measures of change single out the proteins that the authors found to change (Heusel et al.
# 2020)? The two conditions have one mean profile each, so there is no test.
hela <- stats::setNames(human$HeLa, c("interphase", "mitosis"))
design <- data.frame(label = names(hela), condition = names(hela))
networks <- sec_network(hela, design)
central <- do.call(betweenness_change, unname(split(networks, networks$condition)))
moved <- elution_change(hela, design, test = "profile", control = "interphase")
published <- read_sec("heusel2020_published")
published <- published[published$protein_id %in% moved$protein_id[moved$status == "both"], ]
changed <- published$pBHadj < 0.05 & abs(published$medianLog2FC) >= 1
auc <- function(result, column) {
  size <- abs(result[[column]][match(published$protein_id, result$protein_id)])
  ranks <- rank(size, na.last = NA)
  true <- changed[!is.na(size)]
  (mean(ranks[true]) - (sum(true) + 1) / 2) / sum(!true)
}
show_table("Area under the ROC curve for the authors' changed proteins", data.frame(
  n = length(changed), changed = sum(changed), betweenness = auc(central, "change"),
  centre = auc(moved, "change"), moved_share = auc(moved, "moved_share")
))

# Known pairs among the best 500 that the gold standard can judge, from spectral counts. Scaling the
# counts hides that they are counts.
worm <- read_sec("worm_complexes")
together <- share_complex(worm, unique(worm$protein_id))
known_pairs <- function(runs) {
  ends <- as.matrix(sec_network(runs, max_edges = 3e5)[1:2])
  sum(together[utils::head(ends[rowSums(array(ends %in% worm$protein_id, dim(ends))) == 2, ], 500)])
}
counts <- lapply(sets$Worm, as_profiles)
show_table("Known pairs among the best 500 from spectral counts", data.frame(
  as_counts = known_pairs(counts), as_intensities = known_pairs(lapply(counts, `*`, 1000))
))

precisions <- vapply(human[1:3], function(runs) {
  network <- without_doubts(sec_network(runs, max_edges = Inf))
  average_precision(network, corum, passing(runs))
}, numeric(1))

show_table("Against the targets", data.frame(
  measure = c(
    paste("Complexes matched by the best", c(100, 400)), "Planted moves found",
    "False among those calls", "Calls between null halves",
    paste("Average precision of pairs,", names(precisions))
  ),
  measured = as.character(round(c(
    colSums(complexes[1:5, 2:3]), unlist(profile[c("found", "false", "null_calls")]), precisions
  ), 3)),
  must = as.character(c(110, 220, 0.8, 0.08, 6, 0.216, 0.229, 0.255)),
  goal = as.character(c(140, 280, 0.95, 0.05, 1, 0.25, 0.26, 0.29))
))
