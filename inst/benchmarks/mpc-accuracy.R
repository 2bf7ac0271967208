# The MS1 screen against the authors' trees, and between seeds and cell lines.

source(system.file("benchmarks", "helpers.R", package = "proteoshift"))
source(system.file("benchmarks", "helpers-mpc.R", package = "proteoshift"))

target <- function(case, measured, must) data.frame(case = case, measured = measured, must = must)
agreement <- function(a, b) mpc_compare(a, b, n_permutations = 1)$test$correlation

authors <- lapply(c(ms1 = "ms1", msms = "msms"), function(name) {
  ours <- mpc_tree(authors_table(name, "module_treatment"))
  theirs <- authors_table(name, "tree")
  list(tree = ours, rows = rbind(
    target(paste(name, "nodes that differ"), sum(ours$support$members != theirs$members), "0"),
    target(paste(name, "largest AU difference"), max(abs(ours$support$au - theirs$au)), "< 0.1")
  ))
})
show_table(
  "The authors' matrices", authors$ms1$rows, authors$msms$rows,
  target("cophenetic correlation", agreement(authors$ms1$tree, authors$msms$tree), "0.625")
)

screens <- lapply(stats::setNames(nm = c("A549", "MCF7", "yeast")), public_screen)
run_seeds <- function(screen, method) {
  lapply(1:3, function(seed) {
    settings <- mpc_settings(n_boot = 0, n_reruns = 1)
    mpc_ms1(screen$x, screen$design, NULL, method, screen$scale, settings = settings, seed = seed)
  })
}
least_agreement <- function(runs) {
  min(utils::combn(3, 2, function(pair) agreement(runs[[pair[1]]], runs[[pair[2]]])))
}
whitened <- lapply(screens, run_seeds, "whitened")
consensus <- lapply(screens, run_seeds, "consensus")
published <- lapply(screens, run_seeds, "published")
column <- function(runs) {
  c(sapply(runs, least_agreement), agreement(runs$A549[[1]], runs$MCF7[[1]]))
}
show_table("Cophenetic correlation: the least of three seeds, and A549 against MCF7", data.frame(
  case = c(names(screens), "A549 against MCF7"),
  whitened = column(whitened), consensus = column(consensus),
  must = c(0.97, 0.97, 0.97, 0.8), published = column(published)
))
show_table("The nearest sample is a replicate", data.frame(
  case = names(screens),
  whitened = sapply(whitened, function(runs) runs[[1]]$overview$replicate_share),
  consensus = sapply(consensus, function(runs) runs[[1]]$overview$replicate_share),
  without_modules = sapply(consensus, function(runs) runs[[1]]$overview$direct_replicate_share)
))
