# What must hold for every workflow at once.

saved <- readRDS(test_path("fixtures", "release-0.99.0.rds"))
chain <- function(inputs) {
  objects <- list2env(inputs)
  names <- setdiff(names(saved$calls), c("aligned", "tested"))
  for (name in names) objects[[name]] <- eval(saved$calls[[name]], objects)
  mget(names, objects)
}

test_that("no result depends on a decimal comma, and no call changes a caller's data.table", {
  skip_if_not_installed("limma")
  expected <- chain(saved$inputs)
  odd <- list(OutDec = ",", scipen = -3)
  expect_identical(withr::with_options(odd, chain(saved$inputs)), expected)

  tables <- saved$inputs
  own <- c("proteins", "profiles", "envelopes", "features")
  tables[own] <- lapply(tables[own], data.table::as.data.table)
  designs <- c("lfq", "turnover", "mpc")
  tables$designs[designs] <- lapply(tables$designs[designs], data.table::as.data.table)
  untouched <- unserialize(serialize(tables, NULL))
  results <- chain(tables)
  expect_equal(tables, untouched)
  # Nor may a later change in place reach a result.
  for (table in tables[own]) data.table::set(table, 1L, ncol(table), 1)
  expect_equal(results, expected)
})

test_that("labels in another encoding give the same test", {
  skip_if_not_installed("limma")
  design <- study_designs()$pairs
  design[c("label", "subject")] <- lapply(design[c("label", "subject")], paste0, "\u00e9")
  values <- study_values(design, n = 50)
  design$condition <- paste0(design$condition, "\u00b5")
  mixed <- design
  mixed[c(1, 3, 8), ] <- lapply(design[c(1, 3, 8), ], iconv, "UTF-8", "latin1")
  expect_identical(lfq_test(values, mixed), lfq_test(values, design))
})
