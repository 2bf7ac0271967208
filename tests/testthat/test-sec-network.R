experiment <- simulated_experiment(160, n_replicates = 2, n_rewired = 1)
network_of <- function(x = experiment$x, ...) {
  sec_network(x, experiment$design, experiment$standards, ...)
}

test_that("each condition gets its own ranked network", {
  for (method in c("score", "published")) {
    network <- network_of(method = method)
    expect_named(network[1:4], c("protein_a", "protein_b", "condition", "score"))
    expect_equal(unique(network$condition), c("control", "treated"))
    treated <- network[network$condition == "treated", ]
    expect_false(is.unsorted(-treated$score))
    expect_equal(anyDuplicated(pair_names(treated)), 0)
    runs <- lapply(c("treated_1", "treated_2"), single_run, experiment = experiment)
    alone <- sec_network(runs, calibration = experiment$standards, method = method)
    expect_identical(as.list(alone[-3]), as.list(treated[names(alone)[-3]]))
    expect_output(print(network), "edges \\(control [0-9,]+, treated")
    expect_output(print(network["score"]), "SEC network")
  }
})

test_that("max_edges and min_score give the top of the full ranking", {
  for (method in c("score", "published")) {
    all <- network_of(method = method, max_edges = Inf)
    place <- stats::ave(all$score, all$condition, FUN = seq_along)
    for (most in c(1, 40, 150)) {
      top <- expect_note(network_of(method = method, max_edges = most), "kept the best")
      expect_identical(as.list(top), as.list(all[place <= most, ]))
    }
    cut <- network_of(method = method, min_score = 0.75)
    expect_identical(as.list(cut), as.list(all[all$score >= 0.75, ]))
  }
  all <- network_of(max_edges = Inf)
  expect_identical(as.list(network_of()), as.list(all[all$score >= 0.55, ]))
})

test_that("the default network is sparse enough for modules and betweenness", {
  network <- network_of()
  conditions <- split(network, network$condition)
  expect_lt(nrow(conditions$control), choose(160, 2) / 10)
  change <- betweenness_change(conditions$control, conditions$treated)
  expect_gt(max(change$betweenness_after, na.rm = TRUE), 0)
  expect_gt(length(unique(network_modules(conditions$control)$module)), 4)
})

test_that("threads, row order, units and the table's form change nothing", {
  for (method in c("score", "published")) {
    network <- network_of(method = method, threads = 1)
    expect_identical(network_of(method = method, threads = 5), network)
    expect_equal(network_of(experiment$x[160:1, ], method = method), network, tolerance = 1e-12)
    expect_equal(with_portable_kernels(network_of(method = method)), network, tolerance = 1e-10)
  }
  network <- network_of()
  scaled <- experiment$x
  scaled[experiment$design$label] <- scaled[experiment$design$label] * 10^(seq_len(160) %% 7)
  expect_equal(network_of(scaled), network, tolerance = 1e-10)
  for (form in table_forms(experiment$x)[1:4]) expect_identical(network_of(form), network)
})

test_that("BiocParallel's workers give identical networks", {
  backends <- cluster_backends()
  for (method in c("score", "published")) {
    network <- network_of(method = method)
    for (backend in backends) {
      expect_identical(network_of(method = method, BPPARAM = backend), network)
    }
  }
})

test_that("a bare table and a FASTA file give a network in three calls", {
  run <- single_run(simulated_experiment(300, n_fractions = 60, n_replicates = 1))
  table <- withr::local_tempfile(fileext = ".csv")
  fasta <- withr::local_tempfile(fileext = ".fasta")
  utils::write.csv(stats::setNames(run[-2], c("ID", paste0("F", 1:60))), table, row.names = FALSE)
  writeLines(paste0(">", run$protein_id, "\n", strrep("L", round(run$mass_kda / 0.11316))), fasta)
  network <- expect_note(sec_network(add_annotation(read_proteins(table), fasta)), "from its data")
  expect_gt(mean(pair_names(network) %in% pair_names(sec_network(run))), 0.98)
})

test_that("degenerate input gives an empty network with a warning, or a clear error", {
  run <- single_run(experiment)
  empty <- run
  empty[-(1:2)] <- NA_real_
  for (method in c("score", "published")) {
    for (x in list(run[0, ], run[1, ], empty, run[1:4])) {
      warnings <- capture_warnings(network <- sec_network(x, NULL, experiment$standards, method))
      expect_match(warnings, "has no edges", all = FALSE)
      expect_equal(nrow(network), 0)
      expect_type(network$protein_a, "character")
      expect_equal(nrow(summary(network)), 0)
    }
  }
  expect_refusal(sec_network(1), "must be a quant table")
  expect_refusal(sec_network(run, method = "best"), "method")
  expect_refusal(sec_network(run, max_edges = 0), "max_edges")
  expect_refusal(sec_network(run, min_score = 55), "min_score")
  expect_refusal(sec_network(run, min_r = 0.9), "Only .*published")
  expect_refusal(sec_network(run, thread = 1), "no argument \"thread\"")
  expect_refusal(sec_network(run, data.frame(label = "other")), "No label")
  renamed <- transform(run, protein_id = tolower(protein_id))
  expect_warning(sec_network(list(run, renamed)), "Under half of the identifiers")
})

test_that("a ranking that cannot fit is refused", {
  withr::local_options(proteoshift.max_memory_gb = 1e-3)
  expect_refusal(network_of(max_edges = Inf), "Lower `max_edges`")
  expect_equal(nrow(network_of(max_edges = 50)), 100)
})
