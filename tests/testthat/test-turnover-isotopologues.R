three <- c("LVNELTEFAK", "AGIALNDNFVK", "YGANVDGYSPIYEPK")

test_that("a shared peptide is told from a protein group", {
  with_ids <- function(ids, peptides = three, ...) {
    fit_peptides(peptides, edit = function(x) transform(x, protein_id = ids), ...)$reason
  }
  shared <- "shared peptide"
  expect_equal(with_ids(c("A", "A;B", "C;D")), c(NA, shared, NA))
  expect_equal(with_ids(c("A;B", "A;B", "A;B;C")), c(NA, NA, shared))
  expect_equal(with_ids(c("A", "B", "B"), c("AMDEK", "AmDEK", "LLDEK")), c(shared, shared, NA))
  expect_equal(with_ids(c("A", "A;B", NA), keep_shared = TRUE), c(NA, NA, "no protein"))
})

test_that("odd residues and modifications are marked and counted", {
  peptides <- c("LVUELTK", "LVOELTK", "LVXELTK", "LVsELTK", "LVcELmK")
  fit <- expect_note(fit_peptides(peptides), "1 unknown modification, 1 unknown residue")
  expect_equal(fit$valid, c(TRUE, TRUE, FALSE, FALSE, TRUE))
  expect_equal(fit$lpf, c(0.4, 0.4, NA, NA, 0.4))
})

test_that("a mods column is read in MassChroQ's notation", {
  fit <- fit_peptides(c("LVNEC[+57.02]TM[+15.99]K", "AAGLNK", "AAGCNK"), edit = function(x) {
    x$peptide[1] <- "LVNECTMK"
    transform(x, mods = c("5C:57.02|7M:15.99", "", "1C:57.02"))
  })
  expect_equal(fit$lpf, c(0.4, 0.4, NA))
})

test_that("the form of the table does not matter", {
  skip_if_not_installed("tibble")
  series <- turnover_series(5)
  expected <- fractions_of(series)
  untidy <- transform(series$x, sample = factor(sample), peptide = factor(peptide), i1 = paste(i1))
  for (x in list(tibble::as_tibble(series$x), data.table::as.data.table(series$x), rev(untidy))) {
    before <- data.table::copy(x)
    expect_equal(labelled_fraction(x, series$design[21:1, ], "15N", POSTER_ENRICHMENT), expected)
    expect_identical(x, before)
  }
})

test_that("bad tables and designs are refused", {
  series <- turnover_series(2)
  fit <- function(x = series$x, design = series$design) labelled_fraction(x, design, "15N", 0.06075)
  expect_refusal(fit(series$x[0, ]), "no rows")
  expect_refusal(fit(series$x[1:5]), "one column for each isotopologue")
  expect_refusal(fit(series$x[-2]), "lacks the column")
  expect_refusal(fit("a"), "must be a data.frame")
  expect_refusal(fit(transform(series$x, i2 = -1)), "value -1 in column \"i2\", row 1")
  expect_refusal(fit(transform(series$x, i2 = "many")), "must hold numbers")
  expect_refusal(fit(transform(series$x, peptide = I(as.list(peptide)))), "text or numbers")
  expect_refusal(fit(design = transform(series$design, label = paste0("z", label))), "No label")
  expect_refusal(fit(design = transform(series$design, time = -time)), "Count time from the start")
  expect_refusal(labelled_fraction(series$x), "design. is missing")
  expect_warning(fit(cbind(series$x, sites = 40)), "heavy water")
})

test_that("a table that names its isotope is fitted for that one", {
  series <- label_series(isotope = "2H", enrichment = 0.046)
  series$x$isotope <- "2H"
  expect_equal(fractions_of(series, 0.046)$lpf, series$lpf, tolerance = 0.02)
  expect_refusal(fractions_of(series, 0.046, isotope = "15N"), "extracted for 2H")
})
