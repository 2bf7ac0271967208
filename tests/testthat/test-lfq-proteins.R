peptide_rows <- function(proteins, values, peptides = paste0("pep", seq_along(proteins))) {
  colnames(values) <- paste0("s", seq_len(ncol(values)))
  x <- data.frame(
    feature_id = paste0("ion", seq_along(proteins)), meta_peptide = peptides,
    meta_proteins = proteins, values
  )
  assign_species(x, pattern = c(a = "^A", b = "^B"))
}

test_that("MaxLFQ is the least-squares fit to the median ratios, scaled to the sum", {
  skip_if_not_installed("iq")
  values <- withr::with_seed(1, matrix(2^rnorm(48, 20), 12))
  values[c(1, 14, 15, 30, 47)] <- NA
  proteins <- rep(c("B1", "A1"), 6)
  result <- quantify_unshared(peptide_rows(proteins, values))
  own <- values[proteins == "A1", ]
  pairs <- combn(4, 2)
  ratios <- apply(pairs, 2, function(j) median(log2(own[, j[1]] / own[, j[2]]), na.rm = TRUE))
  steps <- t(apply(pairs, 2, function(j) replace(numeric(4), j, c(1, -1))))
  profile <- 2^c(0, qr.solve(steps[, -1], ratios))
  expected <- profile * sum(own, na.rm = TRUE) / sum(profile)
  expect_equal(unname(as.matrix(result)["A1", ]), expected, tolerance = 1e-6)
  expect_equal(quantify_unshared(peptide_rows(rev(proteins), values[12:1, ])), result)
})

test_that("samples that no peptide links get no ratio", {
  skip_if_not_installed("iq")
  values <- 1e6 * rbind(c(1, 2, NA, NA), c(NA, NA, 900, NA), c(NA, 3, 4, NA), c(NA, NA, NA, NA))
  x <- peptide_rows(c("A1", "A1", "B1", "B2"), values)
  result <- expect_note(quantify_unshared(x), "1 protein value is NA")
  expect_equal(unname(as.matrix(result)), values[c(1, 3, 4), ])
})

test_that("charge states neither count as peptides nor win a shared one", {
  proteins <- c("A1", "A1", "A1", "A2", "A2", "A1;A2", "B1", "A3", "B1")
  peptides <- c("P", "P", "P", "Q", "R", "S", "T", "U", "U")
  x <- peptide_rows(proteins, matrix(1e6 * 1:18, 9), peptides)
  result <- quantify_unshared(x, "sum")
  expect_equal(result$protein_id, c("A1", "A2", "B1"))
  expect_equal(result$n_peptides, c(1, 3, 1))
  expect_equal(shared_peptides(x)$shared, 1:6 == 6)
})

test_that("among equal proteins, the engine's first takes the peptides and keeps its gene", {
  x <- peptide_rows(c("A9;A0", "A9;A0", "B1;B2", "B2"), matrix(1e6 * 1:8, 4))
  x$gene <- c("nine", "nine;zero", "one;two", "two")
  result <- quantify_unshared(x, "sum")
  expect_equal(as.list(result)[c("protein_id", "gene")], list(
    protein_id = c("A9", "B2"), gene = c("nine", "two")
  ))
})

test_that("the precursors of two engines give the known ratios of a three-species mix", {
  skip_if_not_installed("iq")
  for (file in c("fragpipe_combined_ion.tsv.gz", "sage_lfq.tsv.gz")) {
    ions <- assign_species(read_features(shared_data("formats", file)))
    proteins <- quantify_unshared(ions, methionine = FALSE)
    values <- log2(as.matrix(proteins))
    mean_in <- function(name) rowMeans(values[, grep(name, colnames(values))], na.rm = TRUE)
    change <- tapply(mean_in("_A_") - mean_in("_B_"), proteins$species, median, na.rm = TRUE)
    expect_lt(max(abs(change[c("ECOLI", "YEAST")] - change[["HUMAN"]] - c(-2, 1))), 0.5)
  }
  evidence <- assign_species(read_features(shared_data("formats", "maxquant_evidence.txt.gz")))
  expect_gt(mean(evidence$species %in% c("HUMAN", "YEAST", "ECOLI")), 0.95)
})

test_that("oxidation that differs between samples is named, and can be left out", {
  plain <- paste0("PEPM", LETTERS[1:12], "K")
  ions <- function(share) {
    values <- 1e6 * rep(1:12, 3) * rbind(1, 1 - share, share)[rep(1:3, each = 12), ]
    data.frame(
      feature_id = c(sub("M", "A", plain), plain, sub("M", "M(ox)", plain)),
      meta_proteins = paste0("A", 1:12), species = "a", s1 = values[, 1], s2 = values[, 2]
    )
  }
  expect_no_warning(quantify_unshared(ions(c(0.1, 0.12)), "sum"))
  expect_warning(quantify_unshared(ions(c(0.1, 0.5)), "sum"), "50% in \"s2\"")
  clean <- expect_no_warning(quantify_unshared(ions(c(0.1, 0.5)), "robust", methionine = FALSE))
  expect_equal(clean$s1, clean$s2)
  expect_equal(clean$n_peptides, rep(1, 12))
})

test_that("the false calls of a real mix whose conditions differ in oxidation are cured", {
  skip_if_not_installed("iq")
  skip_if_not_installed("limma")
  ions <- assign_species(read_features(shared_data("formats", "fragpipe_combined_ion.tsv.gz")))
  design <- data.frame(label = sample_names(ions), condition = rep(c("A", "B"), each = 3))
  n_calls <- function(x) sum(lfq_test(lfq_ratio(x, method = "robust"), design, lfc = 0)$significant)
  expect_warning(with_methionine <- quantify_unshared(ions), class = "proteoshift_oxidation")
  expect_gt(n_calls(with_methionine), 15)
  expect_lt(n_calls(quantify_unshared(ions, methionine = FALSE)), 4)
})
