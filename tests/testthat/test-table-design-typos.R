typo_study <- function(condition = rep(c("control", "treated"), each = 3), ...) {
  design <- data.frame(label = paste0("s", seq_along(condition)), condition, ...)
  x <- withr::with_seed(1, matrix(2^rnorm(200 * nrow(design), 20), 200))
  dimnames(x) <- list(paste0("P", 1:200), design$label)
  list(x = x, design = design)
}

test_that("a misspelt column of the design is named, with what was probably meant", {
  skip_if_not_installed("limma")
  study <- typo_study(speciman = c(1, 1, 2, 3, 3, 4))
  expect_warning(lfq_test(study$x, study$design), "speciman.*specimen")
  for (name in c("Subjects", "bacth", "run_ordr")) {
    design <- typo_study()$design
    design[[name]] <- 1:6
    expect_warning(resolve_experiment(as_design(design)), name, class = "proteoshift_design_typo")
  }
})

test_that("other columns, and a twin of a column that is there, get no warning", {
  design <- typo_study(
    species = "a", match = 1:6, patch = 1:6, line = 1:6, dose = 1, subject = 1:6, subjects = 1:6
  )$design
  expect_no_warning(resolve_experiment(as_design(design)))
})

test_that("a single run whose condition is misspelt is named", {
  resolve <- function(...) resolve_experiment(as_design(typo_study(c("a", "a", ...))$design))
  for (typo in c("traeted", "treted", "treatted", "trested")) {
    expect_warning(resolve("treated", "treated", typo), typo, class = "proteoshift_design_typo")
  }
  expect_no_warning(resolve("nitrate", "nitrate", "nitrite", "nitrite"))
  expect_no_warning(resolve("drug_a", "drug_a", "drug_b"))
  expect_no_warning(resolve("mutantA", "mutantA", "mutantB"))
  expect_no_warning(resolve("day10_wt", "day10_wt", "day20_wt"))
  expect_no_warning(resolve("treated", "treated", "untreated"))
})

test_that("a control without a column of conditions names that column", {
  design <- as_design(data.frame(label = c("a", "b"), conditon = c("wt", "ko")))
  expect_error(reference_condition("wt", design$condition, run_roles(design)), "no column")
})

test_that("the SEC functions name a misspelt column too", {
  source(system.file("scripts", "simulate-sec.R", package = "proteoshift"), local = TRUE)
  sec <- simulate_sec(n_proteins = 60)
  sec$design$subjekt <- sec$design$replicate
  expect_warning(sec_quality(sec$x, sec$design), "subjekt", class = "proteoshift_design_typo")
})
