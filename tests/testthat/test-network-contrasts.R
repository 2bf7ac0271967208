# Networks for a simulated study. Each specimen, subject and batch has edges of its own, which all
# its runs share; treated runs have `n_bridges` more.
study_networks <- function(design, n_bridges, seed) {
  truth <- simulated_networks(
    n_complexes = 25, n_bridges = n_bridges, n_replicates = nrow(design), seed = seed
  )
  withr::local_seed(seed)
  ids <- unique(truth$x[[1]]$protein_a)
  own_edges <- function(source) {
    edges <- lapply(unique(source), function(one) {
      data.frame(protein_a = sample(ids, 12), protein_b = sample(ids, 12))
    })
    edges[match(source, unique(source))]
  }
  shared <- lapply(design[intersect(c("specimen", "subject", "batch"), names(design))], own_edges)
  runs <- truth$x[seq_len(nrow(design)) + nrow(design) * (design$condition == "B")]
  runs <- do.call(Map, c(list(rbind, runs), unname(shared)))
  list(x = stats::setNames(runs, design$label), bridges = truth$bridges)
}

test_that("p-values hold with repeat injections, pairs, batches and repeated subjects", {
  for (design in study_designs()[c("injections", "pairs", "batches", "subjects")]) {
    share <- vapply(1:4, function(seed) {
      result <- rewiring_test(study_networks(design, 0, seed)$x, design)
      mean(result$p_value < 0.05, na.rm = TRUE)
    }, numeric(1))
    expect_lte(mean(share), 0.07)
    truth <- study_networks(design, 8, 1)
    result <- rewiring_test(truth$x, design)
    expect_gte(mean(result$p_value[match(truth$bridges, result$protein_id)] < 0.05), 0.5)
  }
})

test_that("a subject pairs runs as `paired` does, in any order of the design", {
  truth <- simulated_networks(n_complexes = 10, n_replicates = 11)
  paired <- rewiring_test(truth$x, truth$design, paired = TRUE)
  design <- transform(truth$design, subject = paste0("mouse", replicate))
  design$role <- ifelse(design$condition == "control", "control", "sample")
  expect_equal(rewiring_test(truth$x, design[22:1, ]), paired)
})

test_that("blocks that leave nothing to exchange are refused, and lone runs are named", {
  truth <- simulated_networks(n_complexes = 10)
  test <- function(...) rewiring_test(truth$x, cbind(truth$design, ...))
  expect_refusal(test(batch = rep(1:2, each = 3)), "batch is confounded")
  expect_refusal(test(batch = c(1, 2, 2, 1, 3, 3)), "Too few runs")
  expect_refusal(test(specimen = c(1, 1, 1, 2, 3, 4)), "only one run, specimen")
  expect_note(test(batch = c(1, 1, 2, 1, 1, 1)), "1 replicate has no partner")
  expect_warning(test(run_order = 1:6), class = "proteoshift_confounded_drift")
})
