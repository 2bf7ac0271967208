# Four runs of 300 proteins, with gaps, and whatever `more(level, runs)` adds.
guessed_table <- function(more = function(level, runs) NULL,
                          labels = c("wt_1", "wt_2", "ko_1", "ko_2")) {
  withr::local_seed(1)
  level <- 10^stats::rnorm(300, 6.5, 0.8)
  run <- function(label) signif(level * 10^stats::rnorm(300, 0, 0.1), 6) * (stats::runif(300) > 0.1)
  runs <- sapply(labels, run, simplify = FALSE)
  path <- withr::local_tempfile()
  data.table::fwrite(c(list(id = paste0("P", 1:300)), more(level, runs), runs), path)
  read_proteins(path)
}

test_that("annotation with a name that says nothing is set aside by its values", {
  kinds <- list(
    marks = function(level, runs) stats::rbinom(300, 1, 0.7),
    constant = function(level, runs) rep(2, 300),
    counts = function(level, runs) stats::rpois(300, log10(level)),
    score = function(level, runs) 20 * log10(level) + stats::rnorm(300),
    mz = function(level, runs) stats::runif(300, 300, 1500),
    p_value = function(level, runs) stats::runif(300)^4,
    error = function(level, runs) stats::rnorm(300),
    sum = function(level, runs) Reduce(`+`, runs),
    mean = function(level, runs) Reduce(`+`, runs) / 4,
    maximum = function(level, runs) do.call(pmax, runs),
    empty = function(level, runs) rep(NA, 300)
  )
  for (kind in names(kinds)) {
    expect_warning(
      x <- guessed_table(function(...) list(foo = kinds[[kind]](...))), "Set aside.*\"foo\"",
      label = kind
    )
    expect_identical(sample_names(x), c("wt_1", "wt_2", "ko_1", "ko_2"), label = kind)
  }
})

test_that("annotation is found where it outnumbers the samples, and for each run", {
  scores <- function(level, runs) {
    sapply(c("a", "b", "c", "d", "e"), function(x) stats::runif(300, 50, 400), simplify = FALSE)
  }
  expect_warning(x <- guessed_table(scores, c("left", "right")), "Set aside")
  expect_identical(sample_names(x), c("left", "right"))
  counts <- function(level, runs) list(np1 = stats::rpois(300, 5), np2 = stats::rpois(300, 5))
  expect_warning(guessed_table(counts), "\"np1\", \"np2\" \\(small counts")
})

test_that("a run is not taken twice", {
  labels <- paste("Area", c("a", "b", "c"))
  heights <- function(level, runs) {
    stats::setNames(lapply(runs, `/`, 9), sub("Area", "Height", labels))
  }
  expect_warning(x <- guessed_table(heights, labels), "second measure")
  expect_identical(sample_names(x), labels)
  per_length <- function(level, runs) {
    stats::setNames(lapply(runs, `/`, stats::rpois(300, 20)), paste("foo", c("a", "b", "c")))
  }
  expect_warning(guessed_table(per_length, paste("bar", c("a", "b", "c"))), "rescaled copy")
})

test_that("blanks, weak runs and outer fractions are samples, without a word", {
  weak <- function(level, runs) {
    list(
      liver = ifelse(level > 1e7, level / 100, 0), Blank = stats::runif(300, 50, 90),
      wt_3 = c(7, 9, rep(0, 298)), ko_3 = rep(NA, 300)
    )
  }
  expect_length(sample_names(expect_silent(guessed_table(weak))), 8)
})

test_that("a sample with the name of annotation is pointed out", {
  expect_warning(
    guessed_table(labels = c("DMSO", "Drug", "Peptide A")), "\"Peptide A\" is named like"
  )
})

test_that("the user's word, or a design, settles the matter", {
  path <- text_file("id,foo,a,b", paste0("P", 1:9, ",1,", 1:9 * 1e4, ",", 9:1 * 1e4))
  expect_warning(read_proteins(path), "\"foo\"")
  expect_named(read_proteins(path, samples = c("foo", "a"))[-1], c("foo", "a"))
  expect_named(read_proteins(path, samples = data.frame(label = c("b", "a")))[-1], c("b", "a"))
})

test_that("without recognition, no real export is misread in silence", {
  proteins <- c(
    "fragpipe_combined_protein.tsv", "fragpipe_combined_protein_maxlfq.tsv", "fragpipe_protein.tsv",
    "maxquant_tmt_proteinGroups.csv", "proteome_discoverer_proteins.txt", "spectronaut_pivot.tsv",
    "labelfree_CQI.mzTab"
  )
  features <- c(
    "diann_pr_matrix.tsv", "diann_report.tsv", "fragpipe_combined_ion.tsv", "maxquant_evidence.txt",
    "maxquant_peptides.txt", "metaboscape.csv", "msdial_alignment.txt", "MTBLS263.mztab",
    "mzmine3_gnps.csv", "progenesis_compounds.csv", "progenesis_peptides.csv", "sage_lfq.tsv",
    "proteome_discoverer_peptides.txt", "spectronaut_report.csv",
    "openms_TextExporter_2_consensus_tsv.tsv"
  )
  for (name in c(proteins, features)) {
    read <- if (name %in% proteins) read_proteins else read_features
    path <- shared_data("formats", paste0(name, ".gz"))
    guessed <- tryCatch(
      read(path, format = "plain", keep_contaminants = TRUE),
      proteoshift_warning = function(warning) NULL, proteoshift_error = function(error) NULL
    )
    if (!is.null(guessed)) {
      known <- read(path, keep_contaminants = TRUE)
      expect_identical(unname(as.matrix(guessed)), unname(as.matrix(known)), label = name)
    }
  }
})

test_that("real plain tables get no warning", {
  n_samples <- c(
    "lfq/moreno2023_heterotrophs.tsv" = 18, "lfq/oleza2017_syn_ruegeria.tsv" = 6,
    "lfq/sem1b_proteins.txt" = 24, "mpc/mtbls79_values.tsv" = 172, "sec/aryal2017.tsv" = 40,
    "sec/clpp_ko_1.tsv" = 60, "sec/scottbn_heavy_1.tsv" = 55, "sec/worm_1.tsv" = 60
  )
  for (name in names(n_samples)) {
    x <- expect_silent(read_features(shared_data(paste0(name, ".gz"))))
    expect_length(sample_names(x), n_samples[[name]])
  }
})

test_that("row numbers are no sample, even at the level of weak intensities", {
  withr::local_seed(1)
  runs <- replicate(3, round(10^stats::rnorm(900, 3, 0.4), 1), simplify = FALSE)
  names(runs) <- c("a", "b", "c")
  for (numbers in list(1:900, sample(900), sort(stats::runif(900, 100, 4000)))) {
    path <- withr::local_tempfile()
    data.table::fwrite(c(list(id = paste0("f", 1:900), foo = numbers), runs), path)
    expect_warning(x <- read_features(path), "\"foo\" \\(numbers of rows")
    expect_identical(sample_names(x), names(runs))
  }
})

test_that("a condition's mean, sum or deviation is no sample, whatever it is called", {
  summaries <- function(level, runs) {
    wild <- cbind(runs$wt_1, runs$wt_2)
    list(wt = rowMeans(wild), mutant = runs$ko_1 + runs$ko_2, Streuung = apply(wild, 1, stats::sd))
  }
  expect_warning(x <- guessed_table(summaries), "mean of other.*sum of other.*deviation of other")
  expect_identical(sample_names(x), c("wt_1", "wt_2", "ko_1", "ko_2"))
})

test_that("scores beside a single run's intensity do not pass for samples", {
  withr::local_seed(1)
  path <- withr::local_tempfile()
  score <- function() 10^stats::rnorm(50, 2, 0.3)
  columns <- list(id = paste0("f", 1:50), foo = score(), bar = score(), Intensity = 1e5 * score())
  data.table::fwrite(columns, path)
  expect_warning(read_features(path), "\"Intensity\" is named like annotation")
})

test_that("deviations and mixed quantities are known by their names", {
  errors <- function(level, runs) list("wt SE" = level * stats::runif(300, 0.05, 0.3))
  expect_warning(x <- guessed_table(errors, c("wt", "ko", "Std mix")), "\"wt SE\" \\(the deviation")
  expect_identical(sample_names(x), c("wt", "ko", "Std mix"))
  labels <- c("a MS1 iBAQ", "a Top6 fragments", "b MS1 iBAQ", "b Top6 fragments")
  expect_warning(guessed_table(labels = labels), "another quantity")
})
