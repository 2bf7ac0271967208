pairs_by_cor <- function(values, min_r, min_overlap, reference = values) {
  r <- suppressWarnings(stats::cor(t(reference), use = "pairwise.complete.obs"))
  n <- tcrossprod(!is.na(values))
  at <- which(lower.tri(r) & r >= min_r & n >= min_overlap, arr.ind = TRUE)
  ids <- rownames(values)
  data.frame(protein_a = ids[at[, 2]], protein_b = ids[at[, 1]], r = r[at], n = as.integer(n[at]))
}

expect_same_pairs <- function(pairs, expected) {
  expect_gt(nrow(expected), 0)
  expect_identical(as.list(pairs)[c(1, 2, 4)], as.list(expected)[c(1, 2, 4)])
  expect_lt(max(abs(pairs$r - expected$r)), 1e-10)
}

expect_like_cor <- function(values, min_r, min_overlap = 3, reference = values) {
  for (zeros in c("missing", "zero")) {
    filled <- function(x) if (zeros == "zero") replace(x, is.na(x), 0) else x
    expected <- pairs_by_cor(filled(values), min_r, min_overlap, filled(reference))
    pairs <- function() pairwise_pearson(values, NULL, min_r, min_overlap, zeros)
    expect_same_pairs(pairs(), expected)
    expect_same_pairs(with_portable_kernels(pairs()), expected)
  }
}

test_that("r equals stats::cor() for any number of fractions", {
  for (fractions in c(3, 5, 63, 64, 65, 129, 1001)) {
    expect_like_cor(random_profiles(37, fractions, missing = 0.25), min_r = -1)
  }
  expect_like_cor(random_profiles(5, 1e5), min_r = -1)
})

test_that("the screen loses no pair at any threshold", {
  for (min_r in c(-0.4, 0, 0.3, 0.7, 0.95)) expect_like_cor(random_profiles(150, 12), min_r)
  values <- random_profiles(40, 20)
  for (zeros in c("missing", "zero")) {
    r <- sort(pairwise_pearson(values, min_r = -1, zeros = zeros)$r, decreasing = TRUE)
    for (rank in c(1, 7, 50, 400)) {
      expect_equal(nrow(pairwise_pearson(values, min_r = r[rank], zeros = zeros)), rank)
    }
  }
})

test_that("huge offsets, towering peaks and extreme scales do no harm", {
  values <- round(random_profiles(70, 30) / 1e3) + 1
  towering <- values
  towering[cbind(1:70, rep_len(1:30, 70))] <- 10^rep_len(c(9, 12, 15, 30, 100), 70)
  sunken <- values + 1e11
  sunken[cbind(1:70, rep_len(1:30, 70))] <- 1 + 1:70 / 71
  for (min_r in c(-1, 0.5)) {
    expect_like_cor(values + 1e10, min_r)
    expect_like_cor(towering, min_r)
    expect_like_cor(sunken, min_r)
    expect_like_cor(values * 10^rep_len(c(-300, 0, 300), 70), min_r, reference = values)
  }
  expect_same_pairs(pairwise_pearson(values + 1e15, min_r = 0.2), pairs_by_cor(values, 0.2, 5))
})

test_that("constant profiles have no r, and proportional ones exactly 1", {
  values <- rbind(flat = 0.1, a = c(1, 5, 2, 8, 3, NA), b = c(1, 5, 2, 8, 3, 9) / 7, none = NA)
  values <- rbind(values, flat_where_shared = c(rep(0.3, 5), NA))
  pairs <- pairwise_pearson(values, min_r = -1)
  expect_equal(as.list(pairs), list(protein_a = "a", protein_b = "b", r = 1, n = 5L))
  expect_identical(pairwise_pearson(values, min_r = 1), pairs)
})

test_that("threads, row order and the table's form change nothing", {
  values <- random_profiles(120, 15)
  table <- data.frame(protein_id = rownames(values), replace(values, is.na(values), 0))
  pairs <- pairwise_pearson(values, threads = 1)
  for (form in table_forms(table)) expect_identical(pairwise_pearson(form, threads = 3), pairs)
  expect_setequal(pair_names(pairwise_pearson(values[120:1, 15:1])), pair_names(pairs))
  expect_identical(values, random_profiles(120, 15))
})

test_that("candidates bring the window and the confidence", {
  values <- random_profiles(60, 70, missing = 0.6)
  colnames(values) <- paste0("F", 11:80)
  candidates <- data.frame(
    protein_id = rownames(values), peak_fraction = rep_len(11:14, 60),
    expected_fraction = c(5, 200, 23:80), class = rep_len(c("complex", "complex", "monomer"), 60)
  )
  complex <- candidates$class == "complex"
  inside <- replace(values, col(values) + 10 > candidates$expected_fraction, NA)[complex, ]
  windowed <- pairwise_pearson(values[, 70:1], candidates[60:1, ], 0, correlate = "window")
  expect_same_pairs(windowed, pairs_by_cor(inside, 0, 5))

  pairs <- pairwise_pearson(values, candidates, 0, high_r = 0.4)
  expected <- pairs_by_cor(values[complex, ], 0, 5)
  n_window <- tcrossprod(!is.na(inside))[as.matrix(expected[1:2])]
  expect_same_pairs(pairs, expected[n_window >= 5, ])
  expect_equal(pairs$n_window, n_window[n_window >= 5])
  peak <- stats::setNames(candidates$peak_fraction, candidates$protein_id)
  expect_equal(pairs$peak_distance, unname(abs(peak[pairs$protein_a] - peak[pairs$protein_b])))
  expect_equal(pairs$high_confidence, pairs$r >= 0.4 & pairs$peak_distance <= 1)
  expect_output(print(pairs), "of high confidence")
  expect_output(print(pairs["r"]), "pairs")

  expect_refusal(pairwise_pearson(values, rbind(candidates, candidates)), "several rows")
  expect_refusal(pairwise_pearson(values, candidates[-2]), "peak_fraction")
  expect_refusal(pairwise_pearson(values, transform(candidates, peak_fraction = NA)), "needs its")
  expect_refusal(pairwise_pearson(values[1:2, ], candidates[3:9, ]), "No protein")
  expect_note(pairwise_pearson(values[-1, ], candidates), "Left out 1 candidate")
  expect_named(pairwise_pearson(values, candidates[!complex, ]), names(pairs))
})

test_that("the thesis's rule gives the known counts on its own data", {
  expected <- list(c(93539, 19645), c(268381, 47930))
  runs <- gilbert_replicates()
  for (replicate in 1:2) {
    run <- runs[[replicate]]
    pairs <- pairwise_pearson(run, sec_candidates(run, thesis_line()))
    counts <- c(nrow(pairs), sum(pairs$high_confidence))
    expect_lt(max(abs(counts / expected[[replicate]] - 1)), 0.01)
  }
})

test_that("degenerate input gives an empty result or a clear error", {
  values <- random_profiles(6, 8)
  empty <- list(protein_a = character(), protein_b = character(), r = numeric(), n = integer())
  for (x in list(values[0, ], values[1, , drop = FALSE], values * NA)) {
    expect_identical(as.list(pairwise_pearson(x)), empty)
    expect_identical(as.list(pairwise_pearson(x, zeros = "zero")), empty)
  }
  expect_warning(pairwise_pearson(values[, 1:3]), "only 3 fractions")
  design <- data.frame(label = colnames(values), replicate = 1:2)
  expect_note(pairwise_pearson(values, design = design), "several runs")
  expect_refusal(pairwise_pearson("a"), "must be a quant table")
  expect_refusal(pairwise_pearson(values, min_r = 70), "min_r")
  expect_refusal(pairwise_pearson(values, min_overlap = 1), "min_overlap")
  expect_refusal(pairwise_pearson(values, correlate = "window"), "needs `candidates`")
})

test_that("a result that cannot fit is refused, and a smaller one is not", {
  values <- random_profiles(1500, 30)
  withr::local_options(proteoshift.max_memory_gb = 0.01)
  withr::local_seed(4)
  state <- .Random.seed
  expect_refusal(pairwise_pearson(values, min_r = -1), "Raise `min_r`")
  expect_gt(nrow(pairwise_pearson(values, min_r = 0.9)), 0)
  expect_identical(.Random.seed, state)
  expect_refusal(check_pairs_fit(3e9, 0, "Ask for less."), "more than a data.frame")
  expect_refusal(
    run_kernel(cpp_pairwise_pearson(
      values, rownames(values), rep(30L, 1500), 0, 5, FALSE, 9, kernel_context()
    )),
    "out of memory"
  )
})

test_that("columns that are not one run's fractions are pointed out", {
  x <- profile_table(a = bell(10), b = bell(11))
  expect_warning(pairwise_pearson(cbind(x, Total = 1:2)), "\"Total\"")
  expect_note(pairwise_pearson(cbind(x, again = x[-(1:2)])), "several runs")
  expect_no_condition(pairwise_pearson(x))
})
