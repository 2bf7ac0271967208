# Each peptide has two cysteines that carry `reagent`, which the table does not show.
cysteine_series <- function(reagent) {
  series <- label_series(
    times = c(2, 6, 16), edit = function(p) paste0("AC", reagent, "C", reagent, p)
  )
  series$x$peptide <- gsub("\\[[^]]*\\]", "", series$x$peptide)
  series
}
lpf_bias <- function(fit, series) abs(median(fit$lpf - series$lpf))

test_that("a bare cysteine is alkylated, unless the user says otherwise", {
  usual <- cysteine_series("[+57.02]")
  fit <- expect_note(fractions_of(usual, 0.06), "taken as carbamidomethyl\\.")
  expect_lt(lpf_bias(fit, usual), 0.002)
  expect_equal(
    envelope_parts(fit)$measured, unname(with(envelope_parts(fit), old + new)), tolerance = 0.02
  )
  expect_gt(lpf_bias(suppressWarnings(fractions_of(usual, 0.06, cysteine = "none")), usual), 0.02)
  other <- cysteine_series("[Propionamide]")
  expect_lt(lpf_bias(fractions_of(other, 0.06, cysteine = "Propionamide"), other), 0.002)
})

test_that("the envelopes show another reagent, or none", {
  reagents <- c(unmodified = "", methylthio = "[Methylthio]", nethylmaleimide = "[+125.048]")
  for (name in names(reagents)) {
    series <- cysteine_series(reagents[[name]])
    expect_lt(lpf_bias(expect_note(fractions_of(series, 0.06), name), series), 0.002)
  }
})

test_that("a few written reagents do not make the other cysteines unmodified", {
  series <- cysteine_series("[+57.02]")
  written <- series$x$protein_id == "P1"
  series$x$peptide[written] <- gsub("C", "C[+57.02]", series$x$peptide[written])
  expect_lt(lpf_bias(expect_note(fractions_of(series, 0.06), "carbamidomethyl"), series), 0.002)
})

test_that("envelopes that are all a little light do not pass for unmodified cysteines", {
  series <- label_series(
    times = c(0, 2), edit = function(p) paste0(c("AC[+57.02]", "A"), p)
  )
  series$x$peptide <- sub("[+57.02]", "", series$x$peptide, fixed = TRUE)
  channels <- paste0("i", 0:6)
  series$x[channels] <- Map(`*`, series$x[channels], 0.95^(0:6))
  expect_equal(suppressWarnings(fractions_of(series, 0.06))$cysteine[1], "Carbamidomethyl")
})
