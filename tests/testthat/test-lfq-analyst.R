read_as_analyst <- function(path) {
  utils::read.table(path, header = TRUE, fill = TRUE, sep = "\t")
}

test_that("LFQ-Analyst's reader gets every row and digit, and text stays text", {
  mix <- lfq_mixes(limit_log2 = 22)
  x <- lfq_ratio(mix$x)
  x$gene <- c("=1+1", "@x", "<b>", NA, rep("g", 396))
  x$description <- c("5'-nucleotidase", "a \" b", "clone #2", "a\tb\nc", rep("d", 396))
  paths <- expect_note(write_lfq_analyst(x, mix$design, withr::local_tempdir()), "is safer")
  expect_equal(basename(paths), c("proteinGroups.txt", "experimental_design.txt"))
  read <- read_as_analyst(paths[1])
  expect_named(read, make.names(c(
    "Protein IDs", "Gene names", "Protein names", "Reverse", "Potential contaminant",
    "Only identified by site", "Razor + unique peptides", paste("LFQ intensity", mix$design$label)
  )))
  values <- unname(as.matrix(x))
  expect_equal(unname(as.matrix(read[8:13])), replace(values, is.na(values), 0), tolerance = 1e-15)
  expect_equal(read$Gene.names[1:4], c("_=1+1", "_@x", "<b>", "a_4"))
  expect_equal(read_as_analyst(paths[2]), mix$design[c("label", "condition", "replicate")])
  expect_refusal(write_lfq_analyst(x, mix$design, dirname(paths[1])), "already exist")
})

test_that("each species gets its own rows and the samples that have it", {
  mix <- lfq_mixes(c(alone = 1, low = 0.3, high = 0.6))
  mix$x$species <- c(NA, rep(c("../E. coli", "E_coli"), c(199, 200)))
  dir <- withr::local_tempdir()
  paths <- write_lfq_analyst(mix$x, mix$design[-2], dir, by_species = TRUE)
  expect_equal(unique(dirname(dirname(paths))), dir)
  read <- lapply(paths, read_as_analyst)
  expect_equal(vapply(read, nrow, 0), c(199, 9, 200, 6))
  expect_equal(read[[4]]$replicate, c(1:3, 1:3))
})

test_that("changed names map back, and are the same for each species", {
  mix <- lfq_mixes(c(p = 0.2, q = 0.5, r = 0.8), n_proteins = 12)
  design <- transform(mix$design, condition = rep(c("0h", "Fe+", "Fe++"), each = 3))
  design$replicate <- 1:9
  mix$x[13:24, 6:8] <- NA
  dir <- withr::local_tempdir()
  paths <- expect_note(write_lfq_analyst(mix$x, design, dir, by_species = TRUE), "maps them back")
  names <- read_as_analyst(file.path(dir, "a", "names.txt"))
  expect_equal(names$original_condition, design$condition)
  expect_equal(names[1:3], read_as_analyst(paths[2]))
  # The tool's filter takes the highest replicate as their number.
  expect_equal(names$replicate, rep(1:3, 3))
  expect_equal(unique(read_as_analyst(paths[4])$condition), c("X0h", "Fe_plus_plus"))
})

test_that("what the tool would stop at or miscount is left out or named", {
  mix <- lfq_mixes(c(alone = 1, mixed = 0.5), n_proteins = 12)
  write <- function(design, ...) write_lfq_analyst(mix$x, design, tempfile(), ...)
  expect_warning(paths <- write(mix$design, by_species = TRUE), "under two conditions: \"b\"")
  expect_equal(basename(dirname(paths)), c("a", "a"))
  mix <- lfq_mixes(c(alone = 0.2, both = 0.8))
  expect_warning(write(transform(mix$design, specimen = condition)), "specimen")
  paths <- write(transform(mix$design, role = c("qc", rep("sample", 5))))
  expect_equal(read_as_analyst(paths[2])$label, mix$design$label[-1])
})

test_that("results have LFQ-Analyst's columns, and its fold changes on Cox", {
  skip_if_not_installed("limma")
  cox <- lfq_benchmark("cox_lfq.tsv.gz")
  theirs <- read_shared("lfq", "cox_lfq_analyst_results.csv.gz", sep = ",")
  ours <- as_lfq_analyst(lfq_test(cox$x, cox$design, impute = "perseus"))
  expect_named(ours, c(names(theirs), "species"))
  ours$`Protein IDs` <- sub(";.*", "", ours$`Protein IDs`)
  both <- merge(ours[ours$num_NAs == 0, 2:3], theirs[2:3], by = 1)
  expect_gt(nrow(both), 4000)
  expect_equal(signif(both[[2]], 3), both[[3]])
})

test_that("contrasts are spread by protein, in any order of rows", {
  skip_if_not_installed("limma")
  mix <- lfq_mixes(c(p = 0.2, q = 0.5, r = 0.8), n_proteins = 10)
  tests <- lfq_test(mix$x, mix$design)
  wide <- as_lfq_analyst(tests[c(1:20, 60:21), ])
  expect_equal(wide$q_vs_r_p.adj, tests$adj.P.Val[41:60])
  expect_equal(wide$significant, rowSums(matrix(tests$significant, 20)) > 0)
})

test_that("a species that one table would have imputed throughout a condition is named", {
  mix <- lfq_mixes()
  mix$x[mix$x$species == "b", 3:5] <- NA
  expect_warning(
    write_lfq_analyst(lfq_ratio(mix$x), mix$design, withr::local_tempfile()), "b in \"low\""
  )
})
