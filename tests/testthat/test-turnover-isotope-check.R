test_that("another isotope than the one named is noticed, and the right one is not doubted", {
  for (isotope in c("15N", "2H", "13C")) {
    enrichment <- if (isotope == "13C") 0.03 else 0.046
    series <- label_series(isotope = isotope, enrichment = enrichment)
    for (named in c("15N", "2H", "13C")) {
      said <- capture_warnings(labelled_fraction(series$x, series$design, named))
      if (named == isotope) expect_length(said, 0)
      if (named != isotope) expect_match(said, paste("like", isotope), all = FALSE)
    }
  }
})

test_that("the isotope is checked even if no protein has two peptides", {
  for (isotope in c("15N", "2H")) {
    series <- label_series(isotope = isotope)
    series$x$protein_id <- series$x$peptide
    other <- setdiff(c("15N", "2H"), isotope)
    said <- capture_warnings(labelled_fraction(series$x, series$design, other))
    expect_match(said, paste("like", isotope), all = FALSE)
    expect_no_warning(labelled_fraction(series$x, series$design, isotope))
  }
})

test_that("the few ions of real mouse albumin give away the isotope, but do not doubt its sites", {
  x <- read_isotopologues(shared_data("turnover", "d2ome_ALBU_MOUSE.Quant.csv"))
  design <- read_shared("turnover", "liver_design.tsv")
  expect_no_warning(labelled_fraction(x, design, "2H"))
  said <- capture_warnings(labelled_fraction(x[names(x) != "sites"], design[c("label", "time")]))
  expect_match(said, "like 2H", all = FALSE)
})
