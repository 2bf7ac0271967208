test_that("QC runs and blanks filter features, and are in no tree and no deep run", {
  design <- data.frame(condition = rep(c("DMSO", "A", "B", "C", "mix", "water"), each = 4))
  design$role <- rep(c("control", "sample", "qc", "blank"), c(4, 12, 4, 4))
  shifts <- with_seed(2, matrix(rnorm(1800, 0, 0.2), 300))[, rep(1:6, each = 4)]
  shifts[-(1:10), 21:24] <- -6
  shifts[11:20, 17:20] <- rep(c(-1, 1), each = 10)
  screen <- designed_screen(design, shifts, noise = 0.1)
  screen$x[101:300, 21:24] <- NA
  result <- quick_screen(screen, control = NULL)
  expect_equal(which(!result$feature_quality$kept), 1:20)
  expect_equal(with(result$overview, c(n_background, n_imprecise)), c(10, 10))
  qc <- log(screen$x[50, 17:20] / result$runs$size_factor[17:20])
  expect_equal(result$feature_quality$qc_cv[50], sqrt(exp(var(qc)) - 1))
  expect_equal(result$tree$labels, c("A", "B", "C"))
  expect_setequal(result$samples$condition[result$samples$deep_run], c("DMSO", "A", "B", "C"))
  expect_match(summary(result)$finding, "4 pooled QC runs and 4 blanks", all = FALSE)
  expect_equal(prepared_screen(screen, NULL, settings = list(quantile = 0))$counts$n_features, 300)
})

test_that("the histogram's bars hold a quarter of the values in each quartile", {
  bars <- intensity_table(gappy_values(2000, 5, 0.1))
  shares <- rowsum(bars$density * (bars$to_log2 - bars$from_log2), bars$quartile)
  expect_equal(c(shares), rep(0.25, 4), tolerance = 0.02)
})

test_that("in a real screen of eight batches, animals group by species once QC runs are used", {
  runs <- read_shared("mpc", "mtbls79_samples.tsv.gz")
  x <- as.matrix(read_shared("mpc", "mtbls79_values.tsv.gz")[seq(1, 2488, 5), runs$label])
  design <- with(runs, data.frame(
    label,
    condition = ifelse(Class == "QC", "QC", Class2), batch = Batch, run_order = order
  ))
  found <- whitened_screen(list(x = x, design = design), NULL)
  expect_equal(found$quality[c("n_qc", "drift_from")], list(n_qc = 38, drift_from = "qc"))
  species <- substr(rownames(found$correlation), 1, 1)
  names(species) <- rownames(found$correlation)
  expect_gt(mean(average_precision(1 - found$correlation, species)), 0.9)
})

test_that("a failed run is named, but a treatment that is noisy throughout is not", {
  design <- data.frame(condition = rep(c("DMSO", LETTERS[1:5]), each = 3))
  with_noisy <- function(runs) {
    extra <- with_seed(2, matrix(rnorm(300 * 18, 0, 2), 300)) * rep(1:18 %in% runs, each = 300)
    designed_screen(design, extra)
  }
  expect_warning(result <- quick_screen(with_noisy(5)), "may have failed: s5\\.")
  expect_match(summary(result)$finding, "failed: s5\\.", all = FALSE)
  expect_null(failed_runs_finding(whitened_screen(with_noisy(4:6))$runs))
})
