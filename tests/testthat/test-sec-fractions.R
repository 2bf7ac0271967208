test_that("fractions are read from names in numeric order", {
  expect_equal(fractions_from_names(c("F10", "F2", "f_1")), c(10, 2, 1))
  expect_equal(fractions_from_names(c("18_2_A", "19_2-A", "20_2_A")), 18:20)
  expect_equal(fractions_from_names(c("Bio1-F16", "Bio1-F17")), 16:17)
  expect_equal(fractions_from_names(c("inj7_F2", "inj9_F1", "inj8_F3")), c(2, 1, 3))
  expect_equal(fractions_from_names("rep2_F5"), 5)
  x <- profile_table(A = bell(10))
  run <- sec_runs(x[sort(names(x))])[[1]]
  expect_equal(run$fraction, 1:30)
  expect_identical(run$values, sec_runs(x)[[1]]$values)
})

test_that("names that leave the fractions open ask for a design", {
  unclear <- list(
    c("void", "F1"), c("A1", "A2", "B3"), c("r1_F1", "r1_F2", "r2_F3"), c("F1", "F01"),
    c("15_1_A", "15_2_A", "16_1_A"), c("1_5", "2_6"), c("7.5", "8.0", "8.5")
  )
  for (labels in unclear) expect_refusal(fractions_from_names(labels), "design")
})

test_that("a design's fractions may be text or factors, but must be whole", {
  samples <- function(fraction) data.frame(label = c("a", "b"), fraction)
  expect_equal(sample_fractions(samples(factor(c(10, 9))), "r"), c(10, 9))
  expect_equal(sample_fractions(samples(c("F10", "Frac-09")), "r"), c(10, 9))
  expect_refusal(sample_fractions(samples(c(1, 1.5)), "r"), "whole numbers")
  expect_refusal(sample_fractions(samples(c(1, NA)), "r"), "\"b\"")
})

test_that("only a step longer than the usual one is a gap", {
  expect_identical(follows_previous(c(2, 4, 6, 10)), c(FALSE, TRUE, TRUE, FALSE))
  expect_identical(follows_previous(3), FALSE)
})

test_that("McBride's interleaved replicates need a design, and then agree", {
  x <- read_proteins(shared_data("sec", "mcbride2017_superdex_proteinGroups.txt.gz"))
  expect_refusal(sec_candidates(x), "design")
  label <- colnames(as.matrix(x))
  design <- data.frame(label, fraction = substr(label, 1, 2), replicate = substr(label, 4, 4))
  expect_refusal(sec_candidates(x, design = design), "16_1_B")
  agreement <- sec_agreement(sec_candidates(x, design = design[label != "16_1_B", ]))
  expect_gt(agreement$same_class, 0.8)
})
