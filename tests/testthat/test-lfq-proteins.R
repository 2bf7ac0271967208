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
