# Do the error estimates hold? A cut is chosen on half of CORUM and judged on the other half, and
# sec_complex_test() is run on complexes whose proteins were shuffled.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-sec-network.R", package = "proteoshift"))
set.seed(1)
corum <- read_sec("corum")
sets <- human_sets()[1:3]

precision_on <- function(network, complexes) {
  proteins <- unique(complexes$protein_id)
  ends <- cbind(match(network$protein_a, proteins), match(network$protein_b, proteins))
  mean(share_complex(complexes, proteins)[ends], na.rm = TRUE)
}

# A complex that has most of its subunits in a larger one follows that into its half; otherwise the
# ribosome would be on both sides.
membership <- unclass(table(corum$complex_id, corum$protein_id))
membership <- membership[order(-rowSums(membership)), ]
overlap <- tcrossprod(membership)
leader <- max.col(overlap / diag(overlap) > 0.5, "first")
while (any(leader != leader[leader])) leader <- leader[leader]

held_out <- function(network, targets = c(0.5, 0.8)) {
  in_first <- corum$complex_id %in% rownames(membership)[(runif(length(leader)) < 0.5)[leader]]
  validated <- sec_validate(network, corum[in_first, ])
  cuts <- expand.grid(target = targets, cut_by = c("precision_low", "precision"))
  cuts[c("edges", "reached")] <- t(mapply(function(target, column) {
    kept <- validated[validated[[column]] >= target, ]
    c(nrow(kept), precision_on(kept, corum[!in_first, ]))
  }, cuts$target, as.character(cuts$cut_by)))
  cuts
}

networks <- lapply(sets, function(runs) without_doubts(sec_network(runs, max_edges = 1e5)))
show_table("Precision on the complexes left out, in 30 splits", do.call(rbind, Map(
  function(data, network) {
    splits <- do.call(rbind, replicate(30, held_out(network), simplify = FALSE))
    do.call(rbind, by(splits, splits[c("target", "cut_by")], function(cuts) {
      data.frame(
        data, cuts[1, c("cut_by", "target")],
        median_edges = median(cuts$edges), median_reached = median(cuts$reached, na.rm = TRUE),
        lowest_reached = min(cuts$reached, na.rm = TRUE),
        splits_that_hold = sum(cuts$reached >= cuts$target, na.rm = TRUE),
        splits_without_edges = sum(is.na(cuts$reached))
      )
    }))
  }, names(networks), networks
)))

show_table("Precision against all of CORUM at fixed scores", do.call(rbind, Map(
  function(data, network) {
    cuts <- c(from_0.55 = 0.55, from_0.6 = 0.6, from_0.65 = 0.65, from_0.7 = 0.7)
    data.frame(
      data,
      edges_from_0.55 = sum(network$score >= 0.55),
      lapply(cuts, function(cut) precision_on(network[network$score >= cut, ], corum))
    )
  }, names(networks), networks
)))

proteins <- unique(corum$protein_id)
shuffled <- transform(corum, protein_id = sample(proteins)[match(protein_id, proteins)])
show_table("Complexes beyond their decoys, at FDR 0.05", do.call(rbind, Map(function(data, runs) {
  real <- without_doubts(sec_complex_test(runs, corum))
  null <- without_doubts(sec_complex_test(runs, shuffled))
  data.frame(
    data,
    tested = sum(real$valid), significant = sum(real$significant),
    shuffled_significant = sum(null$significant),
    shuffled_p_below_0.05 = mean(null$p_value < 0.05, na.rm = TRUE)
  )
}, names(sets), sets)))
