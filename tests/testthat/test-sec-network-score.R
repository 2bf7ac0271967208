experiment <- simulated_experiment(200, n_replicates = 2, n_rewired = 1)
runs <- lapply(c("control_1", "control_2"), single_run, experiment = experiment)
line <- sec_calibrate(experiment$standards$fraction, experiment$standards$mass_kda)

is_true_pair <- function(network) {
  complex <- stats::setNames(experiment$truth$complex, experiment$truth$protein_id)
  (complex[network$protein_a] == complex[network$protein_b]) %in% TRUE
}

mean_precision <- function(network) {
  true <- is_true_pair(network)
  mean((cumsum(true) / seq_along(true))[true])
}

# The help page's formula, on dense matrices.
dense_scores <- function(runs, ids) {
  z <- function(r) atanh(pmin(pmax(replace(r, is.na(r), 0), 0), 0.999))
  values <- lapply(runs, function(run) as.matrix(run[match(ids, run$protein_id), -(1:2)]))
  monomer <- line$slope[1] * log(experiment$x$mass_kda[match(ids, experiment$x$protein_id)])
  lead <- outer(monomer + line$intercept[1], 1:48, "-") / -line$slope[1]
  weights <- proportions(vapply(values, function(run) sum(!is.na(run)), numeric(1)))
  over_runs <- function(fun) Reduce(`+`, Map(function(run, w) w * fun(run), values, weights))
  windowed <- over_runs(function(run) {
    run[lead < 0.5] <- NA
    n <- tcrossprod(!is.na(run))
    (n >= 3) * n / (n + 10) * z(suppressWarnings(stats::cor(t(run), use = "pairwise")))
  })
  joined <- do.call(cbind, lapply(values, function(run) {
    faded <- replace(run, is.na(run), 0) * stats::plogis((lead - 0.4) / 0.3)
    sqrt(faded / pmax(apply(faded, 1, max), 1e-300))
  }))
  coelution <- (windowed + z(stats::cor(t(joined)))) / 2
  diag(coelution) <- 0
  nth <- function(rank) apply(coelution, 1, function(row) sort(row, decreasing = TRUE)[rank])
  circles <- pmax(coelution - nth(21), 0)
  diag(circles) <- nth(1) - nth(21) + 0.01
  shared <- tcrossprod(circles / sqrt(rowSums(circles^2)))
  assembly <- over_runs(function(run) {
    rowSums(run * pmax(lead, 0), na.rm = TRUE) / pmax(rowSums(run, na.rm = TRUE), 1)
  }) / over_runs(function(run) rowSums(!is.na(run)) > 0)
  evidence <- (coelution + 0.6 * shared) * sqrt(0.25 + outer(assembly, assembly, pmin)) /
    (1 + outer(nth(100), nth(100), "+") / 2)
  matrix(evidence / (1 + evidence), length(ids), dimnames = list(ids, ids))
}

test_that("the score is the documented one, also where runs have different proteins", {
  uneven <- list(runs[[1]][-(1:10), ], runs[[2]][-(11:30), ])
  network <- sec_network(uneven, calibration = line, max_edges = Inf)
  ids <- unique(c(network$protein_a, network$protein_b))
  expect_equal(network$score, dense_scores(uneven, ids)[as.matrix(network[1:2])], tolerance = 1e-9)
  seen <- vapply(uneven, function(run) {
    rowSums(!is.na(run[match(ids, run$protein_id), -(1:2)])) > 0
  }, logical(length(ids)))
  rownames(seen) <- ids
  together <- tcrossprod(seen)
  expect_equal(network$n_runs, together[as.matrix(network[1:2])])
  expect_equal(nrow(network), sum(together[upper.tri(together)] > 0))
})

test_that("planted complexes rank first, with or without standards", {
  expect_gt(mean_precision(sec_network(runs, calibration = line, max_edges = Inf)), 0.9)
  expect_gt(mean_precision(sec_network(runs, max_edges = Inf)), 0.9)
})

test_that("scores do not grow with the number of runs", {
  one <- sec_network(runs[[1]], calibration = line)
  expect_equal(sec_network(runs[c(1, 1, 1)], calibration = line)$score, one$score)
  two <- sec_network(runs, calibration = line)
  expect_lt(abs(mean(two$score[is_true_pair(two)]) - mean(one$score[is_true_pair(one)])), 0.01)
})

test_that("without masses or a usable line, whole profiles are scored, with a message", {
  no_masses <- expect_note(sec_network(runs[[1]][-2], max_edges = Inf), "no masses")
  expect_gt(mean_precision(no_masses), 5 * mean(is_true_pair(no_masses)))
  expect_identical(sec_network(runs[[1]][-2], calibration = line, max_edges = Inf), no_masses)
  flat <- transform(runs[[1]], mass_kda = with_seed(1, sample(mass_kda)))
  expect_identical(expect_note(sec_network(flat, max_edges = Inf), "no calibration"), no_masses)
  expect_refusal(sec_network(flat, method = "published"), "cannot be estimated")
  expect_note(sec_network(list(flat, runs[[2]])), "takes the other runs' mean")
})

test_that("a protein without a mass keeps its partners", {
  run <- runs[[1]]
  run$mass_kda[1] <- NA
  network <- expect_note(sec_network(run, calibration = line), "1 protein without a mass")
  expect_gt(sum(is_true_pair(network[network$protein_a == run$protein_id[1], ])), 2)
})

test_that("identical and flat profiles give finite scores, and ties are cut alike", {
  x <- rbind(t(replicate(130, bell(8))), 5e6, 5e6)
  rownames(x) <- sprintf("P%03d", 1:132)
  all <- sec_network(x, max_edges = Inf)
  expect_true(all(all$score >= 0 & all$score < 1))
  expect_identical(as.list(sec_network(x[132:1, ], max_edges = 99)), as.list(all[1:99, ]))
})

test_that("the score reaches its average precision on Scott's runs", {
  source(system.file("benchmarks", "helpers-sec-network.R", package = "proteoshift"), local = TRUE)
  masses <- read_shared("sec", "human_mass.tsv.gz")
  scott <- lapply(paste0("scott2017_SEC", 1:3, "_medium.tsv.gz"), function(file) {
    human_run(read_shared("sec", file), masses)
  })
  network <- without_doubts(sec_network(scott, max_edges = Inf))
  expect_gt(average_precision(network, read_shared("sec", "corum.tsv.gz"), passing(scott)), 0.245)
})

test_that("a complex whose band sharpens stays in that condition's network", {
  sharpen <- function(shapes) {
    shapes[1:4, ] <- rep(pmax(shapes[1, ]^8, 0.05 * (1:60 < 15)), each = 4)
    shapes
  }
  runs <- list(a = tetramer_run(edit = sharpen), b = tetramer_run(seed = 2))
  expect_false(any(scan_run(sec_runs(runs)[[1]])$passes[1:4]))
  network <- sec_network(runs, letter_design(runs), tetramer_standards())
  members <- runs$a$protein_id[1:4]
  inside <- network$protein_a %in% members & network$protein_b %in% members
  expect_identical(c(table(network$condition[inside])), c(a = 6L, b = 6L))
})
