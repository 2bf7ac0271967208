test_that("the sum is equation 2, for any number of species", {
  amounts <- matrix(1:12, 3, dimnames = list(c("z", "a", "m"), paste0("s", 1:4)))
  x <- withr::with_seed(1, simulate_coculture(amounts, 101, limit_log2 = 24)[sample(303), ])
  values <- lfq_values(x)
  ratios <- lfq_ratio(x)
  expect_s3_class(ratios, "quant_table")
  expect_equal(as.matrix(ratios), values / rowsum(values, x$species, na.rm = TRUE)[x$species, ])
  expect_equal(ratios$species, x$species)
})

test_that("robust is the median of ratios, on the scale of the sum", {
  x <- lfq_mixes(n_proteins = 50)$x
  values <- lfq_values(x)[1:50, ]
  factors <- 2^apply(log2(values) - rowMeans(log2(values)), 2, median)
  factors <- factors * 2^median(log2(colSums(values) / factors))
  expect_equal(as.matrix(lfq_ratio(x, method = "robust"))[1:50, ], sweep(values, 2, factors, "/"))
})

test_that("robust is exact without noise, though the detection limit moves with the share", {
  x <- lfq_mixes(c(low = 0.1, high = 0.9), noise_log2 = 0, limit_log2 = 23)$x
  logs <- log2(as.matrix(lfq_ratio(x, method = "robust")))
  expect_gt(mean(is.na(logs)), 0.2)
  expect_lt(max(abs(logs - rowMeans(logs, na.rm = TRUE)), na.rm = TRUE), 1e-3)
})

test_that("many proteins that change one way do not drag the robust scale along", {
  changed <- 1:60
  x <- lfq_mixes(effects = outer(3 * (1:400 %in% changed), rep(0:1, each = 3)))$x
  logs <- log2(as.matrix(lfq_ratio(x, method = "robust")))[61:200, ]
  expect_lt(abs(mean(logs[, 1:3]) - mean(logs[, 4:6])), 0.03)
})

test_that("cells is equation 1, matched by name", {
  mix <- lfq_mixes(n_proteins = 5)
  cells <- mix$amounts * 1e8
  expected <- lfq_values(mix$x) / cells[mix$x$species, ]
  by_cells <- function(cells) as.matrix(lfq_ratio(mix$x, method = "cells", cells = cells))
  expect_equal(by_cells(cells[2:1, 6:1]), expected)
  expect_equal(by_cells(data.frame(species = c("a", "b"), cells)), expected)
  cells["a", 1] <- 0
  expect_warning(ratios <- by_cells(cells), "no cells: a in \"low_1\"")
  expect_identical(unname(ratios[1:5, 1]), rep(NA_real_, 5))
  expect_refusal(lfq_ratio(mix$x, method = "cells"), "go together")
  expect_refusal(lfq_ratio(mix$x, cells = cells), "go together")
})

test_that("scale, order, threads and form change nothing", {
  x <- lfq_mixes(limit_log2 = 22)$x
  untouched <- data.table::copy(x)
  scaled <- x
  scaled$low_1 <- scaled$low_1 * ifelse(x$species == "a", 7, 0.1)
  for (method in c("sum", "robust")) {
    run <- function(x, ...) lfq_ratio(x, method = method, ...)
    expected <- run(x, threads = 1)
    expect_identical(run(x, threads = 3), expected)
    expect_equal(as.matrix(run(x[400:1, c(1:2, 8:3)]))[400:1, 6:1], as.matrix(expected))
    expect_equal(run(scaled), expected, ignore_attr = "scaling")
    for (form in table_forms(x)) {
      expect_equal(lfq_values(run(form, species = x$species)), as.matrix(expected))
    }
  }
  expect_identical(x, untouched)
})

test_that("a SummarizedExperiment comes back whole", {
  mix <- lfq_mixes()
  experiment <- table_forms(mix$x)$experiment
  experiment$condition <- mix$design$condition
  result <- lfq_ratio(experiment)
  expect_s4_class(result, "SummarizedExperiment")
  expect_equal(SummarizedExperiment::assay(result, "intensity"), as.matrix(lfq_ratio(mix$x)))
  expect_equal(result$condition, mix$design$condition)
})

test_that("rows without one species enter no sum", {
  x <- lfq_mixes()$x
  x$species[1:3] <- c(NA, "a;b", "")
  ratios <- expect_note(lfq_ratio(x), "3 of 400 rows are set aside")
  expect_true(all(is.na(as.matrix(ratios)[1:3, ])))
  expect_equal(as.matrix(ratios)[-(1:3), ], as.matrix(lfq_ratio(x[-(1:3), ])))
})

test_that("degenerate tables get an answer or a reason", {
  x <- lfq_mixes()$x
  expect_refusal(lfq_ratio(x[0, ]), "no rows")
  expect_refusal(lfq_ratio(replace(x, 3:8, NA_real_)), "no measured value")
  expect_refusal(lfq_ratio(x[-2]), "assign_species")
  expect_refusal(lfq_ratio(x, c("a", "b")), "each of the 400 rows")
  expect_warning(one <- lfq_ratio(x[1, ], method = "robust"), "Too few")
  expect_equal(c(as.matrix(one)), rep(1, 6))
  expect_equal(lfq_ratio(x[1:3], method = "robust"), lfq_ratio(x[1:3]))
})

test_that("the chosen assay is normalised and comes first, and the design goes on", {
  mix <- lfq_mixes(n_proteins = 30)
  skip_if_not_installed("SummarizedExperiment")
  values <- lfq_values(mix$x)
  experiment <- SummarizedExperiment::SummarizedExperiment(
    list(other = values * 0 + 100, lfq = values), colData = mix$design
  )
  ratios <- lfq_ratio(experiment, mix$x$species, assay = "lfq")
  expect_equal(SummarizedExperiment::assayNames(ratios), c("lfq", "other"))
  expect_equal(SummarizedExperiment::assay(ratios), as.matrix(lfq_ratio(mix$x)))
  expect_null(embedded_scaling(with_assay(ratios, "other")))
  table <- assign_species(experiment, pattern = c(a = "^a", b = "^b"), assay = 2)
  expect_equal(embedded_design(lfq_ratio(table))$condition, mix$design$condition)
})
