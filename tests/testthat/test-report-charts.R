test_that("a protein's chart has its own values in the design's order, else the raw ones", {
  raw <- data.frame(protein_id = c("P", "Q"), a = c(4, 64), b = c(8, NA), pool = 1e3)
  design <- data.frame(label = c("b", "a", "pool"), condition = c("B", "A", "qc"))
  design$role <- c("sample", "sample", "qc")
  normalised <- transform(raw, a = c(2, NA), pool = c(1, NA))
  chart <- values_chart(normalised, design, raw = as_quant_table(raw))
  layer <- chart$layers[[1]]
  expect_identical(chart$levels, c("B", "A"))
  expect_equal(unname(layer$values), rbind(c(3, 1), c(NA, 6)))
  expect_identical(grepl("not normalised", layer$rows$y_title), c(FALSE, TRUE))
})

test_that("with a formula, runs are grouped by as many of its columns as leave replicates", {
  design <- data.frame(dose = c(10, 2), diet = rep(c("x", "y"), each = 4), age = 1:8)
  expect_identical(
    unique(grouped_by_formula(design, ~ dose * diet + age)$condition),
    c("2, x", "2, y", "10, x", "10, y")
  )
})

test_that("profiles are percents of each run's maximum, and members are means of their runs", {
  run <- function(ids, ...) data.frame(protein_id = ids, gene = tolower(ids), rbind(...))
  runs <- list(
    a1 = run(c("P", "Q"), c(F1 = 100, F2 = 400, F3 = NA), c(300, 150, 30)),
    a2 = run("P", c(F1 = 900, F2 = 450, F3 = 90)),
    b1 = run("Q", c(F2 = 200, F3 = 800, F4 = 400))
  )
  design <- data.frame(label = names(runs), condition = c("a", "a", "b"))
  layer <- profile_chart(runs, design)$layers[[1]]
  expect_equal(layer$values[1, ], c(25, 100, 0, 100, 50, 10, NA, NA, NA))
  expect_equal(layer$columns$x, c(1:3, 1:3, 2:4))
  members <- data.frame(key = "C", protein_id = c("Q", "P"))
  layer <- profile_chart(runs, design, members, "b")$layers[[1]]
  expect_equal(unname(layer$values), rbind(c(25, 100, 50, 100, 50, 10), c(NA, NA, NA, 62, 75, 5)))
  expect_identical(layer$rows$group, c("q", "p"))
  expect_identical(layer$columns$panel, rep(c("b", "a"), each = 3))
})

test_that("a labelling curve follows its closed form, and many peptides become their median", {
  fractions <- expand.grid(
    protein_id = "P", peptide = c("AAK", "CCK", "DDK"), time = c(1, 2, 4, 8), condition = "all",
    stringsAsFactors = FALSE
  )
  fractions$sample <- paste0("t", fractions$time)
  fractions$lpf <- 1 - exp(-0.2 * fractions$time) + c(-0.002, 0, 0.002)
  rates <- kd_ks(fractions)
  layers <- curve_chart(rates, fractions, "day")$layers
  expect_equal(layers[[1]]$values, fractions$lpf)
  expect_equal(layers[[2]]$values, 1 - exp(-0.2 * layers[[2]]$rows$x), tolerance = 0.01)
  pooled <- curve_chart(rates, fractions, "day", max_points = 5)
  expect_equal(pooled$layers[[1]]$values, 1 - exp(-0.2 * c(1, 2, 4, 8)))
  expect_match(pooled$caption, "median")
})

test_that("a feature's chart leaves out imputed values, but keeps a log ratio of 0", {
  screen <- list(
    design = data.frame(label = c("a", "b", "c"), condition = "drug"),
    fold_changes = data.frame(feature_id = c("f", "g"), a = 1:2, b = 3:4, c = 5:6),
    settings = list(scale = "intensity")
  )
  x <- data.frame(feature_id = c("g", "f"), a = c(0, 9), b = c(9, NA), c = 9)
  drawn <- function() unname(feature_chart(screen, x, c("g", "f"))$layers[[1]]$values)
  expect_equal(drawn(), rbind(c(NA, 4, 6), c(1, NA, 5)))
  screen$settings$scale <- "log2_ratio"
  expect_equal(drawn(), rbind(c(2, 4, 6), c(1, NA, 5)))
})
