test_that("all methods and both readings recover planted groups", {
  expect_same_groups(planted_result()$treatments$cluster, planted_screen$groups)
  consensus <- quick_screen(planted_screen, method = "consensus")
  expect_same_groups(consensus$treatments$cluster, planted_screen$groups)
  published <- quick_screen(planted_screen, method = "published")
  expect_same_groups(published$treatments$cluster, planted_screen$groups)
  scores <- with(published$associations, tapply(correlation, list(module, condition), identity))
  expect_equal(published$tree$height, hclust(as.dist(1 - cor(scores)), "average")$height)
  settings <- quick_settings(reading = "paper")
  paper <- quick_screen(planted_screen, method = "published", settings = settings)
  expect_same_groups(paper$treatments$cluster, planted_screen$groups)
})

test_that("the result depends on the seed alone, and leaves the caller's state", {
  withr::local_seed(5)
  state <- .Random.seed
  x <- data.table::copy(planted_screen$x)
  expect_identical(quick_screen(planted_screen, threads = 1), planted_result())
  expect_identical(quick_screen(planted_screen, threads = 5), planted_result())
  expect_false(identical(quick_screen(planted_screen, seed = 2)$sweep, planted_result()$sweep))
  expect_identical(.Random.seed, state)
  expect_identical(planted_screen$x, x)
})

test_that("every BiocParallel back end gives the identical result", {
  for (param in cluster_backends()) {
    expect_identical(quick_screen(planted_screen, BPPARAM = param), planted_result())
  }
})

test_that("the portable kernels give the same tree", {
  portable <- with_portable_kernels(quick_screen(planted_screen))
  expect_gt(cophenetic_correlation(portable$tree, planted_result()$tree), 0.98)
  expect_equal(portable$treatments$p_value, planted_result()$treatments$p_value)
})

test_that("the order of rows, the unit and the form of the table change nothing", {
  labels <- names(planted_screen$groups)
  distances <- function(result) as.matrix(cophenetic(result$tree))[labels, labels]
  turned <- list(x = planted_screen$x[400:1, ], design = planted_screen$design[21:1, ])
  turned$x[-(1:4)] <- turned$x[-(1:4)] * 1024
  expect_equal(distances(quick_screen(turned)), distances(planted_result()), tolerance = 1e-6)
  for (x in table_forms(planted_screen$x)) {
    result <- quick_screen(list(x = x, design = planted_screen$design))
    expect_equal(result$treatments, planted_result()$treatments)
  }
})

test_that("a table of proteins and its matrix give one screen, as does the chosen assay", {
  x <- as.matrix(new_result(planted_screen$x, "quant_table"))
  with_x <- function(x, ...) quick_screen(list(x = x, design = planted_screen$design), ...)
  proteins <- data.frame(protein_id = rownames(x), x)
  expect_identical(with_x(proteins), with_x(x))
  expect_refusal(with_x(x, assay = "raw"), "assay")
  skip_if_not_installed("SummarizedExperiment")
  both <- SummarizedExperiment::SummarizedExperiment(list(other = x^2, raw = x))
  expect_identical(with_x(both, assay = "raw"), with_x(x))
})

test_that("the published tree does not depend on the order of the design", {
  turned <- list(x = planted_screen$x, design = planted_screen$design[21:1, ])
  trees <- lapply(list(planted_screen, turned), function(screen) {
    quick_screen(screen, method = "published")$tree
  })
  expect_equal(trees[[1]]$height, trees[[2]]$height)
})

test_that("ratios and their logs give one result, in which 0 and negative values are data", {
  screen <- list(design = planted_screen$design[-(1:3), ])
  logs <- as.matrix(planted_result()$fold_changes[screen$design$label])
  rownames(logs) <- planted_result()$fold_changes$feature_id
  logs[1:20, 1] <- 0
  from_logs <- quick_screen(c(screen, list(x = logs)), control = NULL, scale = "log2_ratio")
  from_ratios <- quick_screen(c(screen, list(x = 2^logs)), control = NULL, scale = "ratio")
  expect_equal(from_logs$treatments, from_ratios$treatments)
  expect_equal(c(from_logs$overview$n_sparse, sum(from_logs$modules$n_missing)), c(0, 0))
})

test_that("degenerate screens give a finite result that prints and plots", {
  copies <- simulate_screen(30)
  copies$x <- copies$x[rep(1:30, 5), ]
  gappy <- simulate_screen(200)
  gappy$x[cbind(1:200, 4 + rep_len(1:21, 200))] <- NA
  screens <- list(
    two_treatments = simulate_screen(200, c(A = 1, B = 2)),
    no_replicates = simulate_screen(200, n_replicates = 1),
    three_samples = simulate_screen(200, c(A = 1, B = 2, C = 2), n_replicates = 1),
    no_noise = simulate_screen(200, own_share = 0.1, noise = 0),
    few_features = simulate_screen(16), copies = copies, no_complete_row = gappy
  )
  for (screen in screens) {
    for (options in list(list(), list(control = NULL, method = "published"))) {
      result <- suppressWarnings(do.call(quick_screen, c(list(screen), options)))
      expect_all_finite(result)
      expect_output(print(result), "MS1 screen")
      expect_false(any(grepl("\\bNaN?\\b|\\bNA\\b", summary(result)$finding)))
    }
  }
})

test_that("input that is no screen is refused", {
  with_x <- function(x) quick_screen(list(x = x, design = planted_screen$design))
  empty <- planted_screen$x
  empty[-(1:4)] <- NA_real_
  expect_refusal(with_x(planted_screen$x[0, ]), "Only 0 of 0")
  expect_refusal(with_x(planted_screen$x[1, ]), "of 1 feature")
  expect_refusal(with_x(empty), "Only 0 of 400")
  expect_refusal(with_x("features.tsv"), "quant table")
  expect_refusal(mpc_ms1(planted_screen$x), "design")
  expect_refusal(mpc_ms1(planted_screen$x, data.frame(label = "z", condition = "a")), "No label")
  expect_refusal(quick_screen(planted_screen, settings = list(group_by = "drug")), "drug")
  withr::local_options(proteoshift.max_memory_gb = 1e-4)
  expect_refusal(quick_screen(planted_screen), "400 features in 21 samples")
})

test_that("the same drugs give a like tree in two cell lines, from any seed", {
  trees <- Map(function(line, seed) {
    screen <- shared_screen(paste0("protargetminer_", line, ".csv.gz"), 1:5, "_.*")
    settings <- quick_settings(n_starts = 20, n_medoid_starts = 3, n_boot = 0)
    quick_screen(screen, control = NULL, scale = "ratio", settings = settings, seed = seed)$tree
  }, c("A549", "A549", "MCF7"), c(1, 2, 1))
  expect_gt(cophenetic_correlation(trees[[1]], trees[[2]]), 0.97)
  expect_gt(cophenetic_correlation(trees[[1]], trees[[3]]), 0.8)
})

test_that("the published method finds modules in a gut metaproteome", {
  screen <- shared_screen("pepfunk_peptides.csv.gz", 1, "_.*")
  expect_warning(result <- quick_screen(screen, method = "published"), "replicates of High")
  expect_equal(result$settings$quantile, 0)
  expect_gte(result$overview$n_modules, 3)
  expect_equal(result$treatments$condition[result$treatments$rank], c("High", "Low"))
  expect_all_finite(result)
})
