# The same model, set up by hand in limma.
limma_by_hand <- function(values, design) {
  if ("fraction" %in% names(design)) {
    values <- t(rowsum(t(values), design$specimen, reorder = FALSE))
    design <- design[!duplicated(design$specimen), ]
  }
  values <- log2(values)
  source <- design[["specimen"]] %||% if ("time" %in% names(design)) design$subject
  if (!is.null(source)) {
    values <- limma::avearrays(values, source)
    design <- design[!duplicated(source), "condition", drop = FALSE]
  }
  terms <- c(sprintf("factor(%s)", intersect(c("subject", "batch"), names(design))), "condition")
  fit <- limma::eBayes(limma::lmFit(values, stats::model.matrix(stats::reformulate(terms), design)))
  limma::topTable(fit, "conditionB", Inf, sort.by = "none")
}

test_that("every kind of study keeps its error rate, and has limma's power", {
  skip_if_not_installed("limma")
  for (design in study_designs()) {
    null <- lfq_test(study_values(design), design, control = "A")
    expect_lte(mean(null$P.Value < 0.05), 0.07)
    values <- study_values(design, n_changed = 200)
    by_hand <- limma_by_hand(values, design)
    published <- lfq_test(values, design, control = "A", method = "published")
    expect_equal(published$logFC, by_hand$logFC)
    expect_equal(published$P.Value, by_hand$P.Value)
    found <- function(test) mean(test$P.Value[1:200] < 0.05)
    expect_gte(found(lfq_test(values, design, control = "A")), found(by_hand) - 0.03)
  }
})

test_that("counting dependent runs as replicates would fail that test", {
  skip_if_not_installed("limma")
  for (design in study_designs()[c("injections", "subjects")]) {
    naive <- lfq_test(study_values(design), design[c("label", "condition")], method = "published")
    expect_gt(mean(naive$P.Value < 0.05), 0.15)
  }
})

test_that("the order of the design and of the table changes nothing", {
  skip_if_not_installed("limma")
  for (design in study_designs()) {
    values <- study_values(design, 20, n = 100)
    values[withr::with_seed(2, sample(length(values), 60))] <- NA
    shuffled <- withr::with_seed(3, design[sample(nrow(design)), ])
    backwards <- lfq_test(values[100:1, rev(design$label)], shuffled, control = "A")
    expect_equal(as.list(backwards[100:1, ]), as.list(lfq_test(values, design, control = "A")))
  }
})

test_that("fractions are summed, and then injections are averaged in log2", {
  design <- as_design(data.frame(
    label = letters[1:7], specimen = c(rep("x", 4), rep("y", 3)), fraction = c(1, 2, 1, 2, 1, 1, 2)
  ))
  values <- matrix(c(1, 3, 8, 8, 2, 8, 4), 1, dimnames = list(NULL, design$label))
  expect_equal(observation_values(values, resolve_experiment(design)), cbind(3, 3))
})

test_that("roles choose the reference and set runs aside", {
  design <- data.frame(
    label = letters[1:6], condition = c("x", "x", "y", "y", NA, NA),
    role = c("sample", "", "Control", "control", "qc", "blank")
  )
  experiment <- resolve_experiment(as_design(design))
  expect_identical(experiment$control, "y")
  expect_identical(experiment$aside$label, c("e", "f"))
  expect_identical(resolve_experiment(as_design(design), control = "X")$control, "x")
  design$role[1] <- "control"
  expect_warning(resolve_experiment(as_design(design)), "does not mark one whole condition")
  design <- transform(design[1:4, ], role = "donor")
  expect_identical(nrow(expect_silent(resolve_experiment(as_design(design)))$runs), 4L)
})

test_that("twins and columns that cannot be honoured are named", {
  design <- study_designs()$injections
  expect_warning(resolve_experiment(design[names(design) != "specimen"]), "specimen")
  expect_warning(
    resolve_experiment(study_designs()$batches, honours = "specimen"), "cannot take.*batch"
  )
  design <- study_designs()$fractions
  expect_refusal(resolve_experiment(design[c("label", "condition", "fraction")]), "specimen")
})
